"""Tables with a row a year: indices, landings and growth."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.tables import adding, roles
from catchbook.data.tables.index_errors import read_cv
from catchbook.data.tables.labels import account_for_the_rest
from catchbook.data.tables.meanings import meaning_of
from catchbook.data.tables.roles import Wanted
from catchbook.data.tables.slips import warn_of_unit_slips
from catchbook.data.tables.stated_units import measure_of_unit, require_unit
from catchbook.data.tables.user_table import NO_YEAR, UserTable
from catchbook.data.tables.years_across import turn_years_down
from catchbook.results.notices import Notice
from catchbook.settings.tables import Landings, TableFormat
from catchbook.wording import listed

_GROWTH = {"linf": {"linf", "l inf", "l"}, "k": {"k"}, "t0": {"t0", "to"}, "cv": {"cv"}}


def find_year_column(table: UserTable) -> int:
    if (column := roles.key_column(table, "year")) is None:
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


def wanted_index(settings: TableFormat, unit: str | None) -> Wanted:
    """A relative index may be scaled as a percentage. A plug-in's need not say what it measures."""
    measures = getattr(settings, "measures", None)
    allowed = {"biomass": ("weight",), "numbers": ("number",), None: ("weight", "number")}[measures]
    return Wanted(
        name="the index",
        vocabulary="index",
        subjects=("index", "catch"),
        measures=allowed if unit else (*allowed, "share"),
        demand=f"`measures` says {measures}" if measures else "",
    )


def read_index(
    path: Path,
    settings: TableFormat,
    unit: str | None,
    within: range,
    drop_outside: bool,
    name: str = "",
) -> tuple[pd.DataFrame, list[Notice]]:
    """Columns year, value and cv (NaN if the file has none), for the years with a value."""
    table = UserTable(path, settings, "year, index", name)
    turn_years_down(table)
    year_column = find_year_column(table)
    (column,) = roles.value_columns(table, wanted_index(settings, unit))
    require_unit(table, [column], unit, "unit")
    values = table.numbers([column], gaps=True)[:, 0]
    cv = read_cv(table, column, values)
    years = row_years(table, year_column, [*table.roles])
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
    table.keep(present)  # the labels of years without a value tell nothing apart
    account_for_the_rest(table, years[present])
    index = pd.DataFrame({"year": years, "value": values, "cv": cv})[present & ~outside]
    if len(index) < 2:
        raise table.heading_error("an index needs values in at least two of the catch years")
    table.claim([column], "index", np.nansum(values), unit)
    warn_of_unit_slips(table, index.set_index("year")["value"], "the index's values")
    return index.sort_values("year"), table.notices


def read_by_year(
    path: Path, settings: TableFormat, wanted: Wanted, unit: str | None = None
) -> tuple[pd.Series, list[Notice]]:
    """One value above zero for each year. NaN where there is none."""
    table = UserTable(path, settings, "year, value")
    turn_years_down(table)
    year_column = find_year_column(table)
    (column,) = roles.value_columns(table, wanted)
    if unit:
        require_unit(table, [column], unit, "unit")
    values = table.numbers([column], gaps=True)[:, 0]
    years = row_years(table, year_column, [column])
    table.refuse(values <= 0, [column], "this should be above 0, or blank")
    account_for_the_rest(table, years)
    return pd.Series(values, years).sort_index(), table.notices


def read_landings(
    path: Path,
    settings: Landings,
    needs_years: bool = True,
    also_over: Sequence[str] = (),
    fleet: str = "",
) -> tuple[pd.DataFrame, UserTable]:
    """Columns year, fleet (empty if there is none, or it is summed) and weight, where there is one.

    Those of the columns `also_over` that the table has are added up, like its own `sum_over`.
    """
    table = UserTable(path, settings, "year, landings", fleet)
    # Discards with samples of their own are given as a fleet's landings.
    are_discards = any(meaning_of(name).subject == "discards" for name in (fleet, path.stem))
    wanted = Wanted(
        name="the landings",
        vocabulary="landings",
        subjects=("landings", "catch", "discards") if are_discards else ("landings", "catch"),
        measures=(measure_of_unit(settings.unit),),
        demand=f"`landings.unit` says {settings.unit}",
        adds_up=True,
    )
    subject = "" if are_discards else "landings"
    records = read_removals(table, wanted, settings.unit, subject, needs_years, also_over)
    by_year = records.groupby(["year", "fleet"])["amount"].sum().rename("weight")
    return by_year.reset_index(), table


def read_removals(
    table: UserTable,
    wanted: Wanted,
    unit: str | None,
    subject: str,
    needs_years: bool = True,
    also_over: Sequence[str] = (),
) -> pd.DataFrame:
    """Columns year, fleet and amount, with a row for each cell that is not blank.

    Without a `unit` the amounts are rates, and are given as fractions.
    """
    turn_years_down(table)
    fleet = roles.key_column(table, "fleet")
    year = find_year_column(table) if needs_years else roles.key_column(table, "year")
    summed = roles.summed_columns(table, getattr(table.settings, "sum_over", ()))
    shared = roles.summed_columns(table, list(filter(table.has, also_over)))
    columns = roles.value_columns(table, wanted)
    groups = [n for n in dict.fromkeys([fleet, *summed, *shared]) if n is not None]
    groups = [column for column in groups if column not in columns]
    require_unit(table, columns, unit, f"{subject or 'landings'}.unit")
    if unit:
        adding.drop_totals(table, [year], groups, columns)
    years = row_years(table, year, columns, groups)
    amounts = table.numbers(columns) if unit else np.column_stack([*map(table.shares, columns)])
    table.refuse(amounts < 0, columns, f"{subject or 'landings'} cannot be negative")
    account_for_the_rest(table, years, subject, pooled=table.dated)
    row, column = np.nonzero(~np.isnan(amounts))
    if not row.size:
        raise table.heading_error(f"there are no {subject or 'landings'} below the headings")
    records = pd.DataFrame(
        {
            "row": row,
            "column": np.array(columns)[column],
            "year": years[row],
            "fleet": "" if fleet is None or fleet in summed else table.groups(fleet)[row],
            "amount": amounts[row, column],
        }
    )
    adding.warn_of_gaps(table, records, groups, len(columns) > 1)
    _account_for_blanks(table, years, records, is_pooled=not needs_years)
    table.claim(columns, "removals", records["amount"].sum() if unit else None, unit)
    for name, fleet_records in records.groupby("fleet"):
        what = f"{wanted.name} of {name}" if name else wanted.name
        warn_of_unit_slips(table, fleet_records.groupby("year")["amount"].sum(), what)
    return records[["year", "fleet", "amount"]]


def _account_for_blanks(
    table: UserTable, years: np.ndarray, records: pd.DataFrame, is_pooled: bool
) -> None:
    """A model with years stops at a blank one. A sum over years or dates would take it for 0."""
    if blank := sorted(set(years) - set(records["year"]) - {NO_YEAR}):
        if is_pooled:
            table.warn(f"there is no amount for {listed(blank)}, which counts as no catch")
        else:
            table.note(f"there is no amount for {listed(blank)}")
    is_blank = ~np.isin(np.arange(years.size), records["row"]) & ~np.isin(years, blank)
    if table.dated and is_blank.any():
        table.warn(
            f"there is no amount in row {listed(table.lines[is_blank])}. That was taken as no "
            "catch: enter 0 to confirm it, or add what is missing"
        )


def read_growth(
    path: Path, settings: TableFormat, within: range, first_age: int, length_unit: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """Columns year, linf, k, t0 and cv; NaN where the usual value holds."""
    table = UserTable(path, settings, "year, linf, k")
    turn_years_down(table)
    year_column = find_year_column(table)
    years = row_years(table, year_column, ())
    cause = f"this year is outside the catch years, {within[0]} to {within[-1]}"
    table.refuse(~np.isin(years, within), [year_column], cause)
    growth = pd.DataFrame({"year": years, **dict.fromkeys(_GROWTH, np.nan)})
    columns = {name: roles.key_column(table, name, words) for name, words in _GROWTH.items()}
    amounts = [n for n in roles.amount_columns(table) if table.meaning(n).measure != "money"]
    for stray in filter(table.is_numeric, amounts):
        cause = f"column {table.heading(stray)!r} is not linf, k, t0 or cv"
        table.complain_of_headings(f"{cause}; rename it, or name it in `ignore`")
    if all(column is None for column in columns.values()):
        raise table.heading_error("no column is headed linf, k, t0 or cv")
    if columns["linf"] is not None:
        require_unit(table, [columns["linf"]], length_unit, "units.length")
    for name, column in columns.items():
        if column is not None:
            growth[name] = values = table.shares(column)
            low, high = {"t0": (-np.inf, first_age), "cv": (0, 1)}.get(name, (0, np.inf))
            bounds = f"{name} should lie between {low:g} and {high:g}"
            table.refuse((values <= low) | (values >= high), [column], bounds)
    account_for_the_rest(table, years)
    return growth.sort_values("year"), table.notices
