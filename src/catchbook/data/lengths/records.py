"""A table of lengths in any layout, as one long list of records."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.bin_labels import LabelError, SourceBins, range_label, source_bins
from catchbook.data.lengths.layouts import Layout, find_layout
from catchbook.data.lengths.length_types import to_stock_lengths
from catchbook.data.tables import adding
from catchbook.data.tables.stated_units import require_unit, stated_amount
from catchbook.data.tables.user_table import NO_YEAR, UserTable
from catchbook.settings import limits
from catchbook.settings.tables import LengthTable
from catchbook.units import NUMBER, conversion

_KEYS = ["year", "fleet", "lower", "upper", "open_below", "open_above", "converted"]


@dataclass(frozen=True)
class LengthRecords:
    table: UserTable
    layout: str
    rows: pd.DataFrame
    """year, fleet, lower, upper, open_below, open_above, converted and amount.

    One fish has lower = upper. A `converted` bin was measured as another type of length.
    """
    length_type: str | None
    sample_sizes: pd.Series
    """By year, where the table has a column of them."""


def read_lengths(
    path: Path,
    settings: LengthTable,
    length_unit: str,
    length_type: str | None,
    needs_years: bool = True,
    elsewhere: Collection[str] = (),
) -> LengthRecords:
    """`elsewhere` names columns of `sum_over` that this table need not have."""
    table = UserTable(path, settings, "year, length, count" if needs_years else "length, count")
    fleet = table.column("fleet")
    summed = [table.named(n) for n in settings.sum_over if table.has(n) or n not in elsewhere]
    groups = list(dict.fromkeys(n for n in (fleet, *summed) if n is not None))
    layout = find_layout(table, settings, groups, needs_years)
    groups = [column for column in groups if column not in layout.values]
    adding.refuse_mixed_stocks(table, summed)
    _check_units(table, layout, settings)
    table.used.update(groups)
    if layout.name == "fish":
        rows = _fish(table, layout, settings)
    else:
        adding.drop_totals(table, [layout.year, layout.length], groups, layout.values)
        rows = _binned(table, layout, settings, groups)
    sizes = pd.Series(dtype=float)
    if layout.sample_size is not None:
        given = pd.Series(table.numbers([layout.sample_size], gaps=True)[:, 0])
        sizes = given.groupby(table.years(layout.year)).sum(min_count=1).dropna()
    table.settle()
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
    rows, kind = to_stock_lengths(table, layout.length, settings, rows, length_type)
    totals = rows.groupby(_KEYS)["amount"].sum().reset_index()
    return LengthRecords(table, layout.name, totals, kind, sizes)


def _check_units(table: UserTable, layout: Layout, settings: LengthTable) -> None:
    edges = [n for n in (layout.length, layout.upper) if n is not None]
    require_unit(table, edges, settings.length_unit, "length_unit")
    if layout.name == "years-as-rows" and layout.year is not None:
        table.remarks.append(table.headings[layout.year])
    counts = layout.values if layout.name == "long" else []
    require_unit(table, counts, getattr(settings, "unit", None), "unit")
    for column in counts:
        if (unit := stated_amount(table.headings[column])) and unit not in NUMBER:
            cause = f"column {table.heading(column)} is in {unit}, but should count fish"
            table.complain_of_headings(cause)


def _years(table: UserTable, layout: Layout) -> np.ndarray:
    """Years, in a shape that broadcasts over (rows, value columns)."""
    if layout.name == "years-as-columns" or (layout.name == "fish" and layout.values):
        return np.array([table.years_of([table.headings[n] for n in layout.values])])
    return table.years(layout.year)[:, None]


def _fish(table: UserTable, layout: Layout, settings: LengthTable) -> pd.DataFrame:
    columns = layout.values if layout.length is None else [layout.length]
    for name in ("labels", "bin_width"):
        if getattr(settings, name):
            table.idle(name, "each length is one fish's, not a bin's label")
    lengths = table.numbers(columns)
    table.refuse(lengths <= 0, columns, "a length should be above 0")
    measured = ~np.isnan(lengths)
    if not layout.values and not measured.all():
        table.note(f"{(~measured).sum():,} fish without a length were left out")
    years = np.broadcast_to(_years(table, layout), lengths.shape)[measured]
    rows = pd.DataFrame({"row": np.nonzero(measured)[0], "year": years, "lower": lengths[measured]})
    return rows.assign(upper=rows["lower"], open_below=False, open_above=False, amount=1.0)


def _binned(
    table: UserTable, layout: Layout, settings: LengthTable, groups: list[int]
) -> pd.DataFrame:
    table.counted = layout.values
    amounts = table.numbers(layout.values)
    table.refuse(amounts < 0, layout.values, "a catch cannot be negative")
    row, column = np.indices(amounts.shape)
    rows = pd.DataFrame(
        {
            "row": row.ravel(),
            "column": np.array(layout.values)[column].ravel(),
            "year": np.broadcast_to(_years(table, layout), amounts.shape).ravel(),
            "amount": amounts.ravel(),
        }
    )
    # A year that is blank throughout was not sampled, whatever a single blank means.
    sampled = (rows.groupby("year")["amount"].transform("count") > 0).to_numpy()
    blank = np.isnan(amounts) & sampled.reshape(amounts.shape)
    if settings.blanks is None:
        cause = "is this blank a zero? If so, set `blanks: zero`; if not, fill it in"
        table.refuse(blank, layout.values, cause, quote=False)
    elif blank.any():
        table.note(f"{blank.sum():,} blank cells were read as no fish")
    bins, label = _bins(table, layout, settings)
    label = label[column if layout.length is None else row]
    rows = rows.assign(**{name: values[label].ravel() for name, values in vars(bins).items()})
    _refuse_duplicates(table, layout, rows, groups)
    table.settle()
    if not sampled.all():
        table.note(f"there are no fish for {', '.join(map(str, rows['year'][~sampled].unique()))}")
    rows = rows[sampled]
    if layout.name == "long" and len(rows):
        _account_for_absent_rows(table, rows, settings)
    if getattr(settings, "values", None) == "numbers":
        by_column = layout.name == "long" and len(layout.values) > 1
        adding.warn_of_gaps(table, rows.dropna(subset="amount"), groups, by_column)
    return rows.fillna({"amount": 0.0})


def _bins(table: UserTable, layout: Layout, settings: LengthTable) -> tuple[SourceBins, np.ndarray]:
    if layout.length is None:
        cells, label = [table.headings[n] for n in layout.values], np.arange(len(layout.values))
    elif layout.upper is None:
        cells, label = table.distinct(layout.length)
    else:
        (lower, low), (upper, high) = table.distinct(layout.length), table.distinct(layout.upper)
        pairs, label = np.unique(np.column_stack([low, high]), axis=0, return_inverse=True)
        cells = [range_label(lower[first], upper[second]) for first, second in pairs]
    table.used.update(n for n in (layout.length, layout.upper) if n is not None)
    try:
        return source_bins(cells, settings, table.idle), label
    except LabelError as error:
        for position, cause in error.causes.items():
            if layout.length is None:
                table.complain_of_headings(cause)
            else:
                table.complain(int((label == position).argmax()), layout.length, cause)
    table.settle()
    raise AssertionError("a label error has a cause")


def _refuse_duplicates(
    table: UserTable, layout: Layout, rows: pd.DataFrame, groups: list[int]
) -> None:
    parts = [*groups, *[layout.year] * table.dated]
    keys = rows[["year", "lower"]].assign(
        **{f"part {n}": table.groups(n)[rows["row"]] for n in parts if n is not None}
    )
    if layout.name == "long":
        keys["column"] = rows["column"]
    elif layout.name == "years-as-columns" and table.dated:
        keys["date"] = rows["column"].map(table.heading)
    known = [layout.year, layout.length, layout.upper, *layout.values, *groups]
    for place, again in rows[keys.duplicated()].drop_duplicates("row").head(10).iterrows():
        first = rows.loc[(keys == keys.loc[place]).all(axis=1), "row"].iloc[0]
        year = f"year {again['year']}, " * (again["year"] > NO_YEAR)
        table.complain(
            again["row"],
            again["column"],
            f"{year}length {again['lower']:g}-{again['upper']:g} is duplicated (first at "
            f"{table.sheet.place(table.lines[first])}); "
            + adding.telling_apart(table, first, again["row"], known),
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
