"""A table of lengths in any layout, as one long list of records."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook import limits
from catchbook.data import headings
from catchbook.data.bin_labels import LabelError, SourceBins, parse_label, source_bins
from catchbook.data.user_table import UserTable, parse_year
from catchbook.errors import InputError
from catchbook.notices import listed
from catchbook.settings.tables import LengthTable
from catchbook.units import conversion

# Columns that describe a fish, and so cannot be a count under an unfamiliar heading.
_OF_A_FISH = {"id", "fish", "fish id", "sex", "date", "month", "quarter", "weight", "age", "port"}
_OF_A_FISH |= {"area", "trip", "haul", "sample", "vessel", "species", "stock", "maturity"}


@dataclass(frozen=True)
class LengthRecords:
    table: UserTable
    layout: str
    rows: pd.DataFrame
    """year, fleet, lower, upper, open_below, open_above, amount. One fish has lower = upper."""


@dataclass(frozen=True)
class _Layout:
    name: str
    year: int | None
    length: int | None
    values: list[int]


def read_lengths(
    path: Path, settings: LengthTable, length_unit: str, needs_years: bool = True
) -> LengthRecords:
    table = UserTable(path, settings)
    fleet = table.column("fleet")
    summed = [table.named(name) for name in settings.sum_over]
    layout = _find_layout(
        table, settings, [fleet, *summed, *map(table.named, settings.where)], needs_years
    )
    _refuse_mixed_stocks(table, summed)
    if layout.length is not None:
        table.require_unit(layout.length, settings.length_unit, "length_unit")
    if layout.name == "long":
        table.require_unit(layout.values[0], getattr(settings, "unit", None), "unit")
    if "value" not in settings.columns and (
        ignored := table.others([fleet, layout.year, layout.length, *layout.values, *summed])
    ):
        table.note(f"not used: column {listed(map(table.heading, ignored))}")
    groups = [column for column in (fleet, *summed) if column is not None]
    if groups:
        table.note(f"rows were added up over {listed(dict.fromkeys(map(table.heading, groups)))}")

    rows = (
        _fish(table, layout) if layout.name == "fish" else _binned(table, layout, settings, groups)
    )
    if rows.empty:
        raise table.heading_error("the table holds no lengths")
    separate = fleet is not None and fleet not in summed
    rows["fleet"] = table.groups(fleet)[rows["row"]] if fleet is not None and separate else ""
    if (span := np.ptp(rows["year"]) + 1) > limits.YEARS:
        first, last = rows["year"].min(), rows["year"].max()
        cause = f"{first} to {last} is {span:,} years, over the limit of {limits.YEARS}"
        raise table.heading_error(cause)
    factor = conversion(settings.length_unit, length_unit)
    rows[["lower", "upper"]] = (rows[["lower", "upper"]] * factor).round(9)
    if factor != 1:
        table.note(f"lengths were converted from {settings.length_unit} to {length_unit}")
    keys = ["year", "fleet", "lower", "upper", "open_below", "open_above"]
    return LengthRecords(table, layout.name, rows.groupby(keys)["amount"].sum().reset_index())


def _find_layout(
    table: UserTable, settings: LengthTable, groups: list[int | None], needs_years: bool
) -> _Layout:
    year, length = table.column("year"), table.column("length")
    across = (
        all(_is_calendar_year(table.headings[n]) for n in table.others([length, *groups]))
        and len(table.headings) > 1
    )
    lengths_down = length is not None and (year is not None or not (needs_years or across))
    if settings.layout in ("long", "fish") or (lengths_down and not settings.layout):
        for role, column in (("length", length), ("year", year))[: 1 + needs_years]:
            if column is None:
                raise table.heading_error(f"no column is headed `{role}`; set `columns.{role}`")
        value = table.column("value", headings.ROLES["catch"])
        if settings.layout == "fish":
            return _Layout("fish", year, length, [])
        if value is not None:
            return _Layout("long", year, length, [value])
        others = table.others([year, length, *groups])
        described = all(headings.stem(table.headings[n]) in _OF_A_FISH for n in others)
        repeats = (
            pd.DataFrame(table.codes)[[n for n in (year, length) if n is not None]]
            .duplicated()
            .any()
        )
        if described and (repeats or len(table.headings) == 1) and not settings.layout:
            return _Layout("fish", year, length, [])
        raise table.heading_error(
            "no column is recognised as the number of fish. Set `columns.value` to its heading, "
            "or set `layout: fish` if each row is one measured fish"
        )

    key = next((n for n in (year, length) if n is not None), table.others(groups)[0])
    values = table.others([key, *groups])
    name: str | None = settings.layout
    if name is None and (year, length) != (None, None):
        name = "years-as-rows" if year is not None else "years-as-columns"
    if name is None:
        down = all(_is_calendar_year(cell) for cell in table.distinct(key)[0])
        across = all(_is_calendar_year(table.headings[n]) for n in values)
        if down == across:
            cause = (
                "are the years down or across? Set `layout: years-as-rows` or `years-as-columns`"
            )
            raise table.heading_error(cause)
        name = "years-as-rows" if down else "years-as-columns"
    parse = parse_label if name == "years-as-rows" else parse_year
    if strays := [table.heading(n) for n in values if parse(table.headings[n]) is None]:
        what = "length bin" if name == "years-as-rows" else "year"
        raise table.heading_error(
            f"column {strays[0]!r} is not a {what}. If it holds years or lengths, name it in "
            "`columns`; if it groups the rows, in `sum_over` or `where`; otherwise remove it"
        )
    if not values:
        raise table.heading_error("there are no columns of catch")
    return (
        _Layout(name, key, None, values)
        if parse is parse_label
        else _Layout(name, None, key, values)
    )


def _is_calendar_year(cell: str | float) -> bool:
    return 1800 <= (parse_year(cell) or 0) <= 2200


def _refuse_mixed_stocks(table: UserTable, summed: list[int]) -> None:
    for column in table.others(summed):
        if headings.stem(table.headings[column]) in ("species", "stock"):
            names = pd.unique(table.groups(column))
            if len(names) > 1:
                cause = f"{table.heading(column)} has {listed(names)}; choose one with `where`"
                raise table.heading_error(f"{cause}, or add them up with `sum_over`")


def _fish(table: UserTable, layout: _Layout) -> pd.DataFrame:
    assert layout.length is not None
    lengths = table.numbers([layout.length])[:, 0]
    table.refuse(lengths <= 0, [layout.length], "a length should be above 0")
    rows = pd.DataFrame({"year": table.years(layout.year), "lower": lengths, "upper": lengths})
    if unmeasured := np.isnan(lengths).sum():
        table.note(f"{unmeasured:,} fish without a length were left out")
    return rows.assign(row=rows.index, open_below=False, open_above=False, amount=1.0).dropna()


def _binned(
    table: UserTable, layout: _Layout, settings: LengthTable, groups: list[int]
) -> pd.DataFrame:
    amounts = table.numbers(layout.values)
    table.refuse(amounts < 0, layout.values, "a catch cannot be negative")
    row, column = np.indices(amounts.shape)
    if layout.name == "years-as-columns":
        years = np.array([parse_year(table.headings[n]) for n in layout.values])[column]
    else:
        years = table.years(layout.year)[row]
    bins, label = _bins(table, layout, settings)
    label = label[column if layout.length is None else row]
    rows = pd.DataFrame(
        {
            "row": row.ravel(),
            "column": np.array(layout.values)[column].ravel(),
            "year": years.ravel(),
            **{name: values[label].ravel() for name, values in vars(bins).items()},
            "amount": amounts.ravel(),
        }
    )
    group_keys = [f"group {n}" for n in groups]
    for key, n in zip(group_keys, groups, strict=True):
        rows[key] = table.groups(n)[rows["row"]]
    _refuse_duplicates(table, rows, ["year", "lower", *group_keys])

    # A year that is blank throughout was not sampled, whatever a single blank means.
    rows = rows[rows.groupby("year")["amount"].transform("count") > 0]
    blank = rows[rows["amount"].isna()]
    if len(blank) and settings.blanks is None:
        cause = "is this blank a zero? If so, set `blanks: zero`; if not, fill it in"
        raise table.error(blank["row"].iloc[0], blank["column"].iloc[0], cause)
    if len(blank):
        table.note(f"{len(blank):,} blank cells were read as no fish")
    if layout.name == "long" and len(rows):
        _account_for_absent_rows(table, rows, settings)
    return rows.fillna({"amount": 0.0})


def _bins(
    table: UserTable, layout: _Layout, settings: LengthTable
) -> tuple[SourceBins, np.ndarray]:
    if layout.length is None:
        cells, label = [table.headings[n] for n in layout.values], np.arange(len(layout.values))
    else:
        cells, label = table.distinct(layout.length)
    try:
        return source_bins(cells, settings), label
    except LabelError as error:
        failure: InputError = table.heading_error(str(error))
        if layout.length is not None:
            failure = table.error(
                int((label == error.position).argmax()), layout.length, str(error)
            )
        raise failure from None


def _refuse_duplicates(table: UserTable, rows: pd.DataFrame, keys: list[str]) -> None:
    repeats = rows[rows.duplicated(keys)]
    if len(repeats):
        again = repeats.iloc[0]
        first = rows[(rows[keys] == again[keys]).all(axis=1)].iloc[0]
        raise table.error(
            again["row"],
            again["column"],
            f"year {again['year']}, length {again['lower']:g}-{again['upper']:g} is duplicated "
            f"(first at {table.sheet.place(table.lines[first['row']])}). Remove one, or name the "
            "column that tells them apart in `sum_over` or `where`",
        )


def _account_for_absent_rows(table: UserTable, rows: pd.DataFrame, settings: LengthTable) -> None:
    absent = rows["lower"].nunique() - rows.groupby("year")["lower"].nunique()
    last = rows.iloc[-1]
    # A file that spells out its zeros in every other year has lost its end.
    cut_short = absent.index[absent > 0].tolist() == [last["year"]] and len(absent) > 1
    if cut_short and (rows["amount"] == 0).any() and settings.blanks is None:
        cause = f"{last['year']} alone lacks {absent.sum()} bins, so the file may be truncated"
        raise table.error(last["row"], None, f"{cause}; if they are empty, set `blanks: zero`")
    if absent.any():
        table.note(f"{absent.sum():,} absent combinations of year and bin were read as no fish")
