"""A small simulated stock with aged catches, whose truth is known."""

import numpy as np
import pandas as pd
from scipy.special import expit

from catchbook.analyses.fitting import fit
from catchbook.models.catch_at_age.study import simulator
from catchbook.population.dynamics import survivorship
from catchbook.settings.overrides import merged
from support.stocks import plan_of, set_up, write_stock

YEARS, AGES = pd.Index(range(2001, 2021), name="year"), np.arange(1, 7)
MORTALITY, WEIGHT = np.full(6, 0.3), np.array([0.2, 0.5, 0.9, 1.3, 1.6, 1.9])
MATURITY = np.array([0, 0.3, 0.8, 1, 1, 1])
CATCH = np.interp(YEARS, [2001, 2010, 2020], [150, 450, 300])
SURVEYED, TRUE_Q = expit((AGES - 1.5) / 0.5), 0.7
AGED = {
    "name": "Aged stock",
    "simulated": True,
    "model": "catch-at-age",
    "units": {"numbers": "thousands", "weight": "kg"},
    "ages": {"first": 1, "last": 6},
    "natural_mortality": 0.3,
    "maturity": MATURITY.tolist(),
    "spawning_timing": 0.25,
    "weight_at_age": WEIGHT.tolist(),
    "recruitment": {"sigma": 0.6, "steepness": 0.75},
    "fishery": {
        "landings": {"file": "landings.csv", "unit": "t"},
        "compositions": {"file": "fishery.csv"},
        "selectivity": {"shape": "logistic"},
    },
    "indices": {
        "survey": {
            "file": "index.csv",
            "unit": "t",
            "timing": 0.5,
            "sigma": 0.1,
            "compositions": {"file": "survey.csv"},
            "selectivity": {"shape": "logistic"},
        }
    },
}


def true_history(selectivity=lambda year, _: expit((AGES - 2.8) / 0.5), catch=CATCH):
    recruits = 1500 * np.exp(0.6 * np.random.default_rng(1).standard_normal(YEARS.size) - 0.18)
    weight = np.tile(WEIGHT, (YEARS.size, 1))
    return simulator.fish(
        simulator.Schedule(MORTALITY, weight * MATURITY, 0.25, weight, catch),
        1500 * survivorship(np.exp(-MORTALITY))[1:],
        lambda earlier: recruits[len(earlier)],
        selectivity,
    )


def aged_tables(history=None, size=5000, sampled=lambda shares: shares):
    """Exact observations, unless `sampled` disturbs the proportions at age."""
    history = history or true_history()
    caught = history.present(None) * history.f[:, None] * history.selectivity
    surveyed = history.present(0.5) * SURVEYED
    tables = {
        "landings": pd.DataFrame({"landings": caught @ WEIGHT}, YEARS),
        "index": pd.DataFrame({"index": TRUE_Q * surveyed @ WEIGHT}, YEARS),
    }
    for name, fish in (("fishery", caught), ("survey", surveyed)):
        totals = fish.sum(axis=1, keepdims=True)
        shares = sampled(fish / np.where(totals > 0, totals, 1))
        tables[name] = pd.DataFrame(shares, YEARS, AGES).assign(**{"sample size": size})
    return tables


def aged_stock(folder, tables=None, **overrides):
    """`tables` replace or add files. Each is a table, text or bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in {**aged_tables(), **(tables or {})}.items():
        text = table.to_csv() if isinstance(table, pd.DataFrame) else table
        (folder / f"{name}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
    return write_stock(folder / "stock.yaml", AGED, **overrides)


def surveyed_a_year_on(folder, last_year=2020, **overrides):
    """The survey runs a year past the catch, a second index does not, and weights vary by year."""
    random, tables = np.random.default_rng(2), aged_tables(size=300)
    tables["index"].loc[2021] = 1.2 * tables["index"].loc[2020]
    tables["survey"].loc[2021] = tables["survey"].loc[2018]
    tables["index"] *= random.lognormal(0, 0.1, (21, 1))
    tables["other"] = tables["index"].loc[:2020] * random.lognormal(0, 0.2, (20, 1))
    tables["weights"] = pd.DataFrame(WEIGHT * random.lognormal(0, 0.05, (20, 1)), YEARS, AGES)
    cut = {name: each.loc[: last_year + (2021 in each.index)] for name, each in tables.items()}
    settings = {
        "weight_at_age": {"file": "weights.csv", "unit": "kg"},
        "indices": {"other": {"file": "other.csv", "unit": "t", "sigma": 0.2, "timing": 0.5}},
    }
    return aged_stock(folder, cut, **merged(settings, overrides))


def assessment_of(folder, tables=None, peel=0, **overrides):
    return set_up(plan_of(aged_stock(folder, tables, **overrides)), peel=peel)


def fit_of(folder, tables=None, **overrides):
    result = fit(assessment_of(folder, tables, **overrides), 1)
    assert result.summary["converged"]
    return result


def both_fleets(**compositions):
    return {
        "fishery": {"compositions": compositions},
        "indices": {"survey": {"compositions": compositions}},
    }


def log_error(result, quantity, truth):
    return np.abs(np.log(result.yearly(quantity)["value"].to_numpy() / truth))
