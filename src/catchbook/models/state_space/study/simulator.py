"""Stocks simulated from the model's own processes, for its example and for checking arithmetic.

Nothing here shares code with the equations that are fitted.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.settings.overrides import Tree

_AGES = np.arange(1, 7)
_MORTALITY = 0.25
_WEIGHT = np.array([0.2, 0.6, 1.2, 1.9, 2.6, 3.6])
_MATURITY = np.array([0, 0.2, 0.7, 1, 1, 1])
_SELECTIVITY = np.array([0.15, 0.6, 1, 1, 0.9, 0.9])
_CATCH_SD = np.array([0.35, 0.2, 0.15, 0.15, 0.15, 0.15])
_PERSISTENCE = 0.95  # of log F, so that a long history stays plausible


@dataclass(frozen=True)
class SimulatedStock:
    settings: Tree
    """A stock file's, without a model. Its tables are `<name>.csv`."""
    tables: dict[str, pd.DataFrame]
    truth: pd.DataFrame
    """Spawning biomass, Fbar and recruitment by year."""


def simulate(random: np.random.Generator, years: int = 30, last_year: int = 2024) -> SimulatedStock:
    """The spring survey runs to the `last_year`, and the rest of the data end a year before."""
    numbers, fishing = _states(random, years)
    total = fishing + _MORTALITY
    labels = pd.Index(np.arange(last_year - years, last_year) + 1, name="year")

    def table(values: np.ndarray, errors: np.ndarray) -> pd.DataFrame:
        observed = pd.DataFrame(values * np.exp(errors), labels, _AGES)
        return observed.map(lambda value: float(f"{value:.4g}")).reset_index()

    catch = numbers * fishing / total * -np.expm1(-total)
    spring = 0.01 * np.minimum(_AGES / 3, 1) * numbers * np.exp(-0.2 * total)
    autumn = 0.03 * numbers * np.exp(-0.75 * total)
    tables = {
        "catch": table(catch, _CATCH_SD * random.standard_normal(catch.shape))[:-1],
        "spring": table(spring, _correlated(random, years, sd=0.3, rho=0.6))[years // 6 :],
        "autumn": table(autumn, _correlated(random, years, sd=0.35, rho=0)).iloc[
            years // 3 : -1, :4
        ],
    }
    truth = {
        "spawning_biomass": numbers @ (_MATURITY * _WEIGHT),
        "fishing_mortality": fishing[:, 1:4].mean(axis=1),
        "recruitment": numbers[:, 0],
    }
    return SimulatedStock(_settings(), tables, pd.DataFrame(truth, labels))


def _correlated(random: np.random.Generator, years: int, sd: float, rho: float) -> np.ndarray:
    covariance = sd**2 * rho ** abs(_AGES[:, None] - _AGES)
    return random.standard_normal((years, _AGES.size)) @ np.linalg.cholesky(covariance).T


def _states(random: np.random.Generator, years: int) -> tuple[np.ndarray, np.ndarray]:
    steps = _correlated(random, years, sd=0.13, rho=0.85)
    steps[:, -1] = steps[:, -2]
    offset = np.zeros(_AGES.size)
    fishing = np.empty((years, _AGES.size))
    numbers = np.empty_like(fishing)
    alive = 50_000 * np.exp(-0.6 * (_AGES - 1))
    for year in range(years):
        offset = _PERSISTENCE * offset + steps[year]
        fishing[year] = 0.45 * _SELECTIVITY * np.exp(offset)
        numbers[year] = alive
        survivors = alive * np.exp(-fishing[year] - _MORTALITY)
        older = np.append(survivors[:-2], survivors[-2:].sum())
        older *= random.lognormal(0, 0.1, older.size)
        alive = np.append(50_000 * random.lognormal(0, 0.5), older)
    return numbers, fishing


def _settings() -> Tree:
    return {
        "name": "Simulated stock",
        "simulated": True,
        "units": {"numbers": "thousands", "weight": "kg"},
        "ages": {"first": 1, "last": 6},
        "f_ages": [2, 4],
        "natural_mortality": _MORTALITY,
        "maturity": _MATURITY.tolist(),
        "weight_at_age": _WEIGHT.tolist(),
        "recruitment": {"model": "constant"},
        "fishery": {"numbers": {"file": "catch.csv", "unit": "thousands"}, "sd": [1, 2, "3-6"]},
        "indices": {
            "spring": {
                "file": "spring.csv",
                "timing": 0.2,
                "q": [1, 2, "3-6"],
                "correlation": "ar1",
            },
            "autumn": {"file": "autumn.csv", "timing": 0.75},
        },
    }
