"""A SIMULATED stock with lengths, ages and discards, in NumPy and apart from the models' code."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.stats import norm

from support.stocks import write_stock

YEARS = np.arange(1996, 2021)
AGES = np.arange(1, 13)
EDGES = np.arange(8.0, 97, 4)
LENGTHS = (EDGES[:-1] + EDGES[1:]) / 2
WEIGHT = 1e-5 * LENGTHS**3
GROWTH = {"linf": 70, "k": 0.25, "t0": -0.3, "cv": 0.1}
M = 0.25
R0 = 3000
SIGMA_R = 0.4
KAPPA = 12
NEW_MESH = 2009
THIRDS = np.array([1, 3, 5]) / 6
HELD = dict.fromkeys(("linf", "k", "cv", "natural_mortality", "t0", "cv_young"), 0)


def logistic(x, half, most):
    return 1 / (1 + np.exp(-np.log(19) * (x - half) / (most - half)))


def key(time):
    mean = GROWTH["linf"] * -np.expm1(-GROWTH["k"] * (AGES + time - GROWTH["t0"]))[:, None]
    return np.diff(norm.cdf(EDGES[1:-1], mean, GROWTH["cv"] * mean), prepend=0, append=1)


@dataclass
class SampledStock:
    """Its samples are their own expectations, unless it is given a generator."""

    halves: tuple = (32, 32)
    """The length at 50% selection, before and from the year of the new mesh."""
    age_half: float | None = None
    retention_half: float | None = None
    discard_mortality: float = 0.5
    ageing_cv: float = 0
    earlier_f: float = 0
    by_pope: bool = False
    weight_trend: float = 0
    random: np.random.Generator | None = None

    def __post_init__(self):
        kept = np.ones(LENGTHS.size)
        if self.retention_half:
            kept = 0.95 * logistic(LENGTHS, self.retention_half, 1.15 * self.retention_half)
        halves = np.where(YEARS < NEW_MESH, *self.halves)[:, None, None]
        selected = logistic(LENGTHS, halves, 1.25 * halves) * np.ones((AGES.size, 1))
        if self.age_half:
            by_age = logistic(AGES, self.age_half, self.age_half + 1.5)[:, None]
            selected = np.ones_like(selected) * by_age
        met = selected * np.average([key(time) for time in THIRDS], 0, np.exp(-M * THIRDS))
        dying = met @ (kept + (1 - kept) * self.discard_mortality)
        self.f = np.interp(YEARS, [1996, 2010, 2020], [0.05, 0.4, 0.2])
        self._follow(dying)
        self.landed, self.discarded = (
            self.fished[..., None] * met * part for part in (kept, 1 - kept)
        )
        alive = -np.expm1(-M - self.earlier_f * dying[0]) / (M + self.earlier_f * dying[0])
        self.earlier_catch = self.earlier_f * self.steady * alive @ (met[0] * kept) @ WEIGHT

    def _follow(self, dying):
        def per_recruit(z):
            numbers = np.append(1, np.exp(-np.cumsum(z[:-1])))
            numbers[-1] /= -np.expm1(-z[-1])
            return numbers

        mature = logistic(AGES, 3.5, 5.5)
        unfished = per_recruit(np.full(AGES.size, M)) @ (mature * self.weights.mean(axis=0))
        fished = per_recruit(M + self.earlier_f * dying[0])
        spr = fished @ (mature * self.weights.mean(axis=0)) / unfished
        numbers = self.steady = R0 * (KAPPA - 1 / spr) / (KAPPA - 1) * fished
        deviations = np.random.default_rng(3).normal(0, SIGMA_R, YEARS.size)
        self.numbers, self.fished, self.depletion = [], [], []
        for f, dead, weight, deviation in zip(self.f, dying, self.weights, deviations, strict=True):
            z = M - np.log1p(-f * dead) if self.by_pope else M + f * dead
            self.numbers.append(numbers)
            self.fished.append(
                f * numbers * (np.exp(-M / 2) if self.by_pope else -np.expm1(-z) / z)
            )
            self.depletion.append(depletion := numbers @ (mature * weight) / (R0 * unfished))
            on_the_curve = R0 * KAPPA * depletion / (1 + (KAPPA - 1) * depletion)
            survivors = numbers * np.exp(-z)
            numbers = np.append(on_the_curve * np.exp(deviation - SIGMA_R**2 / 2), survivors[:-1])
            numbers[-1] += survivors[-1]
        self.numbers, self.fished = np.array(self.numbers), np.array(self.fished)

    @cached_property
    def weights(self):
        """On 1 January."""
        return np.exp(self.weight_trend * (YEARS - YEARS.mean()))[:, None] * (key(0) @ WEIGHT)

    @cached_property
    def misreading(self):
        sd = self.ageing_cv * AGES[:, None] + 1e-9
        return np.diff(norm.cdf(AGES[:-1] + 0.5, AGES[:, None], sd), prepend=0, append=1)

    def sample(self, fish, size):
        """Each year's, in the shape of `fish`."""
        shares = fish.reshape(YEARS.size, -1)
        shares = shares / shares.sum(axis=1, keepdims=True)
        counts = self.random.multinomial(size, shares) if self.random else np.round(size * shares)
        return counts.reshape(fish.shape)

    def by_year(self, heading, values, log_sd=0):
        errors = self.random.lognormal(0, log_sd, YEARS.size) if self.random else 1
        return pd.DataFrame({"year": YEARS, heading: values * errors})

    def lengths(self, fish, size=2000):
        labels = [f"{low:g}-{high:g}" for low, high in pairwise(EDGES)]
        return pd.DataFrame(self.sample(fish.sum(axis=1), size), columns=labels).assign(year=YEARS)

    def ages(self, size=2000):
        counts = self.sample(self.landed.sum(axis=2) @ self.misreading, size)
        return pd.DataFrame(counts, columns=AGES).assign(year=YEARS)

    def aged_by_length(self, per_bin=100):
        """As many fish from each well-filled bin, as when otoliths are picked by length."""
        read = np.einsum("yal,ab->ylb", self.landed, self.misreading)
        is_common = read.sum(axis=2, keepdims=True) > 0.005 * read.sum(axis=(1, 2), keepdims=True)
        shares = read / read.sum(axis=2, keepdims=True)
        counts = (
            self.random.multinomial(per_bin, shares) if self.random else np.round(per_bin * shares)
        )
        cells = pd.MultiIndex.from_product([YEARS, LENGTHS, AGES], names=["year", "length", "age"])
        table = pd.DataFrame({"count": (counts * is_common).ravel()}, cells).reset_index()
        return table[table["count"] > 0]

    def tables(self):
        landed_weight = self.landed.sum(axis=1) @ WEIGHT
        if self.weight_trend:
            landed_weight = (self.landed.sum(axis=2) * self.weights).sum(axis=1)
        tables = {
            "landings": self.by_year("landings", landed_weight),
            "index": self.by_year("index", (self.numbers * self.weights).sum(axis=1), 0.15),
            "lengths": self.lengths(self.landed),
            "ages": self.ages(),
            "aged-by-length": self.aged_by_length(),
            "weights": pd.DataFrame(self.weights, columns=AGES).assign(year=YEARS),
            "mean-weights": self.by_year(
                "weight", landed_weight / self.landed.sum(axis=(1, 2)), 0.05
            ),
        }
        if self.retention_half:
            discarded = self.discarded.sum(axis=1)
            tables["discards"] = self.by_year("discards", discarded @ WEIGHT, 0.2)[10::2]
            tables["discard-lengths"] = self.lengths(self.discarded, 500)[10::2]
        return tables

    def write(self, folder, fleet, **settings):
        """A catch-at-length stock, whose fleet has these settings besides its landings."""
        folder.mkdir(exist_ok=True)
        for name, table in self.tables().items():
            table.to_csv(folder / f"{name}.csv", index=False)
        usual = {
            "name": "Sampled stock",
            "simulated": True,
            "model": "catch-at-length",
            "units": {"length": "cm", "numbers": "thousands", "weight": "kg"},
            "catch": {"trawl": {"landings": {"file": "landings.csv", "unit": "t"}} | fleet},
            "indices": {"survey": {"file": "index.csv", "sigma": 0.15}},
            "ages": {"first": 1, "last": 12},
            "growth": GROWTH,
            "natural_mortality": M,
            "length_weight": {"a": 1e-5, "b": 3},
            "maturity": {"age50": 3.5, "age95": 5.5},
            "recruitment": {"sigma": SIGMA_R, "kappa": KAPPA},
        }
        return write_stock(folder / "stock.yaml", usual | settings)
