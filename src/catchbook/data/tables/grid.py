"""The cells below a table's headings, and all that is wrong with them.

A faulty cell is noted and reading goes on, so that `settle` can report them all at once.
"""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from catchbook.data.files.cells import Cell, CellReader, is_missing, is_number, shown
from catchbook.data.files.sheets import Sheet
from catchbook.data.tables import headings
from catchbook.data.tables.meanings import Meaning, meaning_of
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.tables.year_labels import read_years
from catchbook.errors import Fault, InputError, together
from catchbook.results.notices import Notice
from catchbook.settings.tables import TableFormat
from catchbook.wording import listed

NO_YEAR = -1
_SPELT_OUT = 4
_MOST_KINDS = 20


class Grid:
    def __init__(self, sheet: Sheet, top: int, settings: TableFormat) -> None:
        """`top` is the row of headings."""
        self.sheet = sheet
        self.settings = settings
        self.heading_line = int(sheet.lines[top])
        self._heading_codes = sheet.codes[top]
        self.headings = [sheet.cells[code] for code in self._heading_codes]
        self.codes = sheet.codes[top + 1 :].copy()
        self.lines = sheet.lines[top + 1 :]
        self.positions = list(range(len(self.headings)))
        """Where each column lies in the file."""
        self.units = [""] * len(self.headings)
        """What a row of units says of each column."""
        self.remarks: list[Cell] = []
        """Titles, comments and notes, any of which may state a unit."""
        self.dated = False
        self.said: list[Notice] = []
        self._origins: np.ndarray | None = None
        """In a reshaped table, the line and column of the file that each cell came from."""
        self._faults: dict[tuple[int, object], InputError] = {}
        self._faulty: dict[int, np.ndarray] = {}

    def add(self, notice: Notice) -> None:
        self.said.append(notice)

    def note(self, text: str) -> None:
        self.add(Notice("change", f"{self.sheet.path.name}: {text}."))

    def warn(self, text: str) -> None:
        self.add(Notice("warning", f"{self.sheet.path.name}: {text}."))

    def idle(self, setting: str, reason: str) -> None:
        self.warn(f"the setting {setting} has no effect, as {reason}")

    def complain(self, row: int, column: int | None, cause: str) -> None:
        line = int(self.lines[row])
        place = self.sheet.place(line)
        if column is not None:
            heading = self.heading(column)
            position = self.positions[column]
            if self._origins is not None:
                line, position = self._origins[row, column].tolist()
                place = self.sheet.place(line)
                heading = shown(self.sheet.cells[self._heading_codes[position]])
            place += f", column {heading or column + 1}{self.sheet.address(line, position)}"
        self._faults.setdefault((line, place), InputError(self.sheet.path, place, cause))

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
            quoted = f" (found {self.text(row, columns[n]) or 'a blank'})" if quote else ""
            rest = np.unique(self.lines[cells[count:, 0]]) if count == _SPELT_OUT else ()
            more = f"; likewise in row {listed(rest, 20)}" if len(rest) else ""
            self.complain(row, columns[n], cause + quoted + more)

    def heading(self, column: int) -> str:
        return shown(self.headings[column])

    def heading_with_unit(self, column: int) -> str:
        """With what a row of units says of it."""
        unit = self.units[column].strip("()[]") if not is_missing(self.units[column]) else ""
        return f"{self.heading(column)} ({unit})" if unit else self.heading(column)

    def meaning(self, column: int) -> Meaning:
        return meaning_of(self.heading_with_unit(column))

    def text(self, row: int, column: int) -> str:
        return shown(self.sheet.cells[self.codes[row, column]])[:60]

    def others(self, used: Collection[int | None]) -> list[int]:
        return [column for column in range(len(self.headings)) if column not in used]

    def is_summed(self, column: int) -> bool:
        return headings.is_among(self.headings[column], getattr(self.settings, "sum_over", ()))

    def has(self, name: str) -> bool:
        return headings.is_among(name, self.headings)

    def named(self, name: str) -> int:
        matches = [
            n for n, heading in enumerate(self.headings) if headings.same_text(heading, name)
        ]
        if len(matches) != 1:
            known = listed(map(self.heading, self.others(())), 12)
            raise self.heading_error(f"one column should be headed {name!r}; there are {known}")
        return matches[0]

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
        codes, positions = _factorise(self.codes[:, columns], len(self.sheet.cells))
        values = np.full(codes.size, np.nan)
        causes = {}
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

    def shares(self, column: int) -> np.ndarray:
        """A column's numbers, as fractions where its heading says that they are percentages."""
        values = self.numbers([column], gaps=True)[:, 0]
        if not headings.is_percentage(self.heading_with_unit(column)):
            return values
        cells, positions = self.distinct(column)
        has_sign = np.array([shown(cell).endswith("%") for cell in cells])[positions]
        return np.where(has_sign, values, values / 100)

    def years(self, column: int | None) -> np.ndarray:
        """Each row's year. Faulty ones are all different, so that they cause no further faults."""
        if column is None:
            return np.full(self.lines.size, NO_YEAR)
        cells, positions = self.distinct(column)
        plain = headings.stem(self.headings[column]) in NAMES["year"].usual
        years = np.array(self.years_of(cells, "year" in self.settings.columns or not plain), float)
        years = years[positions]
        cause = "this should be a year, such as 2016 or 2016/17"
        blanks = f"if a blank means the year above it, set `fill_down: [{self.heading(column)}]`"
        self.refuse(self.codes[:, column] == 0, [column], f"{cause}; {blanks}")
        if not plain:
            cause += ", or a date whose year is plain to see"
        self.refuse(np.isnan(years), [column], cause)
        return np.where(np.isnan(years), NO_YEAR - self.lines, years).astype(int)

    def years_of(self, cells: Sequence[Cell], dates: bool = True) -> list[int | None]:
        labels = read_years(cells, dates, short=True)
        self.dated = labels.dated
        if labels.reading:
            self.note(labels.reading)
        return labels.years

    def keep(self, rows: np.ndarray) -> None:
        self.codes = self.codes[rows]
        self.lines = self.lines[rows]
        if self._origins is not None:
            self._origins = self._origins[rows]

    def reshape(self, names: list[str], sources: list[list[tuple[int | None, int]]]) -> None:
        """`sources` has the row and column of each new cell. Row None is that of the headings."""
        rows = np.array([[-1 if row is None else row for row, _ in source] for source in sources])
        columns = np.array([[column for _, column in source] for source in sources])
        positions = np.array(self.positions)[columns]
        is_heading = rows < 0
        lines = np.where(is_heading, self.heading_line, self.lines[rows])
        self.codes = np.where(is_heading, self._heading_codes[positions], self.codes[rows, columns])
        self._origins = np.stack([lines, positions], axis=-1)
        self.lines = lines[:, -1]
        self.headings = list(names)
        self.positions = [0] * len(names)
        self.units = [""] * len(names)


def _factorise(codes: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """As np.unique with its inverse, but in linear time."""
    present = np.zeros(size, bool)
    present[codes] = True
    return np.flatnonzero(present), (present.cumsum() - 1)[codes]
