"""What a simulation study has produced, read from its files on demand."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.tables import read_table


@dataclass(frozen=True)
class StudyResults:
    folder: Path
    settings: dict[str, Any]
    scenarios: dict[str, Any]

    @classmethod
    def of(cls, task: dict[str, Any]) -> "StudyResults":
        return cls(Path(task["folder"]), task["settings"], task["scenarios"])

    @cached_property
    def errors(self) -> pd.DataFrame:
        return read_table(self.folder / "errors.csv")

    @cached_property
    def summary(self) -> pd.DataFrame:
        return read_table(self.folder / "summary.csv")

    @cached_property
    def selectivity(self) -> pd.DataFrame:
        return read_table(self.folder / "selectivity.csv")

    @cached_property
    def choice(self) -> pd.DataFrame:
        return read_table(self.folder / "choice.csv")

    @cached_property
    def statistics(self) -> pd.DataFrame:
        return read_table(self.folder / "statistics.csv")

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
