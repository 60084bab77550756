"""Tables by year and age (compositions, weights), and square ones (ageing error, covariance)."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook import limits
from catchbook.data import headings
from catchbook.data.cell_numbers import is_number, parse_number
from catchbook.data.sheets import Cell
from catchbook.data.user_table import UserTable, parse_year
from catchbook.data.yearly_tables import value_column
from catchbook.notices import Notice, listed
from catchbook.settings.tables import TableFormat, WeightTable

# 3, 3.0, Age 3, age_3, a3, 15+, and R's X3 and X15.
_AGE = re.compile(r"(?:(?:age|edad|a|x)[ _.]*)?(\d{1,3})(?:[.,]0*)? ?(\+|_?plus)?", re.ASCII)
_ONE_PLUS = "only the oldest age can be a plus group"
Parser = Callable[[Cell], int | None]


def parse_age(cell: Cell) -> int | None:
    text = headings.shown(cell if (number := parse_number(cell, ".")) is None else number)
    match = _AGE.fullmatch(re.sub(r" ?(\(.*\)|\[.*\])$", "", text.casefold()))
    return int(match[1]) if match and int(match[1]) <= limits.AGES else None


_PARSERS: dict[str, Parser] = {"age": parse_age, "year": parse_year}


def _misplaced_plus(cells: Sequence[Cell]) -> Cell | None:
    """A label such as 3+ that is not the oldest: a subtotal, or a changing plus group."""
    ages = {cell: age for cell in cells if (age := parse_age(cell)) is not None}
    open_ended = (
        cell for cell in ages if re.search(r"\+(?!\d)|plus", headings.shown(cell).casefold())
    )
    return next((cell for cell in open_ended if ages[cell] < max(ages.values())), None)


def _labels(table: UserTable, column: int, kind: str) -> np.ndarray:
    if kind == "year":
        return table.years(column)
    cells, positions = table.distinct(column)
    ages = np.array([parse_age(cell) for cell in cells], float)[positions]
    table.refuse(np.isnan(ages), [column], "this should be an age, as a whole number")
    plus = _misplaced_plus(cells)
    table.refuse(np.array([cell == plus for cell in cells])[positions], [column], _ONE_PLUS)
    return ages.astype(int)


def _refuse_repeats(table: UserTable, column: int, *labels: np.ndarray) -> None:
    repeated = pd.DataFrame(dict(enumerate(labels))).duplicated().to_numpy()
    table.refuse(repeated, [column], "this is duplicated; remove one, or choose rows with `where`")


def _values(table: UserTable, columns: list[int], least: str | None, blanks: bool) -> np.ndarray:
    """`least` is "zero" or "above zero". Without `blanks`, only a wholly blank row may be so."""
    values = table.numbers(columns)
    if least:
        low = values < 0 if least == "zero" else values <= 0
        cause = "this cannot be negative" if least == "zero" else "this should be above 0, or blank"
        table.refuse(low, columns, cause)
    if not blanks:
        missing = np.isnan(values)
        faulty = missing & ~missing.all(axis=1, keepdims=True) if len(columns) > 1 else missing
        table.refuse(faulty, columns, "this should be a number; fill it in, or set `blanks: zero`")
    return values


def _is_remark(table: UserTable, column: int, across: str) -> bool:
    labelled = _PARSERS[across](table.headings[column]) is not None
    return not labelled and not any(map(is_number, table.distinct(column)[0]))


def _wide(
    table: UserTable,
    down: tuple[int, str],
    across: str,
    others: list[int | None],
    least: str | None,
    blanks: bool,
) -> pd.DataFrame:
    rows = _labels(table, *down)
    _refuse_repeats(table, down[0], rows)
    columns = table.others([down[0], *others, *map(table.named, table.settings.where)])
    if remarks := [n for n in columns if _is_remark(table, n, across)]:
        table.note(f"column {listed(map(table.heading, remarks))} has no numbers and was left out")
        columns = [n for n in columns if n not in remarks]
    labels = [_PARSERS[across](table.headings[column]) for column in columns]
    for n, (column, label) in enumerate(zip(columns, labels, strict=True)):
        if label is None:
            cause = f"column {table.heading(column)!r} is not headed by one {across}"
            raise table.heading_error(f"{cause}; remove it, or name it in `where` or `columns`")
        if label in labels[:n]:
            raise table.heading_error(f"two columns are headed by {across} {label}")
    if across == "age" and (plus := _misplaced_plus([table.headings[n] for n in columns])):
        raise table.heading_error(f"{_ONE_PLUS} (found {plus})")
    if len(columns) < 2:
        raise table.heading_error(f"there should be a column for each {across}")
    return pd.DataFrame(_values(table, columns, least, blanks), rows, labels)


def _by_year_and_age(
    table: UserTable, role: str, others: list[int | None], least: str, blanks: bool
) -> pd.DataFrame:
    """Years down and ages across, from a long table or either wide one."""
    year, age = table.column("year"), table.column("age")
    if year is not None and age is not None:
        years, ages = table.years(year), _labels(table, age, "age")
        _refuse_repeats(table, age, years, ages)
        column = value_column(table, role, [year, age, *others])
        values = pd.Series(_values(table, [column], least, blanks)[:, 0], [years, ages])
        return values.unstack().reindex(columns=range(ages.min(), ages.max() + 1))
    if year is not None:
        wide = _wide(table, (year, "year"), "age", others, least, blanks)
    elif age is not None:
        wide = _wide(table, (age, "age"), "year", others, least, blanks).T
    else:
        raise table.heading_error("no column is headed `year` or `age`; set `columns.year`")
    if missing := sorted(set(range(wide.columns.min(), wide.columns.max())) - set(wide.columns)):
        raise table.heading_error(f"age {listed(missing)} is missing among the others")
    return wide.sort_index().sort_index(axis=1)


def read_compositions(
    path: Path, settings: TableFormat, blanks_are_zero: bool
) -> tuple[pd.DataFrame, pd.Series, list[Notice]]:
    """Fish by year and age, and each year's sample size (NaN if the file has none)."""
    table = UserTable(path, settings)
    year, words = table.column("year"), headings.ROLES["sample_size"]
    # In a long table, `n` is the count of that age.
    size = table.column("sample_size", words | {"n"} if table.column("age") is None else words)
    wide = _by_year_and_age(table, "catch", [size], "zero", blanks_are_zero).fillna(0)
    sizes = pd.Series(np.nan, wide.index)
    if size is not None:
        if year is None:
            raise table.heading_error("sample sizes need a table with a `year` column")
        years, given = table.years(year), table.numbers([size])[:, 0]
        aged = wide.any(axis=1)[years].to_numpy()
        table.refuse(aged & ~(given >= 0), [size], "a sample size should be a number, 0 or more")
        sizes = pd.Series(given).groupby(years).first()
        differs = aged & (given != sizes[years].to_numpy())
        table.refuse(differs, [size], "a year should have one sample size")
    return wide, sizes, table.notices


def read_weights(path: Path, settings: WeightTable) -> tuple[pd.DataFrame, list[Notice]]:
    """Weight by year and age, NaN where there is none."""
    table = UserTable(path, settings)
    for column in table.others(()):
        table.require_unit(column, settings.unit, "unit")
    return _by_year_and_age(table, "weight", [], "above zero", True), table.notices


def _square(
    path: Path, settings: TableFormat, kind: str, least: str | None
) -> tuple[pd.DataFrame, list[Notice]]:
    table = UserTable(path, settings)
    down = table.column(kind) or 0
    matrix = _wide(table, (down, kind), kind, [], least, True)
    columns = [n for n in table.others([down]) if _PARSERS[kind](table.headings[n]) is not None]
    table.refuse(matrix.isna().to_numpy(), columns, "this should be a number")
    if set(matrix.index) != set(matrix.columns) and kind == "year":
        raise table.heading_error("the years down and across should be the same")
    return matrix.sort_index().sort_index(axis=1), table.notices


def read_ageing_error(path: Path, settings: TableFormat) -> tuple[pd.DataFrame, list[Notice]]:
    return _square(path, settings, "age", "zero")


def read_covariance(path: Path, settings: TableFormat) -> tuple[pd.DataFrame, list[Notice]]:
    return _square(path, settings, "year", None)
