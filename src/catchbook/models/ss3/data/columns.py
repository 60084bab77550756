"""Tables whose columns have fixed names, as the import writes them."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.data.files.cells import is_missing, shown
from catchbook.data.tables.user_table import UserTable
from catchbook.results.notices import Notice
from catchbook.settings.tables import TableFile
from catchbook.wording import listed


class Numbers(NamedTuple):
    is_valid: Callable[[np.ndarray], np.ndarray] = np.isfinite
    requirement: str = "be a number"
    may_be_blank: bool = False


ANY = Numbers()
ANY_OR_BLANK = Numbers(may_be_blank=True)
POSITIVE = Numbers(lambda values: values > 0, "be above 0")
NON_NEGATIVE = Numbers(lambda values: values >= 0, "be 0 or more")
WHOLE = Numbers(lambda values: (values >= 0) & (values % 1 == 0), "be a whole number")
MONTH = Numbers(
    lambda values: (values >= 1) & (values < 13), "be from 1 to 12.99, or blank for all year", True
)
Column = Numbers | tuple[str, ...]
"""What a column may hold: numbers, or one of some words."""


class NamedColumns:
    def __init__(
        self, files: Mapping[str, Path], settings: TableFile, owner: str = "", key: str = "year"
    ) -> None:
        """`key` is a column by which the row of headings is found."""
        with_key = settings.model_copy(update={"columns": {key: key}})
        self.table = UserTable(files[settings.file], with_key, key, owner)
        self.table.given(key)
        if settings.columns:
            self.table.idle("columns", "this table's headings are fixed")

    def read(self, years: range | None = None, **columns: Column) -> pd.DataFrame:
        """With `years`, there is also a column of those."""
        read = {} if years is None else {"year": self._years(years)}
        for name, allowed in columns.items():
            column = self.table.named(name)
            self.table.assign([column], f"the {name.replace('_', ' ')}")
            is_numeric = isinstance(allowed, Numbers)
            read[name] = (self._numbers if is_numeric else self._words)([column], allowed)[:, 0]
        self.table.settle()
        return pd.DataFrame(read)

    def rest(self, role: str, allowed: Numbers) -> pd.DataFrame:
        """The columns that have not been read, under their headings."""
        columns = self.table.unassigned()
        self.table.assign(columns, role)
        values = self._numbers(columns, allowed)
        self.table.settle()
        return pd.DataFrame(values, columns=[self.table.heading(column) for column in columns])

    def refuse(self, is_faulty: pd.Series | np.ndarray, name: str, cause: str) -> None:
        self.table.refuse(np.asarray(is_faulty), [self.table.named(name)], cause)
        self.table.settle()

    def finished(self) -> list[Notice]:
        if unread := self.table.unassigned():
            names = listed(map(self.table.heading, unread))
            raise self.table.heading_error(
                f"{names} is not read; remove it, or name it in `ignore`"
            )
        return self.table.notices

    def _years(self, years: range) -> np.ndarray:
        column = self.table.named("year")
        self.table.assign([column], "the year")
        values = self.table.years(column)
        is_outside = (values < years.start) | (values >= years.stop)
        self.table.refuse(is_outside, [column], f"this should be from {years[0]} to {years[-1]}")
        return values

    def _numbers(self, columns: list[int], allowed: Column) -> np.ndarray:
        assert isinstance(allowed, Numbers)
        values = self.table.numbers(columns, gaps=allowed.may_be_blank)
        is_allowed = allowed.is_valid(values) | (np.isnan(values) & allowed.may_be_blank)
        self.table.refuse(~is_allowed, columns, f"this should {allowed.requirement}")
        return values

    def _words(self, columns: list[int], allowed: Column) -> np.ndarray:
        assert not isinstance(allowed, Numbers)
        cells, positions = self.table.distinct(columns[0])
        words = np.array(["" if is_missing(cell) else shown(cell).casefold() for cell in cells])
        cause = f"this should be one of {listed(allowed)}"
        self.table.refuse(~np.isin(words, list(allowed))[positions], columns, cause)
        return words[positions, None]
