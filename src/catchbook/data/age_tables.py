"""Tables by year and age (compositions, weights), and square ones (ageing error, covariance)."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.files.cells import Cell, is_number, parse_number, shown
from catchbook.data.sample_sizes import few_fish_warning, fish_behind
from catchbook.data.tables import adding, headings
from catchbook.data.tables.stated_units import require_unit
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.value_columns import value_columns
from catchbook.results.notices import Notice
from catchbook.settings import limits
from catchbook.settings.tables import TableFormat, WeightTable
from catchbook.wording import listed

# 3, 3.0, Age 3, age_3, a3, 15+, and R's X3 and X15.
_AGE = re.compile(r"(?:(?:age|edad|a|x)[ _.]*)?(\d{1,3})(?:[.,]0*)? ?(\+|_?plus)?", re.ASCII)
_ONE_PLUS = "only the oldest age can be a plus group"
_FEW_AGED = 20


def parse_age(cell: Cell) -> int | None:
    text = shown(cell if (number := parse_number(cell, ".")) is None else number)
    match = _AGE.fullmatch(re.sub(r" ?(\(.*\)|\[.*\])$", "", text.casefold()))
    return int(match[1]) if match and int(match[1]) <= limits.AGES else None


def _misplaced_plus(cells: Sequence[Cell]) -> Cell | None:
    """A label such as 3+ that is not the oldest: a subtotal, or a changing plus group."""
    ages = {cell: age for cell in cells if (age := parse_age(cell)) is not None}
    open_ended = (cell for cell in ages if re.search(r"\+(?!\d)|plus", shown(cell).casefold()))
    return next((cell for cell in open_ended if ages[cell] < max(ages.values())), None)


def _labels(table: UserTable, column: int, kind: str) -> np.ndarray:
    if kind == "year":
        return table.years(column)
    table.used.add(column)
    if headings.words(table.headings[column]) & {"months", "days"}:
        table.complain_of_headings(f"column {table.heading(column)} should hold ages in years")
    cells, positions = table.distinct(column)
    ages = np.array([parse_age(cell) for cell in cells], float)[positions]
    table.refuse(np.isnan(ages), [column], "this should be an age, as a whole number")
    plus = _misplaced_plus(cells)
    table.refuse(np.array([cell == plus for cell in cells])[positions], [column], _ONE_PLUS)
    return np.where(np.isnan(ages), -table.lines, ages).astype(int)


def _refuse_repeats(
    table: UserTable, column: int, labels: list[np.ndarray], groups: Sequence[int], known: list[int]
) -> None:
    keys = pd.DataFrame(dict(enumerate([*labels, *map(table.groups, groups)])))
    adding.refuse_repeats(table, keys, column, known, "this is duplicated")


def _values(table: UserTable, columns: list[int], least: str | None, blanks: bool) -> np.ndarray:
    """`least` is "zero" or "above zero". Without `blanks`, only a wholly blank row may be so."""
    values = table.numbers(columns, gaps=least != "zero")
    if least:
        low = values < 0 if least == "zero" else values <= 0
        cause = "this cannot be negative" if least == "zero" else "this should be above 0, or blank"
        table.refuse(low, columns, cause)
    if not blanks:
        missing = np.isnan(values)
        faulty = missing & ~missing.all(axis=1, keepdims=True) if len(columns) > 1 else missing
        table.refuse(faulty, columns, "this should be a number; fill it in, or set `blanks: zero`")
    return values


def _across(table: UserTable, taken: list[int | None], kind: str) -> dict[int, int]:
    """The age or year that heads each column of values. Columns of remarks are passed over."""
    columns = table.free(taken)
    titles = [table.headings[n] for n in columns]
    labels = list(map(parse_age, titles)) if kind == "age" else table.years_of(titles, dates=False)
    found: dict[int, int] = {}
    for column, label in zip(columns, labels, strict=True):
        if label is None and any(map(is_number, table.distinct(column)[0])):
            cause = f"column {table.heading(column)!r} is not headed by one {kind}"
            table.complain_of_headings(f"{cause}; remove it, or name it in `where` or `columns`")
        elif label in found.values():
            table.complain_of_headings(f"two columns are headed by {kind} {label}")
        elif label is not None:
            found[column] = label
    if kind == "age" and (plus := _misplaced_plus(titles)):
        table.complain_of_headings(f"{_ONE_PLUS} (found {plus})")
    if len(found) < 2:
        raise table.heading_error(f"there should be a column for each {kind}")
    return found


def _wide(
    table: UserTable,
    down: tuple[int, str],
    across: dict[int, int],
    groups: Sequence[int],
    least: str | None,
    blanks: bool,
) -> pd.DataFrame:
    adding.drop_totals(table, [down[0]], groups, list(across))
    rows = _labels(table, *down)
    _refuse_repeats(table, down[0], [rows], groups, [down[0], *across, *groups])
    values = pd.DataFrame(_values(table, list(across), least, blanks), rows, list(across.values()))
    table.settle()
    return values.groupby(level=0).sum(min_count=1)


def _by_year_and_age(
    table: UserTable, role: str, others: list[int | None], least: str, blanks: bool
) -> pd.DataFrame:
    """Years down and ages across, from a long table or either wide one."""
    year, age = table.column("year"), table.column("age")
    groups = [table.named(name) for name in getattr(table.settings, "sum_over", ())]
    adding.refuse_mixed_stocks(table, groups)
    if year is not None and age is not None:
        columns = value_columns(table, role, [year, age, *others, *groups])
        adding.drop_totals(table, [year, age], groups, columns)
        years, ages = table.years(year), _labels(table, age, "age")
        _refuse_repeats(table, age, [years, ages], groups, [year, age, *columns, *groups])
        values = pd.DataFrame(_values(table, columns, least, blanks), [years, ages])
        table.settle()
        totals = values.sum(axis=1, min_count=1).groupby(level=[0, 1]).sum(min_count=1)
        return totals.unstack().reindex(columns=range(ages.min(), ages.max() + 1))
    if year is not None:
        across = _across(table, [year, *others, *groups], "age")
        wide = _wide(table, (year, "year"), across, groups, least, blanks)
    elif age is not None:
        across = _across(table, [age, *others, *groups], "year")
        wide = _wide(table, (age, "age"), across, groups, least, blanks).T
    else:
        raise table.heading_error("no column is headed `year` or `age`; set `columns.year`")
    if missing := sorted(set(range(wide.columns.min(), wide.columns.max())) - set(wide.columns)):
        raise table.heading_error(f"age {listed(missing)} is missing among the others")
    return wide.sort_index().sort_index(axis=1)


def read_compositions(
    path: Path, settings: TableFormat, blanks_are_zero: bool, fleet: str
) -> tuple[pd.DataFrame, pd.Series, list[Notice]]:
    """Fish by year and age, and each year's sample size (NaN if the file has none)."""
    table = UserTable(path, settings, "year, 1, 2, 3")
    year, words = table.column("year"), headings.ROLES["sample_size"]
    # In a long table, `n` is the count of that age.
    size = table.column("sample_size", words | {"n"} if table.column("age") is None else words)
    wide = _by_year_and_age(table, "catch", [size], "zero", blanks_are_zero).fillna(0)
    sizes = pd.Series(np.nan, wide.index)
    if size is not None:
        if year is None:
            raise table.heading_error("sample sizes need a table with a `year` column")
        years, given = table.years(year), pd.Series(table.numbers([size])[:, 0])
        aged = wide.any(axis=1)[years].to_numpy()
        unsized = aged & ~(given.to_numpy() >= 0)
        table.refuse(unsized, [size], "a sample size should be a number, 0 or more")
        parts = [years, *(table.groups(table.named(n)) for n in getattr(settings, "sum_over", ()))]
        differs = aged & (given != given.groupby(parts).transform("first")).to_numpy()
        table.refuse(differs, [size], "a year should have one sample size")
        sizes = given.groupby(parts).first().groupby(level=0).sum(min_count=1)
    behind = pd.Series(fish_behind(wide.to_numpy(), counted=False), wide.index)
    # A stated size that is as small already gives the sample its due weight.
    overstated = behind[~(sizes <= 2 * behind)]
    return wide, sizes, [*table.notices, *few_fish_warning(fleet, overstated, _FEW_AGED)]


def read_weights(path: Path, settings: WeightTable) -> tuple[pd.DataFrame, list[Notice]]:
    """Weight by year and age, NaN where there is none."""
    table = UserTable(path, settings, "year, 1, 2, 3")
    labels = [table.column("year"), table.column("age")]
    table.remarks += [table.headings[n] for n in labels if n is not None]
    require_unit(table, list(filter(table.is_numeric, table.free(labels))), settings.unit, "unit")
    return _by_year_and_age(table, "weight", [], "above zero", True), table.notices


def read_by_year_and_age(
    path: Path, settings: TableFormat, role: str, largest: float = np.inf
) -> tuple[pd.DataFrame, list[Notice]]:
    """Rates, shares or an index, which cannot be negative. NaN where there is none."""
    table = UserTable(path, settings, "year, 1, 2, 3")
    wide = _by_year_and_age(table, role, [], "zero", True)
    if (wide > largest).any(axis=None):
        year, age = wide.stack().idxmax()
        cause = f"age {age} in {year} should be at most {largest:g} (found {wide.loc[year, age]:g})"
        raise table.heading_error(cause)
    return wide, table.notices


def _square(
    path: Path, settings: TableFormat, kind: str, least: str | None
) -> tuple[pd.DataFrame, list[Notice]]:
    table = UserTable(path, settings, f"{kind}, then each {kind}")
    down = table.column(kind) or 0
    across = _across(table, [down], kind)
    table.refuse(np.isnan(table.numbers(list(across))), list(across), "this should be a number")
    matrix = _wide(table, (down, kind), across, (), least, True)
    if set(matrix.index) != set(matrix.columns) and kind == "year":
        raise table.heading_error("the years down and across should be the same")
    return matrix.sort_index().sort_index(axis=1), table.notices


def read_ageing_error(path: Path, settings: TableFormat) -> tuple[pd.DataFrame, list[Notice]]:
    return _square(path, settings, "age", "zero")


def read_covariance(path: Path, settings: TableFormat) -> tuple[pd.DataFrame, list[Notice]]:
    return _square(path, settings, "year", None)
