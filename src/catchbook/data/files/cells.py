"""Cells, and numbers as people write them: decimal commas, thousands marks, percentages, NA."""

import math
import re
from collections.abc import Iterable

Cell = str | float
"""A float is a number that a workbook stored as one, so it has no decimal mark to doubt."""

UNCOMPUTED = "#FORMULA!"
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-Ü/0_]{2,}[!?]|#N/[ADB]|#NV|#{3,}|Err:\d+")
_MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "<na>", "-", "–", "—", "."}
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


def shown(cell: Cell) -> str:
    """A cell as its owner sees it: a workbook's 1975.0 is 1975."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def spreadsheet_fault(text: str) -> str | None:
    if text == UNCOMPUTED:
        return "this formula was never computed; open the file in a spreadsheet program and save it"
    if _ERROR.fullmatch(text):
        return f"{text!r} is not a number but a spreadsheet error; mend its formula"
    return None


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


class CellReader:
    """Reads numbers under the decimal mark that is declared, or that a file's cells prove."""

    def __init__(self, cells: Iterable[Cell], decimal: str | None, delimiter: str | None) -> None:
        self.decimal = decimal or evident_decimal(cells)
        self.delimiter = delimiter

    def number(self, cell: Cell, gaps: bool) -> float:
        """The cell's value, NaN if it is missing. A ValueError says why it is neither."""
        if is_missing(cell) or (gaps and shown(cell).upper() == "#N/A"):
            return math.nan
        value = parse_number(cell, self.decimal or ".")
        if value is None:
            mark = f" with {self.decimal!r} as the decimal mark" if is_number(cell) else ""
            text = shown(cell)[:60]
            raise ValueError(spreadsheet_fault(text) or f"{text!r} is not a number{mark}")
        # Between commas, 1.234 is a decimal; anywhere else it may be a thousand.
        if self.decimal is None and (self.delimiter != "," or "," in shown(cell)):
            other = parse_number(cell, ",")
            if other not in (None, value):
                cause = f"{cell} could be {value:.10g} or {other:.10g}"
                raise ValueError(f"{cause}; set `decimal` to the file's decimal mark, '.' or ','")
        return value
