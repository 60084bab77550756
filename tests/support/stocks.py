"""Small simulated stocks, and ways to write and fit them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.files.published import Library
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.stock_files import open_stock
from catchbook.settings.overrides import merged

ROOT = Path(__file__).parents[2]

BIOLOGY = {
    "units": {"length": "cm", "numbers": "thousands", "weight": "kg"},
    "ages": {"first": 1, "last": 8},
    "growth": {"linf": 68, "k": 0.3, "t0": -0.1, "cv": 0.1},
    "natural_mortality": 0.35,
    "length_weight": {"a": 1e-5, "b": 3},
    "maturity": {"age50": 2.5, "age95": 4},
    "recruitment": {"sigma": 0.5, "kappa": {"median": 10, "log_sd": 0.5}},
    "indices": {"survey": {"sigma": 0.2, "q_prior": {"median": 1, "log_sd": 0.3}}},
}
DESIGN = {
    "r0": 5000,
    "first_year": 2001,
    "exploitation": [0.1, 0.2, 0.3, 0.4, 0.5, 0.5, 0.4, 0.3, 0.2, 0.2, 0.1, 0.1, 0.1, 0.1],
    "selectivity": [[32, 0.9, 1e-4]],
}
EDGES = np.arange(24.0, 73, 4)
SIMULATED = {
    "name": "Small stock",
    **BIOLOGY,
    "simulation": DESIGN,
    "bins": {"edges": EDGES.tolist()},
}
FROM_FILES = merged(
    {"name": "Small stock", "simulated": True, **BIOLOGY},
    {
        "catch": {
            "trawl": {
                "file": "catch.csv",
                "values": "numbers",
                "unit": "thousands",
                "length_unit": "cm",
                "labels": "midpoint",
            }
        },
        "indices": {"survey": {"file": "survey.csv", "unit": "t"}},
    },
)


def write_stock(path, settings, **overrides):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(merged(settings, overrides), indent=1, ensure_ascii=False)
    path.write_text(text, encoding="utf-8")
    return path


def plan_of(path, library=None):
    return StockPlan(path.stem, open_stock(path, library or Library(path.parent)), None)


def set_up(plan, run="base", peel=0, settings=None):
    chosen = plan.run(run)
    data = plan.dataset(chosen)
    return plan.model.load("fitting").set_up(settings or chosen.fitting.as_tree(), data, peel)


def fitted_of(path, library=None):
    """The base fit as analyses see it, and its data."""
    # Not at the top: conftest must set JAX's environment before JAX is imported.
    from catchbook.pipeline.fitting import fit_run, start_from

    plan = plan_of(path, library)
    data = plan.dataset(plan.base)
    result, settings = fit_run(plan.fit_task("base", 1), data)
    return start_from(plan.model.name, settings, data, result, 1), data


def field(published, name):
    """The folder of a real assessment. A mirror's holds more than the project's own copy."""
    key = next(key for key in published.manifest.tree if key.startswith(f"field/{name}/"))
    published.source(f"published:{key}", ROOT)
    return [place for place in published.places(key) if place.exists()][-1].parent


def small_tables(**design):
    """Simulated catch (years by midpoints, in thousands) and survey."""
    from catchbook.model_parts.lengths.settings import Simulation
    from catchbook.model_parts.lengths.simulator import simulate
    from catchbook.models.length_sra.settings.stock import Assumptions

    settings = Assumptions(**BIOLOGY)
    observed, _ = simulate(
        settings, Simulation(**{**DESIGN, "r0": 50_000, **design}), EDGES, np.random.default_rng(1)
    )
    years = pd.Index(observed.catch.years, name="year")
    catch = pd.DataFrame(observed.catch.numbers, years, observed.catch.midpoints.astype(int))
    return catch.round(1), pd.DataFrame({"index": observed.index[0].round(1)}, years)


def write_files(folder, lengths=None, survey=None, **overrides):
    """A stock read from files. `lengths` and `survey` are tables, text or bytes."""
    for name, given, usual in zip(
        ("catch", "survey"), (lengths, survey), small_tables(), strict=True
    ):
        content = usual if given is None else given
        content = content.to_csv() if isinstance(content, pd.DataFrame) else content
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
    return write_stock(folder / "stock.yaml", FROM_FILES, **overrides)


def fleet(**settings):
    return {"trawl": settings}
