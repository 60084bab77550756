"""A user's table: its headings and data rows, with titles, totals and notes set aside."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from catchbook import limits
from catchbook.data import headings
from catchbook.data.cell_numbers import evident_decimal, is_missing, is_number, parse_number
from catchbook.data.headings import ROLES, shown
from catchbook.data.sheets import Cell, Sheet, read_sheet
from catchbook.errors import InputError
from catchbook.notices import Notice, listed
from catchbook.settings.tables import TableFormat

_DATE = re.compile(r"(\d{4})[-/.]\d\d?[-/.]\d\d?([ T].*)?|\d\d?[-/.]\w{1,3}[-/.](\d{4})")
_SEARCHED_ROWS = 60
NO_YEAR = -1


class UserTable:
    def __init__(self, path: Path, settings: TableFormat) -> None:
        self.settings = settings
        self.sheet = sheet = read_sheet(path, settings)
        self.notices: list[Notice] = []
        top = _heading_row(sheet, [*settings.columns.values(), *settings.where])
        self.heading_line = int(sheet.lines[top])
        self.codes, self.lines = sheet.codes[top + 1 :], sheet.lines[top + 1 :]
        self.headings = [sheet.cells[code] for code in sheet.codes[top]]
        if sheet.assumed_encoding:
            self.note(f"read as {sheet.assumed_encoding}; set `encoding` if names look wrong")
        if top:
            self.note(f"the {top} row(s) above the headings were left out")
        self._drop_other_rows(sheet.codes[top])
        self._settle_columns()
        self._filter()
        if not self.lines.size:
            raise self.heading_error("there are no data rows below the headings")
        if self.lines.size > limits.ROWS:
            raise self.heading_error(f"there are more than the limit of {limits.ROWS:,} rows")
        if sheet.ends_early and self.lines[-1] == sheet.lines[-1]:
            raise self.error(-1, None, "the file ends in the middle of this row; it is truncated")

    def note(self, text: str) -> None:
        self.notices.append(Notice("change", f"{self.sheet.path.name}: {text}."))

    def error(self, row: int, column: int | None, cause: str) -> InputError:
        place = self.sheet.place(int(self.lines[row]))
        if column is not None:
            place += f", column {self.heading(column) or column + 1}"
        return InputError(self.sheet.path, place, cause)

    def heading_error(self, cause: str) -> InputError:
        return InputError(self.sheet.path, self.sheet.place(self.heading_line), cause)

    def heading(self, column: int) -> str:
        return shown(self.headings[column])

    def text(self, row: int, column: int) -> str:
        return shown(self.sheet.cells[self.codes[row, column]])[:60]

    def others(self, used: Collection[int | None]) -> list[int]:
        return [column for column in range(len(self.headings)) if column not in used]

    def named(self, name: str) -> int:
        found = [n for n, heading in enumerate(self.headings) if headings.same_text(heading, name)]
        if len(found) != 1:
            known = listed(map(self.heading, self.others(())), 12)
            raise self.heading_error(f"one column should be headed {name!r}; there are {known}")
        return found[0]

    def column(self, role: str, words: Collection[str] | None = None) -> int | None:
        """The column that the settings give this role, or else the one whose heading says so."""
        given = {str(key): name for key, name in self.settings.columns.items()}
        if role in given:
            return self.named(given[role])
        taken = [self.named(name) for name in (*given.values(), *self.settings.where)]
        free = self.others(taken if role != "fleet" else ())
        found = [n for n in free if headings.stem(self.headings[n]) in (words or ROLES[role])]
        if len(found) > 1:
            choices = listed(map(self.heading, found))
            raise self.heading_error(f"{choices} could each be the {role}; set `columns.{role}`")
        return found[0] if found else None

    def require_unit(self, column: int, declared: str | None, setting: str) -> None:
        stated = headings.stated_unit(self.headings[column])
        if stated and declared and stated != declared:
            cause = f"column {self.heading(column)} is in {stated}, but `{setting}` says {declared}"
            raise self.heading_error(cause)

    def distinct(self, column: int) -> tuple[list[Cell], np.ndarray]:
        """A column's distinct cells, and which of them each row holds."""
        codes, positions = _factorise(self.codes[:, column], len(self.sheet.cells))
        return [self.sheet.cells[code] for code in codes], positions

    def groups(self, column: int) -> np.ndarray:
        """Each row's text, in a form that ignores case and spacing."""
        cells, positions = self.distinct(column)
        return np.array([" ".join(shown(cell).casefold().split()) for cell in cells], object)[
            positions
        ]

    @cached_property
    def decimal(self) -> str | None:
        return self.settings.decimal or evident_decimal(self.sheet.cells)

    def number(self, cell: Cell) -> float:
        """The cell's value, NaN if it is missing. A ValueError says why it is neither."""
        if is_missing(cell):
            return np.nan
        value = parse_number(cell, self.decimal or ".")
        if value is None:
            mark = f" with {self.decimal!r} as the decimal mark" if is_number(cell) else ""
            raise ValueError(f"{shown(cell)[:60]!r} is not a number{mark}")
        # Between commas, 1.234 is a decimal; anywhere else it may be a thousand.
        if self.decimal is None and (self.sheet.delimiter != "," or "," in shown(cell)):
            other = parse_number(cell, ",")
            if other not in (None, value):
                cause = f"{cell} could be {value:.10g} or {other:.10g}"
                raise ValueError(f"{cause}; set `decimal` to the file's decimal mark, '.' or ','")
        return value

    def numbers(self, columns: Sequence[int]) -> np.ndarray:
        """(rows, columns) of numbers, NaN where missing."""
        block = self.codes[:, columns]
        codes, positions = _factorise(block, len(self.sheet.cells))
        values = np.empty(codes.size)
        for n, code in enumerate(codes):
            try:
                values[n] = self.number(self.sheet.cells[code])
            except ValueError as error:
                row, column = np.argwhere(block == code)[0]
                raise self.error(row, columns[column], str(error)) from None
        return values[positions]

    def refuse(self, faulty: np.ndarray, columns: Sequence[int], cause: str) -> None:
        """Raise at the first cell of `columns` where `faulty` is true."""
        if faulty.any():
            row, column = np.argwhere(faulty.reshape(len(self.lines), -1))[0]
            found = self.text(row, columns[column])
            raise self.error(row, columns[column], f"{cause} (found {found or 'a blank'})")

    def years(self, column: int | None) -> np.ndarray:
        if column is None:
            return np.full(self.lines.size, NO_YEAR)
        cells, positions = self.distinct(column)
        dates = "year" in self.settings.columns
        years = np.array([parse_year(cell, dates) for cell in cells], float)[positions]
        self.refuse(np.isnan(years), [column], "this should be a year, as a whole number")
        return years.astype(int)

    def keep(self, rows: np.ndarray) -> None:
        self.codes, self.lines = self.codes[rows], self.lines[rows]

    def _drop_other_rows(self, heading_codes: np.ndarray) -> None:
        cells = self.sheet.cells
        filled = self.codes != 0
        first = self.codes[np.arange(len(self.codes)), filled.argmax(axis=1)]
        wordy = np.array([isinstance(c, str) and c[:1].isalpha() for c in cells])
        totals = [code for code in np.flatnonzero(wordy) if headings.is_total(cells[code])]
        # "All" is a total under a year or a length, but under a sex or an area it is the data.
        keys = [
            n
            for n, heading in enumerate(self.headings)
            if headings.stem(heading) in ROLES["year"] | ROLES["length"]
            or any(headings.same_text(heading, name) for name in self.settings.columns.values())
            or (n == 0 and headings.is_row_names(heading))
        ] or [0]
        is_total = np.isin(self.codes[:, keys], totals).any(axis=1)
        is_total |= np.isin(first, totals) & ~filled[:, keys].all(axis=1)
        lone_text = (filled.sum(axis=1) == 1) & np.array(
            [isinstance(c, str) and sum(map(str.isalpha, c)) > 3 for c in cells]
        )[first]
        is_footnote = np.logical_and.accumulate((lone_text | is_total)[::-1])[::-1] & ~is_total
        repeated = (self.codes == heading_codes).all(axis=1)
        for rows, what in ((is_total, "totals"), (is_footnote, "notes"), (repeated, "headings")):
            if rows.any():
                self.note(f"{what} in row {listed(self.lines[rows])} were left out")
        self.keep(~(is_total | is_footnote | repeated))

    def _settle_columns(self) -> None:
        used = [n for n, heading in enumerate(self.headings) if heading or self.codes[:, n].any()]
        names, self.codes = [self.headings[n] for n in used], self.codes[:, used]
        if names[-1] == "" and all(names[:-1]) and self.codes[:, -1].all():
            names = ["", *names[:-1]]  # R's write.table gives its row names no heading
        self.headings = names
        unheaded = [n for n, heading in enumerate(names) if n and heading == ""]
        self.refuse(self.codes[:, unheaded] != 0, unheaded, "this cell has no heading above it")
        dropped = [n for n, heading in enumerate(names) if n and headings.is_total(heading)]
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

    def _filter(self) -> None:
        for name, wanted in self.settings.where.items():
            cells, positions = self.distinct(self.named(name))
            matching = np.array([headings.same_text(cell, wanted) for cell in cells], bool)
            if not matching.any():
                present = listed(map(shown, cells))
                raise self.heading_error(f"no row has {name} = {wanted}; there are {present}")
            self.keep(matching[positions])
            self.note(f"only the {self.lines.size:,} rows with {name} = {wanted} were used")


def parse_year(cell: Cell, from_date: bool = False) -> int | None:
    """1975, R's X1975, 1975.0 or 1,975; or, if asked, the year of a date."""
    text = shown(cell)
    if from_date and (date := _DATE.fullmatch(text)):
        return int(date[1] or date[3])
    match = re.fullmatch(r"[XxYy]?(\d{1,4}|[12][,. '\u00a0\u202f]\d{3})([.,]0+)?", text, re.ASCII)
    return int(re.sub(r"\D", "", match[1])) if match else None


def _factorise(codes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """As np.unique with its inverse, but in linear time."""
    present = np.zeros(size, bool)
    present[codes] = True
    return np.flatnonzero(present), (present.cumsum() - 1)[codes]


def _heading_row(sheet: Sheet, given: Collection[str]) -> int:
    """The first row that is about as wide as the data and names a year, a length or many bins."""
    top = sheet.codes[: 2 * _SEARCHED_ROWS]
    counts = (top != 0).sum(axis=1)
    for row in range(min(len(top), _SEARCHED_ROWS)):
        cells = [sheet.cells[code] for code in top[row] if code]
        below = counts[row + 1 :]
        if len(cells) < min(2, counts.max()) or (below.size and len(cells) < np.median(below) - 1):
            continue
        words = {headings.stem(cell) for cell in cells}
        if words & (ROLES["year"] | ROLES["length"]) or any(
            headings.same_text(cell, name) for cell in cells for name in given
        ):
            return row
        corner = sheet.cells[top[row, (top[row:].any(axis=0)).argmax()]]
        numbered = sum(any(map(str.isdigit, shown(cell))) for cell in cells)
        short = below.size and len(cells) == below.max() - 1
        if numbered >= max(2, len(cells) - 2) and (short or not is_number(corner)):
            return row
    cause = "no row of headings was found; head the year column `year`, or set `columns.year`"
    raise InputError(sheet.path, sheet.place(int(sheet.lines[0])), cause)
