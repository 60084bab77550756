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
    lent: RunResult | None = None
    """Another stock's fit, for a run that takes something from it. It is not stored here."""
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
    def read(cls, folder: Path, lenders: Sequence[str] = (), keys: Sequence[str] = ()) -> "Dataset":
        """`lenders` and `keys` hold the files of the lending run's summary and P(l|a), if any."""
        record = read_json(folder / RECORD)
        return cls(
            {name: read_table(folder / f"{name}.csv") for name in record["tables"]},
            [Notice(**notice) for notice in record["notices"]],
            RunResult.read(Path(lenders[0]).parent) if lenders else None,
            read_table(Path(keys[0])) if keys else None,
        )
