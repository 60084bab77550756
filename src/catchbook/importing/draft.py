"""An imported stock as it is put together."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from catchbook.results.names import folder_name
from catchbook.settings.overrides import Tree


@dataclass
class Draft:
    data_folder: str
    """Where its tables will lie, as a path from the stock file."""
    program: str
    settings: Tree = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    approximated: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    """What a reader of the document's first page must know."""

    def set(self, comment: str = "", **settings: Any) -> None:
        """The comment stands above the first of the settings. Those that are None are dropped."""
        given = {name: _tidy(value) for name, value in settings.items() if value is not None}
        self.settings |= given
        if comment and given:
            self.comments[next(iter(given))] = comment

    def file(self, name: str, table: pd.DataFrame) -> str:
        """Keep a table, and return the path by which the settings name it."""
        name = folder_name(name)
        while f"{name}.csv".lower() in map(str.lower, self.tables):
            name += "_"
        self.tables[f"{name}.csv"] = table
        return f"{self.data_folder}/{name}.csv"


def _tidy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tidy(inner) for key, inner in value.items() if inner is not None}
    if isinstance(value, list | np.ndarray):
        return [_tidy(inner) for inner in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value
