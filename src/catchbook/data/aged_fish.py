"""A table of aged fish, in any layout, as one long list of records.

Each row is one fish, or a count of fish of one age; or else the ages run across, as in an
age-length key. Any of these may also give lengths and sexes.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.data.age_tables import ages_across, ages_in
from catchbook.data.files.cells import is_missing
from catchbook.data.lengths.bin_labels import parse_label
from catchbook.data.lengths.layouts import describes_a_fish, length_columns
from catchbook.data.lengths.length_types import stated_type, to_stock_lengths
from catchbook.data.lengths.sexes import read_sexes
from catchbook.data.sample_sizes import stated_sizes
from catchbook.data.tables import adding, roles
from catchbook.data.tables.labels import account_for_the_rest
from catchbook.data.tables.roles import Wanted
from catchbook.data.tables.stated_units import require_unit
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.vocabulary import NAMES, UNSEXED
from catchbook.data.yearly_tables import find_year_column
from catchbook.settings.tables import AgeSampleTable
from catchbook.units import conversion

_COUNTS = Wanted(
    name="the fish at age",
    vocabulary="count",
    subjects=("catch", "landings", "discards"),
    measures=("number", "share"),
    adds_up=True,
    needs_known_heading=True,
)


@dataclass(frozen=True)
class AgeRecords:
    table: UserTable
    rows: pd.DataFrame
    """year, sex, age and amount; and with lengths, lower and upper, which are equal for a point."""
    sizes: pd.Series
    """The stated sample sizes, by year."""
    length_type: str | None


class _Columns(NamedTuple):
    year: int
    age: int | None
    length: int | None
    upper: int | None
    sex: int | None
    parts: list[int]
    """The sex, and the columns that are summed over."""
    sample_size: int | None
    ages_across: dict[int, int]
    counts: list[int]
    """None if each row is one fish."""


def read_aged_fish(
    path: Path, settings: AgeSampleTable, length_unit: str, length_type: str | None, owner: str
) -> AgeRecords:
    table = UserTable(path, settings, "year, length, age", owner)
    columns = _columns(table, settings)
    _settle_rows(table, columns)
    years = table.years(columns.year)
    labels = pd.DataFrame({"year": years, "sex": UNSEXED})
    if columns.sex is not None:
        labels["sex"] = read_sexes(table, columns.sex, settings.sex_codes)
    measured_as = stated_type(table, columns.length)
    if columns.length is not None:
        edges = _lengths(table, columns.length, columns.upper, settings, length_unit)
        labels[["lower", "upper"]] = edges
    amounts = _amounts(table, columns.counts, settings)
    if columns.age is None:
        by_age = pd.DataFrame(amounts, columns=list(columns.ages_across.values()))
        rows = labels.join(by_age).melt(list(labels), var_name="age", value_name="amount")
    else:
        rows = labels.assign(age=ages_in(table, columns.age), amount=amounts.sum(axis=1))
    sizes = pd.Series(dtype=float)
    if columns.sample_size is not None:
        stated = stated_sizes(
            table, columns.sample_size, [years, *map(table.groups, columns.parts)]
        )
        sizes = stated.groupby(level=0).sum(min_count=1).dropna()
    account_for_the_rest(table, years, "count", pooled=not columns.counts or table.dated)
    unit = "" if columns.counts else "fish"
    table.claim(columns.counts or [columns.age or 0], "samples", rows["amount"].sum(), unit)
    if columns.length is not None:
        rows, measured_as = to_stock_lengths(table, measured_as, settings, rows, length_type)
    return AgeRecords(table, rows.astype({"age": int}), sizes, measured_as)


def _columns(table: UserTable, settings: AgeSampleTable) -> _Columns:
    year = find_year_column(table)
    age = roles.key_column(table, "age")
    length, upper = length_columns(table)
    sex = table.named(settings.sex_column) if settings.sex_column else None
    if sex is not None:
        table.assign([sex], roles.SEX)
    fleet = roles.key_column(table, "fleet")
    parts = [n for n in (sex, *roles.summed_columns(table, settings.sum_over)) if n is not None]
    if fleet is not None and fleet not in parts and len(set(table.groups(fleet))) > 1:
        cause = "it holds several fleets; choose one with `where`, or pool them with `sum_over`"
        raise table.heading_error(cause)
    # Beside a column of ages, `n` is the count of that age.
    size_names = NAMES["sample_size"].all | {"n"} if age is None else ()
    size = roles.key_column(table, "sample_size", size_names)
    across = ages_across(table, _COUNTS.name) if age is None else {}
    counts = list(across) or _count_columns(table, settings)
    return _Columns(year, age, length, upper, sex, parts, size, across, counts)


def _settle_rows(table: UserTable, columns: _Columns) -> None:
    """Leave out totals and fish without an age, and refuse a count that is given twice."""
    if not columns.counts:
        _leave_out_unaged(table, columns.age or 0)
        return
    keys = [n for n in (columns.year, columns.age, columns.length, columns.upper) if n is not None]
    adding.drop_totals(table, keys, columns.parts, columns.counts)
    labels = pd.DataFrame({n: table.groups(n) for n in (*keys, *columns.parts)})
    known = [*keys, *columns.parts, *columns.counts]
    adding.refuse_repeats(table, labels, keys[-1], known, "this is duplicated")


def _count_columns(table: UserTable, settings: AgeSampleTable) -> list[int]:
    """None where each row is one fish."""
    if settings.layout == "fish":
        return []
    counts = roles.find_value_columns(table, _COUNTS)
    if counts and len(table.lines) > 3 and (np.diff(table.numbers(counts[:1])[:, 0]) == 1).all():
        cause = f"column {table.heading(counts[0])} rises by 1 in each row, as a fish's number does"
        raise table.heading_error(f"{cause}; if each row is one fish, set `layout: fish`")
    if not counts and not all(describes_a_fish(table, column) for column in table.free()):
        raise table.heading_error(
            "no column is recognised as the number of fish. Set `columns.value` to its heading; or "
            "set `layout: fish` if each row is one aged fish"
        )
    return counts


def _leave_out_unaged(table: UserTable, age: int) -> None:
    cells, positions = table.distinct(age)
    is_aged = ~np.array([is_missing(cell) for cell in cells])[positions]
    if not is_aged.any():
        raise table.heading_error("no fish has an age")
    if not is_aged.all():
        table.note(f"{(~is_aged).sum():,} fish without an age were left out")
        table.keep(is_aged)


def _amounts(table: UserTable, counts: list[int], settings: AgeSampleTable) -> np.ndarray:
    if not counts:
        return np.ones((len(table.lines), 1))
    amounts = table.numbers(counts)
    table.refuse(amounts < 0, counts, "this cannot be negative")
    if settings.blanks is None:
        is_blank = np.isnan(amounts)
        is_unsampled = is_blank.all(axis=1, keepdims=True) & (len(counts) > 1)
        cause = "is this blank a zero? If so, set `blanks: zero`; if not, fill it in"
        table.refuse(is_blank & ~is_unsampled, counts, cause, quote=False)
    return np.nan_to_num(amounts)


def _lengths(
    table: UserTable, length: int, upper: int | None, settings: AgeSampleTable, unit: str
) -> np.ndarray:
    """(rows, 2): each row's range of lengths, which is NaN for a fish that was not measured."""
    if settings.length_unit is None:
        cause = f"column {table.heading(length)} holds lengths, so set `length_unit`"
        raise table.heading_error(f"{cause}; or name it in `ignore`")
    columns = [length] if upper is None else [length, upper]
    require_unit(table, columns, settings.length_unit, "length_unit")
    cells, positions = table.distinct(length)
    labels = [None if is_missing(cell) else parse_label(cell) for cell in cells]
    if upper is None and any(label and (label.high or label.open_above) for label in labels):
        is_faulty = np.array([not label or label.open_below for label in labels])[positions]
        table.refuse(is_faulty, [length], "this should be a length, or a bin such as 24-26 or 64+")
        ranges = [
            (label.low, np.inf if label.open_above else label.high or label.low)
            if label
            else (1, 1)
            for label in labels
        ]
        edges = np.array(ranges)[positions]
    else:
        edges = table.numbers(columns)[:, [0, -1]]
        table.refuse(edges[:, 0] < 0, [length], "a length cannot be negative")
    table.refuse(edges[:, 1] <= 0, columns[-1:], "a length should be above 0, or blank")
    return np.asarray((edges * conversion(settings.length_unit, unit)).round(9))
