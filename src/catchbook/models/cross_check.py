"""The catch curve on the last years of the catch, as a second opinion."""

import numpy as np
import pandas as pd

from catchbook import models
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.fitting import fit
from catchbook.model_parts.lengths.settings import CrossCheck
from catchbook.population.growth import mean_length
from catchbook.results.dataset import Dataset
from catchbook.settings.overrides import Tree
from catchbook.settings.population.life_history import Growth, Ogive
from catchbook.settings.section import validating_settings

_LINF_CV = 0.03


def life_history(settings: Tree) -> Tree:
    """An age-structured stock's life history, as the catch curve's priors at length."""
    growth = Growth.model_validate(settings["growth"], extra="ignore")
    ages = np.arange(settings["ages"]["first"], settings["ages"]["last"] + 1)
    lengths = mean_length(ages, growth.linf, growth.k, growth.t0)
    relation = settings["length_weight"]
    if relation is None:
        exponent, log_scale = np.polyfit(np.log(lengths), np.log(settings["weight_at_age"]), 1)
        relation = {"a": np.exp(log_scale), "b": np.clip(exponent, 2, 4)}
    maturity = settings["maturity"]
    if maturity is None:
        weights = np.array(settings["weight_at_age"] or relation["a"] * lengths ** relation["b"])
        maturity = (settings["spawning_output"] / weights).tolist()
    length50, length95 = _maturity_lengths(maturity, growth, ages)
    length50 = np.clip(length50, 0.05 * growth.linf, 0.95 * growth.linf)
    is_adult = lengths >= min(length50, lengths[-1])
    adult_mortality = np.broadcast_to(settings["natural_mortality"], ages.shape)[is_adult]
    return {
        "units": {key: settings["units"][key] for key in ("length", "weight")},
        "linf": {"mean": growth.linf, "sd": _LINF_CV * growth.linf},
        "growth_shape": {"median": growth.cv**-2, "log_sd": 0.25},
        "mortality": {"median": adult_mortality.mean() / growth.k},
        "maturity": {"length50": length50, "length95": max(length95, 1.01 * length50)},
        "length_weight": relation,
    }


def _maturity_lengths(maturity: list[float] | Tree, growth: Growth, ages: np.ndarray) -> np.ndarray:
    """The lengths at 50% and 95% maturity, from a list by age or from either kind of ogive."""
    if isinstance(maturity, list):
        rising = np.maximum.accumulate(maturity) / max(maturity)
        lengths = mean_length(ages, growth.linf, growth.k, growth.t0)
        return np.interp([0.5, 0.95], rising + 1e-9 * ages, lengths)
    ogive = Ogive(**maturity)
    if ogive.age50 is None:
        return np.array(ogive.points)
    return mean_length(np.array(ogive.points), growth.linf, growth.k, growth.t0)


@validating_settings
def run(fitted: Fitted, design: CrossCheck) -> Findings:
    catch = fitted.assessment.catch_at_length()
    recent = np.flatnonzero(catch.numbers.any(axis=1))[-design.years :]
    pooled = catch.numbers[recent].sum(axis=0)
    labels = {"period": "recent", "gear": "fishery"}
    bins = {"lower": catch.edges[:-1], "upper": catch.edges[1:], "frequency": pooled}
    tables = {"length_frequencies": labels | bins, "landings": labels | {"landed": [1.0]}}
    samples = Dataset({name: pd.DataFrame(columns) for name, columns in tables.items()})
    priors = life_history(fitted.settings)
    rows = []
    for shape in design.shapes:
        options = {
            "sample_size": design.sample_size,
            "interval_level": fitted.result.summary["interval_level"],
        }
        assumed = {**priors, "gears": {"fishery": {"selectivity": shape}}, "fit": options}
        catch_curve = models.find(models.FOR_CROSS_CHECKS).load("fitting").set_up(assumed, samples)
        result = fit(catch_curve, fitted.seed)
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
