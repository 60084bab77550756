"""A user's table, and the account of it: each column and row is used, named as unused, or refused.

A faulty cell is noted and reading goes on, so that `settle` can report them all at once.
"""

from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from catchbook.data.files.cells import Cell, CellReader, is_missing, is_number, shown
from catchbook.data.files.sheets import read_sheet
from catchbook.data.tables import headings, table_body
from catchbook.data.tables.headings import ALSO, ROLES
from catchbook.data.tables.year_labels import read_years
from catchbook.errors import Fault, InputError, together
from catchbook.results.notices import Notice, Unused
from catchbook.settings import limits
from catchbook.settings.tables import TableFormat
from catchbook.wording import listed

NO_YEAR = -1
_SPELT_OUT, _MOST_KINDS = 4, 20


class UserTable:
    def __init__(self, path: Path, settings: TableFormat, example: str = "year, value") -> None:
        """`example` gives the headings to suggest for a table that has none."""
        self.settings = settings
        self.sheet = sheet = read_sheet(path, settings)
        self.used: set[int] = set()
        self.counted: Sequence[int] = ()
        """The columns whose values were added to the catch."""
        self.dated = False
        self._notices: list[Notice] = []
        self._roles: set[str] = set()
        self._faults: dict[tuple[int, object], InputError] = {}
        self._faulty: dict[int, np.ndarray] = {}
        top = table_body.heading_row(sheet, settings.named_columns)
        if top is None:
            cause = f"no row of headings was found; add a first row such as: {example}"
            raise InputError(path, sheet.place(int(sheet.lines[0])), cause)
        self.heading_line = int(sheet.lines[top])
        self.codes, self.lines = sheet.codes[top + 1 :], sheet.lines[top + 1 :]
        self.headings = [sheet.cells[code] for code in sheet.codes[top]]
        self.remarks = [*sheet.comments.values(), *self._texts(sheet.codes[:top])]
        self._account_for_the_file(top)
        self._settle_columns()
        self._filter()
        if not self.lines.size:
            raise self.heading_error("there are no data rows below the headings")
        if self.lines.size > limits.ROWS:
            raise self.heading_error(f"there are more than the limit of {limits.ROWS:,} rows")
        if sheet.ends_early and self.lines[-1] == sheet.lines[-1]:
            raise self.error(-1, None, "the file ends in the middle of this row; it is truncated")

    def add(self, notice: Notice) -> None:
        self._notices.append(notice)

    def note(self, text: str) -> None:
        self.add(Notice("change", f"{self.sheet.path.name}: {text}."))

    def warn(self, text: str) -> None:
        self.add(Notice("warning", f"{self.sheet.path.name}: {text}."))

    def idle(self, setting: str, reason: str) -> None:
        self.warn(f"the setting {setting} has no effect, as {reason}")

    @property
    def notices(self) -> list[Notice]:
        """All that there is to say, once reading is over."""
        self.settle()
        for role in sorted(self.settings.columns.keys() - self._roles):
            self.idle(f"columns.{role}", "no such column is read from this table")
        name = self.sheet.path.name + (f" ({self.sheet.name})" if self.sheet.name else "")
        unused = tuple(self.heading(n) or "of row names" for n in self.others(self.used))
        return [*self._notices, Unused("change", name, unused)]

    def complain(self, row: int, column: int | None, cause: str) -> None:
        line = int(self.lines[row])
        place = self.sheet.place(line)
        if column is not None:
            place += f", column {self.heading(column) or column + 1}"
            place += self.sheet.address(line, self._positions[column])
        self._faults.setdefault((line, column), InputError(self.sheet.path, place, cause))

    def complain_of_headings(self, cause: str) -> None:
        place = self.sheet.place(self.heading_line)
        self._faults[self.heading_line, cause] = InputError(self.sheet.path, place, cause)

    def error(self, row: int, column: int | None, cause: str) -> Fault:
        """A fault that ends the reading, with those noted before it."""
        self.complain(row, column, cause)
        return self._all_faults()

    def heading_error(self, cause: str) -> Fault:
        self.complain_of_headings(cause)
        return self._all_faults()

    @property
    def is_faulty(self) -> bool:
        return bool(self._faults)

    def settle(self) -> None:
        if self._faults:
            raise self._all_faults()

    def _all_faults(self) -> Fault:
        return together(self._faults[key] for key in sorted(self._faults, key=lambda key: key[0]))

    def refuse(
        self, faulty: np.ndarray, columns: Sequence[int], cause: str, quote: bool = True
    ) -> None:
        """Note a fault in each cell of `columns` where `faulty` is true, unless it has one."""
        if not faulty.any():
            return
        faulty = faulty.reshape(len(self.lines), -1).copy()
        for n in np.flatnonzero(faulty.any(axis=0)).tolist():
            before = self._faulty.get(columns[n], self.lines[:0])
            faulty[:, n] &= ~np.isin(self.lines, before)
            self._faulty[columns[n]] = np.append(before, self.lines[faulty[:, n]])
        cells = np.argwhere(faulty)
        for count, (row, n) in enumerate(cells[:_SPELT_OUT].tolist(), start=1):
            found = f" (found {self.text(row, columns[n]) or 'a blank'})" * quote
            rest = np.unique(self.lines[cells[count:, 0]]) if count == _SPELT_OUT else ()
            more = f"; likewise in row {listed(rest, 20)}" if len(rest) else ""
            self.complain(row, columns[n], cause + found + more)

    def heading(self, column: int) -> str:
        return shown(self.headings[column])

    def text(self, row: int, column: int) -> str:
        return shown(self.sheet.cells[self.codes[row, column]])[:60]

    def others(self, used: Collection[int | None]) -> list[int]:
        return [column for column in range(len(self.headings)) if column not in used]

    def free(self, taken: Collection[int | None]) -> list[int]:
        """The columns that are neither `taken` nor chosen from by `where`."""
        return self.others([*taken, *map(self.named, self.settings.where)])

    def has(self, name: str) -> bool:
        return headings.is_among(name, self.headings)

    def named(self, name: str) -> int:
        found = [n for n, heading in enumerate(self.headings) if headings.same_text(heading, name)]
        if len(found) != 1:
            known = listed(map(self.heading, self.others(())), 12)
            raise self.heading_error(f"one column should be headed {name!r}; there are {known}")
        return found[0]

    def given(self, role: str) -> list[int] | None:
        """The columns that the settings give this role, if they speak of it."""
        self._roles.add(role)
        names = self.settings.columns_of(role)
        return None if names is None else [self.named(name) for name in names]

    def column(self, role: str, words: Collection[str] | None = None) -> int | None:
        """The column that the settings give this role, or else the one whose heading says so."""
        if (given := self.given(role)) is not None:
            return given[0] if given else None
        free = self.others(list(map(self.named, self.settings.named_columns)) * (role != "fleet"))
        found = [n for n in free if headings.stem(self.headings[n]) in (words or ROLES[role])]
        if not found and not words:
            found = [n for n in free if headings.stem(self.headings[n]) in ALSO.get(role, ())]
            if role == "year":
                found = [n for n in found if read_years(self.distinct(n)[0]).are_calendar_years][:1]
        if len(found) > 1:
            choices = listed(map(self.heading, found))
            raise self.heading_error(f"{choices} could each be the {role}; set `columns.{role}`")
        return found[0] if found else None

    def distinct(self, column: int) -> tuple[list[Cell], np.ndarray]:
        """A column's distinct cells, and which of them each row holds."""
        codes, positions = _factorise(self.codes[:, column], len(self.sheet.cells))
        return [self.sheet.cells[code] for code in codes], positions

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.distinct(column)[0] if not is_missing(cell)]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def groups(self, column: int) -> np.ndarray:
        """Each row's text, in a form that ignores case and spacing."""
        cells, positions = self.distinct(column)
        return np.array(list(map(headings.plain, cells)), object)[positions]

    @cached_property
    def _reader(self) -> CellReader:
        return CellReader(self.sheet.cells, self.settings.decimal, self.sheet.delimiter)

    def numbers(self, columns: Sequence[int], gaps: bool = False) -> np.ndarray:
        """(rows, columns) of numbers, NaN where missing or faulty.

        With `gaps`, where a missing value is usual and is not taken for zero, #N/A is one.
        """
        self.used.update(columns)
        codes, positions = _factorise(self.codes[:, columns], len(self.sheet.cells))
        values, causes = np.full(codes.size, np.nan), {}
        for n, code in enumerate(codes):
            try:
                values[n] = self._reader.number(self.sheet.cells[code], gaps)
            except ValueError as error:
                causes[n] = str(error)
        for n in list(causes)[:_MOST_KINDS]:
            self.refuse(positions == n, columns, causes.pop(n), quote=False)
        if causes:
            self.refuse(np.isin(positions, list(causes)), columns, "this is no number either")
        if np.isnan(values).any() and not self.sheet.shows_errors:
            self.warn("in this format an error cannot be told from a blank; save it as .xlsx")
        return values[positions]

    def years(self, column: int | None) -> np.ndarray:
        """Each row's year. Faulty ones are all different, so that they cause no further faults."""
        if column is None:
            return np.full(self.lines.size, NO_YEAR)
        self.used.add(column)
        cells, positions = self.distinct(column)
        plain = headings.stem(self.headings[column]) in ROLES["year"]
        years = np.array(self.years_of(cells, "year" in self.settings.columns or not plain), float)
        years = years[positions]
        self.refuse(np.isnan(years), [column], "this should be a year, such as 2016 or 2016/17")
        return np.where(np.isnan(years), NO_YEAR - self.lines, years).astype(int)

    def years_of(self, cells: Sequence[Cell], dates: bool = True) -> list[int | None]:
        labels = read_years(cells, dates)
        self.dated = labels.dated
        if labels.reading:
            self.note(labels.reading)
        return labels.years

    def keep(self, rows: np.ndarray) -> None:
        self.codes, self.lines = self.codes[rows], self.lines[rows]

    def _texts(self, codes: np.ndarray) -> list[Cell]:
        cells = (self.sheet.cells[code] for code in np.unique(codes) if code)
        return [cell for cell in cells if not is_number(cell)]

    def _account_for_the_file(self, top: int) -> None:
        sheet, settings = self.sheet, self.settings
        if sheet.assumed_encoding:
            self.note(f"read as {sheet.assumed_encoding}; set `encoding` if names look wrong")
        if settings.sheet and not sheet.name:
            self.idle("sheet", "this is a text file")
        if settings.encoding and sheet.name:
            self.idle("encoding", "this is not a text file")
        if top:
            self.note(f"the {top} row(s) above the headings were left out")
        if comments := [line for line in sheet.comments if line > self.heading_line]:
            self.note(f"comments in line {listed(comments)} were left out")
        labels = [n for role in ("year", "length", "age") for n in settings.columns_of(role) or ()]
        kinds = table_body.other_rows(sheet, top, labels)
        for what, rows in kinds.items():
            if rows.any():
                self.note(f"{what} in row {listed(self.lines[rows])} were left out")
        self.remarks += self._texts(self.codes[kinds["notes"]])
        self.keep(~np.any(list(kinds.values()), axis=0))

    def _settle_columns(self) -> None:
        used = [n for n, heading in enumerate(self.headings) if heading or self.codes[:, n].any()]
        names, self.codes = [self.headings[n] for n in used], self.codes[:, used]
        if names[-1] == "" and all(names[:-1]) and self.codes[:, -1].all():
            names = ["", *names[:-1]]  # R's write.table gives its row names no heading
        self.headings, self._positions = names, used
        unheaded = [n for n, heading in enumerate(names) if n and heading == ""]
        self.refuse(self.codes[:, unheaded] != 0, unheaded, "this cell has no heading above it")
        self.settle()
        given = self.settings.named_columns
        dropped = [
            n
            for n, heading in enumerate(names)
            if n and headings.is_total(heading) and not headings.is_among(heading, given)
        ]
        if len(names) - len(dropped) < 4:
            dropped = []  # in a narrow table, "total" is the value itself
        labelled = any(headings.stem(name) in ROLES["year"] | ROLES["length"] for name in names[1:])
        if headings.is_row_names(names[0]) and (labelled or self.settings.columns):
            dropped.insert(0, 0)
        if dropped:
            shown_names = (self.heading(n) or "of row names" for n in dropped)
            self.note(f"column {listed(shown_names)} was left out")
            kept = self.others(dropped)
            self.headings, self.codes = [names[n] for n in kept], self.codes[:, kept]
            self._positions = [used[n] for n in kept]

    def _filter(self) -> None:
        for name, given in self.settings.where.items():
            self.used.add(column := self.named(name))
            cells, positions = self.distinct(column)
            wanted = [given] if isinstance(given, str) else given
            if absent := [each for each in wanted if not headings.is_among(each, cells)]:
                present = listed(map(shown, cells))
                raise self.heading_error(f"no row has {name} = {absent[0]}; there are {present}")
            self.keep(
                np.array([headings.is_among(cell, wanted) for cell in cells], bool)[positions]
            )
            chosen = " or ".join(wanted)
            self.note(f"only the {self.lines.size:,} rows with {name} = {chosen} were used")


def _factorise(codes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """As np.unique with its inverse, but in linear time."""
    present = np.zeros(size, bool)
    present[codes] = True
    return np.flatnonzero(present), (present.cumsum() - 1)[codes]
