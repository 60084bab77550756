"""Cleaned data: tidy tables, and a record of what cleaning changed."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from catchbook.results.notices import Notice
from catchbook.results.run import RunResult
from catchbook.results.storage import read_json, write_json
from catchbook.results.tables import read_table, write_table

RECORD = "cleaning.json"


@dataclass
class Dataset:
    tables: dict[str, pd.DataFrame]
    notices: list[Notice] = field(default_factory=list)
    source_fit: RunResult | None = None
    """Another stock's fit, for a run that borrows from it. It is not stored here."""
    length_key: pd.DataFrame | None = None
    """P(l|a), where a job has stored it. Otherwise the model computes it."""

    @property
    def years(self) -> list[int]:
        """Those of the first table, which is the catch in a model with years."""
        return sorted(set(next(iter(self.tables.values())).get("year", ())))

    def write(self, folder: Path) -> None:
        for name, table in self.tables.items():
            write_table(folder / f"{name}.csv", table)
        notices = [asdict(notice) for notice in self.notices]
        write_json(folder / RECORD, {"tables": list(self.tables), "notices": notices})

    @classmethod
    def read(
        cls,
        folder: Path,
        source_summary: Sequence[Path | str] = (),
        length_key: Sequence[Path | str] = (),
    ) -> "Dataset":
        """The other two each hold one file, or none where the run has no such thing."""
        record = read_json(folder / RECORD)
        return cls(
            tables={name: read_table(folder / f"{name}.csv") for name in record["tables"]},
            notices=[Notice(**notice) for notice in record["notices"]],
            source_fit=RunResult.read(Path(source_summary[0]).parent) if source_summary else None,
            length_key=read_table(Path(length_key[0])) if length_key else None,
        )
