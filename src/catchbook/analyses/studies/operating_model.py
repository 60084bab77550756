"""Varied simulated stocks, for judging models of lengths. It shares no code with any of them.

Each stock is followed month by month. Its cohorts differ in size, its selectivity is a Weibull rise
with a cosine fall that no model has, and the life history that it hands over is wrong.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from catchbook.settings.overrides import Tree

YEARS = 30
FIRST_YEAR = 1991
_UNFISHED_YEARS = 40
_AGES = 25
_AGE = np.arange(1, _AGES + 1)
_BINS = 32
_MONTHS = 12
_R0 = 5000.0
_WEIGHT = 1e-5
_ERRORS = {"linf": 0.03, "k": 0.1, "m": 0.15}
_COHORT_SD = 0.03
_STEEPNESS = (0.75, 0.1)
_Q_SD = 0.4


@dataclass(frozen=True)
class SimulatedStock:
    settings: Tree
    """A stock file's, without a model. Its tables are `<name>.csv`."""
    tables: dict[str, pd.DataFrame]
    truth: dict[str, float]
    """Depletion and spawning biomass at the start of the last year."""
    traits: dict[str, float | bool]
    hidden: dict[str, np.ndarray] = field(default_factory=dict)
    """What other kinds of data can be made from, by year and age, and more of the truth."""


@dataclass(frozen=True)
class _LifeHistory:
    linf: float
    k: float
    t0: float
    m: float
    cv: float
    sigma_r: float
    length50: float
    """At maturity."""
    steepness: float

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "_LifeHistory":
        linf = random.uniform(50, 100)
        k = random.uniform(0.15, 0.4)
        return cls(
            linf=linf,
            k=k,
            t0=random.uniform(-0.6, -0.1),
            m=k * random.uniform(0.9, 1.7),
            cv=random.uniform(0.07, 0.12),
            sigma_r=random.uniform(0.4, 0.9),
            length50=linf * random.uniform(0.5, 0.65),
            steepness=np.clip(random.normal(*_STEEPNESS), 0.45, 0.95),
        )

    @cached_property
    def lengths(self) -> np.ndarray:
        """A grid five times as fine as the bins of the data."""
        return self.linf * 1.6 * (np.arange(5 * _BINS) + 0.5) / (5 * _BINS)

    @cached_property
    def weight(self) -> np.ndarray:
        return _WEIGHT * self.lengths**3

    @cached_property
    def spawning_output(self) -> np.ndarray:
        return self.weight / (1 + 19 ** ((self.length50 - self.lengths) / (0.2 * self.length50)))

    def length_key(self, month: float, cohort_sizes: np.ndarray) -> np.ndarray:
        """P(l|a), when each cohort's mean length is the usual one times its size."""
        growth = 1 - np.exp(-self.k * (_AGE + month / _MONTHS - self.t0))
        mean = (cohort_sizes * self.linf * growth)[:, None]
        density = np.exp(-(((self.lengths / mean - 1) / self.cv) ** 2) / 2)
        return np.asarray(density / density.sum(axis=1, keepdims=True))


class _Population:
    """The stock as it is followed, and the record of its fished years."""

    def __init__(self, life: _LifeHistory, vulnerability: np.ndarray) -> None:
        self.life = life
        self.vulnerability = vulnerability
        self.numbers = _R0 * np.exp(-life.m * (_AGE - 1))
        self.numbers[-1] /= 1 - np.exp(-life.m)
        self.cohort_sizes = np.ones(_AGES)
        self.unfished = self.spawning_biomass()
        self.survival = np.ones(_AGES)
        self.spawning = np.zeros(YEARS)
        self.surveyed = np.zeros(YEARS)
        self.catch_at_length = np.zeros((YEARS, life.lengths.size))
        by_age = ("caught", "caught_weight", "seen", "weight", "output", "fishing")
        self.hidden = {name: np.zeros((YEARS, _AGES)) for name in by_age}

    def spawning_biomass(self) -> float:
        return self.numbers @ self.life.length_key(0, self.cohort_sizes) @ self.life.spawning_output

    def pass_unfished_year(self, random: np.random.Generator) -> None:
        spawning = self.spawning_biomass()
        self.numbers = self.numbers * np.exp(-self.life.m)
        self._recruit(spawning, random)

    def pass_fished_year(self, year: int, f: np.ndarray, random: np.random.Generator) -> None:
        """`f` is the year's fishing mortality at each length."""
        life = self.life
        key = life.length_key(0, self.cohort_sizes)
        self.spawning[year] = self.spawning_biomass()
        self.surveyed[year] = self.numbers * self.vulnerability @ key @ life.weight
        self.hidden["seen"][year] = self.numbers * self.vulnerability
        self.hidden["weight"][year] = key @ life.weight
        self.hidden["output"][year] = key @ life.spawning_output
        self.survival = np.ones(_AGES)
        for month in range(_MONTHS):
            self._fish_month(year, month, f)
        self.hidden["fishing"][year] = -np.log(self.survival) - life.m
        self._recruit(self.spawning[year], random)

    def _fish_month(self, year: int, month: int, f: np.ndarray) -> None:
        z = f + self.life.m
        dying = self.life.length_key(month + 0.5, self.cohort_sizes) * -np.expm1(-z / _MONTHS)
        self.catch_at_length[year] += self.numbers @ dying * f / z
        caught = self.numbers[:, None] * dying * f / z
        self.hidden["caught"][year] += caught.sum(axis=1)
        self.hidden["caught_weight"][year] += caught @ self.life.weight
        surviving = 1 - dying.sum(axis=1)
        self.numbers = self.numbers * surviving
        self.survival *= surviving

    def _recruit(self, spawning: float, random: np.random.Generator) -> None:
        """Age the survivors, and add a Beverton-Holt year class with a size of its own."""
        h = self.life.steepness
        sigma = self.life.sigma_r
        depletion = spawning / self.unfished
        recruits = _R0 * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
        recruits *= np.exp(random.normal(-(sigma**2) / 2, sigma))
        self.numbers = np.concatenate([[recruits], self.numbers[:-2], [self.numbers[-2:].sum()]])
        size = np.exp(random.normal(0, _COHORT_SD))
        self.cohort_sizes = np.concatenate([[size], self.cohort_sizes[:-2], [1]])

    def last_spr(self) -> np.ndarray:
        def per_recruit(survival: np.ndarray) -> np.ndarray:
            return np.cumprod(np.append(1, survival[:-1])) @ self.hidden["output"][-1]

        return per_recruit(self.survival) / per_recruit(np.full(_AGES, np.exp(-self.life.m)))


def simulate(random: np.random.Generator) -> SimulatedStock:
    life = _LifeHistory.drawn(random)
    is_domed = bool(random.random() < 0.5)
    selectivity = _selectivity(random, life.lengths / life.linf, is_domed)
    f = life.m * _history(random)
    survey_age50 = random.uniform(1, 2.5)

    stock = _Population(life, vulnerability=1 / (1 + 19 ** (survey_age50 - _AGE)))
    for _ in range(_UNFISHED_YEARS):
        stock.pass_unfished_year(random)
    for year in range(YEARS):
        stock.pass_fished_year(year, f[year] * selectivity[year], random)

    fish_measured = int(np.exp(random.uniform(np.log(300), np.log(3000))))
    index, index_sigma = _index(random, stock.surveyed)
    landings = (stock.catch_at_length @ life.weight).round(2)
    tables = {
        "lengths": _samples(random, stock.catch_at_length, fish_measured, life.linf),
        "landings": pd.DataFrame({"year": FIRST_YEAR + np.arange(YEARS), "landings": landings}),
        "index": index,
    }
    last_spawning = stock.spawning[-1]
    next_depletion = np.asarray(stock.spawning_biomass() / stock.unfished)
    return SimulatedStock(
        settings=_assumed_settings(random, life, survey_age50, index_sigma),
        tables=tables,
        truth={"depletion": last_spawning / stock.unfished, "spawning_biomass": last_spawning},
        traits={"domed": is_domed, "fish_measured": fish_measured},
        hidden=stock.hidden | {"next_depletion": next_depletion, "spr": stock.last_spr()},
    )


def _assumed_settings(
    random: np.random.Generator, life: _LifeHistory, survey_age50: float, index_sigma: float
) -> Tree:
    """A stock file whose L∞, K and M are wrong. The errors in L∞ and K correlate at −0.7."""
    first, second = random.standard_normal(2)
    scores = {"linf": first, "k": -0.7 * first + np.sqrt(0.51) * second, "m": random.normal()}
    error = {name: float(np.exp(_ERRORS[name] * score)) for name, score in scores.items()}
    fishery = {
        "file": "lengths.csv",
        "values": "samples",
        "length_unit": "cm",
        "landings": {"file": "landings.csv", "unit": "t"},
    }
    survey = {
        "file": "index.csv",
        "unit": "t",
        "sigma": index_sigma,
        "q_prior": {"median": 1, "log_sd": _Q_SD},
        "vulnerability": {"age50": survey_age50, "age95": survey_age50 + 1},
    }
    steepness_median, steepness_sd = _STEEPNESS
    return {
        "name": "Simulated stock",
        "simulated": True,
        "units": {"length": "cm", "numbers": "thousands", "weight": "kg"},
        "catch": {"fishery": fishery},
        "indices": {"survey": survey},
        "ages": {"first": 1, "last": 20},
        "growth": {
            "linf": life.linf * error["linf"],
            "k": life.k * error["k"],
            "t0": life.t0,
            "cv": life.cv,
        },
        "natural_mortality": life.m * error["m"],
        "length_weight": {"a": _WEIGHT, "b": 3},
        "maturity": {"length50": life.length50, "length95": 1.2 * life.length50},
        "recruitment": {
            "sigma": life.sigma_r,
            "steepness": {"median": steepness_median, "sd": steepness_sd},
        },
    }


def _history(random: np.random.Generator) -> np.ndarray:
    """F over M: a rise to a peak, and then anything from a plateau to a deep cut."""
    top = random.uniform(0.6, 2.5)
    when = random.uniform(8, YEARS - 1)
    path = np.interp(np.arange(YEARS), [0, when, YEARS], [0.1, 1, random.uniform(0.2, 1)])
    return np.asarray(top * path * np.exp(random.normal(0, 0.15, YEARS)))


def _selectivity(random: np.random.Generator, lengths: np.ndarray, domed: bool) -> np.ndarray:
    """By year and length, with lengths as shares of L∞."""
    drift = random.normal(0, random.choice([0, 0.015, 0.03]), YEARS).cumsum()
    half = random.uniform(0.35, 0.6) * np.exp(drift - drift.mean())[:, None]
    rise = -np.expm1(-np.log(2) * (lengths / half) ** random.uniform(5, 12))
    turn = half * random.uniform(1.15, 1.5)
    floor = random.uniform(0.1, 0.6) if domed else 1
    fall = (1 + np.cos(np.pi * np.clip((lengths - turn) / 0.45, 0, 1))) / 2
    return np.asarray(rise * (floor + (1 - floor) * fall))


def _samples(
    random: np.random.Generator, catch: np.ndarray, measured: int, linf: float
) -> pd.DataFrame:
    """Fish are measured in clusters, so the bins vary more than independent fish would."""
    shares = catch.reshape(YEARS, _BINS, -1).sum(axis=2)
    shares = shares * np.exp(random.normal(0, 0.15, shares.shape))
    fish = random.multinomial(measured, shares / shares.sum(axis=1, keepdims=True))
    edges = (np.arange(_BINS + 1) * 1.6 * linf / _BINS).round(4)
    return pd.DataFrame(
        {
            "year": np.repeat(FIRST_YEAR + np.arange(YEARS), _BINS),
            "lower": np.tile(edges[:-1], YEARS),
            "upper": np.tile(edges[1:], YEARS),
            "count": fish.ravel(),
        }
    )


def _index(random: np.random.Generator, biomass: np.ndarray) -> tuple[pd.DataFrame, float]:
    sigma = random.uniform(0.15, 0.3)
    q = np.exp(random.normal(0, _Q_SD))
    values = q * biomass * np.exp(random.normal(0, sigma, YEARS))
    table = pd.DataFrame({"year": FIRST_YEAR + np.arange(YEARS), "index": values.round(1)})
    first = random.choice([0, 0, 15])
    every = random.choice([1, 1, 2])
    return table.iloc[first + every - 1 :: every], sigma
