"""An imported stock as it is put together."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from catchbook.results.names import folder_name
from catchbook.settings.overrides import Tree
from catchbook.wording import listed

SPAWNING_TOLERANCE = 5e-4
LIKELIHOOD_TOLERANCE = 0.1


@dataclass(frozen=True)
class Agreement:
    """How far our model is from the other program's results, at that program's own estimates."""

    estimates_file: str
    results_file: str
    spawning_gaps: dict[int, float]
    """Our spawning output over theirs, less 1, by year."""
    likelihood: dict[str, tuple[float, float]]
    """Theirs and ours, by their name for each part."""

    @property
    def spawning_gap(self) -> float:
        return max(map(abs, self.spawning_gaps.values()), default=0)

    @property
    def differing_parts(self) -> list[str]:
        """Beyond the tolerance, and the six digits in which theirs are printed."""
        return [
            name
            for name, (theirs, ours) in self.likelihood.items()
            if not abs(ours - theirs) <= max(LIKELIHOOD_TOLERANCE, 1e-5 * abs(theirs))
        ]

    @property
    def holds(self) -> bool:
        return self.spawning_gap <= SPAWNING_TOLERANCE and not self.differing_parts

    @property
    def verdict(self) -> str:
        gaps = [abs(ours - theirs) for theirs, ours in self.likelihood.values()]
        found = (
            f"spawning output differs by at most {100 * self.spawning_gap:.4f}% over "
            f"{len(self.spawning_gaps)} years, and a part of the likelihood by at most "
            f"{np.max(gaps, initial=0):.3f}"
        )
        if self.holds:
            return f"At the estimates of {self.estimates_file}, this is the run's model: {found}."
        parts = f" ({listed(self.differing_parts)})" if self.differing_parts else ""
        return (
            f"At the estimates of {self.estimates_file}, this is not the model of "
            f"{self.results_file}: {found}{parts}. Either something was left out or approximated, "
            "or those files are of another run."
        )

    def rows(self) -> list[list[str]]:
        """Each part of the likelihood: its name, theirs, ours, and the difference."""
        return [
            [name, f"{theirs:z.3f}", f"{ours:z.3f}", f"{ours - theirs:+z.3f}"]
            for name, (theirs, ours) in self.likelihood.items()
        ]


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
    digits: int = 6
    """Those that the settings' numbers keep."""
    agreement: Agreement | None = None
    unchecked_because: str = ""
    """Why an import that can check itself has no `agreement`."""

    def set(self, comment: str = "", **settings: Any) -> None:
        """The comment stands above the first of the settings. Those that are None are dropped."""
        given = {
            name: _tidy(value, self.digits) for name, value in settings.items() if value is not None
        }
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


def _tidy(value: Any, digits: int) -> Any:
    if isinstance(value, dict):
        return {key: _tidy(inner, digits) for key, inner in value.items() if inner is not None}
    if isinstance(value, list | np.ndarray):
        return [_tidy(inner, digits) for inner in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value
