"""Which column holds an index's yearly error, and that error as a CV."""

import numpy as np

from catchbook.data.tables import headings
from catchbook.data.tables.meanings import ERRORS
from catchbook.data.tables.roles import amount_columns
from catchbook.data.tables.user_table import UserTable
from catchbook.wording import listed

_LARGEST_CV = 3
_IN_WORDS = {"cv": "cv", "log_error": "log-scale error", "standard_error": "standard error"}


def read_cv(table: UserTable, value: int, values: np.ndarray) -> np.ndarray:
    """NaN where the table has none. `value` is the index's column."""
    error_column = _error_column(table, value)
    if error_column is None:
        return np.full(values.size, np.nan)
    kind, column = error_column
    table.assign([column], f"the {_IN_WORDS[kind]} of {table.heading(value)}")
    errors = table.shares(column)
    if not np.isnan(errors).all():
        is_lacking = ~np.isnan(values) & ~(errors > 0)
        table.refuse(is_lacking, [column], f"a {_IN_WORDS[kind]} should be above 0")
    if kind == "standard_error":
        errors = errors / np.where(values > 0, values, np.nan)
        too_large = f"this is over {_LARGEST_CV} times the index; is it a variance?"
    else:
        too_large = f"a {_IN_WORDS[kind]} should be a fraction, such as 0.2"
    table.refuse(errors > _LARGEST_CV, [column], too_large)
    if kind == "log_error":
        return np.sqrt(np.expm1(errors.clip(max=_LARGEST_CV) ** 2))  # the lognormal's CV
    return errors


def _error_column(table: UserTable, value: int) -> tuple[str, int] | None:
    given = {kind: table.given(kind) for kind in ERRORS}
    if len(named := [(kind, columns[0]) for kind, columns in given.items() if columns]) > 1:
        raise table.heading_error("`columns` should name only one kind of error")
    if any(columns is not None for columns in given.values()):
        return named[0] if named else None
    series = sorted({value, *filter(lambda n: _is_series(table, n), amount_columns(table))})
    for kind in ("cv", "log_error"):
        if (column := _belonging_to(table, value, series, kind)) is not None:
            return kind, column
    # Some programs' SE is of the index, and others' of its logarithm.
    if plain := _of_kind(table, "standard_error"):
        table.warn(
            f"column {listed(map(table.heading, plain))} was not used, as it could be on the "
            "index's scale or its logarithm's. Name it in the setting columns, as standard_error "
            "or log_error, or else in ignore"
        )
    return None


def _is_series(table: UserTable, column: int) -> bool:
    is_count = headings.stem(table.headings[column]) == "n"
    return table.is_numeric(column) and table.meaning(column).measure != "money" and not is_count


def _of_kind(table: UserTable, kind: str) -> list[int]:
    return [column for column in table.free() if table.meaning(column).subject == kind]


def _belonging_to(table: UserTable, value: int, series: list[int], kind: str) -> int | None:
    """By its name, or else by standing after the series."""
    candidates = _of_kind(table, kind)
    name = _IN_WORDS[kind]

    def named_after(column: int) -> list[int]:
        heading_words = {
            w for w in headings.stem(table.headings[column]).split() if not w.isdigit()
        }
        heading_words = (heading_words | headings.words(table.headings[column])) - {"cv"}
        shared = {
            n: len(heading_words & set(headings.stem(table.headings[n]).split())) for n in series
        }
        return [n for n in series if shared[n] == max(shared.values()) > 0]

    matches = [n for n in candidates if named_after(n) == [value]]
    unnamed = [n for n in candidates if len(named_after(n)) != 1]
    if not matches and unnamed:
        matches = [n for n in unnamed if _follows(table, n, value, series)]
    if len(matches) > 1 or (unnamed and not matches):
        raise table.heading_error(
            f"is {listed(map(table.heading, matches or unnamed))} the {name} of "
            f"{table.heading(value)}? Set `columns.{kind}` to its {name}'s heading, or to null if "
            "it has none"
        )
    return matches[0] if matches else None


def _follows(table: UserTable, error: int, value: int, series: list[int]) -> bool:
    """Whether no other index could claim this error first. Landings between them do not."""
    removals = ("landings", "catch", "discards")
    rivals = [
        column
        for column in series
        if column != value
        and table.meaning(column).subject not in removals
        and headings.stem(table.headings[column]) != "weight"
    ]
    if not rivals:
        return True
    between = [column for column in rivals if value < column < error]
    is_chosen = bool(table.given("value"))
    return error > value and not (between and is_chosen)
