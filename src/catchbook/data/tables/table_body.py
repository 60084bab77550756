"""Where in a sheet the table lies: its headings, and which rows below them are not data."""

import re
from collections.abc import Collection

import numpy as np

from catchbook.data.files.cells import Cell, is_missing, is_number, shown, spreadsheet_fault
from catchbook.data.files.sheets import Sheet
from catchbook.data.tables import headings
from catchbook.data.tables.unit_spellings import is_a_unit
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.tables.year_labels import read_years

_SEARCHED_ROWS = 60
_YEARS = NAMES["year"].usual
_LENGTHS = NAMES["length"].all
_LABELS = _YEARS | _LENGTHS | NAMES["age"].usual
_LIKE_DATA = re.compile(r"[<>≤≥\[(= ]*\d")


def heading_row(sheet: Sheet, given: Collection[str]) -> int | None:
    """The first row that is about as wide as the data and names a year, a length or many bins.

    Failing that, the first such row that is all words or all years.
    """
    top = sheet.codes[: 2 * _SEARCHED_ROWS]
    counts = (top != 0).sum(axis=1)
    fallback = None
    in_data = False
    for row in range(min(len(top), _SEARCHED_ROWS)):
        cells = [sheet.cells[code] for code in top[row] if code]
        below = counts[row + 1 :]
        if len(cells) < min(2, counts.max()) or (below.size and len(cells) < np.median(below) - 1):
            continue
        stems = {headings.stem(cell) for cell in cells}
        if (
            stems & (_YEARS | _LENGTHS)
            or (not in_data and _has_years_across(cells))
            or any(headings.is_among(cell, given) for cell in cells)
            or all(any(map(edge.fullmatch, stems)) for edge in (headings.LOWER, headings.UPPER))
        ):
            return row
        corner = sheet.cells[top[row, (top[row:].any(axis=0)).argmax()]]
        numbered = sum(any(map(str.isdigit, shown(cell))) for cell in cells)
        short = below.size and len(cells) == below.max() - 1 and not in_data
        if numbered >= max(2, len(cells) - 2) and (short or not _LIKE_DATA.match(shown(corner))):
            return row
        if in_data or (numbered and not read_years(cells).are_calendar_years):
            in_data = True
        else:
            fallback = row
            in_data = bool(numbered)
    return fallback


def _has_years_across(cells: list[Cell]) -> bool:
    """Several years in order, beside any number of words."""
    numbered = [cell for cell in cells if any(map(str.isdigit, shown(cell)))]
    labels = read_years(numbered)
    if len(numbered) < 3 or not labels.are_calendar_years:
        return False
    steps = np.diff(np.array(labels.years))
    return bool((steps > 0).all() or (steps < 0).all())


def has_row_of_units(sheet: Sheet, top: int) -> bool:
    """Whether the row below the headings has their units, and no data."""
    if len(sheet.codes) < top + 3:
        return False
    cells = [sheet.cells[code] for code in sheet.codes[top + 1] if code]
    stated = [cell for cell in cells if not is_missing(cell) and not headings.is_total(cell)]
    if any(is_number(cell) or read_years([cell]).are_calendar_years for cell in cells):
        return False
    only_dashes = all(map(is_missing, cells))
    return only_dashes or 2 * sum(map(is_a_unit, stated)) > len(stated)


def other_rows(sheet: Sheet, top: int, labels: Collection[str]) -> dict[str, np.ndarray]:
    """By kind, the rows below the headings that are not data. `labels` name more key columns."""
    cells = sheet.cells
    codes = sheet.codes[top + 1 :]
    filled = codes != 0
    first = codes[np.arange(len(codes)), filled.argmax(axis=1)]
    letters = np.array([sum(map(str.isalpha, c)) if isinstance(c, str) else 0 for c in cells])
    totals = [code for code in np.flatnonzero(letters > 2) if headings.is_total(cells[code])]
    # "All" is a total under a year or a length, but under a sex or an area it may be the data.
    keys = [
        n
        for n, heading in enumerate(cells[code] for code in sheet.codes[top])
        if headings.stem(heading) in _LABELS
        or headings.is_among(heading, labels)
        or (n == 0 and headings.is_row_names(heading))
    ] or [0]
    is_total = np.isin(codes[:, keys], totals).any(axis=1)
    is_total |= np.isin(first, totals) & ~filled[:, keys].all(axis=1)
    is_prose = (letters > 3) & ~np.array([_is_broken_value(cell) for cell in cells])
    lone_text = (filled.sum(axis=1) == 1) & is_prose[first]
    is_units = (np.arange(len(codes)) == 0) & has_row_of_units(sheet, top)
    return {
        "units": is_units,
        "totals": is_total & ~is_units,
        "notes": np.logical_and.accumulate((lone_text | is_total)[::-1])[::-1] & ~is_total,
        "headings": (codes == sheet.codes[top]).all(axis=1),
    }


def _is_broken_value(cell: Cell) -> bool:
    return isinstance(cell, str) and spreadsheet_fault(cell) is not None
