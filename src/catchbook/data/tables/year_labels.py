"""Years as people write them: 2016, the fishing year 2016/17, or a date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from catchbook.data.files.cells import Cell, shown

_YEAR = re.compile(r"[XxYy]?(\d{1,4}|[12][,. '\u00a0\u202f]\d{3})([.,]0+)?", re.ASCII)
_SCIENTIFIC = re.compile(r"[12][.,]\d{3}0*[Ee]\+?0*3", re.ASCII)
_SPLIT = re.compile(r"(?:FY ?)?(\d{4}) ?[-–/_] ?(\d\d|\d{4})|X(\d{4})\.(\d\d|\d{4})", re.ASCII)
_MONTH = r"(?:0?[1-9]|1[0-2]|[^\W\d]{3,10}\.?|[Qq][1-4])"
_DATE = re.compile(
    rf"X?(\d{{4}})[-/. _]?(?<=\D){_MONTH}(?:[-/.]\d\d?)?(?:[ T]\d.*)?"
    rf"|(?:\d\d?[-/. ])?(?:{_MONTH}|\d\d)(?: \d\d?,)?[-/. _](\d{{4}})(?:[ T]\d\d?:.*)?"
)
_TIME = r"(?: \d\d?:.*)?"
_NAMED_MONTH = re.compile(rf"(?:\d\d?[-/. ])?(?!(?i:total))[^\W\d]{{3,10}}\.?[-/. ](\d\d){_TIME}")
_ALL_DIGITS = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.](\d\d){_TIME}", re.ASCII)
_DAY_COUNT = re.compile(r"[1-6]\d{4}([.,]\d+)?", re.ASCII)
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_FIRST_OF_LAST_CENTURY = 50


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


def read_years(cells: Sequence[Cell], dates: bool = True, short: bool = False) -> YearLabels:
    """The labels are read together, since 2011-12 is a month among months and else a season.

    `short` dates, such as May-23, are read only where years are expected: Age 12 is none.
    """
    plain = [parse_year(cell) for cell in cells]
    odd = [shown(cell) for cell, year in zip(cells, plain, strict=True) if year is None]
    split = {text: year for text in odd if (year := _split_year(text))}
    dated = {text: year for text in odd if dates and (year := _year_of_date(text))}
    if dates and short:
        dated |= _short_dates([text for text in odd if text not in dated and text not in split])
    is_dated = bool(dated.keys() - split.keys())
    year_of_label = dated if is_dated else split
    reading = None
    if year_of_label:
        text, year = next(iter(year_of_label.items()))
        kind = "a date counts in its year" if is_dated else "a fishing year is named by its start"
        reading = f"{kind}: {text} stands for {year}"
    years = [year_of_label.get(shown(cell), year) for cell, year in zip(cells, plain, strict=True)]
    return YearLabels(years, is_dated, reading)


def parse_year(cell: Cell) -> int | None:
    """1975, R's X1975, 1975.0, 1,975 or 1.975E+03."""
    if _SCIENTIFIC.fullmatch(shown(cell)):
        return round(float(shown(cell).replace(",", ".")))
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


def _short_dates(texts: Sequence[str]) -> dict[str, int]:
    """Dates as Excel saves them: with a year of two digits, or as its count of days."""
    year_of_text = {text: _full_year(m[1]) for text in texts if (m := _NAMED_MONTH.fullmatch(text))}
    numeric = {text: m.groups() for text in texts if (m := _ALL_DIGITS.fullmatch(text))}
    # 13/05/23 could have its year first. Some one date of the column must rule that out.
    if any(
        len(first) == 1 or int(middle) > 12 or not 0 < int(last) <= 31
        for first, middle, last in numeric.values()
    ):
        year_of_text |= {text: _full_year(fields[2]) for text, fields in numeric.items()}
    for text in filter(_DAY_COUNT.fullmatch, texts):
        year_of_text[text] = (_EXCEL_DAY_ZERO + timedelta(int(text[:5]))).year
    return year_of_text


def _full_year(digits: str) -> int:
    return int(digits) + (2000 if int(digits) < _FIRST_OF_LAST_CENTURY else 1900)
