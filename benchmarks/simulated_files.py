"""The validation's simulated stocks, as each model's tables and settings."""

import numpy as np
import pandas as pd

from catchbook.analyses.studies.operating_model import FIRST_YEAR, YEARS, SimulatedStock

OLDEST = 12
AGED = 200
FBAR_AGES = (3, 5)
WELL_SAMPLED = 7
"""The state-space model's plus group. Older ages often have no fish in a sample."""
Files = tuple[dict[str, pd.DataFrame], dict]


def by_length(stock: SimulatedStock, random: np.random.Generator) -> Files:
    return stock.tables, stock.settings


def last_lengths(stock: SimulatedStock, random: np.random.Generator) -> Files:
    """The last three years, pooled, with priors as wide as the errors in life history."""
    given = stock.settings
    lengths = stock.tables["lengths"]
    recent = lengths[lengths["year"] >= FIRST_YEAR + YEARS - 3]
    linf = given["growth"]["linf"]
    k = given["growth"]["k"]
    settings = {key: given[key] for key in ("name", "simulated", "maturity", "length_weight")} | {
        "units": {"length": "cm", "weight": "kg"},
        "gears": {"fishery": {"file": "lengths.csv", "length_unit": "cm"}},
        "linf": {"mean": linf, "sd": 0.03 * linf},
        "mortality": {"median": given["natural_mortality"] / k, "log_sd": 0.18},
    }
    return {"lengths": recent.groupby(["lower", "upper"], as_index=False)["count"].sum()}, settings


def by_age(stock: SimulatedStock, random: np.random.Generator) -> Files:
    """Ages are sampled in clusters, like the lengths. Weights are known, and M is wrong."""
    given = stock.settings
    hidden = stock.hidden
    years = pd.Index(FIRST_YEAR + np.arange(YEARS), name="year")

    def pooled(values: np.ndarray) -> pd.DataFrame:
        cells = np.column_stack([values[:, : OLDEST - 1], values[:, OLDEST - 1 :].sum(axis=1)])
        return pd.DataFrame(cells, years, range(1, OLDEST + 1))

    def sampled(fish: np.ndarray) -> pd.DataFrame:
        shares = pooled(fish) * random.lognormal(0, 0.15, (YEARS, OLDEST))
        counts = random.multinomial(AGED, shares.div(shares.sum(axis=1), axis=0))
        return pd.DataFrame(counts, years, shares.columns).assign(**{"sample size": AGED})

    weight, output = (pooled(hidden["seen"] * hidden[name]) for name in ("weight", "output"))
    tables = {
        "ages": sampled(hidden["caught"]),
        "survey-ages": sampled(hidden["seen"]).loc[stock.tables["index"]["year"]],
        "weights": weight / pooled(hidden["seen"]),
        "catch-weights": pooled(hidden["caught_weight"]) / pooled(hidden["caught"]),
    }
    survey = given["indices"]["survey"] | {"vulnerability": None}
    settings = {key: given[key] for key in ("name", "simulated", "natural_mortality")} | {
        "units": {"numbers": "thousands", "weight": "kg"},
        "ages": {"first": 1, "last": OLDEST},
        "f_ages": list(FBAR_AGES),
        "maturity": (output / weight).mean().tolist(),
        "weight_at_age": {"file": "weights.csv", "unit": "kg"},
        "recruitment": {
            "sigma": given["recruitment"]["sigma"],
            "steepness": {"alpha": 8.8, "beta": 4},
        },
        "fishery": {
            "landings": {"file": "landings.csv", "unit": "t"},
            "weight_at_age": {"file": "catch-weights.csv", "unit": "kg"},
            "compositions": {"file": "ages.csv"},
            "selectivity": {
                "shape": "spline",
                "ends": "flat",
                "year_knots": 4,
                "drift": {"knots": 0.5},
            },
        },
        "indices": {
            "survey": survey
            | {"compositions": {"file": "survey-ages.csv"}, "selectivity": {"shape": "logistic"}}
        },
    }
    return stock.tables | {name: each.reset_index() for name, each in tables.items()}, settings


def true_fbar(stock: SimulatedStock) -> float:
    youngest, oldest = FBAR_AGES
    return stock.hidden["fishing"][-1, youngest - 1 : oldest].mean()


def numbers_at_age(stock: SimulatedStock, random: np.random.Generator) -> Files:
    """The very samples of `by_age`, raised to the landings and to the index as an assessor would.

    So the errors of a year's ages share that of its total, and small samples leave zeros.
    """
    tables, settings = by_age(stock, random)
    by_year = {name: table.set_index("year") for name, table in tables.items()}

    def pooled(at_age: pd.DataFrame) -> pd.DataFrame:
        return at_age.T.groupby(lambda age: min(age, WELL_SAMPLED)).sum().T

    def mean_of(values: np.ndarray, weights: np.ndarray) -> pd.DataFrame:
        labels = {"index": by_year["weights"].index, "columns": 1 + np.arange(weights.shape[1])}
        products = pd.DataFrame(values * weights, **labels)
        return pooled(products) / pooled(pd.DataFrame(weights, **labels))

    def raised(sample: str, weights: pd.DataFrame, total: str) -> pd.DataFrame:
        fish = pooled(by_year[sample].drop(columns="sample size"))
        sampled_weight = (fish * weights).dropna().sum(axis=1)
        return fish.mul(by_year[total].iloc[:, 0] / sampled_weight, axis=0)

    hidden = stock.hidden
    stock_weights = mean_of(hidden["weight"], hidden["seen"])
    catch_weights = mean_of(hidden["caught_weight"] / hidden["caught"], hidden["caught"])
    own_tables = {
        "weights": stock_weights,
        "catch-weights": catch_weights,
        "catch-numbers": raised("ages", catch_weights, "landings"),
        "survey-numbers": raised("survey-ages", stock_weights, "index"),
    }
    kept = ("name", "simulated", "natural_mortality", "units", "f_ages", "weight_at_age")
    older = f"3-{WELL_SAMPLED}"
    every_age = f"1-{WELL_SAMPLED}"
    own_settings = {key: settings[key] for key in kept} | {
        "ages": {"first": 1, "last": WELL_SAMPLED},
        "maturity": (mean_of(hidden["output"], hidden["seen"]) / stock_weights).mean().tolist(),
        "fishery": {
            "numbers": {"file": "catch-numbers.csv", "unit": "thousands"},
            "weight_at_age": settings["fishery"]["weight_at_age"],
            "variance_link": [every_age],
        },
        "indices": {
            "survey": {
                "file": "survey-numbers.csv",
                "timing": 0,
                "q": [1, 2, older],
                "correlation": "ar1",
                "variance_link": [every_age],
            }
        },
    }
    return {name: table.reset_index() for name, table in own_tables.items()}, own_settings
