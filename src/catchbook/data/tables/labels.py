"""Columns that no reader asked for. Those that tell rows apart may not be passed over."""

import re

import numpy as np
import pandas as pd

from catchbook.data.files.cells import is_missing, shown
from catchbook.data.tables import headings
from catchbook.data.tables.meanings import meaning_of, sex_named
from catchbook.data.tables.user_table import IGNORED, UserTable
from catchbook.data.tables.vocabulary import FEMALE, MALE
from catchbook.wording import listed

_UNKNOWN = "unknown"
# Rows that differ in these are never of one kind, even where each is a single fish.
_NEVER_POOLED = ("species", "length_type", "unit", "category", "survey")
# Where each row is a whole year's, these make one series of two.
_NEVER_SPLICED = (*_NEVER_POOLED, "fleet", "sex")
_CODE = re.compile(r"\d{1,3}")


def label_kind(table: UserTable, column: int) -> str | None:
    """What kind of labels a column holds, if they are labels and not amounts."""
    meaning = table.meaning(column)
    cells = [cell for cell in table.distinct(column)[0] if not is_missing(cell)]
    if not cells:
        return meaning.label if meaning.is_only_a_label and meaning.label != "survey" else None
    if not table.is_numeric(column):
        # A column of landings that is full of faults is still the landings.
        has_digits = all(any(map(str.isdigit, shown(cell))) for cell in cells)
        is_amount = has_digits and not meaning.label and (meaning.subject or meaning.measure)
        return None if is_amount else meaning.label or _UNKNOWN
    if not meaning.is_only_a_label or meaning.label == "category":
        return None
    if meaning.label in ("sex", "season", "month"):
        return meaning.label
    # Under "Survey" or "Fishery" may stand its number, or its own series.
    if meaning.subject == "index":
        return None
    are_codes = meaning.label != "survey" or all(_CODE.fullmatch(shown(cell)) for cell in cells)
    has_other_series = sum(map(table.is_numeric, table.others([column]))) > 1  # one is the years
    recur = 2 * len(cells) <= len(table.lines)
    return meaning.label if are_codes and has_other_series and recur else None


def account_for_the_rest(
    table: UserTable, years: np.ndarray | None, subject: str = "", pooled: bool = False
) -> None:
    """Refuse labels that would be merged, and mark every other column as ignored.

    `years` has each row's. Rows are `pooled` if a year is meant to have many, such as its fish.
    """
    for column in table.unassigned():
        kind = label_kind(table, column)
        names = _names_in(table, column, kind) if kind else []
        is_chosen = column not in table.free()
        is_remark = table.meaning(column).subject == "remark"
        if kind and len(names) > 1 and not (is_chosen or is_remark):
            _judge_mixture(table, column, kind, names, years, pooled)
        elif len(names) == 1 and not (is_chosen or is_remark):
            _judge_the_only_label(table, column, kind, names[0], subject)
        table.assign([column], "the choice of rows" if is_chosen else IGNORED)
    table.settle()


def _names_in(table: UserTable, column: int, kind: str) -> list[str]:
    texts = [headings.plain(cell) for cell in table.distinct(column)[0] if not is_missing(cell)]
    if kind == "sex":
        texts = [sex_named(headings.simplified(text)) or text for text in texts]
    elif kind == "length_type":
        texts = [headings.length_type(text) or text for text in texts]
    return list(dict.fromkeys(texts))


def _judge_mixture(
    table: UserTable,
    column: int,
    kind: str,
    names: list[str],
    years: np.ndarray | None,
    pooled: bool,
) -> None:
    heading = table.heading(column)
    subjects = {meaning_of(name).subject for name in names}
    mixes_fates = "discards" in subjects and len(subjects) > 1 and kind == _UNKNOWN
    if mixes_fates or kind in (_NEVER_POOLED if pooled else _NEVER_SPLICED):
        table.complain_of_headings(
            f"column {heading} has {listed(names)}; {_remedy(table, kind, heading)}"
        )
    elif not pooled and kind != "month" and _changes_with_the_years(table, column, years):
        table.warn(
            f"column {heading} has {listed(names)} in different years, which were read as one "
            "series. Part them with the setting where, or confirm it with the setting ignore"
        )


def _remedy(table: UserTable, kind: str, heading: str) -> str:
    if kind == "length_type":
        return (
            "these cannot be pooled. Part the rows with `where`, and give those of another type "
            "a `length_conversion`"
        )
    if kind == "unit":
        return "give every row the same unit, or choose those of one with `where`"
    can_add = hasattr(table.settings, "sum_over")
    joining = f"`sum_over: [{heading}]`" if can_add else f"`ignore: [{heading}]`"
    takes_sexes = kind == "sex" and hasattr(table.settings, "sex_column")
    by_sex = "name it in `sex_column`, " if takes_sexes else ""
    return f"{by_sex}choose one with `where`, or take them as one with {joining}"


def _changes_with_the_years(table: UserTable, column: int, years: np.ndarray | None) -> bool:
    """In a few blocks of years, as a change of method does and a running remark does not."""
    if years is None:
        return False
    by_year = pd.Series(table.groups(column)).groupby(years)
    if (by_year.nunique() > 1).any():
        return False
    labels = by_year.first()
    return bool((labels != "").all() and 2 * labels.nunique() <= len(labels))


def _judge_the_only_label(
    table: UserTable, column: int, kind: str | None, name: str, subject: str
) -> None:
    heading = table.heading(column)
    said = meaning_of(name).subject
    if kind == "sex" and name in (FEMALE, MALE) and subject in ("count", "landings"):
        table.warn(
            f"every row is of {name}s, but they stand for both sexes. If that is meant, choose "
            "them with the setting where"
        )
    elif said == "discards" and subject == "count":
        table.warn(
            f"column {heading} says that these fish were discarded, but they stand for the whole "
            "catch. If that is meant, choose them with the setting where"
        )
    elif {said, subject} == {"landings", "discards"}:
        cause = f"column {heading} says that these are {said}, not {subject}"
        table.complain_of_headings(f"{cause}; if they are meant, choose them with `where`")
