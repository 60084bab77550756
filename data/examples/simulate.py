"""Rewrite the examples' simulated data: python data/examples/simulate.py"""

from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.published import Library
from catchbook.models.catch_curve.simulator import simulate_fates
from catchbook.models.length_sra.settings import Assumptions, Simulation
from catchbook.models.length_sra.simulator import simulate
from catchbook.pipeline.stock_files import open_stock

EXAMPLE = Path(__file__).parent / "length-sra"
DESIGN = Simulation(
    r0=20_000,
    first_year=1996,
    exploitation=np.repeat(
        [0.1, 0.2, 0.3, 0.4, 0.5, 0.3, 0.2, 0.15], [2, 2, 3, 2, 4, 3, 4, 10]
    ).tolist(),
    selectivity=[(32, 0.9, 1e-4)],
)


def write(name: str, table: pd.DataFrame, model: str = "length-sra") -> None:
    text = table.to_csv(float_format="%.6g", lineterminator="\n")
    title = "# SIMULATED data: no real stock\n"
    (EXAMPLE.parent / model / "data" / f"simulated-{name}.csv").write_text(
        title + text, newline="\n"
    )


stock = open_stock(EXAMPLE / "config/stocks/example.yaml", Library(EXAMPLE)).base.settings
random = np.random.default_rng(DESIGN.seed)
observed, truth = simulate(Assumptions.taken_from(stock), DESIGN, np.arange(25, 74, 2), random)
years = pd.Index(observed.catch.years, name="year")
write("catch", pd.DataFrame(observed.catch.numbers, years, observed.catch.midpoints.astype(int)))
write("survey", pd.DataFrame({"index": observed.index[0], "cv": DESIGN.index_error}, years))
print(f"True R0 {truth.r0:g}, final depletion {truth.depletion[-1]:.3f}")

edges = np.arange(16.0, 78, 2)
lengths = edges[:-1] + 1
natural, fishing = np.full(lengths.size, 1.5), 1.5 / (1 + np.exp(-0.5 * (lengths - 30)))
caught = simulate_fates(edges, 60, 100, natural, fishing[None], 8000, random)[1][0]
sample = pd.DataFrame({"count": caught}, pd.Index(edges[:-1].astype(int), name="length"))
write("lengths", sample, "catch-curve")
