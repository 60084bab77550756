"""How reading and differentiating grow with the size of the data, which are simulated.

python benchmarks/scaling.py
"""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import catchbook
from catchbook.data.files.published import Library
from catchbook.inference.batch import LANES
from catchbook.inference.newton import Surface
from catchbook.inference.search import draw_starts
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.stock_files import open_stock

RANDOM = np.random.default_rng(1)
FLEET = {"file": "catch.csv", "values": "numbers", "unit": "fish", "length_unit": "cm"}
SETTINGS = {
    "name": "Simulated",
    "units": {"length": "cm", "numbers": "fish", "weight": "kg"},
    "ages": {"last": 20},
    "growth": {"linf": 68, "k": 0.3, "t0": -0.1, "cv": 0.1},
    "natural_mortality": 0.3,
    "length_weight": {"a": 1e-5, "b": 3},
    "maturity": {"age50": 3, "age95": 5},
    "recruitment": {"sigma": 0.6, "kappa": 10},
    "catch": {"fleet": {**FLEET, "labels": "lower-edge"}},
    "indices": {"survey": {"file": "index.csv", "sigma": 0.2}},
    "standard_sensitivity": False,
}


def seconds(action: Callable[[], object], repeats: int = 5) -> float:
    """The quickest of several calls, which leaves out compiling and other programs' noise."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return min(times)


def write_stock(folder: Path, catch: pd.DataFrame, **settings: object) -> Path:
    catch.to_csv(folder / "catch.csv", index=False)
    pd.DataFrame({"year": catch["year"].unique(), "index": 1}).to_csv(folder / "index.csv")
    (folder / "stock.yaml").write_text(json.dumps({**SETTINGS, **settings}))
    return folder / "stock.yaml"


def binned(folder: Path, years: int, bins: int) -> dict[str, float]:
    labels = (20 + 50 * np.arange(bins) / bins).round(2)
    catch = pd.DataFrame(RANDOM.uniform(1, 99, (years, bins)), columns=labels)
    path = write_stock(folder, catch.assign(year=1701 + np.arange(years)))
    plan = StockPlan("stock", open_stock(path, Library(folder)), None)
    data = plan.dataset(plan.base)
    problem = plan.model.load("fitting").set_up(plan.base.fitting, data).problem
    evaluate = Surface(problem, problem.inputs).evaluate
    points = draw_starts(problem.space, LANES, RANDOM)
    return {
        "read": seconds(lambda: catchbook.check(path)),
        "gradient": seconds(lambda: evaluate(points, np.arange(LANES)), 20) / LANES,
    }


def single_fish(folder: Path, rows: int) -> dict[str, float]:
    fish = {
        "year": RANDOM.integers(1990, 2020, rows),
        "length": RANDOM.uniform(20, 70, rows).round(1),
    }
    path = write_stock(folder, pd.DataFrame(fish), bins={"width": 2})
    return {"read": seconds(lambda: catchbook.check(path), 2)}


with tempfile.TemporaryDirectory() as scratch:
    here = Path(scratch)
    for label, small, large in (
        ("30 to 300 years, 100 bins", binned(here, 30, 100), binned(here, 300, 100)),
        ("100 to 1,000 bins, 30 years", binned(here, 30, 100), binned(here, 30, 1000)),
        ("0.5 to 5 million fish", single_fish(here, 500_000), single_fish(here, 5_000_000)),
    ):
        for task in small:
            times = f"{1e3 * small[task]:.3g} ms to {1e3 * large[task]:.4g} ms"
            print(f"{label}: {task} {times} (× {large[task] / small[task]:.1f})")
