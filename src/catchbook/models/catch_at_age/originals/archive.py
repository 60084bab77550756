"""What a published program's files hold, whichever the program."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from catchbook.data.files.number_stream import NumberStream, between
from catchbook.settings import limits
from catchbook.settings.overrides import Tree


class ByAge(NamedTuple):
    first_age: int
    rows: dict[int, list[float]]
    """By year; or by true age, for ageing error."""


class IndexValue(NamedTuple):
    year: int
    value: float
    cv: float = math.nan
    weight: float = 1.0


@dataclass
class Archived:
    """Series are named by fleet. `settings` is in the form of a stock's."""

    settings: Tree = field(default_factory=dict)
    catch: dict[int, float] = field(default_factory=dict)
    indices: dict[str, list[IndexValue]] = field(default_factory=dict)
    covariances: dict[str, list[list[float]]] = field(default_factory=dict)
    compositions: dict[str, ByAge] = field(default_factory=dict)
    sample_sizes: dict[str, list[float]] = field(default_factory=dict)
    weights: dict[str, ByAge] = field(default_factory=dict)
    weighings: dict[str, tuple[ByAge, ByAge]] = field(default_factory=dict)
    """Mean weights and their standard errors."""
    ageing_error: ByAge | None = None


def last_year(stream: NumberStream, first: int) -> int:
    return stream.whole("last year", between(first, first + limits.YEARS - 1))


def next_year(stream: NumberStream, series: str, years: range, earlier: Iterable[int]) -> int:
    """A year of some series, which must come after those `earlier` in it."""
    year = stream.whole(f"{series}, year", between(years[0], years[-1]))
    if year <= max(earlier, default=year - 1):
        raise stream.error(f"{series}, year", f"{year} is repeated or out of order")
    return year


def year_list(stream: NumberStream, series: str, years: range, count: int) -> list[int]:
    listed: list[int] = []
    for _ in range(count):
        listed.append(next_year(stream, series, years, listed))
    return listed
