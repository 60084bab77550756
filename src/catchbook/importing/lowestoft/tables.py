"""One Lowestoft file: a table by year and age, or the surveys."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.files.number_stream import NUMBER, Rule
from catchbook.errors import InputError
from catchbook.settings import limits
from catchbook.settings.text_files import read_text

_MISSING = ("NA", "NaN")
_BY_AGE = 1
_ONE_ROW = 2
_ONE_NUMBER = 3
_BY_YEAR = 5
_ALSO_WITHOUT_AGES = range(99, 100)


class Lines:
    """The lines that follow a file's title, without comments and blanks."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.position = 0
        texts = [line.partition("#")[0].strip() for line in read_text(path).text.split("\n")]
        self.lines = [(n, text) for n, text in enumerate(texts, start=1) if text.strip(", ")]
        if self.lines and not self._is_codes(0):
            del self.lines[0]
        # A comma elsewhere might be a decimal mark, so the heading must show that it separates.
        self.commas = any(re.match(r"\d{4} *, *\d{4}", text) for _, text in self.lines[:4])
        self.notes: list[str] = []

    def _is_codes(self, at: int) -> bool:
        """A title may be blank or a comment. It is then the codes that come first."""
        number, text = self.lines[at]
        return number > 1 and bool(re.fullmatch(r"\d+([\s,]+\d+)?[\s,]*", text))

    @property
    def left(self) -> int:
        return len(self.lines) - self.position

    def place(self, back: int = 0) -> str:
        return f"line {self.lines[max(self.position - 1 - back, 0)][0] if self.lines else 1}"

    def error(self, cause: str, back: int = 0) -> InputError:
        return InputError(self.path, self.place(back), cause)

    def words(self, ahead: int = 0) -> list[str]:
        text = self.lines[self.position + ahead][1] if ahead < self.left else ""
        return re.split(r"\s*,\s*|\s+", text.rstrip(", \t")) if self.commas else text.split()

    def is_row(self, ahead: int = 0) -> bool:
        words = self.words(ahead)
        return bool(words) and all(NUMBER.fullmatch(word) or word in _MISSING for word in words)

    def text(self, what: str) -> str:
        if not self.left:
            raise self.error(f"the file ends before {what}; it is truncated")
        self.position += 1
        return self.lines[self.position - 1][1]

    def numbers(self, what: str, count: int) -> list[float]:
        """The first of the next line's values. NA and negative ones are left as they are."""
        words = self.words()[:count]
        self.text(what)
        for word in words:
            if word not in _MISSING and not (NUMBER.fullmatch(word) and math.isfinite(float(word))):
                raise self.error(f"{word[:40]!r} in {what} is not a number")
        if len(words) < count:
            raise self.error(f"{what} should have {count} values, but has {len(words)}")
        return [math.nan if word in _MISSING else float(word) for word in words]

    def span(self, what: str, lowest: int, highest: int, most: int) -> range:
        first, last = self.numbers(f"the first and last {what}", 2)
        if not (
            lowest <= first <= last <= min(highest, first + most) and first % 1 == last % 1 == 0
        ):
            raise self.error(f"this should be the first and the last {what}")
        return range(int(first), int(last) + 1)

    def rows(self, labels: list[str], count: int, rule: Rule | None = None) -> np.ndarray:
        """Missing values become NaN, and further columns are dropped."""
        rows = []
        widths = []
        for label in labels:
            widths.append(len(self.words()) if self.is_row() else count)
            rows.append(self.numbers(label, count))
            for value in rows[-1]:
                if value < 0 and not re.fullmatch(r"-(1|9+)", f"{value:g}"):
                    raise self.error(f"{value:g} in {label} is negative; missing is NA or -1")
                if rule and value >= 0 and not rule[0](value):
                    raise self.error(f"{value:g} in {label} should {rule[1]}")
        wide = [at for at, width in enumerate(widths) if width > count]
        if len(wide) == 1 and len(rows) > 2:
            cause = f"{labels[wide[0]]} has {widths[wide[0]]} values, and the others {count}"
            raise self.error(cause, len(rows) - 1 - wide[0])
        if wide:
            self.notes.append(f"The columns of {self.path.name} beyond those that it declares.")
        return np.where(np.array(rows) < 0, np.nan, rows)


def quantity_code(path: Path) -> int | None:
    """None for a file that does not open as a table does."""
    lines = Lines(path)
    opening = [lines.words(ahead)[:2] for ahead in range(2)]
    whole = all(len(words) == 2 and all(map(str.isdecimal, words)) for words in opening)
    return int(opening[0][1]) if whole and len(opening[1][0]) == 4 else None


def read_table(path: Path, rule: Rule | None, notes: list[str]) -> pd.DataFrame:
    """Years by ages, NaN where missing."""
    lines = Lines(path)
    lines.text("the sex and quantity codes")
    years = lines.span("year", 1000, 9998, limits.YEARS)
    ages = lines.span("age", 0, limits.AGES, limits.AGES)
    (shape,) = lines.numbers("the shape", 1)
    if shape not in (_BY_AGE, _ONE_ROW, _ONE_NUMBER, _BY_YEAR):
        raise lines.error("the shape should be 1, 2, 3 or 5")
    yearly = shape in (_BY_AGE, _BY_YEAR)
    labels = [f"the row of {year}" for year in years] if yearly else ["the row for every year"]
    values = lines.rows(labels, len(ages) if shape in (_BY_AGE, _ONE_ROW) else 1, rule)
    if lines.is_row():
        lines.text("")
        raise lines.error(f"a row follows {labels[-1]}; remove it, or correct the heading")
    notes += lines.notes
    return pd.DataFrame(np.broadcast_to(values, (len(years), len(ages))), years, ages).copy()


@dataclass(frozen=True)
class Survey:
    name: str
    timing: float
    values: pd.DataFrame
    """Per unit of effort, by year and age. A survey of biomass has the one age −1."""

    @property
    def has_ages(self) -> bool:
        return bool(self.values.columns[0] >= 0)


def holds_surveys(path: Path) -> bool:
    lines = Lines(path)
    count = lines.words()[:1]
    years = lines.words(2)[:2]
    return bool(re.fullmatch(r"\d{3} \d{4} \d{4}", " ".join(count + years)))


def read_surveys(path: Path, notes: list[str]) -> list[Survey]:
    lines = Lines(path)
    surveys = list[Survey]()
    declared = lines.numbers("100 plus the number of fleets", 1)[0] - 100
    expected = declared if 0 < declared < 100 else 1
    # The count may be wrong, and notes may follow the last fleet.
    while len(surveys) < expected or any(map(lines.is_row, range(lines.left))):
        if lines.is_row() and len(lines.words()) > 1:
            lines.text("")
            raise lines.error("a fleet's name should stand here; the fleet above has a row extra")
        name = " ".join(lines.text(f"fleet {len(surveys) + 1}").strip(", ").split())
        years = lines.span(f"year of {name}", 1000, 9998, limits.YEARS)
        start, end = lines.numbers(f"the codes and timing of {name}", 4)[2:]
        if not 0 <= start <= end <= 1:
            raise lines.error("the start and end of sampling should be fractions of the year")
        ages = lines.span(f"age of {name}", -1, limits.AGES, limits.AGES)
        if ages[0] < 0 and len(ages) > 1:
            raise lines.error("a survey of biomass should have the ages -1 -1")
        if ages == _ALSO_WITHOUT_AGES:
            ages = range(-1, 0)
        rows = lines.rows([f"the row of {name} in {year}" for year in years], 1 + len(ages))
        values = rows[:, 1:] / np.where(rows[:, :1] > 0, rows[:, :1], np.nan)
        surveys.append(Survey(name, (start + end) / 2, pd.DataFrame(values, years, ages)))
    notes += lines.notes[:1]
    return surveys
