"""What 100 aged fish a year add to catch at length, on the validation's simulated stocks.

python benchmarks/aged_fish.py [--stocks 100] [--seed 1]

The fish are sampled in clusters, and misread with a CV of 10%, of which the fit is told.
"""

import argparse
import os
from dataclasses import replace

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd

from catchbook.analyses.studies.operating_model import FIRST_YEAR, SimulatedStock, simulate
from catchbook.pipeline.validation.trials import fit_simulated
from catchbook.results.names import seed_for
from catchbook.settings.overrides import merged

AGED = 100
AGEING_CV = 0.1
CLUSTERING = 0.15


def with_aged_fish(stock: SimulatedStock, random: np.random.Generator) -> SimulatedStock:
    """One row for each fish, in the years that have lengths."""
    years = stock.tables["lengths"]["year"].unique()
    caught = stock.hidden["caught"][years - FIRST_YEAR]
    shares = caught * random.lognormal(0, CLUSTERING, caught.shape)
    counts = random.multinomial(AGED, shares / shares.sum(axis=1, keepdims=True))
    ages = np.concatenate([np.repeat(1 + np.arange(row.size), row) for row in counts])
    read = random.normal(ages, AGEING_CV * ages).round().clip(min=1).astype(int)
    (fleet,) = stock.settings["catch"]
    added = {"catch": {fleet: {"ages": {"file": "ages.csv"}}}, "ageing_error": {"cv": AGEING_CV}}
    fish = pd.DataFrame({"year": years.repeat(AGED), "age": read})
    return replace(
        stock, tables=stock.tables | {"ages": fish}, settings=merged(stock.settings, added)
    )


parser = argparse.ArgumentParser()
parser.add_argument("--stocks", type=int, default=100)
parser.add_argument("--seed", type=int, default=1)
given = parser.parse_args()

rows = []
for number in range(1, given.stocks + 1):
    generator = np.random.default_rng(seed_for(given.seed, "validation", number))
    simulated = simulate(generator)
    for data, each in {
        "lengths": simulated,
        "and ages": with_aged_fish(simulated, generator),
    }.items():
        result = fit_simulated(each, {"model": "catch-at-length", "lasting_misfit": 0}, given.seed)
        estimate = result.estimate("depletion")
        truth = simulated.truth["depletion"]
        rows.append(
            {
                "data": data,
                "converged": result.summary["converged"],
                "covered": estimate["lower"] <= truth <= estimate["upper"],
                "bias": estimate["value"] / truth - 1,
                "typical_error": abs(estimate["value"] / truth - 1),
            }
        )
by_data = pd.DataFrame(rows).groupby("data", sort=False)
print(by_data[["converged", "covered"]].mean().join(by_data[["bias", "typical_error"]].median()))
