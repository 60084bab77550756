"""The cells of a delimited text file or a workbook sheet, before any meaning is given to them."""

import csv
import io
import itertools
import re
from array import array
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from catchbook.data.files import other_formats, r_data
from catchbook.data.files.cells import Cell, spreadsheet_fault
from catchbook.data.files.workbooks import read_workbook
from catchbook.errors import InputError
from catchbook.settings import limits
from catchbook.settings.tables import TableFormat
from catchbook.settings.text_files import read_text, require_file

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = "\t;|,"
_NUMBER_LIKE = re.compile(r"[-+]?[\d.,'\s]*\d([eE][-+]?\d+)?")
_SPARE_ROWS = 1_000  # for titles, totals and notes


@dataclass
class Sheet:
    """Each distinct cell is stored and parsed once, which keeps millions of rows cheap."""

    path: Path
    name: str | None
    cells: list[Cell]
    codes: np.ndarray
    """(rows, columns) of positions in `cells`; 0 is a blank. Blank rows are left out."""
    lines: np.ndarray
    delimiter: str | None = None
    assumed_encoding: str | None = None
    ends_early: bool = False
    """The last row is short and has no line end."""
    comments: dict[int, str] = field(default_factory=dict)
    shows_errors: bool = True
    has_addresses: bool = False
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    """The first and last line, and the column, of each cell that is merged down several rows."""

    def place(self, line: int) -> str:
        return f"sheet {self.name}, row {line}" if self.name else f"line {line}"

    def address(self, line: int, column: int) -> str:
        """Such as " (cell B4)", in a workbook."""
        if not self.has_addresses:
            return ""
        from openpyxl.utils import get_column_letter

        return f" (cell {get_column_letter(column + 1)}{line})"


def read_sheet(path: Path, settings: TableFormat) -> Sheet:
    require_file(path)
    with path.open("rb") as file:
        start = file.read(32)
    if path.suffix.lower() in r_data.SUFFIXES:
        name, rows = r_data.read_r_data(path, settings.sheet)
        sheet = _collect(path, name, _typed(rows))
    elif start.startswith(_WORKBOOK_MARKS):
        name, rows, shows_errors, merged = read_workbook(path, settings.sheet)
        sheet = _collect(path, name, _typed(rows))
        sheet.shows_errors = shows_errors
        sheet.has_addresses = True
        sheet.merged = merged
    else:
        other_formats.refuse_other_bytes(path, start)
        sheet = _read_delimited(path, settings)
    if not sheet.lines.size:
        raise InputError(path, "line 1", "the file is empty")
    return sheet


def _read_delimited(path: Path, settings: TableFormat) -> Sheet:
    decoded = read_text(path, settings.encoding)
    text = decoded.text
    other_formats.refuse_other_text(path, text, has_chosen_values="value" in settings.columns)
    _refuse_too_many_rows(path, text)
    delimiter = _delimiter(text)
    last_widths = deque([0, 0], maxlen=2)
    comments = {}

    def rows() -> Iterator[tuple[int, Sequence[Cell]]]:
        lines = io.StringIO(text)
        if delimiter == " ":
            lines = io.StringIO(re.sub(r"[ \t]+", " ", text))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for row in reader:
                if reader.line_num - line > 20:
                    raise csv.Error("a quotation mark is never closed")
                if row and row[0].startswith("#") and not spreadsheet_fault(row[0].strip()):
                    comments[line] = delimiter.join(row)
                elif row and not row[0].startswith("sep="):
                    last_widths.append(len(row))
                    yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(path, f"line {line}", f"this row cannot be read: {error}") from None

    sheet = _collect(path, None, rows())
    sheet.delimiter = delimiter
    sheet.assumed_encoding = decoded.assumed_encoding
    sheet.comments = comments
    previous_width, last_width = last_widths
    sheet.ends_early = last_width < previous_width and not text.endswith("\n")
    return sheet


def _refuse_too_many_rows(path: Path, text: str) -> None:
    lines = text.count("\n")
    filled_lines = lines - text.count("\n\n")
    if lines > 2 * limits.ROWS + _SPARE_ROWS or filled_lines > limits.ROWS + _SPARE_ROWS:
        raise InputError(path, "", f"there are more than the limit of {limits.ROWS:,} rows")


def _delimiter(text: str) -> str:
    """The one that splits most lines, into the largest share of numbers."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    sample = [line for line in text[:200_000].split("\n") if line.strip() and line[0] != "#"][:200]

    def score(delimiter: str) -> float:
        rows = [next(csv.reader([line[:100_000]], delimiter=delimiter)) for line in sample]
        split = [[cell.strip() for cell in row if cell.strip()] for row in rows if len(row) > 1]
        cells = list(itertools.chain(*split))
        if 3 * len(split) < len(rows) or not cells:
            return -1
        return sum(bool(_NUMBER_LIKE.fullmatch(cell)) for cell in cells) / len(cells)

    best = max(_DELIMITERS, key=score)
    if best == ",":
        # Decimal commas split the data, but not the headings above them.
        with_comma = {line for line in sample if "," in line}
        for other in _DELIMITERS[:-1]:
            if with_comma < {line for line in sample if other in line} and score(other) > 0:
                return other
    return best if score(best) > 0 else " "


def _typed(rows: Iterable[Sequence[object]]) -> Iterator[tuple[int, Sequence[Cell]]]:
    for line, row in enumerate(rows, start=1):
        yield (
            line,
            [
                float(c) if isinstance(c, int | float) and not isinstance(c, bool) else str(c)
                for c in row
            ],
        )


class _Codes(dict[Cell, int]):
    """Numbers each distinct cell, after trimming it."""

    def __init__(self) -> None:
        super().__init__({"": 0})
        self.cells: list[Cell] = [""]

    def __missing__(self, cell: Cell) -> int:
        trimmed = cell.strip().strip("\u200b\ufeff") if isinstance(cell, str) else cell
        if trimmed == cell or not isinstance(cell, str):
            self.cells.append(cell)
            code = len(self.cells) - 1
        else:
            code = self[trimmed]
        self[cell] = code
        return code


def _collect(path: Path, name: str | None, rows: Iterable[tuple[int, Sequence[Cell]]]) -> Sheet:
    codes = _Codes()
    flat = array("i")
    widths = array("i")
    lines = array("i")
    widest = 0
    for line, row in rows:
        flat.extend(map(codes.__getitem__, row))
        widths.append(len(row))
        lines.append(line)
        widest = max(widest, len(row))
        if widest * len(lines) > limits.CELLS:
            raise InputError(path, f"line {line}", f"over the limit of {limits.CELLS:,} cells")
    grid = np.zeros((len(lines), widest), np.int32)
    grid[np.arange(widest) < np.asarray(widths)[:, None]] = flat
    filled = grid.any(axis=1)
    return Sheet(path, name, codes.cells, grid[filled], np.asarray(lines)[filled])
