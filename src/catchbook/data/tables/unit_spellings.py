"""Units as people write them in headings, titles and cells."""

import re

from catchbook.data.files.cells import Cell, shown
from catchbook.data.tables import headings


def _spellings(**patterns: str) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(rf"\b({pattern})\b") for name, pattern in patterns.items()}


_LENGTHS = _spellings(
    mm="mm|mill?imet(re|er|ro)s?",
    cm="cms?|centimet(re|er|ro)s?",
    m="m$|met(re|er|ro)s",
    **{"in": "in$|inch(es)?"},
)
_WEIGHTS = _spellings(
    **{"short tons": "short tons?", "long tons": "long tons?"},
    kg="kgs?|kilos|kilogram(me|o)?s?|quilos|quilogramas",
    lb="k?lbs?|pounds|libras",
    t=r"t$|t(?= (x|1?000|live|round))|mt|tm|kt|ton(ne)?s?|toneladas",
    g="g$|gram(me|o|a)?s",
)
_FACTORS = _spellings(
    billion="billions?|10 ?9|1e9",
    million="millions?|millones|milhoes|(x ?)?1 ?000 ?000|10 ?6|1e6",
    thousand="thousands?|miles|milliers|milhares|mil|x?1?000s?|10 ?3|1e3|kt|klbs?",
    hundred="hundreds|x ?100|100(?= kg)",
)
_MONEY = re.compile(
    r"[$€£¥]|\b(usd|eur|gbp|nok|dkk|sek|isk|cad|aud|nzd|jpy|euros?|dollars?|soles|pesos|revenue"
    r"|price|sales|income|valor|valeur|precio|prix|preco|reais)\b"
)
_COUNTED = re.compile(
    r"\b(numbers?|nos?|fish|individuals|ind|n|numeros?|peces|individuos|ejemplares|nombre|nb"
    r"|poissons|individus|peixes)\b"
)
_RATE = re.compile(r"/|\bper\b")
# What else brackets say of a quantity, without changing its unit.
_REMARK = re.compile(
    r"((live|round|whole|wet|green|weight|total|all|mean|estimated?|observed|official|reported|fork"
    r"|standard|length|[fts]l|lower|edge|mid ?point|bins?|class|frequency|count|peso|vivo|poids"
    r"|vif|horquilla|fourche|totale) ?)*"
)
_OTHER_UNITS = re.compile(r"|years?|yrs?|y|yyyy|anos|ans|annees?|proportion|percent|cv|relative")


def is_money(cell: Cell) -> bool:
    return bool(_MONEY.search(shown(cell)) or _MONEY.search(headings.simplified(cell)))


def stated_length(cell: Cell) -> str | None:
    return _first(_LENGTHS, headings.simplified(cell))


def stated_weight(cell: Cell) -> str | None:
    """A lone capital at the end, as in "Index G", is no unit."""
    return None if re.search(r" [GT]$", shown(cell)) else _first(_WEIGHTS, _spaced(cell))


def stated_amount(cell: Cell) -> str | None:
    """A weight or a number of fish, as the settings would name it. A bare factor is a number."""
    weight = _first(_WEIGHTS, _spaced(cell))
    factor = _first(_FACTORS, _spaced(cell))
    if _RATE.search(shown(cell).casefold()):
        return None
    if weight:
        named = f"{factor} {weight}" if factor else weight
        return {"thousand kg": "t", "million kg": "thousand t"}.get(named, named)
    return f"{factor}s" if factor else None


def is_understood(text: str) -> bool:
    plain = headings.simplified(text)
    known = stated_length(text) or stated_amount(text)
    return bool(known or _COUNTED.search(plain) or _REMARK.fullmatch(plain))


def is_a_unit(cell: Cell) -> bool:
    """As the cells of a row of units are: `cm`, `(t)`, `kg/h`, `%`, `-`."""
    text = shown(cell)
    first = _RATE.split(text)[0]
    is_other = bool(_OTHER_UNITS.fullmatch(headings.simplified(first)))
    return len(text.split()) <= 4 and (is_understood(first) or is_other)


def _spaced(cell: Cell) -> str:
    return re.sub(r"(?<=000)(?=[a-z]{2}|t\b)", " ", headings.simplified(cell))


def _first(spellings: dict[str, re.Pattern[str]], text: str) -> str | None:
    return next((name for name, pattern in spellings.items() if pattern.search(text)), None)
