"""Tables by year and age (compositions, weights), and square ones (ageing error, covariance)."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.data.files.cells import Cell, is_number, parse_number, shown
from catchbook.data.sample_sizes import few_fish_warning, fish_behind, stated_sizes
from catchbook.data.tables import adding, headings, roles
from catchbook.data.tables.labels import account_for_the_rest, label_kind
from catchbook.data.tables.roles import Wanted
from catchbook.data.tables.slips import warn_of_unit_slips
from catchbook.data.tables.stated_units import require_unit
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.yearly_tables import wanted_index
from catchbook.results.notices import Notice
from catchbook.settings import limits
from catchbook.settings.tables import TableFormat, WeightTable
from catchbook.wording import listed

AGED_FISH = Wanted(
    "the fish at age",
    "count",
    ("catch", "landings", "discards", "index"),
    ("number", "share"),
    adds_up=True,
)
MORTALITY = Wanted("natural mortality", "mortality", ("mortality",), ("share",))
MATURITY = Wanted("maturity", "maturity", ("maturity",), ("share",))
SHARE = Wanted("the share", "share", ("landings", "mortality"), ("share",))
OBSERVATION_WEIGHT = Wanted(
    name="the observations' weights",
    vocabulary="observation_weight",
    subjects=("cv", "uncertainty"),
    measures=("weight", "share"),
)

# 3, 3.0, Age 3, age_3, a3, 15+, and R's X3 and X15.
_AGE = re.compile(
    r"(?:(?:age|âge|edad|idade|a|x)[ _.]*)?(\d{1,3})(?:[.,]0*)? ?(\+|_?plus)?"
    r"(?: (?:years?|años?|anos?|ans?))?",
    re.ASCII,
)
_ONE_PLUS = "only the oldest age can be a plus group"
_FEW_AGED = 20


class _RowLabels(NamedTuple):
    """The column that labels a wide table's rows, and whether by "year" or by "age"."""

    column: int
    kind: str


def parse_age(cell: Cell) -> int | None:
    text = shown(cell if (number := parse_number(cell, ".")) is None else number)
    match = _AGE.fullmatch(re.sub(r" ?(\(.*\)|\[.*\])$", "", text.casefold()))
    return int(match[1]) if match and int(match[1]) <= limits.AGES else None


def _is_plus_group(cell: Cell) -> bool:
    return parse_age(cell) is not None and bool(re.search(r"\+(?!\d)|plus", shown(cell).casefold()))


def _misplaced_plus(cells: Sequence[Cell]) -> Cell | None:
    """A label such as 3+ that is not the oldest: a subtotal, or a changing plus group."""
    ages = {cell: age for cell in cells if (age := parse_age(cell)) is not None}
    open_ended = filter(_is_plus_group, ages)
    return next((cell for cell in open_ended if ages[cell] < max(ages.values())), None)


def ages_in(table: UserTable, column: int) -> np.ndarray:
    if headings.words(table.heading_with_unit(column)) & {"months", "days", "meses", "mois"}:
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


def _across(table: UserTable, kind: str, role: str) -> dict[int, int]:
    """The age or year that heads each column of values. Columns of labels are passed over."""
    columns = [
        n for n in table.free() if _is_headed_by_a_number(table, n) or not label_kind(table, n)
    ]
    titles = [table.headings[n] for n in columns]
    labels = list(map(parse_age, titles)) if kind == "age" else table.years_of(titles, dates=False)
    label_of_column: dict[int, int] = {}
    for column, label in zip(columns, labels, strict=True):
        if label is None and any(map(is_number, table.distinct(column)[0])):
            cause = f"column {table.heading(column)!r} is not headed by one {kind}"
            table.complain_of_headings(f"{cause}; name it in `where`, `columns` or `ignore`")
        elif label in label_of_column.values():
            table.complain_of_headings(f"two columns are headed by {kind} {label}")
        elif label is not None:
            label_of_column[column] = label
    if kind == "age" and (plus := _misplaced_plus(titles)):
        table.complain_of_headings(f"{_ONE_PLUS} (found {plus})")
    if len(label_of_column) < 2:
        raise table.heading_error(f"there should be a column for each {kind}")
    table.assign(list(label_of_column), role)
    return label_of_column


def ages_across(table: UserTable, role: str) -> dict[int, int]:
    """The age that heads each column of values."""
    return _across(table, "age", role)


def _is_headed_by_a_number(table: UserTable, column: int) -> bool:
    return any(map(str.isdigit, table.heading(column)))


def _wide(
    table: UserTable,
    down: _RowLabels,
    across: dict[int, int],
    groups: Sequence[int],
    least: str | None,
    blanks: bool,
) -> pd.DataFrame:
    adding.drop_totals(table, [down.column], groups, list(across))
    rows = table.years(down.column) if down.kind == "year" else ages_in(table, down.column)
    _refuse_repeats(table, down.column, [rows], groups, [down.column, *across, *groups])
    values = pd.DataFrame(_values(table, list(across), least, blanks), rows, list(across.values()))
    table.settle()
    return values.groupby(level=0).sum(min_count=1)


def _by_year_and_age(table: UserTable, wanted: Wanted, least: str, blanks: bool) -> pd.DataFrame:
    """Years down and ages across, from a long table or either wide one."""
    year = roles.key_column(table, "year")
    age = roles.key_column(table, "age")
    groups = roles.summed_columns(table, getattr(table.settings, "sum_over", ()))
    if year is not None and age is not None:
        wide = _long(table, year, age, groups, wanted, least, blanks)
    elif year is None and age is None:
        raise table.heading_error("no column is headed `year` or `age`; set `columns.year`")
    else:
        across = _across(table, "age" if age is None else "year", wanted.name)
        roles.require_measure(table, list(across), wanted)
        down = _RowLabels(year, "year") if year is not None else _RowLabels(age or 0, "age")
        table.remarks.append(table.heading_with_unit(down.column))
        wide = _wide(table, down, across, groups, least, blanks)
        wide = (wide if age is None else wide.T).sort_index().sort_index(axis=1)
        if missing := sorted(set(range(wide.columns[0], wide.columns[-1])) - set(wide.columns)):
            raise table.heading_error(f"age {listed(missing)} is missing among the others")
    years = None if year is None else table.years(year)
    account_for_the_rest(table, years, "count" if wanted is AGED_FISH else "")
    return wide


def _long(
    table: UserTable,
    year: int,
    age: int,
    groups: list[int],
    wanted: Wanted,
    least: str,
    blanks: bool,
) -> pd.DataFrame:
    columns = roles.value_columns(table, wanted)
    groups = [column for column in groups if column not in columns]
    adding.drop_totals(table, [year, age], groups, columns)
    years = table.years(year)
    ages = ages_in(table, age)
    _refuse_repeats(table, age, [years, ages], groups, [year, age, *columns, *groups])
    values = _values(table, columns, least, blanks)
    if wanted is MATURITY:
        values = table.shares(columns[0])[:, None]
    table.settle()
    cells = pd.DataFrame(values, [years, ages]).sum(axis=1, min_count=1)
    totals = cells.groupby(level=[0, 1]).sum(min_count=1)
    return totals.unstack().reindex(columns=range(ages.min(), ages.max() + 1))


def read_compositions(
    path: Path, settings: TableFormat, blanks_are_zero: bool, fleet: str
) -> tuple[pd.DataFrame, pd.Series, list[Notice]]:
    """Fish by year and age, and each year's sample size (NaN if the file has none)."""
    table = UserTable(path, settings, "year, 1, 2, 3", fleet)
    year = roles.key_column(table, "year")
    age = roles.key_column(table, "age")
    # In a long table, `n` is the count of that age.
    names = NAMES["sample_size"].all | {"n"} if age is None else ()
    size = roles.key_column(table, "sample_size", names)
    wide = _by_year_and_age(table, AGED_FISH, "zero", blanks_are_zero).fillna(0)
    table.claim(table.columns_read_as(AGED_FISH.name), "samples", wide.sum(axis=None))
    sizes = pd.Series(np.nan, wide.index)
    if size is not None:
        if year is None:
            raise table.heading_error("sample sizes need a table with a `year` column")
        years = table.years(year)
        parts = [table.groups(n) for n in table.columns_read_as(roles.PARTS)]
        aged = wide.any(axis=1)[years].to_numpy()
        stated = stated_sizes(table, size, [years, *parts], required=aged)
        sizes = stated.groupby(level=0).sum(min_count=1)
    behind = pd.Series(fish_behind(wide.to_numpy(), counted=False), wide.index)
    # A stated size that is as small already gives the sample its due weight.
    overstated = behind[~(sizes <= 2 * behind)]
    return wide, sizes, [*table.notices, *few_fish_warning(fleet, overstated, _FEW_AGED)]


def read_weights(
    path: Path, settings: WeightTable, are_errors: bool = False, least: str = "above zero"
) -> tuple[pd.DataFrame, list[Notice]]:
    """Weight by year and age, or its standard deviation. NaN where there is none."""
    table = UserTable(path, settings, "year, 1, 2, 3")
    subjects = ("catch", "landings", "discards", "index")  # whose weights they are
    name = "the sd of weight" if are_errors else "the weight at age"
    demand = f"`unit` says {settings.unit}"
    wanted = Wanted(name, "weight", subjects, ("weight",), demand, takes_errors=are_errors)
    require_unit(table, [], settings.unit, "unit")  # before a column of units is passed over
    wide = _by_year_and_age(table, wanted, least, True)
    require_unit(table, table.columns_read_as(name), settings.unit, "unit")
    warn_of_unit_slips(table, (wide / wide[wide > 0].median()).median(axis=1), "the weights")
    return wide, table.notices


def read_catch_at_age(
    path: Path, settings: TableFormat, unit: str, fleet: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """The whole catch in numbers. NaN where there is no value."""
    table = UserTable(path, settings, "year, 1, 2, 3", fleet)
    wanted = Wanted(
        name="the catch in numbers",
        vocabulary="count",
        subjects=("catch", "landings"),
        measures=("number",),
        demand=f"`unit` says {unit}",
        adds_up=True,
    )
    require_unit(table, [], unit, "unit")
    wide = _by_year_and_age(table, wanted, "zero", True)
    columns = table.columns_read_as(wanted.name)
    require_unit(table, columns, unit, "unit")
    table.claim(columns, "removals", wide.sum(axis=None), unit)
    warn_of_unit_slips(table, wide.sum(axis=1, min_count=1), "the catch's numbers")
    return wide, table.notices


def read_index_at_age(
    path: Path, settings: TableFormat, name: str
) -> tuple[pd.DataFrame, bool, list[Notice]]:
    """NaN where there is no value; and whether the oldest age is headed as a plus group."""
    table = UserTable(path, settings, "year, 1, 2, 3", name)
    unit = getattr(settings, "unit", None)
    wanted = wanted_index(settings, unit)
    require_unit(table, [], unit, "unit")
    wide = _by_year_and_age(table, wanted, "zero", True)
    columns = table.columns_read_as(wanted.name)
    age = roles.key_column(table, "age")
    require_unit(table, columns, unit, "unit")
    table.claim(columns, "index", wide.sum(axis=None), unit)
    labels = [table.headings[n] for n in columns] if age is None else table.distinct(age)[0]
    oldest = [label for label in labels if parse_age(label) == wide.columns[-1]]
    is_open = list(map(_is_plus_group, oldest))
    if any(is_open) and not all(is_open):
        raise table.heading_error(f"age {wide.columns[-1]} is a plus group in only some years")
    warn_of_unit_slips(table, (wide / wide[wide > 0].median()).median(axis=1), "the index's values")
    return wide, any(is_open), table.notices


def read_biology(
    path: Path, settings: TableFormat, wanted: Wanted, largest: float
) -> tuple[pd.DataFrame, list[Notice]]:
    """A rate or a share, such as `MATURITY`, by year and age. NaN where there is none."""
    table = UserTable(path, settings, "year, 1, 2, 3")
    wide = _by_year_and_age(table, wanted, "zero", True)
    if (wide > largest).any(axis=None):
        year, age = wide.stack().idxmax()
        cause = f"age {age} in {year} should be at most {largest:g} (found {wide.loc[year, age]:g})"
        raise table.heading_error(cause)
    return wide, table.notices


def _square(
    path: Path, settings: TableFormat, kind: str, least: str | None
) -> tuple[pd.DataFrame, list[Notice]]:
    table = UserTable(path, settings, f"{kind}, then each {kind}")
    down = roles.key_column(table, kind) or 0
    table.assign([down], f"the {kind}")
    across = _across(table, kind, "the matrix")
    table.refuse(np.isnan(table.numbers(list(across))), list(across), "this should be a number")
    matrix = _wide(table, _RowLabels(down, kind), across, (), least, True)
    if set(matrix.index) != set(matrix.columns) and kind == "year":
        raise table.heading_error("the years down and across should be the same")
    account_for_the_rest(table, None)
    return matrix.sort_index().sort_index(axis=1), table.notices


def read_ageing_error(path: Path, settings: TableFormat) -> tuple[pd.DataFrame, list[Notice]]:
    return _square(path, settings, "age", "zero")


def read_covariance(path: Path, settings: TableFormat) -> tuple[pd.DataFrame, list[Notice]]:
    return _square(path, settings, "year", None)
