"""Units that a table states, in a heading, a column or a title, against the declared ones."""

import re

import numpy as np

from catchbook import units
from catchbook.data.files.cells import Cell, shown
from catchbook.data.tables import headings
from catchbook.data.tables.user_table import UserTable


def _spellings(**patterns: str) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(rf"\b({pattern})\b") for name, pattern in patterns.items()}


_LENGTHS = _spellings(
    mm="mm|millimet(re|er)s?",
    cm="cms?|centimet(re|er)s?",
    m="m$|met(re|er)s",
    **{"in": "in$|inch(es)?"},
)
_WEIGHTS = _spellings(
    **{"short tons": "short tons?", "long tons": "long tons?"},
    kg="kgs?|kilos|kilogram(me)?s?",
    lb="k?lbs?|pounds",
    t=r"t$|t(?= (x|1?000|live|round))|mt|kt|ton(ne)?s?|toneladas",
    g="g$|gram(me)?s",
)
_FACTORS = _spellings(
    billion="billions?|10 ?9|1e9",
    million="millions?|millones|(x ?)?1 ?000 ?000|10 ?6|1e6",
    thousand="thousands?|miles|x?1?000s?|10 ?3|1e3|kt|klbs?",
    hundred="hundreds|x ?100|100(?= kg)",
)
_MONEY = re.compile(
    r"[$€£¥]|\b(usd|eur|gbp|nok|dkk|sek|isk|cad|aud|nzd|jpy|euros?|dollars?|soles|pesos|revenue"
    r"|price|sales|income|valor|valeur)\b"
)
_COUNTED = re.compile(r"\b(numbers?|nos?|fish|individuals|ind|n)\b")
_RATE = re.compile(r"/|\bper\b")
# What else brackets say of a quantity, without changing its unit.
_REMARK = re.compile(
    r"((live|round|whole|wet|green|weight|total|all|mean|estimated?|observed|official|reported|fork"
    r"|standard|length|[fts]l|lower|edge|mid ?point|bins?|class|frequency|count) ?)*"
)


def is_money(cell: Cell) -> bool:
    return bool(_MONEY.search(shown(cell)) or _MONEY.search(headings.simplified(cell)))


def stated_length(cell: Cell) -> str | None:
    return _first(_LENGTHS, headings.simplified(cell))


def stated_amount(cell: Cell) -> str | None:
    """A weight or a number of fish, as the settings would name it. A bare factor is a number."""
    text = re.sub(r"(?<=000)(?=[a-z]{2}|t\b)", " ", headings.simplified(cell))
    weight, factor = _first(_WEIGHTS, text), _first(_FACTORS, text)
    if _RATE.search(shown(cell).casefold()):
        return None
    if weight:
        named = f"{factor} {weight}" if factor else weight
        return {"thousand kg": "t", "million kg": "thousand t"}.get(named, named)
    return f"{factor}s" if factor else None


def _first(spellings: dict[str, re.Pattern[str]], text: str) -> str | None:
    return next((name for name, pattern in spellings.items() if pattern.search(text)), None)


def _contradiction(cell: Cell, declared: str) -> str | None:
    """The unit that the cell states, if it cannot be the declared one."""
    if declared in units.FILE_LENGTH:
        return found if (found := stated_length(cell)) != declared else None
    found = stated_amount(cell)
    if found is None:
        counted = _COUNTED.fullmatch(headings.simplified(_bracketed(cell)))
        return "numbers of fish" if counted and declared not in units.NUMBER else None
    bare_factor = declared.startswith(f"{found[:-1]} ")
    megatonnes = declared == "million t" and re.search(r"(?<![A-Za-z])Mt\b", shown(cell))
    return None if found == declared or bare_factor or megatonnes else found


def _bracketed(cell: Cell) -> str:
    return " ".join(re.findall(r"[(\[](.*?)[)\]]", shown(cell)))


def _is_understood(text: str) -> bool:
    plain = headings.simplified(text)
    known = stated_length(text) or stated_amount(text)
    return bool(known or _COUNTED.search(plain) or _REMARK.fullmatch(plain))


def require_unit(table: UserTable, columns: list[int], declared: str | None, setting: str) -> None:
    """Refuse a heading or a unit column that contradicts `declared`, and warn of a doubtful one."""
    if declared is None:
        return
    says = f"but `{setting}` says {declared}"
    for column in columns:
        heading = table.heading(column)
        if is_money(heading):
            table.complain_of_headings(f"column {heading} holds money, {says}; set `columns.value`")
        elif found := _contradiction(heading, declared):
            table.complain_of_headings(f"column {heading} is in {found}, {says}")
        elif not _is_understood(_bracketed(heading)):
            table.warn(
                f"column {heading} states a unit that is not known; it was read as {declared}"
            )
    for column in table.others(columns):
        if headings.words(table.headings[column]) & {"unit", "units", "unidad", "unite", "uom"}:
            cells, positions = table.distinct(column)
            wrong = np.array([bool(_contradiction(cell, declared)) for cell in cells])
            table.refuse(wrong[positions], [column], f"this is another unit, {says}")
            if all(_is_understood(shown(cell)) for cell in cells):
                table.used.add(column)
            else:
                table.warn(f"column {table.heading(column)} holds a unit that is not known")
    for remark in table.remarks:
        if found := _contradiction(remark, declared):
            table.warn(f"“{shown(remark)[:80]}” speaks of {found}, {says}".replace("`", ""))
