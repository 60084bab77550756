"""Whether a model's record on simulated stocks says anything about this stock."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree, value_at
from catchbook.wording import listed, setting

TRAITS = {
    "sigma_r": "σR",
    "natural_mortality": "M",
    "k": "K",
    "mk": "M/K",
    "years": "number of years",
    "fleets": "number of fleets",
    "indices": "number of indices",
}
_NEVER_SIMULATED = {
    "age_samples": "aged fish",
    "discards": "a retention curve",
    "mean_weights": "mean weights",
}
"""By the cleaned table that holds them."""
_YEARS_FACTOR = 1.5
"""All simulated stocks have one length of history. Others are alike within this factor of it."""


def traits(assumptions: Tree, result: RunResult, data: Dataset) -> dict[str, float]:
    """What the simulated stocks' ranges are recorded for, as far as the model has it."""
    catch = next(iter(data.tables.values()))
    fleet_columns = [name for name in ("fleet", "gear") if name in catch]
    stated = {
        "sigma_r": result.summary.get("sigma_r") or value_at(assumptions, ("recruitment", "sigma")),
        "natural_mortality": value_at(assumptions, ("natural_mortality",)),
        "k": value_at(assumptions, ("growth", "k")),
        "mk": value_at(assumptions, ("mortality", "median")),
        "years": result.series["year"].nunique(),
        "fleets": catch[fleet_columns[0]].nunique() if fleet_columns else 1,
        "indices": len(assumptions.get("indices", ())),
    }
    numeric = {
        name: value for name, value in stated.items() if isinstance(value, int | float | list)
    }
    return {name: float(np.mean(value)) for name, value in numeric.items()}


def why_otherwise_fitted(record: Mapping[str, Any], assumptions: Tree) -> str:
    """A clause, or nothing if the stock has the defaults that the record was measured with."""
    tested = record.get("assumed", {})
    changed = [
        name.replace("_", " ") for name, value in tested.items() if assumptions.get(name) != value
    ]
    return f"it has its own setting for {listed(changed)}" if changed else ""


def why_unlike(data: Dataset) -> str:
    """A clause, or nothing if the simulated stocks had every kind of data that this one has."""
    others = [name for table, name in _NEVER_SIMULATED.items() if table in data.tables]
    return f"it has {listed(others)}, which the simulated stocks lacked" if others else ""


def why_not_measured(record: Mapping[str, Any], stock_traits: Mapping[str, float]) -> str:
    """A clause, or nothing if the record holds for a stock with these traits."""
    if not record["is_current"]:
        return "the model's code has changed since it was last tested on simulated stocks"
    for name, (low, high) in record["ranges"].items():
        margin = _YEARS_FACTOR if name == "years" else 1
        if name not in stock_traits:
            return f"its {TRAITS[name]} is not a single number, as in the simulated stocks"
        if not low / margin <= stock_traits[name] <= high * margin:
            simulated = setting(low) if low == high else f"{setting(low)} to {setting(high)}"
            value = setting(stock_traits[name])
            return f"its {TRAITS[name]} is {value}, and the simulated stocks' was {simulated}"
    return ""
