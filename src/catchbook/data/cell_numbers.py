"""Numbers as people write them: decimal commas, thousands separators, percentages, NA."""

import math
import re
from collections.abc import Iterable

from catchbook.data.sheets import Cell

_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "nd",
    "#n/a",
    "<na>",
    "-",
    "–",
    "—",
    ".",
}
_SPACES = " '’_\u00a0\u202f\u2009"


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    mark = f"[{thousands}{_SPACES}]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{mark}\d{{2,3}})*{mark}\d{{3}})"
    point = f"[{decimal}]"
    return re.compile(rf"[-+]?(?:{whole}(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("", "", f",{_SPACES}"),
    ",": str.maketrans(",", ".", f".{_SPACES}"),
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def parse_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value under a decimal mark, or None if it is not a finite number."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    text = cell.replace("−", "-").removesuffix("%").rstrip()
    if not _GRAMMARS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_TO_PYTHON[decimal])) / (100 if cell.endswith("%") else 1)
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def evident_decimal(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that the cells prove, by being numbers under only one of the two."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            readable = [mark for mark in votes if parse_number(cell, mark) is not None]
            if len(readable) == 1:
                votes[readable[0]] += 1
                if votes[readable[0]] > 1000:
                    break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
