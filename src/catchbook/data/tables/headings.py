"""Headings and labels as plain words, whatever their case, accents and units."""

import re
import unicodedata
from collections.abc import Iterable

from catchbook.data.files.cells import Cell, shown
from catchbook.data.tables.vocabulary import LENGTH_TYPES, PERCENT

_EDGE = r"((length|len|l|size|bin|class) ?)?({})( ?(length|len|edge|limit|bound|bin))?"
LOWER = re.compile(_EDGE.format("lower|low|lo|from|min|start|lwr"))
UPPER = re.compile(_EDGE.format("upper|high|hi|to|max|end|upr"))

_TOTALS = re.compile(
    r"(\d+ )*(grand |sub ?)?"
    r"(totals?|totales|totale|totaux|totais|totaal|gesamt|sum|suma|soma|somme|summe|all)"
    r"( general| geral| years| lengths| ages| \d+)?"
)
_ROW_NAMES = re.compile(r"|x|1|unnamed 0|row|row ?names?")
_UNIT_AT_END = re.compile(
    r"(.*?)( (in|of|x|en|em|[cmk]?[mgt]|kgs|lbs?|pounds|inch(es)?|metric|ton(ne)?s?|toneladas|tm"
    r"|thousands?|miles|milliers|milhares|[mb]illions?|millones|milhoes|x?1?000s?))+"
)


def simplified(cell: Cell) -> str:
    text = unicodedata.normalize("NFKD", shown(cell).casefold())
    letters = "".join(char for char in text if not unicodedata.combining(char))
    return re.sub(r"[\W_]+", " ", letters).strip()


def words(cell: Cell) -> set[str]:
    return set(simplified(cell).split())


def plain(cell: Cell) -> str:
    """The text, whatever its case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", shown(cell)).casefold().split())


def same_text(first: Cell, second: Cell) -> bool:
    return plain(first) == plain(second)


def is_among(cell: Cell, names: Iterable[Cell]) -> bool:
    return any(same_text(cell, name) for name in names)


def stem(heading: Cell) -> str:
    """The heading without its unit: "Length (cm)" and "length_cm" are both "length"."""
    text = simplified(re.sub(r"\(.*\)|\[.*\]", "", shown(heading)))
    return match[1] if (match := _UNIT_AT_END.fullmatch(text)) else text


def bracketed(cell: Cell) -> str:
    return " ".join(re.findall(r"[(\[](.*?)[)\]]", shown(cell)))


def length_type(heading: Cell) -> str | None:
    return next((kind for kind, marks in LENGTH_TYPES.items() if marks & words(heading)), None)


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTALS.fullmatch(stem(cell)))


def is_row_names(heading: Cell) -> bool:
    return bool(_ROW_NAMES.fullmatch(simplified(heading))) and not shown(heading).isdigit()


def is_percentage(cell: Cell) -> bool:
    return "%" in shown(cell) or bool(words(cell) & PERCENT)
