"""What column headings mean, whatever their case, accents and units."""

import re
import unicodedata

from catchbook.data.sheets import Cell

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
    "cv": {"cv"},
    "catch": {
        *("catch", "count", "counts", "number", "numbers", "n", "freq", "frequency", "value"),
        *("proportion", "prop", "percent", "catch numbers", "catch n", "frecuencia", "numero"),
    },
    "index": {"index", "value", "biomass", "abundance", "cpue", "estimate", "indice"},
    "landings": {"landings", "landed", "catch", "weight", "value", "yield", "desembarque"},
}
_TOTALS = re.compile(r"(grand |sub ?)?(totals?|totales|sum|suma|somme|summe|all)( general| \d+)?")
_ROW_NAMES = re.compile(r"|x|1|unnamed 0|row|row ?names?")
_UNITS = {
    **{unit: unit for unit in ("mm", "cm", "kg", "g", "t", "thousands", "millions", "billions")},
    **dict.fromkeys(("tonnes", "tons", "tonne"), "t"),
    **dict.fromkeys(("thousand t", "thousand tonnes", "kt", "000 t", "1000 t"), "thousand t"),
    **dict.fromkeys(("million t", "million tonnes"), "million t"),
    **dict.fromkeys(("000", "000s", "1000s"), "thousands"),
}
_UNIT_AT_END = re.compile(rf"(.*?) (?:in )?({'|'.join(_UNITS)})")


def shown(cell: Cell) -> str:
    """A cell as its owner sees it: a workbook's 1975.0 is 1975."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def simplified(cell: Cell) -> str:
    text = unicodedata.normalize("NFKD", shown(cell).casefold())
    letters = "".join(char for char in text if not unicodedata.combining(char))
    return re.sub(r"[\W_]+", " ", letters).strip()


def same_text(first: Cell, second: Cell) -> bool:
    one, other = (unicodedata.normalize("NFC", shown(cell)).casefold() for cell in (first, second))
    return one.split() == other.split()


def stem(heading: Cell) -> str:
    """The heading without its unit: "Length (cm)" and "length_cm" are both "length"."""
    words = simplified(re.sub(r"\(.*\)|\[.*\]", "", shown(heading)))
    return match[1] if (match := _UNIT_AT_END.fullmatch(words)) else words


def stated_unit(heading: Cell) -> str | None:
    return _UNITS[match[2]] if (match := _UNIT_AT_END.fullmatch(simplified(heading))) else None


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTALS.fullmatch(stem(cell)))


def is_row_names(heading: Cell) -> bool:
    return bool(_ROW_NAMES.fullmatch(simplified(heading))) and not shown(heading).isdigit()
