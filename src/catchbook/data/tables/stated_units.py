"""Units that a table states, in a heading, a column or a title, against the declared ones."""

import re

import numpy as np

from catchbook import units
from catchbook.data.files.cells import Cell, shown
from catchbook.data.tables import headings
from catchbook.data.tables.meanings import meaning_of
from catchbook.data.tables.unit_spellings import is_understood, stated_amount, stated_length
from catchbook.data.tables.user_table import UserTable

__all__ = ["IN_WORDS", "measure_of_unit", "require_unit", "stated_amount"]

IN_WORDS = {
    "weight": "weight",
    "number": "numbers of fish",
    "share": "a rate or a percentage",
    "length": "lengths",
    "money": "money",
    "logarithm": "logarithms",
}


def measure_of_unit(unit: str) -> str:
    if unit in units.FILE_LENGTH:
        return "length"
    return "number" if unit in units.NUMBER else "weight"


def require_unit(table: UserTable, columns: list[int], declared: str | None, setting: str) -> None:
    """Refuse a heading or a unit column that contradicts `declared`, and warn of a doubtful one."""
    if declared is None:
        return
    says = f"but `{setting}` says {declared}"
    for column in columns:
        heading = table.heading_with_unit(column)
        if other := _other_unit(heading, declared):
            table.complain_of_headings(f"column {heading} is in {other}, {says}")
        elif not is_understood(headings.bracketed(heading)):
            table.warn(
                f"column {heading} states a unit that is not known; it was read as {declared}"
            )
    for column in table.others(columns):
        if table.meaning(column).label == "unit" and table.roles.get(column) in (None, _UNIT):
            _require_unit_of_rows(table, column, declared, says)
    for remark in table.remarks:
        if other := _other_unit(remark, declared) or _other_measure_in_title(remark, declared):
            table.warn(f"“{shown(remark)[:80]}” speaks of {other}, {says}".replace("`", ""))


_UNIT = "the unit"


def _require_unit_of_rows(table: UserTable, column: int, declared: str, says: str) -> None:
    cells, positions = table.distinct(column)
    wrong = [bool(_other_unit(cell, declared) or _other_measure(cell, declared)) for cell in cells]
    table.refuse(np.array(wrong)[positions], [column], f"this is another unit, {says}")
    if all(is_understood(shown(cell)) for cell in cells):
        table.assign([column], _UNIT)
    else:
        table.warn(f"column {table.heading(column)} holds a unit that is not known")


def _other_unit(cell: Cell, declared: str) -> str | None:
    """The unit that the cell states, if it is of the declared one's kind but not that one."""
    if declared in units.FILE_LENGTH:
        return stated if (stated := stated_length(cell)) != declared else None
    stated = stated_amount(cell)
    if stated is None:
        return None
    bare_factor = declared.startswith(f"{stated[:-1]} ")
    megatonnes = declared == "million t" and re.search(r"(?<![A-Za-z])Mt\b", shown(cell))
    return None if stated == declared or bare_factor or megatonnes else stated


def _other_measure(cell: Cell, declared: str) -> str | None:
    """A table of lengths has two units, so neither is held to the other's column or title."""
    wanted = measure_of_unit(declared)
    stated = meaning_of(shown(cell)).measure
    is_other = stated not in (None, wanted) and "length" not in (wanted, stated)
    return IN_WORDS[stated] if stated and is_other else None


def _other_measure_in_title(cell: Cell, declared: str) -> str | None:
    is_of_lengths = meaning_of(shown(cell)).measure == "length" and declared in ("g", "kg")
    other = _other_measure(cell, declared)
    if other == IN_WORDS["number"]:
        return other
    return IN_WORDS["length"] if is_of_lengths else None
