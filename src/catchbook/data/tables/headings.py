"""What column headings mean, whatever their case, accents and units."""

import re
import unicodedata
from collections.abc import Iterable

from catchbook.data.files.cells import Cell, shown

ROLES = {
    "year": {"year", "years", "yr", "ano", "anio", "annee", "jahr", "fishing year"},
    "length": {
        *("length", "lengths", "len", "size", "bin", "length bin", "length class", "size class"),
        *("lngt", "lngtclass", "fork length", "total length", "fl", "tl", "talla", "longitud"),
        *("taille", "longueur", "comprimento", "midpoint", "lower edge"),
    },
    "age": {"age", "ages", "age group", "age class", "true age", "edad", "alter", "idade"},
    "sample_size": {
        *("sample size", "samplesize", "effective sample size", "input sample size", "ess"),
        *("neff", "n eff", "nsamp", "n samp", "samples"),
    },
    "weight": {"weight", "mean weight", "wt", "value", "peso", "poids"},
    "fleet": {"fleet", "gear", "flota"},
    "catch": {
        *("catch", "count", "counts", "number", "numbers", "n", "freq", "frequency", "value"),
        *("proportion", "prop", "percent", "catch numbers", "catch n", "frecuencia", "numero"),
    },
    "index": {"index", "value", "biomass", "abundance", "cpue", "estimate", "indice"},
    "landings": {"landings", "landed", "catch", "weight", "yield", "desembarque"},
}
# Headings that take a role only where no column has one of the above.
ALSO = {
    "year": {"date", "sampling date", "sample date", "fecha", "season", "fishing season"},
    "length": {"standard length", "sl"},
    "landings": {"quantity", "tonnes", "tonnage", "volume", "live weight", "landed weight"},
}
SEXES = {"m", "f", "u", "male", "female", "males", "females", "unsexed", "unknown", "juvenile"}
SEXES |= {"juveniles", "immature", "undetermined", "indeterminate", "machos", "hembras"}
_EDGE = r"((length|len|l|size|bin|class) ?)?({})( ?(length|len|edge|limit|bound|bin))?"
LOWER = re.compile(_EDGE.format("lower|low|lo|from|min|start|lwr"))
UPPER = re.compile(_EDGE.format("upper|high|hi|to|max|end|upr"))

_TOTALS = re.compile(
    r"(\d+ )*(grand |sub ?)?(totals?|totales|totale|totaal|gesamt|sum|suma|somme|summe|all)"
    r"( general| years| lengths| ages| \d+)?"
)
_ROW_NAMES = re.compile(r"|x|1|unnamed 0|row|row ?names?")
_UNIT_AT_END = re.compile(
    r"(.*?)( (in|of|x|[cmk]?[mgt]|kgs|lbs?|pounds|inch(es)?|metric|ton(ne)?s?|thousands?"
    r"|[mb]illions?|x?1?000s?))+"
)
_LENGTH_TYPES = {
    "fork": {"fork", "fl", "horquilla", "fourche"},
    "total": {"total", "totale", "tl"},
    "standard": {"standard", "sl", "estandar"},
}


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


def length_type(heading: Cell) -> str | None:
    return next((kind for kind, marks in _LENGTH_TYPES.items() if marks & words(heading)), None)


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTALS.fullmatch(stem(cell)))


def is_row_names(heading: Cell) -> bool:
    return bool(_ROW_NAMES.fullmatch(simplified(heading))) and not shown(heading).isdigit()
