"""Which layout a table of lengths has, and which columns hold what."""

from dataclasses import dataclass

import pandas as pd

from catchbook.data.lengths.bin_labels import parse_label
from catchbook.data.tables import headings
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.value_columns import recognised
from catchbook.data.tables.year_labels import read_years
from catchbook.settings.tables import LengthTable
from catchbook.wording import listed

# Columns that describe a fish, and so cannot be a count under an unfamiliar heading.
_OF_A_FISH = {"id", "fish", "fish id", "sex", "date", "month", "quarter", "weight", "age", "port"}
_OF_A_FISH |= {"area", "trip", "haul", "sample", "vessel", "species", "stock", "maturity"}
_OF_A_FISH |= {"unit", "units", "remarks", "notes", "comments"}
_SAMPLE_SIZE = headings.ROLES["sample_size"] | {"n", "n fish", "fish measured", "measured"}


@dataclass(frozen=True)
class Layout:
    name: str
    year: int | None
    length: int | None
    values: list[int]
    """Counts; or for fish without a `length` column, their lengths under each year."""
    upper: int | None = None
    """The bins' upper edges, where `length` holds their lower ones."""
    sample_size: int | None = None


def find_layout(
    table: UserTable, settings: LengthTable, groups: list[int], needs_years: bool
) -> Layout:
    year, (length, upper) = table.column("year"), _length_columns(table)
    rest = [n for n in table.free([length, upper, *groups]) if not _is_remark(table, n)]
    across = read_years([table.headings[n] for n in rest]).are_calendar_years
    if settings.layout == "fish" and across and length is None:
        return Layout("fish", None, None, rest)
    lengths_down = length is not None and (year is not None or not (needs_years or across))
    if settings.layout in ("long", "fish") or (lengths_down and not settings.layout):
        for role, column in (("length", length), ("year", year))[: 1 + needs_years]:
            if column is None:
                raise table.heading_error(f"no column is headed `{role}`; set `columns.{role}`")
        return _lengths_down(table, settings, Layout("long", year, length, [], upper), groups)
    if across and length is None and year is None and rest == table.free(groups):
        raise table.heading_error(
            "every column is headed by a year. If each cell is one fish's length, set `layout: "
            "fish`; otherwise add a column headed `length`"
        )
    key = next((n for n in (year, length) if n is not None), table.free(groups)[0])
    return _wide(table, settings, Layout("", year, length, [], upper), key, groups)


def _length_columns(table: UserTable) -> tuple[int | None, int | None]:
    length = table.column("length")
    lower, upper = (
        [n for n in table.free(()) if edge.fullmatch(headings.stem(table.headings[n]))]
        for edge in (headings.LOWER, headings.UPPER)
    )
    if len(lower) == len(upper) == 1 and length in (None, *lower) and not table.given("length"):
        return lower[0], upper[0]
    return length, None


def _is_remark(table: UserTable, column: int) -> bool:
    heading = table.headings[column]
    return (
        bool(heading) and not any(map(str.isdigit, str(heading))) and not table.is_numeric(column)
    )


def _lengths_down(
    table: UserTable, settings: LengthTable, found: Layout, groups: list[int]
) -> Layout:
    year, length = found.year, found.length
    if settings.layout == "fish":
        counts = headings.ROLES["catch"] - {"value"}
        for column in table.free([year, length]):
            if headings.stem(table.headings[column]) in counts:
                text = f"each row was read as one fish, whatever its {table.heading(column)}"
                table.warn(f"{text}; if that is a count, remove the setting layout")
        return Layout("fish", year, length, [])
    if values := recognised(table, "catch"):
        if len(values) > 1:
            table.note(f"columns {listed(map(table.heading, values))} were added up")
        return Layout("long", year, length, values, found.upper)
    others = table.free([year, length, *groups])
    described = all(headings.stem(table.headings[n]) in _OF_A_FISH for n in others)
    keys = pd.DataFrame(table.codes[:, [n for n in (year, length) if n is not None]])
    if described and (keys.duplicated().any() or len(table.headings) == 1) and not settings.layout:
        return Layout("fish", year, length, [])
    raise table.heading_error(
        "no column is recognised as the number of fish. Set `columns.value` to its heading, or to "
        "a list of those to add up; or set `layout: fish` if each row is one measured fish"
    )


def _wide(
    table: UserTable, settings: LengthTable, found: Layout, key: int, groups: list[int]
) -> Layout:
    size = table.column("sample_size", _SAMPLE_SIZE) if found.length is None else None
    values = [n for n in table.free([key, found.upper, size, *groups]) if not _is_remark(table, n)]
    titles = [table.headings[n] for n in values]
    name: str | None = settings.layout
    if name is None and (found.year, found.length) != (None, None):
        name = "years-as-rows" if found.year is not None else "years-as-columns"
    if name is None:
        down = read_years(table.distinct(key)[0]).are_calendar_years
        if down == read_years(titles).are_calendar_years:
            raise table.heading_error(
                "no column is headed `year` or `length`. Name them in `columns`; or, for a table "
                "of years by lengths, set `layout: years-as-rows` or `years-as-columns`"
            )
        name = "years-as-rows" if down else "years-as-columns"
    by_rows = name == "years-as-rows"
    labels = list(map(parse_label, titles)) if by_rows else read_years(titles).years
    for column, label in zip(values, labels, strict=True):
        if label is None:
            table.complain_of_headings(
                f"column {table.heading(column)!r} is not a {'length bin' if by_rows else 'year'}. "
                "If it holds years or lengths, name it in `columns`; if it groups the rows, in "
                "`sum_over` or `where`; otherwise remove it"
            )
    table.settle()
    if not values:
        raise table.heading_error("there are no columns of catch")
    if by_rows:
        return Layout(name, key, None, values, sample_size=size)
    return Layout(name, None, key, values, found.upper)
