"""The catch curve on the last years of the catch, as a second opinion."""

import numpy as np
import pandas as pd

from catchbook import models
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.fitting import fit
from catchbook.population.growth import mean_length
from catchbook.population.settings.life_history import Growth
from catchbook.results.dataset import Dataset
from catchbook.settings.overrides import Tree

_LINF_CV = 0.03


def life_history(settings: Tree) -> Tree:
    """An age-structured stock's life history, as priors at length."""
    growth = Growth.model_validate(settings["growth"], extra="ignore")
    ages = np.arange(settings["ages"]["first"], settings["ages"]["last"] + 1)
    lengths = mean_length(ages, growth.linf, growth.k, growth.t0)
    relation = settings["length_weight"]
    weights = settings["weight_at_age"]
    if relation is None:
        exponent, log_scale = np.polyfit(np.log(lengths), np.log(weights), 1)
        relation = {"a": np.exp(log_scale), "b": np.clip(exponent, 2, 4)}
    maturity = settings["maturity"]
    if maturity is None:
        maturity = (
            settings["spawning_output"]
            / np.array(weights or relation["a"] * lengths ** relation["b"])
        ).tolist()
    if isinstance(maturity, list):
        rising = np.maximum.accumulate(maturity) / max(maturity)
        half, most = np.interp([0.5, 0.95], rising + 1e-9 * ages, lengths)
    elif maturity["age50"] is None:
        half = maturity["length50"]
        most = maturity["length95"]
    else:
        half, most = mean_length(
            np.array([maturity["age50"], maturity["age95"]]), growth.linf, growth.k, growth.t0
        )
    half = np.clip(half, 0.05 * growth.linf, 0.95 * growth.linf)
    adult_mortality = np.broadcast_to(settings["natural_mortality"], ages.shape)[
        lengths >= min(half, lengths[-1])
    ]
    return {
        "units": {key: settings["units"][key] for key in ("length", "weight")},
        "linf": {"mean": growth.linf, "sd": _LINF_CV * growth.linf},
        "growth_shape": {"median": growth.cv**-2, "log_sd": 0.25},
        "mortality": {"median": adult_mortality.mean() / growth.k},
        "maturity": {"length50": half, "length95": max(most, 1.01 * half)},
        "length_weight": relation,
    }


def run(fitted: Fitted, settings: Tree) -> Findings:
    catch = fitted.assessment.catch_at_length()
    recent = np.flatnonzero(catch.numbers.any(axis=1))[-settings["years"] :]
    pooled = catch.numbers[recent].sum(axis=0)
    labels = {"period": "recent", "gear": "fishery"}
    bins = {"lower": catch.edges[:-1], "upper": catch.edges[1:], "frequency": pooled}
    tables = {"length_frequencies": labels | bins, "landings": labels | {"landed": [1.0]}}
    samples = Dataset({name: pd.DataFrame(columns) for name, columns in tables.items()})
    priors = life_history(fitted.settings)
    rows = []
    for shape in settings["shapes"]:
        options = {
            "sample_size": settings["sample_size"],
            "interval_level": fitted.result.summary["interval_level"],
        }
        assumed = {**priors, "gears": {"fishery": {"selectivity": shape}}, "fit": options}
        result = fit(
            models.find("catch-curve").load("fitting").set_up(assumed, samples), fitted.seed
        )
        spr = result.estimate("spr")[["value", "lower", "upper"]].to_dict()
        notes = " ".join(result.summary["model_warnings"])
        rows.append(
            {
                "shape": shape,
                "converged": result.summary["converged"],
                **spr,
                "objective": result.summary["objective"],
                "finding": notes,
            }
        )
    years = catch.years[recent]
    summary = {
        "years": years,
        "base_spr": fitted.result.yearly("spr")["value"][years].mean(),
        "priors": priors,
    }
    return Findings(summary, {"estimates": pd.DataFrame(rows)})
