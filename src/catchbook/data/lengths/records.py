"""A table of lengths in any layout, as one long list of records."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.bin_labels import LabelError, SourceBins, range_label, source_bins
from catchbook.data.lengths.layouts import Layout, find_layout
from catchbook.data.lengths.length_types import stated_type, to_stock_lengths
from catchbook.data.lengths.sexes import read_sexes
from catchbook.data.sample_sizes import stated_sizes
from catchbook.data.tables import adding, roles
from catchbook.data.tables.labels import account_for_the_rest
from catchbook.data.tables.slips import warn_of_unit_slips
from catchbook.data.tables.stated_units import require_unit
from catchbook.data.tables.user_table import NO_YEAR, UserTable
from catchbook.data.tables.vocabulary import UNSEXED
from catchbook.settings import limits
from catchbook.settings.tables import LengthTable
from catchbook.units import conversion

_KEYS = ["year", "fleet", "sex", "lower", "upper", "open_below", "open_above", "converted"]


@dataclass(frozen=True)
class LengthRecords:
    table: UserTable
    layout: str
    rows: pd.DataFrame
    """year, fleet, sex, lower, upper, open_below, open_above, converted and amount.

    One fish has lower = upper. A `converted` bin was measured as another type of length.
    """
    length_type: str | None
    stated_sizes: pd.DataFrame
    """year, fleet, sex and size, where the table has a column of sample sizes."""
    are_counts: bool
    """Whether the amounts are the fish that were measured."""

    def sizes_of(self, rows: pd.DataFrame) -> pd.Series:
        """The stated sizes of these rows' fleets, by sex and year."""
        fleet_sizes = self.stated_sizes[self.stated_sizes["fleet"].isin(rows["fleet"])]
        return fleet_sizes.groupby(["sex", "year"])["size"].sum()


def read_lengths(
    path: Path,
    settings: LengthTable,
    length_unit: str,
    length_type: str | None,
    needs_years: bool = True,
    elsewhere: Collection[str] = (),
    owner: str = "",
) -> LengthRecords:
    """`elsewhere` names columns of `sum_over` that this table need not have."""
    example = "year, length, count" if needs_years else "length, count"
    table = UserTable(path, settings, example, owner)
    sex = _sex_column(table, settings)
    fleet = roles.key_column(table, "fleet")
    names = [name for name in settings.sum_over if table.has(name) or name not in elsewhere]
    summed = roles.summed_columns(table, names)
    layout = find_layout(table, settings, needs_years)
    groups = [n for n in dict.fromkeys([sex, fleet, *summed]) if n is not None]
    groups = [column for column in groups if column not in layout.values]
    _check_units(table, layout, settings)
    measured_as = stated_type(table, layout.length)
    if layout.name == "fish":
        rows = _fish(table, layout, settings)
    else:
        adding.drop_totals(table, [layout.year, layout.length], groups, layout.values)
        rows = _binned(table, layout, settings, groups)

    labels = _row_labels(table, layout, settings, fleet, sex, summed)
    sizes = _stated_sizes(table, layout, labels, groups)
    is_pooled = layout.name == "fish" or table.dated
    account_for_the_rest(table, labels["year"].to_numpy(), "count", is_pooled)
    _check_years(table, rows)
    rows[["fleet", "sex"]] = labels[["fleet", "sex"]].to_numpy()[rows["row"]]
    _claim(table, layout, settings, rows)

    rows = _in_length_unit(table, rows, settings.length_unit, length_unit)
    rows, kind = to_stock_lengths(table, measured_as, settings, rows, length_type)
    totals = rows.groupby(_KEYS)["amount"].sum().reset_index()
    are_counts = _are_counts(table, layout, settings)
    return LengthRecords(table, layout.name, totals, kind, sizes, are_counts)


def _sex_column(table: UserTable, settings: LengthTable) -> int | None:
    heading = getattr(settings, "sex_column", None)
    column = table.named(heading) if heading else None
    if column is not None and not table.is_summed(column):
        table.assign([column], roles.SEX)
    return column


def _row_labels(
    table: UserTable,
    layout: Layout,
    settings: LengthTable,
    fleet: int | None,
    sex: int | None,
    summed: Collection[int],
) -> pd.DataFrame:
    """The year, fleet and sex of each row. A column that is summed over labels nothing."""
    labels = pd.DataFrame({"year": table.years(layout.year), "fleet": "", "sex": UNSEXED})
    if fleet is not None and fleet not in summed:
        labels["fleet"] = table.groups(fleet)
    if sex is not None and sex not in summed:
        labels["sex"] = read_sexes(table, sex, getattr(settings, "sex_codes", {}))
    return labels


def _check_years(table: UserTable, rows: pd.DataFrame) -> None:
    if rows.empty:
        raise table.heading_error("the table holds no lengths")
    first = rows["year"].min()
    last = rows["year"].max()
    if (span := last - first + 1) > limits.YEARS:
        cause = f"{first} to {last} is {span:,} years, over the limit of {limits.YEARS}"
        raise table.heading_error(cause)


def _in_length_unit(table: UserTable, rows: pd.DataFrame, given: str, wanted: str) -> pd.DataFrame:
    factor = conversion(given, wanted)
    rows[["lower", "upper"]] = (rows[["lower", "upper"]] * factor).round(9)
    if factor != 1:
        table.note(f"lengths were converted from {given} to {wanted}")
    return rows


def _check_units(table: UserTable, layout: Layout, settings: LengthTable) -> None:
    edges = [n for n in (layout.length, layout.upper) if n is not None]
    with_units = [column for column in layout.values if table.units[column]]
    require_unit(table, edges or with_units, settings.length_unit, "length_unit")
    if layout.name == "years-as-rows" and layout.year is not None:
        table.remarks.append(table.headings[layout.year])
    counts = {"long": layout.values, "fish": []}.get(layout.name, with_units)
    require_unit(table, counts, getattr(settings, "unit", None), "unit")


def _stated_sizes(
    table: UserTable, layout: Layout, labels: pd.DataFrame, groups: list[int]
) -> pd.DataFrame:
    if layout.sample_size is None:
        return labels[:0].assign(size=0.0)
    parts = [*groups, layout.year] if table.dated and layout.year is not None else groups
    samples = [*(labels[name].to_numpy() for name in labels), *map(table.groups, parts)]
    sizes = stated_sizes(table, layout.sample_size, samples)
    by_label = sizes.groupby(level=[0, 1, 2]).sum(min_count=1).dropna()
    return by_label.rename_axis(list(labels)).rename("size").reset_index()


def _claim(table: UserTable, layout: Layout, settings: LengthTable, rows: pd.DataFrame) -> None:
    columns = layout.values or [layout.length or 0]
    if getattr(settings, "values", None) == "numbers" and hasattr(settings, "unit"):
        table.claim(columns, "removals", rows["amount"].sum(), settings.unit)
        warn_of_unit_slips(table, rows.groupby("year")["amount"].sum(), "the numbers caught")
    else:
        unit = "fish" if layout.name == "fish" else ""
        table.claim(columns, "samples", rows["amount"].sum(), unit)


def _are_counts(table: UserTable, layout: Layout, settings: LengthTable) -> bool:
    if layout.name == "fish":
        return True
    are_samples = getattr(settings, "values", "samples") == "samples"
    are_shares = all(roles.measure_of(table, column) == "share" for column in layout.values)
    if are_samples and are_shares and layout.sample_size is None:
        table.warn(
            f"column {table.heading(layout.values[0])} holds shares and not counts, so how many "
            "fish were measured is not known. Add a column of sample sizes, or count the fish"
        )
    return are_samples and not are_shares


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
    """The table's distinct bins, and which of them each row has, or each column of a wide table."""
    if layout.length is None:
        cells = [table.headings[n] for n in layout.values]
        label = np.arange(len(layout.values))
    elif layout.upper is None:
        cells, label = table.distinct(layout.length)
    else:
        lower, row_lower = table.distinct(layout.length)
        upper, row_upper = table.distinct(layout.upper)
        row_pairs = np.column_stack([row_lower, row_upper])
        pairs, label = np.unique(row_pairs, axis=0, return_inverse=True)
        cells = [range_label(lower[first], upper[second]) for first, second in pairs]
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
    parts = [*groups, layout.year] if table.dated else groups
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
        year = f"year {again['year']}, " if again["year"] > NO_YEAR else ""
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
