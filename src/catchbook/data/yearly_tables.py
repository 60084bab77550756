"""Tables with a row a year: indices, landings and growth."""

from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data import headings
from catchbook.data.user_table import UserTable
from catchbook.notices import Notice, listed
from catchbook.settings.tables import Landings, TableFormat

_LARGEST_CV = 3
_GROWTH = {"linf": {"linf", "l inf", "l"}, "k": {"k"}, "t0": {"t0", "to"}, "cv": {"cv"}}


def _years(
    table: UserTable, group: int | None = None, needed: bool = True
) -> tuple[int, np.ndarray]:
    column = table.column("year")
    if column is None and not needed and table.lines.size == 1:
        return -1, table.years(None)
    if column is None:
        raise table.heading_error("no column is headed `year`; set `columns.year`")
    years = table.years(column)
    keys = pd.DataFrame({"year": years, "group": "" if group is None else table.groups(group)})
    cause = "this year is duplicated; remove one, or choose rows with `where`"
    table.refuse(keys.duplicated().to_numpy(), [column], cause)
    return column, years


def value_column(table: UserTable, role: str, used: list[int | None]) -> int:
    column = table.column("value", headings.ROLES[role])
    others = table.others([*used, *map(table.named, table.settings.where)])
    if column is None and len(others) != 1:
        choices = f" to one of {listed(map(table.heading, others))}" if others else ""
        raise table.heading_error(f"which column holds the {role}? Set `columns.value`{choices}")
    column = others[0] if column is None else column
    if set(others) - {column}:
        table.note(f"column {table.heading(column)} was read as the {role}")
    return column


def read_index(
    path: Path, settings: TableFormat, unit: str | None, within: range, drop_outside: bool
) -> tuple[pd.DataFrame, list[Notice]]:
    """Columns year, value and cv (NaN if the file has none), for the years with a value."""
    table = UserTable(path, settings)
    year_column, years = _years(table)
    cv_column = table.column("cv")
    column = value_column(table, "index", [year_column, cv_column])
    table.require_unit(column, unit, "unit")
    values = table.numbers([column])[:, 0]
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
    if cv_column is not None:
        cv = table.numbers([cv_column])[:, 0]
        if "%" in table.heading(cv_column) and "%" not in table.text(
            int(present.argmax()), cv_column
        ):
            cv /= 100
        if not np.isnan(cv).all():
            table.refuse(present & ~(cv > 0), [cv_column], "a cv should be above 0")
        table.refuse(cv > _LARGEST_CV, [cv_column], "a cv should be a fraction, such as 0.2")
    index = pd.DataFrame({"year": years, "value": values, "cv": cv})[present & ~outside]
    if len(index) < 2:
        raise table.heading_error("an index needs values in at least two of the catch years")
    return index.sort_values("year"), table.notices


def read_landings(
    path: Path, settings: Landings, needs_years: bool = True
) -> tuple[pd.DataFrame, UserTable]:
    """Columns year, fleet (empty if the file has none) and weight, for the years with a value."""
    table = UserTable(path, settings)
    fleet = table.column("fleet")
    year_column, years = _years(table, fleet, needs_years)
    column = value_column(table, "landings", [year_column, fleet])
    table.require_unit(column, settings.unit, "landings.unit")
    weight = table.numbers([column])[:, 0]
    table.refuse(weight < 0, [column], "landings cannot be negative")
    fleets = "" if fleet is None else table.groups(fleet)
    return pd.DataFrame({"year": years, "fleet": fleets, "weight": weight}).dropna(), table


def read_growth(
    path: Path, settings: TableFormat, within: range, first_age: int
) -> tuple[pd.DataFrame, list[Notice]]:
    """Columns year, linf, k, t0 and cv; NaN where the usual value holds."""
    table = UserTable(path, settings)
    year_column, years = _years(table)
    cause = f"this year is outside the catch years, {within[0]} to {within[-1]}"
    table.refuse(~np.isin(years, within), [year_column], cause)
    growth = pd.DataFrame({"year": years, **dict.fromkeys(_GROWTH, np.nan)})
    columns = {name: table.column(name, words) for name, words in _GROWTH.items()}
    if strays := table.others([year_column, *columns.values(), *map(table.named, settings.where)]):
        raise table.heading_error(f"column {table.heading(strays[0])!r} is not linf, k, t0 or cv")
    for name, column in columns.items():
        if column is not None:
            growth[name] = values = table.numbers([column])[:, 0]
            low, high = {"t0": (-np.inf, first_age), "cv": (0, 1)}.get(name, (0, np.inf))
            bounds = f"{name} should lie between {low:g} and {high:g}"
            table.refuse((values <= low) | (values >= high), [column], bounds)
    return growth.sort_values("year"), table.notices
