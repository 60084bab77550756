"""The .dat and .ctl files of the program of Wor et al. (2018)."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from catchbook.data.files.number_stream import NON_NEGATIVE, POSITIVE, NumberStream, between
from catchbook.errors import InputError
from catchbook.settings import limits

END_MARK = 999
_FLAT = 0
_NORMAL = 1
_NONE = 5


@dataclass(frozen=True)
class DatFile:
    years: range
    edges: list[float]
    catch: list[list[float]]
    """Numbers, by year and bin."""
    index: dict[int, float]
    index_sigma: float
    vulnerability: list[float]
    fecundity: list[float]
    life_history: dict[str, Any]
    """In the form of stock settings."""


class _Failure(NamedTuple):
    """How reading a file in one layout went wrong."""

    expected_count: int | None
    position: int
    error: InputError


def read_dat(path: Path) -> DatFile:
    """Read either layout. The older lacks weights at age; only one can end on the end mark."""
    failures = []
    for has_weights in (True, False):
        stream = NumberStream(path)
        try:
            return _read_layout(stream, has_weights)
        except InputError as error:
            failures.append(_Failure(_expected_count(stream, has_weights), stream.position, error))
    # Report from the layout that has the file's count of numbers, or else that got further.
    count = len(stream.tokens)
    expected, _, failure = max(
        failures, key=lambda failure: (failure.expected_count == count, failure.position)
    )
    if expected in (None, count):
        raise failure
    mismatch = f"The file has {count:,} numbers, but its dimensions call for {expected:,}"
    raise InputError(path, failure.place, f"{failure.cause}. {mismatch}")


def _expected_count(stream: NumberStream, has_weights: bool) -> int | None:
    """How many numbers a file with these dimensions should have, if they can be read."""
    try:
        first_year, last_year, first_age, last_age, _, bins = (
            float(token) for token, _ in stream.tokens[:6]
        )
        ages = int(last_age - first_age + 1)
        before_index = 11 + 2 * ages + (ages + 1 if has_weights else 0)
        index_years = float(stream.tokens[before_index][0])
        return int(before_index + 1 + 2 * index_years + (last_year - first_year + 1) * bins + 8)
    except (ValueError, IndexError, OverflowError):
        return None


def _read_layout(stream: NumberStream, has_weights: bool) -> DatFile:
    first_year = stream.whole("first year")
    last_year = stream.whole("last year", between(first_year, first_year + limits.YEARS - 1))
    first_age = stream.whole("first age", between(0, limits.AGES - 1))
    last_age = stream.whole("last age", between(first_age + 1, limits.AGES))
    ages = last_age - first_age + 1
    midpoint = stream.number("midpoint of the first bin", POSITIVE)
    bins = stream.whole("number of bins", between(2, limits.BINS))
    width = stream.number("bin width", POSITIVE)
    stream.number("stock-recruit curve")
    life_history: dict[str, Any] = {
        "ages": {"first": first_age, "last": last_age},
        "natural_mortality": stream.number("natural mortality", POSITIVE),
        "length_weight": {key: stream.number(f"length-weight {key}", POSITIVE) for key in "ab"},
    }
    if has_weights:
        weights = stream.numbers("weight at age", ages, NON_NEGATIVE)
        if stream.whole("switch for weight at age", between(0, 1)):
            life_history["weight_at_age"] = weights
    vulnerability = stream.numbers("survey vulnerability", ages, NON_NEGATIVE)
    fecundity = stream.numbers("fecundity", ages, NON_NEGATIVE)
    years = range(first_year, last_year + 1)
    index = _read_index(stream, years)
    catch = [stream.numbers(f"catch in year {year}", bins, NON_NEGATIVE) for year in years]
    life_history["growth"] = {
        "linf": stream.number("L∞", POSITIVE),
        "k": stream.number("growth rate K", POSITIVE),
        "t0": stream.number("t0"),
        "cv": stream.number("cv of length at age", POSITIVE),
    }
    index_sigma = stream.number("index sigma", POSITIVE)
    if (variance := stream.number("sigma_vul", NON_NEGATIVE)) > 0:
        life_history["fit"] = {"selectivity_variance": variance}
    stream.number("unused setting")
    stream.end_mark(END_MARK)
    edges = [midpoint + (edge - 0.5) * width for edge in range(bins + 1)]
    return DatFile(years, edges, catch, index, index_sigma, vulnerability, fecundity, life_history)


def _read_index(stream: NumberStream, years: range) -> dict[int, float]:
    index_years: list[int] = []
    for _ in range(stream.whole("number of index years", between(1, len(years)))):
        year = stream.whole("index year", between(years[0], years[-1]))
        if year in index_years:
            raise stream.error("index year", f"{year} is listed twice")
        index_years.append(year)
    return {year: stream.number(f"index in year {year}", POSITIVE) for year in index_years}


def read_ctl(path: Path, dat: DatFile) -> tuple[dict[str, Any], dict[str, float] | None]:
    """The recruitment settings, and the prior on q. Start values are not used."""
    stream = NumberStream(path)
    stream.whole("number of parameters", between(3, 3))
    recruitment = {
        "r0": _read_parameter(stream, "ln R0"),
        "kappa": _read_parameter(stream, "ln kappa"),
        "sigma": _read_parameter(stream, "ln sigma_R"),
    }
    if isinstance(recruitment["sigma"], dict):
        raise stream.error("ln sigma_R", "σR cannot be estimated; give it a negative phase")
    stream.numbers("start values of deviations", len(dat.years) + len(dat.fecundity) - 1)
    q_prior = _read_prior(stream, "ln q")
    stream.number("unused setting")
    stream.end_mark(END_MARK)
    return recruitment, q_prior or None


def _exponent(stream: NumberStream, field: str) -> float:
    return math.exp(stream.number(field, (lambda value: abs(value) < 700, "be a natural log")))


def _read_parameter(stream: NumberStream, name: str) -> float | dict[str, float]:
    start = _exponent(stream, f"{name}, start")
    lower = _exponent(stream, f"{name}, lower bound")
    upper = _exponent(stream, f"{name}, upper bound")
    if stream.whole(f"{name}, phase") < 0:
        stream.numbers(f"{name}, prior", 3)
        return start
    return {"lower": lower, "upper": upper, **_read_prior(stream, name)}


def _read_prior(stream: NumberStream, name: str) -> dict[str, float]:
    kind = stream.whole(f"{name}, prior type", between(0, 5))
    if kind == _NORMAL:
        median = _exponent(stream, f"{name}, prior mean")
        return {"median": median, "log_sd": stream.number(f"{name}, prior sd", POSITIVE)}
    if kind not in (_FLAT, _NONE):
        cause = "a prior on a logarithm should be flat (0), normal (1) or none (5)"
        raise stream.error(f"{name}, prior type", cause)
    stream.numbers(f"{name}, prior", 2)
    return {}
