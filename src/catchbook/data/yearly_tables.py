"""Tables with a row a year: indices, landings and growth."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.tables import adding, headings
from catchbook.data.tables.stated_units import require_unit
from catchbook.data.tables.user_table import NO_YEAR, UserTable
from catchbook.data.tables.value_columns import cv_column, cv_columns, value_columns
from catchbook.results.notices import Notice
from catchbook.settings.tables import Landings, TableFormat
from catchbook.wording import listed

_LARGEST_CV = 3
_GROWTH = {"linf": {"linf", "l inf", "l"}, "k": {"k"}, "t0": {"t0", "to"}, "cv": {"cv"}}


def find_year_column(table: UserTable) -> int:
    if (column := table.column("year")) is None:
        raise table.heading_error("no column is headed `year`; set `columns.year`")
    return column


def row_years(
    table: UserTable, column: int | None, values: Sequence[int], groups: Sequence[int] | None = None
) -> np.ndarray:
    """Each row's year, which may recur only in another of the `groups`, or on another date."""
    years = table.years(column)
    keys = pd.DataFrame({"year": years, **{str(n): table.groups(n) for n in groups or ()}})
    if table.dated and groups is not None and column is not None:
        keys["date"] = table.groups(column)
    if column is not None:
        known = [column, *values, *(groups or ())]
        adding.refuse_repeats(table, keys, column, known, "this year is duplicated")
    elif keys.duplicated().any():
        raise table.heading_error("no column is headed `year`; set `columns.year`")
    return years


def read_index(
    path: Path, settings: TableFormat, unit: str | None, within: range, drop_outside: bool
) -> tuple[pd.DataFrame, list[Notice]]:
    """Columns year, value and cv (NaN if the file has none), for the years with a value."""
    table = UserTable(path, settings, "year, index")
    year_column = find_year_column(table)
    (column,) = value_columns(table, "index", [year_column, *cv_columns(table)])
    errors = cv_column(table, column, year_column)
    years = row_years(table, year_column, [column, *cv_columns(table)])
    require_unit(table, [column], unit, "unit")
    adding.refuse_mixed_stocks(table, ())
    _warn_of_spliced_series(table)
    values = table.numbers([column], gaps=True)[:, 0]
    table.refuse(values <= 0, [column], "an index should be above 0; leave a missing year blank")
    present = ~np.isnan(values)
    if not present.all():
        table.note(f"there is no index in {listed(np.sort(years[~present]))}")
    outside = present & ((years < within.start) | (years >= within.stop))
    if not drop_outside:
        cause = f"this year is outside the catch years, {within[0]} to {within[-1]}"
        table.refuse(outside, [year_column], f"{cause}; set `outside_years: drop` to leave it out")
    elif outside.any():
        table.note(f"{listed(np.sort(years[outside]))} had no catch data and was left out")
    cv = np.full(years.size, np.nan)
    if errors is not None:
        cv = table.numbers([errors], gaps=True)[:, 0]
        if "%" in table.heading(errors) and "%" not in table.text(int(present.argmax()), errors):
            cv /= 100
        if not np.isnan(cv).all():
            table.refuse(present & ~(cv > 0), [errors], "a cv should be above 0")
        table.refuse(cv > _LARGEST_CV, [errors], "a cv should be a fraction, such as 0.2")
    table.settle()
    index = pd.DataFrame({"year": years, "value": values, "cv": cv})[present & ~outside]
    if len(index) < 2:
        raise table.heading_error("an index needs values in at least two of the catch years")
    return index.sort_values("year"), table.notices


def _warn_of_spliced_series(table: UserTable) -> None:
    for column in table.free(()):
        naming = headings.stem(table.headings[column]) in {"survey", "series", "fleet", "gear"}
        if naming and not table.is_numeric(column):
            names = [name for name in pd.unique(table.groups(column)) if name]
            if len(names) > 1:
                text = f"{listed(names)} were read as one index, with one catchability"
                table.warn(f"{text}; to part them, give each an index with the setting where")


def read_landings(
    path: Path, settings: Landings, needs_years: bool = True, also_over: Sequence[str] = ()
) -> tuple[pd.DataFrame, UserTable]:
    """Columns year, fleet (empty if there is none, or it is summed) and weight, where there is one.

    Those of the columns `also_over` that the table has are added up, like its own `sum_over`.
    """
    table = UserTable(path, settings, "year, landings")
    fleet, year = (
        table.column("fleet"),
        find_year_column(table) if needs_years else table.column("year"),
    )
    summed = [table.named(name) for name in settings.sum_over]
    shared = [table.named(name) for name in also_over if table.has(name)]
    groups = list(dict.fromkeys(n for n in (fleet, *summed, *shared) if n is not None))
    table.counted = columns = value_columns(table, "landings", [year, *groups])
    require_unit(table, columns, settings.unit, "landings.unit")
    adding.refuse_mixed_stocks(table, groups)
    adding.drop_totals(table, [year], groups, columns)
    years = row_years(table, year, columns, groups)
    weight = table.numbers(columns)
    table.refuse(weight < 0, columns, "landings cannot be negative")
    table.settle()
    row, column = np.nonzero(~np.isnan(weight))
    records = pd.DataFrame(
        {
            "row": row,
            "column": np.array(columns)[column],
            "year": years[row],
            "fleet": "" if fleet is None or fleet in summed else table.groups(fleet)[row],
            "weight": weight[row, column],
        }
    )
    adding.warn_of_gaps(table, records, groups, len(columns) > 1)
    if blank := sorted(set(years) - set(records["year"]) - {NO_YEAR}):
        table.note(f"there is no weight for {listed(blank)}")
    return records.groupby(["year", "fleet"])["weight"].sum().reset_index(), table


def read_growth(
    path: Path, settings: TableFormat, within: range, first_age: int, length_unit: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """Columns year, linf, k, t0 and cv; NaN where the usual value holds."""
    table = UserTable(path, settings, "year, linf, k")
    year_column = find_year_column(table)
    years = row_years(table, year_column, ())
    cause = f"this year is outside the catch years, {within[0]} to {within[-1]}"
    table.refuse(~np.isin(years, within), [year_column], cause)
    growth = pd.DataFrame({"year": years, **dict.fromkeys(_GROWTH, np.nan)})
    columns = {name: table.column(name, words) for name, words in _GROWTH.items()}
    for stray in filter(table.is_numeric, table.free([year_column, *columns.values()])):
        table.complain_of_headings(f"column {table.heading(stray)!r} is not linf, k, t0 or cv")
    if all(column is None for column in columns.values()):
        raise table.heading_error("no column is headed linf, k, t0 or cv")
    if columns["linf"] is not None:
        require_unit(table, [columns["linf"]], length_unit, "units.length")
    for name, column in columns.items():
        if column is not None:
            growth[name] = values = table.numbers([column], gaps=True)[:, 0]
            low, high = {"t0": (-np.inf, first_age), "cv": (0, 1)}.get(name, (0, np.inf))
            bounds = f"{name} should lie between {low:g} and {high:g}"
            table.refuse((values <= low) | (values >= high), [column], bounds)
    return growth.sort_values("year"), table.notices
