"""Cleaned data: tidy tables, and a record of what cleaning changed."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from catchbook.notices import Notice
from catchbook.run_result import RunResult
from catchbook.storage import read_json, write_json
from catchbook.tables import read_table, write_table

RECORD = "cleaning.json"


@dataclass
class Dataset:
    tables: dict[str, pd.DataFrame]
    notices: list[Notice] = field(default_factory=list)
    lent: RunResult | None = None
    """Another stock's fit, for a run that takes something from it. It is not stored here."""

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
    def read(cls, folder: Path, lenders: Sequence[str] = ()) -> "Dataset":
        """`lenders` holds the summary file of the run that lends, if one does."""
        record = read_json(folder / RECORD)
        return cls(
            {name: read_table(folder / f"{name}.csv") for name in record["tables"]},
            [Notice(**notice) for notice in record["notices"]],
            RunResult.read(Path(lenders[0]).parent) if lenders else None,
        )
