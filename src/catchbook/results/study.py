"""What a simulation study has produced, read from its files on demand."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from catchbook.results.tables import read_table


def _table(name: str) -> Any:
    return cached_property(lambda study: read_table(study.folder / f"{name}.csv"))


@dataclass(frozen=True)
class StudyResults:
    folder: Path
    settings: dict[str, Any]
    scenarios: dict[str, Any]

    errors = _table("errors")
    summary = _table("summary")
    selectivity = _table("selectivity")
    choice = _table("choice")
    statistics = _table("statistics")

    @property
    def estimators(self) -> list[str]:
        return list(dict.fromkeys(self.settings["estimators"]))

    def linf(self, scenario: str, side: str) -> float:
        """The `truth` or the `assumed` L∞."""
        return float(self.scenarios[scenario][side]["growth"]["linf"])

    @property
    def well_specified(self) -> list[str]:
        return [name for name, given in self.settings["scenarios"].items() if not given["assumed"]]

    @property
    def wrong_linf(self) -> list[str]:
        return [
            name
            for name in self.scenarios
            if self.linf(name, "truth") != self.linf(name, "assumed")
        ]
