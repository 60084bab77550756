"""The one step that gives a table's columns their roles.

A reader says what it wants. Each column is matched to that by what its heading says it holds, or
by the setting `columns`. No column gets two roles, and `labels.account_for_the_rest` sees to
those that are left.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from catchbook.data.files.cells import is_missing, shown
from catchbook.data.tables import headings
from catchbook.data.tables.labels import label_kind
from catchbook.data.tables.meanings import DESCRIBING
from catchbook.data.tables.stated_units import IN_WORDS
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.vocabulary import NAMES
from catchbook.data.tables.year_labels import read_years
from catchbook.wording import listed

PARTS = "parts to add up"
SEX = "the sex"
_SUBJECTS_IN_WORDS = {"length": "lengths", "index": "an index", "description": "something else"}


@dataclass(frozen=True)
class Wanted:
    """The values that a setting asks of a table."""

    name: str
    """For the user, such as "the landings"."""
    vocabulary: str
    """Its key in `vocabulary.NAMES`."""
    subjects: tuple[str, ...]
    """What a heading may say that they are of, the nearest first. It may also say nothing."""
    measures: tuple[str, ...]
    """How it may say that they are measured."""
    demand: str = ""
    """The setting that asks for that measure, as in "`landings.unit` says t"."""
    adds_up: bool = False
    """Whether several columns, such as one for each sex, may hold parts of them."""
    needs_known_heading: bool = False
    """Where a table may rightly have no such column, none is chosen for want of another."""
    takes_errors: bool = False
    """Whether they are themselves standard deviations."""
    remedy_for_a_share: str = ""


def key_column(table: UserTable, role: str, names: Collection[str] = ()) -> int | None:
    """The one column of a role such as year, age or fleet. `names` replace its usual headings."""
    described = f"the {role.replace('_', ' ')}"
    if taken := table.columns_read_as(described):
        return taken[0]
    matches = table.given(role)
    if matches is None:
        matches = _recognised_key(table, role, names)
    if len(matches) > 1:
        choices = listed(map(table.heading, matches))
        raise table.heading_error(f"{choices} could each be {described}; set `columns.{role}`")
    table.assign(matches, described)
    return matches[0] if matches else None


def _recognised_key(table: UserTable, role: str, names: Collection[str]) -> list[int]:
    # Rows may be chosen by their year or fleet, but a column named for a role has no other.
    columns = table.unassigned()
    if role != "fleet" and role != "year":
        columns = table.free()
    usual, others = (names, frozenset()) if names else NAMES[role]
    if matches := _headed(table, columns, usual):
        return matches
    matches = _headed(table, [n for n in columns if not table.is_summed(n)], others)
    if role == "sample_size" and not _headed(table, columns, NAMES["count"].all):
        return []  # in a long table, fish measured with no other count beside them are the count
    if role == "year":
        return [n for n in matches if _holds_years(table, n)][:1]
    return matches


def summed_columns(table: UserTable, names: Sequence[str]) -> list[int]:
    """Those of `sum_over`. One that is the fleet keeps that role."""
    columns = [table.named(name) for name in names]
    table.assign([n for n in columns if n not in table.roles], PARTS)
    return columns


def value_columns(table: UserTable, wanted: Wanted) -> list[int]:
    """Those that the settings name, or else the only ones that can be meant."""
    matches = find_value_columns(table, wanted)
    if not matches:
        raise _no_column(table, wanted)
    return matches


def find_value_columns(table: UserTable, wanted: Wanted) -> list[int]:
    """As `value_columns`, but with none where the table has no such column."""
    given = table.given("value")
    matches = _as_given(table, given, wanted) if given else _recognised(table, wanted)
    if len(matches) > 1:
        table.note(f"columns {listed(map(table.heading, matches))} were added up")
    table.assign(matches, wanted.name, replacing=PARTS)
    return matches


def _as_given(table: UserTable, given: list[int], wanted: Wanted) -> list[int]:
    """The user may know better than a heading what it is of, but not how it is measured."""
    if len(given) > 1 and not wanted.adds_up:
        raise table.heading_error(f"`columns.value` should name one column for {wanted.name}")
    if len(given) > 1 and (totals := [n for n in given if headings.is_total(table.headings[n])]):
        total = table.heading(totals[0])
        raise table.heading_error(f"`columns.value` would add {total} to its own parts")
    for column in given:
        if cause := _wrong_measure(table, column, wanted):
            raise table.heading_error(cause)
    return given


def _recognised(table: UserTable, wanted: Wanted) -> list[int]:
    errors = [n for n in table.free() if table.meaning(n).subject == "standard_error"]
    if wanted.takes_errors and len(errors) == 1:
        return errors
    amounts = amount_columns(table)
    suitable = [n for n in amounts if not objection(table, n, wanted)]
    for names in NAMES[wanted.vocabulary]:
        if matches := _headed(table, suitable, names):
            return [_the_only(table, matches, suitable, wanted)]
    if wanted.adds_up and (sexes := _one_for_each_sex(table, amounts, wanted)):
        return sexes
    if wanted.needs_known_heading:
        return []
    # A heading that says nothing might be the very thing, so it is a rival to any other.
    nearest = [n for n in suitable if table.meaning(n).subject in (wanted.subjects[0], None)]
    if len(matches := nearest or suitable) == 1:
        table.note(f"column {table.heading(matches[0])} was read as {wanted.name}")
        return matches
    return []


def amount_columns(table: UserTable) -> list[int]:
    """The free columns that could hold a series: no labels, errors, effort or remarks."""
    return [
        column
        for column in table.free()
        if not label_kind(table, column) and table.meaning(column).subject not in DESCRIBING
    ]


def _the_only(table: UserTable, matches: list[int], suitable: list[int], wanted: Wanted) -> int:
    if len(matches) > 1:
        choices = listed(map(table.heading, matches))
        raise table.heading_error(f"{choices} could each be {wanted.name}; set `columns.value`")
    subject = table.meaning(matches[0]).subject
    parts = [n for n in suitable if n != matches[0] and table.meaning(n).subject == subject]
    if wanted.adds_up and subject in ("landings", "discards") and parts:
        table.warn(
            f"{table.heading(matches[0])} alone was read as {wanted.name}, without "
            f"{listed(map(table.heading, parts))}. Settle this with the setting columns.value"
        )
    return matches[0]


def _one_for_each_sex(table: UserTable, amounts: list[int], wanted: Wanted) -> list[int]:
    """Any other column beside them may be more fish, such as those that could not be sexed."""
    summed = [n for n in table.others(()) if table.is_summed(n) and table.is_numeric(n)]
    sexes = [n for n in sorted({*amounts, *summed}) if table.meaning(n).sex]
    if len(sexes) < 2:
        return []
    for column in sexes:
        if cause := _wrong_measure(table, column, wanted):
            raise table.heading_error(cause)
    rest = [n for n in amounts if n not in sexes and not objection(table, n, wanted)]
    totals = [n for n in rest if headings.is_total(table.headings[n])]
    names = [table.meaning(n).sex for n in sexes]
    if rest != totals or names.count("female") > 1 or names.count("male") > 1:
        choices = listed(map(table.heading, sorted({*sexes, *rest} - {*totals})), 12)
        raise table.heading_error(
            f"which of {choices} add up to {wanted.name}? List them in `columns.value`"
        )
    for total in totals:
        stated = np.nansum(table.numbers([total], gaps=True))
        added = np.nansum(table.numbers(sexes, gaps=True))
        if not np.isclose(stated, added, rtol=0.01):
            raise table.heading_error(
                f"column {table.heading(total)} has {stated:,.10g}, but the sexes add up to "
                f"{added:,.10g}. Name it or them in `columns.value`"
            )
    return sexes


def objection(table: UserTable, column: int, wanted: Wanted) -> str | None:
    """Why a column's heading says that it is not what is wanted."""
    meaning = table.meaning(column)
    is_a_sex = wanted.adds_up and meaning.sex  # M is then males, and no mortality
    if meaning.subject in (None, *wanted.subjects) or is_a_sex:
        return _wrong_measure(table, column, wanted)
    subject = _SUBJECTS_IN_WORDS.get(str(meaning.subject), str(meaning.subject).replace("_", " "))
    return (
        f"column {table.heading(column)} holds {subject}, not {wanted.name}. Name the right "
        "column in `columns.value`"
    )


def _wrong_measure(table: UserTable, column: int, wanted: Wanted) -> str | None:
    measure = measure_of(table, column)
    if measure is None or measure in wanted.measures:
        return None
    verb = "is in" if measure in ("weight", "number") else "holds"
    said = f"column {table.heading_with_unit(column)} {verb} {IN_WORDS[measure]}"
    asked = f"but {wanted.demand}" if wanted.demand else f"not {wanted.name}"
    if measure == "share" and wanted.remedy_for_a_share:
        return f"{said}, {asked}. {wanted.remedy_for_a_share}"
    if measure == "logarithm":
        return f"{said}; give {wanted.name} on the natural scale"
    correct = "correct that setting, or " if wanted.demand and measure != "money" else ""
    return f"{said}, {asked}; {correct}name another column in `columns.value`"


def measure_of(table: UserTable, column: int) -> str | None:
    """By its heading, or by percent signs in its cells."""
    cells = [shown(cell) for cell in table.distinct(column)[0] if not is_missing(cell)]
    if cells and all(cell.endswith("%") for cell in cells):
        return "share"
    return table.meaning(column).measure


def require_measure(table: UserTable, columns: Sequence[int], wanted: Wanted) -> None:
    """Of columns that are headed by ages, bins or years, and perhaps by a unit."""
    for column in columns:
        measure = measure_of(table, column)
        if measure != "length" and (cause := _wrong_measure(table, column, wanted)):
            raise table.heading_error(cause)


def _no_column(table: UserTable, wanted: Wanted) -> Exception:
    amounts = amount_columns(table) or [n for n in table.free() if table.is_numeric(n)]
    suitable = [n for n in amounts if not objection(table, n, wanted)]
    if amounts and not suitable:
        nearest = min(amounts, key=lambda n: table.meaning(n).subject != wanted.subjects[0])
        return table.heading_error(str(objection(table, nearest, wanted)))
    choices = f" to one of {listed(map(table.heading, suitable))}" if suitable else ""
    adding = ", or to a list of those to add up" if wanted.adds_up and suitable else ""
    cause = f"which column holds {wanted.name}? Set `columns.value`{choices}{adding}"
    return table.heading_error(cause)


def _headed(table: UserTable, columns: Sequence[int], names: Collection[str]) -> list[int]:
    return [column for column in columns if headings.stem(table.headings[column]) in names]


def _holds_years(table: UserTable, column: int) -> bool:
    """Or is plainly meant to, so that its faults are reported as its own."""
    cells = [cell for cell in table.distinct(column)[0] if cell != ""]
    is_date = table.meaning(column).label == "month" and not table.is_numeric(column)
    is_a_count = table.is_numeric(column) and headings.stem(table.headings[column]) == "data"
    return is_date or read_years(cells, short=not is_a_count).are_calendar_years
