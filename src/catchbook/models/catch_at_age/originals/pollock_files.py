"""The files of the eastern Bering Sea pollock model."""

import math
from pathlib import Path
from statistics import mode

from catchbook.data.files.number_stream import NON_NEGATIVE, POSITIVE, NumberStream, Rule, between
from catchbook.settings import limits
from catchbook.settings.overrides import Tree, merged

from ..settings.fleets import FISHERY, STOCK
from .archive import Archived, ByAge, IndexValue, last_year, year_list

END_MARK = 1234567
TRAWL = "bottom-trawl"
ACOUSTIC = "acoustic"
YOUNGEST = "acoustic-age-1"
_KEY_LENGTHS = 25


def read(dat: Path, covariance: Path | None, steps: Path | None, weights: Path | None) -> Archived:
    found = _read_data(NumberStream(dat))
    if covariance:
        stream = NumberStream(covariance)
        years = [row.year for row in found.indices[TRAWL]]
        found.covariances[TRAWL] = list(stream.rows("covariance", years, len(years)).values())
        stream.end()
    if steps:
        found.settings = merged(found.settings, _read_steps(NumberStream(steps), found))
    if weights:
        _read_weighings(NumberStream(weights), found)
    return found


def _read_data(stream: NumberStream) -> Archived:
    first_year = stream.whole("first year")
    stream.numbers("first survey years", 2)
    years = range(first_year, last_year(stream, first_year) + 1)
    first_age = stream.whole("first age", between(1, 1))
    ages = stream.whole("number of ages", between(2, limits.AGES))
    found = Archived()

    def by_age(field: str, rows: range | list[int], rule: Rule = NON_NEGATIVE) -> ByAge:
        return ByAge(first_age, stream.rows(field, rows, ages, rule))

    def index(name: str, rows: list[int]) -> None:
        values, sds = (stream.numbers(f"{name}{part}", len(rows), POSITIVE) for part in ("", " sd"))
        found.indices[name] = [
            IndexValue(year, value, sd / value)
            for year, value, sd in zip(rows, values, sds, strict=True)
        ]

    def size(name: str) -> int:
        return stream.whole(f"rows of {name}", between(1, len(years)))

    maturity = stream.numbers("maturity", ages, NON_NEGATIVE)
    stream.numbers("drift indices", 2 * len(years))
    found.weights[FISHERY] = found.weights["cpue"] = by_age("fishery weight", years, POSITIVE)
    found.weights[STOCK] = by_age("spawning weight", years, POSITIVE)
    found.catch = {year: stream.number(f"catch in {year}", NON_NEGATIVE) for year in years}
    stream.numbers("effort", len(years))
    index("cpue", year_list(stream, "cpue", years, size("cpue")))
    index("avo", avo_years := year_list(stream, "avo", years, size("avo")))
    found.weights["avo"] = by_age("avo weight", avo_years)

    stream.whole("number of gears", between(3, 3))
    stream.numbers("gear flags", 3)
    sizes = {name: size(name) for name in (FISHERY, TRAWL, ACOUSTIC)}
    sampled = {name: year_list(stream, name, years, count) for name, count in sizes.items()}
    for name, count in sizes.items():
        found.sample_sizes[name] = stream.numbers(f"{name} sample size", count, NON_NEGATIVE)
    stream.numbers("ageing matrix", sum(sizes.values()), between(1, 1))
    found.compositions[FISHERY] = by_age("catch at age", sampled[FISHERY])
    index(TRAWL, sampled[TRAWL])
    found.weights[TRAWL] = by_age(f"{TRAWL} weight", sampled[TRAWL])
    for name in (TRAWL, ACOUSTIC):
        stream.numbers(f"{name} total numbers", sizes[name])
        found.compositions[name] = by_age(f"{name} numbers", sampled[name])
    index(ACOUSTIC, sampled[ACOUSTIC])
    found.weights[ACOUSTIC] = by_age(f"{ACOUSTIC} weight", sampled[ACOUSTIC])
    numbers = found.compositions[ACOUSTIC].rows
    found.indices[YOUNGEST] = [IndexValue(year, row[0]) for year, row in numbers.items() if row[0]]

    stream.numbers("bottom temperature", sizes[TRAWL])
    stream.whole("number of ageing matrices", between(1, 1))
    found.ageing_error = by_age("ageing error", range(first_age, ages + 1))
    bins = stream.whole("number of length bins", between(0, limits.BINS))
    stream.numbers("length data", bins + ages * _KEY_LENGTHS)
    stream.end_mark(END_MARK, stray="/")

    youngest = {"measures": "numbers", "vulnerability": [1] + [0] * (ages - 1)}
    found.settings = {
        "ages": {"first": first_age, "last": ages},
        "maturity": maturity,
        "fishery": {"compositions": {}},
        "indices": {
            **{name: {"compositions": {}} for name in (TRAWL, ACOUSTIC)},
            **{YOUNGEST: youngest, "avo": {}, "cpue": {}},
        },
    }
    return found


def _read_steps(stream: NumberStream, found: Archived) -> Tree:
    """Each fleet's usual sd, and the years that depart from it."""
    rows = {}
    for year in found.catch:
        stream.whole("year", between(year, year))
        rows[year] = stream.numbers(f"sd in {year}", 3, NON_NEGATIVE)
    stream.end()

    def steps(column: int, first_year: int) -> Tree:
        sds = {year: row[column] for year, row in rows.items() if year > first_year}
        if not any(sds.values()):
            return {}
        usual = mode(filter(None, sds.values()))
        others = {str(year): sd for year, sd in sds.items() if sd != usual}
        return {"selectivity": {"yearly": True, "step_sd": usual, "step_sd_by_year": others}}

    acoustic = steps(2, found.indices[ACOUSTIC][0].year)
    return {"fishery": steps(0, min(rows)), "indices": {ACOUSTIC: acoustic}}


def _read_weighings(stream: NumberStream, found: Archived) -> None:
    logarithm: Rule = (lambda value: abs(value) < 20, "be a natural log")
    cohort_sd, year_sd = map(math.exp, stream.numbers("ln sd of cohorts and years", 2, logarithm))
    stream.whole("current year")
    first_year = stream.whole("first year")
    years = range(first_year, last_year(stream, first_year) + 1)
    names = (FISHERY, TRAWL)[: stream.whole("number of sets", between(1, 2))]
    sizes = [stream.whole(f"rows of {name}", between(1, len(years))) for name in names]
    rows = {name: year_list(stream, name, years, n) for name, n in zip(names, sizes, strict=True)}
    first_age = stream.whole("first age", between(0, limits.AGES - 1))
    ages = stream.whole("last age", between(first_age + 1, limits.AGES)) - first_age + 1
    means, sds = (
        [
            ByAge(first_age, stream.rows(f"{name} {part}", rows[name], ages, POSITIVE))
            for name in names
        ]
        for part in ("weight", "weight sd")
    )
    stream.end()
    found.weighings = dict(zip(names, zip(means, sds, strict=True), strict=True))
    model = {"cohort_sd": cohort_sd, "year_sd": year_sd, "first_year": first_year}
    found.settings["weight_model"] = model
