"""Years as people write them: 2016, the fishing year 2016/17, or a date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from catchbook.data.files.cells import Cell, shown

_YEAR = re.compile(r"[XxYy]?(\d{1,4}|[12][,. '\u00a0\u202f]\d{3})([.,]0+)?", re.ASCII)
_SPLIT = re.compile(r"(?:FY ?)?(\d{4}) ?[-–/_] ?(\d\d|\d{4})|X(\d{4})\.(\d\d|\d{4})", re.ASCII)
_MONTH = r"(?:0?[1-9]|1[0-2]|[^\W\d]{3,10}\.?|[Qq][1-4])"
_DATE = re.compile(
    rf"X?(\d{{4}})[-/. _]?(?<=\D){_MONTH}(?:[-/.]\d\d?)?(?:[ T]\d.*)?"
    rf"|(?:\d\d?[-/. ])?(?:{_MONTH}|\d\d)(?: \d\d?,)?[-/. _](\d{{4}})(?:[ T]\d\d?:.*)?"
)


@dataclass(frozen=True)
class YearLabels:
    years: list[int | None]
    dated: bool
    """Some are dates, so a year may rightly come more than once."""
    reading: str | None
    """How labels that are not plain years were read."""

    @property
    def are_calendar_years(self) -> bool:
        return bool(self.years) and all(1800 <= (year or 0) <= 2200 for year in self.years)


def read_years(cells: Sequence[Cell], dates: bool = True) -> YearLabels:
    """The labels are read together, since 2011-12 is a month among months and else a season."""
    plain = [parse_year(cell) for cell in cells]
    odd = [shown(cell) for cell, year in zip(cells, plain, strict=True) if year is None]
    split = {text: year for text in odd if (year := _split_year(text))}
    dated = {text: year for text in odd if dates and (year := _year_of_date(text))}
    is_dated = bool(dated.keys() - split.keys())
    found, reading = dated if is_dated else split, None
    if found:
        text, year = next(iter(found.items()))
        kind = "a date counts in its year" if is_dated else "a fishing year is named by its start"
        reading = f"{kind}: {text} stands for {year}"
    years = [found.get(shown(cell), year) for cell, year in zip(cells, plain, strict=True)]
    return YearLabels(years, is_dated, reading)


def parse_year(cell: Cell) -> int | None:
    """1975, R's X1975, 1975.0 or 1,975."""
    match = _YEAR.fullmatch(shown(cell))
    return int(re.sub(r"\D", "", match[1])) if match else None


def _split_year(text: str) -> int | None:
    if not (match := _SPLIT.fullmatch(text)):
        return None
    first, second = filter(None, match.groups())
    return int(first) if str(int(first) + 1).endswith(second) else None


def _year_of_date(text: str) -> int | None:
    match = _DATE.fullmatch(text)
    return int(match[1] or match[2]) if match and "total" not in text.casefold() else None
