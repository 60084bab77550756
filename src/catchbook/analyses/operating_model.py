"""Varied simulated stocks, for judging models of lengths. It shares no code with any of them.

Each stock is followed month by month. Its cohorts differ in size, its selectivity is a Weibull rise
with a cosine fall that no model has, and the life history that it hands over is wrong.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from catchbook.settings.overrides import Tree

YEARS = 30
FIRST_YEAR = 1991
_UNFISHED_YEARS = 40
_AGES = 25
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


def simulate(random: np.random.Generator) -> SimulatedStock:
    linf = random.uniform(50, 100)
    k = random.uniform(0.15, 0.4)
    t0 = random.uniform(-0.6, -0.1)
    m = k * random.uniform(0.9, 1.7)
    cv = random.uniform(0.07, 0.12)
    sigma = random.uniform(0.4, 0.9)
    mature = linf * random.uniform(0.5, 0.65)
    steepness = np.clip(random.normal(*_STEEPNESS), 0.45, 0.95)
    lengths = linf * 1.6 * (np.arange(5 * _BINS) + 0.5) / (5 * _BINS)
    weight = _WEIGHT * lengths**3
    output = weight / (1 + 19 ** ((mature - lengths) / (0.2 * mature)))
    ages = np.arange(1, _AGES + 1)
    domed = bool(random.random() < 0.5)
    selectivity = _selectivity(random, lengths / linf, domed)
    f = m * _history(random)
    seen_from = random.uniform(1, 2.5)
    vulnerability = 1 / (1 + 19 ** (seen_from - ages))

    def spread(month: float, sizes: np.ndarray) -> np.ndarray:
        mean = (sizes * linf * (1 - np.exp(-k * (ages + month / _MONTHS - t0))))[:, None]
        density = np.exp(-(((lengths / mean - 1) / cv) ** 2) / 2)
        return np.asarray(density / density.sum(axis=1, keepdims=True))

    numbers = _R0 * np.exp(-m * (ages - 1))
    sizes = np.ones(_AGES)
    numbers[-1] /= 1 - np.exp(-m)
    unfished = numbers @ spread(0, sizes) @ output
    catch = np.zeros((YEARS, lengths.size))
    spawning = []
    surveyed = []
    by_age = ("caught", "caught_weight", "seen", "weight", "output")
    hidden = {name: np.zeros((YEARS, _AGES)) for name in by_age}
    for year in range(-_UNFISHED_YEARS, YEARS):
        start = spread(0, sizes)
        spawning.append(numbers @ start @ output)
        surveyed.append(numbers * vulnerability @ start @ weight)
        at_start = numbers * vulnerability, start @ weight, start @ output
        for name, values in zip(by_age[2:], at_start, strict=True):
            hidden[name][max(year, 0)] = values
        survival = np.ones(_AGES)
        for month in range(_MONTHS) if year >= 0 else ():
            fishing = f[year] * selectivity[year]
            dying = spread(month + 0.5, sizes) * -np.expm1(-(fishing + m) / _MONTHS)
            catch[year] += numbers @ dying * fishing / (fishing + m)
            taken = numbers[:, None] * dying * fishing / (fishing + m)
            hidden["caught"][year] += taken.sum(axis=1)
            hidden["caught_weight"][year] += taken @ weight
            numbers = numbers * (1 - dying.sum(axis=1))
            survival *= 1 - dying.sum(axis=1)
        numbers = numbers if year >= 0 else numbers * np.exp(-m)
        share = spawning[-1] / unfished
        recruits = _R0 * 4 * steepness * share / (1 - steepness + (5 * steepness - 1) * share)
        recruits *= np.exp(random.normal(-(sigma**2) / 2, sigma))
        numbers = np.concatenate([[recruits], numbers[:-2], [numbers[-2:].sum()]])
        sizes = np.concatenate([[np.exp(random.normal(0, _COHORT_SD))], sizes[:-2], [1]])

    measured = int(np.exp(random.uniform(np.log(300), np.log(3000))))
    years = FIRST_YEAR + np.arange(YEARS)
    index, index_sigma = _index(random, np.array(surveyed[-YEARS:]))
    tables = {
        "lengths": _samples(random, catch, measured, linf),
        "landings": pd.DataFrame({"year": years, "landings": (catch @ weight).round(2)}),
        "index": index,
    }
    first, second = random.standard_normal(2)
    scores = {"linf": first, "k": -0.7 * first + np.sqrt(0.51) * second, "m": random.normal()}
    wrong = {name: float(np.exp(_ERRORS[name] * score)) for name, score in scores.items()}
    fishery = {"file": "lengths.csv", "values": "samples", "length_unit": "cm"}
    survey = {"file": "index.csv", "unit": "t", "sigma": index_sigma}
    settings = {
        "name": "Simulated stock",
        "simulated": True,
        "units": {"length": "cm", "numbers": "thousands", "weight": "kg"},
        "catch": {"fishery": fishery | {"landings": {"file": "landings.csv", "unit": "t"}}},
        "indices": {
            "survey": survey
            | {
                "q_prior": {"median": 1, "log_sd": _Q_SD},
                "vulnerability": {"age50": seen_from, "age95": seen_from + 1},
            }
        },
        "ages": {"first": 1, "last": 20},
        "growth": {"linf": linf * wrong["linf"], "k": k * wrong["k"], "t0": t0, "cv": cv},
        "natural_mortality": m * wrong["m"],
        "length_weight": {"a": _WEIGHT, "b": 3},
        "maturity": {"length50": mature, "length95": 1.2 * mature},
        "recruitment": {
            "sigma": sigma,
            "steepness": dict(zip(("median", "sd"), _STEEPNESS, strict=True)),
        },
    }
    truth = {"depletion": spawning[-1] / unfished, "spawning_biomass": spawning[-1]}
    hidden["next_depletion"] = numbers @ spread(0, sizes) @ output / unfished
    per_recruit = [
        np.cumprod(np.append(1, each[:-1])) @ hidden["output"][-1]
        for each in (survival, np.full(_AGES, np.exp(-m)))
    ]
    hidden["spr"] = per_recruit[0] / per_recruit[1]
    traits: dict[str, float | bool] = {"domed": domed, "fish_measured": measured}
    return SimulatedStock(settings, tables, truth, traits, hidden)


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
