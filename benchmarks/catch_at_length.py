"""The time of a whole catch-at-length fit after compiling, on simulated stocks.

python benchmarks/catch_at_length.py
"""

import os
import resource
import time

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd

from catchbook.analyses.studies.operating_model import SimulatedStock, simulate
from catchbook.pipeline.validation.trials import fit_simulated
from catchbook.population.growth import length_given_age, logistic, mean_length

AGES = np.arange(1, 21)
EDGES = np.arange(10.0, 102, 3)
FLEETS = 5
MIDPOINTS = (EDGES[:-1] + EDGES[1:]) / 2
WEIGHT = 1e-5 * MIDPOINTS**3
SEXES = {
    "F": ({"linf": 80, "k": 0.2, "t0": -0.3, "cv": 0.1}, 0.2),
    "M": ({"linf": 60, "k": 0.28, "t0": -0.3, "cv": 0.1}, 0.25),
}


def catch_and_biomass(count: int, random: np.random.Generator) -> tuple[list, list]:
    """By year: the numbers caught (fleets, sexes, bins), and the biomass."""
    curves = [mean_length(AGES + 0.5, g["linf"], g["k"], g["t0"]) for g, _ in SEXES.values()]
    key = length_given_age(np.array(curves), 0.1, EDGES)
    m = np.array([[m] for _, m in SEXES.values()])
    selectivity = np.array([logistic(MIDPOINTS, half, half + 9) for half in range(34, 54, 4)])
    numbers = 2500 * np.exp(-m * (AGES - 1))
    caught = []
    biomass = []
    for level in np.interp(np.arange(count), [0, 0.7 * count, count], [0.002, 0.05, 0.02]):
        f = level * random.lognormal(0, 0.2, (FLEETS, 1)) * selectivity
        total = m + key @ f.sum(axis=0)
        caught.append(np.einsum("sa,sal,fl->fsl", -numbers * np.expm1(-total) / total, key, f))
        biomass.append((numbers * (key @ WEIGHT)).sum())
        numbers = numbers * np.exp(-total)
        numbers[:, -2] += numbers[:, -1]
        numbers = np.roll(numbers, 1, axis=1)
        numbers[:, 0] = 2500 * random.lognormal(-0.125, 0.5)
    return caught, biomass


def large_stock(count: int, random: np.random.Generator) -> SimulatedStock:
    """Five fleets, each with sexed lengths in the last 40% of the years."""
    years = 2021 - count + np.arange(count)
    caught, biomass = catch_and_biomass(count, random)
    sampled = slice(int(0.6 * count), None)
    index = np.array(biomass) * random.lognormal(0, 0.2, count)
    tables = {"index": pd.DataFrame({"year": years, "index": index})[sampled]}
    fleets = {}
    for fleet, fleet_catch in enumerate(np.swapaxes(caught, 0, 1)):
        shares = fleet_catch[sampled].reshape(len(fleet_catch[sampled]), -1)
        fish = random.multinomial(400, shares / shares.sum(axis=1, keepdims=True))
        cells = pd.MultiIndex.from_product([years[sampled], SEXES, EDGES[:-1]])
        table = cells.to_frame(index=False, name=["year", "sex", "lower"])
        tables[f"lengths{fleet}"] = table.assign(upper=table["lower"] + 3, count=fish.ravel())
        tables[f"landed{fleet}"] = pd.DataFrame(
            {"year": years, "catch": fleet_catch.sum(1) @ WEIGHT}
        )
        fleets[f"fleet {fleet}"] = {
            "file": f"lengths{fleet}.csv",
            "length_unit": "cm",
            "sex_column": "sex",
            "landings": {"file": f"landed{fleet}.csv", "unit": "t"},
        }
    females, males = ({"growth": g, "natural_mortality": m} for g, m in SEXES.values())
    settings = females | {
        "name": "Large stock",
        "simulated": True,
        "units": {"length": "cm", "numbers": "thousands", "weight": "kg"},
        "catch": fleets,
        "indices": {"survey": {"file": "index.csv", "sigma": 0.2}},
        "ages": {"first": 1, "last": 20},
        "males": males,
        "length_weight": {"a": 1e-5, "b": 3},
        "maturity": {"length50": 45, "length95": 55},
        "recruitment": {"sigma": 0.5, "kappa": {"median": 30, "log_sd": 0.5}},
    }
    return SimulatedStock(settings, tables, {}, {})


def measure(label: str, stocks: list[SimulatedStock]) -> None:
    """Each stock is fitted twice, and timed the second time, from its files to its intervals."""
    seconds = []
    for stock in stocks:
        for _ in range(2):
            start = time.perf_counter()
            result = fit_simulated(stock, {"model": "catch-at-length"}, 1)
        seconds.append(time.perf_counter() - start)
        assert result.summary["converged"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    free = result.parameters["estimated"].sum()
    print(f"{label}: {free} parameters, {np.median(seconds):.1f} s, {peak:.1f} GB", flush=True)


generator = np.random.default_rng(1)
measure("30 years, one fleet", [simulate(generator) for _ in range(9)])
for length in (35, 70, 140):
    measure(f"{length} years, five fleets, two sexes", [large_stock(length, generator)])
