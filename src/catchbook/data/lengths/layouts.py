"""Which layout a table of lengths has, and which columns hold what."""

from dataclasses import dataclass

import pandas as pd

from catchbook.data.lengths.bin_labels import parse_label
from catchbook.data.tables import headings, roles
from catchbook.data.tables.labels import label_kind
from catchbook.data.tables.roles import Wanted
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.tables.year_labels import read_years
from catchbook.settings.tables import LengthTable

FISH_AT_LENGTH = "the fish at length"
ONE_FISH = "each fish's length"
# Columns that describe a fish, and so cannot be a count under an unfamiliar heading.
_OF_A_FISH = {"id", "fish", "fish id", "weight", "age", "trip", "haul", "sample", "maturity"}
_OF_A_FISH |= {"peso", "edad", "lance", "muestra", "madurez", "poids", "idade", "amostra"}
_SAMPLE_SIZE = NAMES["sample_size"].all | {"n"}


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


def find_layout(table: UserTable, settings: LengthTable, needs_years: bool) -> Layout:
    """Its fleet, sex and other groups must have their roles already."""
    year = roles.key_column(table, "year")
    length, upper = length_columns(table)
    rest = [n for n in table.free() if not _is_label(table, n)]
    across = year is None and read_years([table.headings[n] for n in rest]).are_calendar_years
    if settings.layout == "fish" and across and length is None:
        table.assign(rest, ONE_FISH)
        return Layout("fish", None, None, rest)
    lengths_down = length is not None and (year is not None or not (needs_years or across))
    if settings.layout in ("long", "fish") or (lengths_down and not settings.layout):
        required = {"length": length, "year": year} if needs_years else {"length": length}
        for role, column in required.items():
            if column is None:
                raise table.heading_error(f"no column is headed `{role}`; set `columns.{role}`")
        return _lengths_down(table, settings, Layout("long", year, length, [], upper))
    if across and length is None and rest == table.free():
        raise table.heading_error(
            "every column is headed by a year. If each cell is one fish's length, set `layout: "
            "fish`; otherwise add a column headed `length`"
        )
    keys = [column for column in (year, length) if column is not None] or table.free()
    if not keys:
        raise table.heading_error("there are no columns of catch")
    return _wide(table, settings, Layout("", year, length, [], upper), keys[0])


def wanted_fish(settings: LengthTable) -> Wanted:
    is_whole_catch = getattr(settings, "values", None) == "numbers" and hasattr(settings, "unit")
    return Wanted(
        name=FISH_AT_LENGTH,
        vocabulary="count",
        subjects=("catch", "landings", "discards"),
        measures=("number",) if is_whole_catch else ("number", "share"),
        demand="`values` says numbers" if is_whole_catch else "",
        adds_up=True,
        needs_known_heading=True,
    )


def length_columns(table: UserTable) -> tuple[int | None, int | None]:
    stems = {n: headings.stem(table.headings[n]) for n in table.free()}
    lower = [n for n, stem in stems.items() if headings.LOWER.fullmatch(stem)]
    upper = [n for n, stem in stems.items() if headings.UPPER.fullmatch(stem)]
    length = roles.key_column(table, "length")
    if len(lower) == len(upper) == 1 and length in (None, *lower) and not table.given("length"):
        table.assign(lower, "the length")
        table.assign(upper, "the upper edge")
        return lower[0], upper[0]
    return length, None


def _is_label(table: UserTable, column: int) -> bool:
    heading = table.heading(column)
    if not heading or any(map(str.isdigit, heading)):
        return False
    return bool(label_kind(table, column)) or not table.is_numeric(column)


def describes_a_fish(table: UserTable, column: int) -> bool:
    """Whether a column holds labels or traits, and so cannot be a count."""
    return _is_label(table, column) or headings.stem(table.headings[column]) in _OF_A_FISH


def _lengths_down(table: UserTable, settings: LengthTable, layout: Layout) -> Layout:
    year = layout.year
    length = layout.length
    if settings.layout == "fish":
        counts = NAMES["count"].all - {"value"}
        for column in table.free():
            if headings.stem(table.headings[column]) in counts and table.is_numeric(column):
                text = f"each row was read as one fish, whatever its {table.heading(column)}"
                table.warn(f"{text}; if that is a count, remove the setting layout")
        return Layout("fish", year, length, [])
    wanted = wanted_fish(settings)
    if values := roles.find_value_columns(table, wanted):
        size = roles.key_column(table, "sample_size", _SAMPLE_SIZE - {"n"})
        return Layout("long", year, length, values, layout.upper, size)
    others = [column for column in table.free() if not _is_label(table, column)]
    described = all(describes_a_fish(table, column) for column in others)
    keys = [column for column in (year, length) if column is not None]
    # Rows that repeat only from one sex or gear to the next may well be bins.
    if any(table.meaning(column).measure == "weight" for column in others):
        keys = table.others(others)
    repeats = pd.DataFrame(table.codes[:, keys]).duplicated().any() or len(table.headings) == 1
    if described and repeats and not settings.layout:
        return Layout("fish", year, length, [])
    counts = NAMES["count"].all
    for column in others:
        if headings.stem(table.headings[column]) in counts:
            raise table.heading_error(str(roles.objection(table, column, wanted)))
    raise table.heading_error(
        "no column is recognised as the number of fish. Set `columns.value` to its heading, or to "
        "a list of those to add up; or set `layout: fish` if each row is one measured fish"
    )


def _wide(table: UserTable, settings: LengthTable, layout: Layout, key: int) -> Layout:
    size = roles.key_column(table, "sample_size", _SAMPLE_SIZE) if layout.length is None else None
    values = [n for n in table.free() if n != key and not _is_label(table, n)]
    titles = [table.headings[n] for n in values]
    name: str | None = settings.layout
    if name is None and (layout.year, layout.length) != (None, None):
        name = "years-as-rows" if layout.year is not None else "years-as-columns"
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
                "`sum_over` or `where`; otherwise in `ignore`"
            )
    table.settle()
    if not values:
        raise table.heading_error("there are no columns of catch")
    table.assign([key], "the year" if by_rows else "the length")
    table.assign(values, FISH_AT_LENGTH)
    roles.require_measure(table, values, wanted_fish(settings))
    if by_rows:
        return Layout(name, key, None, values, sample_size=size)
    return Layout(name, None, key, values, layout.upper)
