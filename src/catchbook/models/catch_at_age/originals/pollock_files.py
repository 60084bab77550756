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
    archived = _DataFile(NumberStream(dat)).read()
    if covariance:
        stream = NumberStream(covariance)
        years = [row.year for row in archived.indices[TRAWL]]
        archived.covariances[TRAWL] = list(stream.rows("covariance", years, len(years)).values())
        stream.end()
    if steps:
        archived.settings = merged(archived.settings, _read_steps(NumberStream(steps), archived))
    if weights:
        _read_weighings(NumberStream(weights), archived)
    return archived


class _DataFile:
    """The data file, read section by section into `archived`."""

    def __init__(self, stream: NumberStream) -> None:
        self.stream = stream
        self.archived = Archived()
        first_year = stream.whole("first year")
        stream.numbers("first survey years", 2)
        self.years = range(first_year, last_year(stream, first_year) + 1)
        self.first_age = stream.whole("first age", between(1, 1))
        self.ages = stream.whole("number of ages", between(2, limits.AGES))

    def read(self) -> Archived:
        maturity = self.stream.numbers("maturity", self.ages, NON_NEGATIVE)
        self._read_fishery()
        trawl_years = self._read_surveys()
        self.stream.numbers("bottom temperature", trawl_years)
        self._read_ageing_error()
        self.stream.end_mark(END_MARK, stray="/")
        youngest = {"measures": "numbers", "vulnerability": [1] + [0] * (self.ages - 1)}
        self.archived.settings = {
            "ages": {"first": self.first_age, "last": self.ages},
            "maturity": maturity,
            "fishery": {"compositions": {}},
            "indices": {
                TRAWL: {"compositions": {}},
                ACOUSTIC: {"compositions": {}},
                YOUNGEST: youngest,
                "avo": {},
                "cpue": {},
            },
        }
        return self.archived

    def _read_fishery(self) -> None:
        """Weights, catches, and the two indices that come from fishing vessels."""
        stream = self.stream
        years = self.years
        weights = self.archived.weights
        stream.numbers("drift indices", 2 * len(years))
        weights[FISHERY] = weights["cpue"] = self._by_age("fishery weight", years, POSITIVE)
        weights[STOCK] = self._by_age("spawning weight", years, POSITIVE)
        for year in years:
            self.archived.catch[year] = stream.number(f"catch in {year}", NON_NEGATIVE)
        stream.numbers("effort", len(years))
        self._read_index("cpue", year_list(stream, "cpue", years, self._row_count("cpue")))
        avo_years = year_list(stream, "avo", years, self._row_count("avo"))
        self._read_index("avo", avo_years)
        weights["avo"] = self._by_age("avo weight", avo_years)

    def _read_surveys(self) -> int:
        """The age compositions and the two surveys. Returns the number of trawl surveys."""
        stream = self.stream
        archived = self.archived
        stream.whole("number of gears", between(3, 3))
        stream.numbers("gear flags", 3)
        sizes = {name: self._row_count(name) for name in (FISHERY, TRAWL, ACOUSTIC)}
        sampled = {name: year_list(stream, name, self.years, n) for name, n in sizes.items()}
        for name, count in sizes.items():
            archived.sample_sizes[name] = stream.numbers(f"{name} sample size", count, NON_NEGATIVE)
        stream.numbers("ageing matrix", sum(sizes.values()), between(1, 1))
        archived.compositions[FISHERY] = self._by_age("catch at age", sampled[FISHERY])
        self._read_index(TRAWL, sampled[TRAWL])
        archived.weights[TRAWL] = self._by_age(f"{TRAWL} weight", sampled[TRAWL])
        for name in (TRAWL, ACOUSTIC):
            stream.numbers(f"{name} total numbers", sizes[name])
            archived.compositions[name] = self._by_age(f"{name} numbers", sampled[name])
        self._read_index(ACOUSTIC, sampled[ACOUSTIC])
        archived.weights[ACOUSTIC] = self._by_age(f"{ACOUSTIC} weight", sampled[ACOUSTIC])
        numbers = archived.compositions[ACOUSTIC].rows
        archived.indices[YOUNGEST] = [
            IndexValue(year, at_age[0]) for year, at_age in numbers.items() if at_age[0]
        ]
        return sizes[TRAWL]

    def _read_ageing_error(self) -> None:
        self.stream.whole("number of ageing matrices", between(1, 1))
        true_ages = range(self.first_age, self.ages + 1)
        self.archived.ageing_error = self._by_age("ageing error", true_ages)
        bins = self.stream.whole("number of length bins", between(0, limits.BINS))
        self.stream.numbers("length data", bins + self.ages * _KEY_LENGTHS)

    def _read_index(self, name: str, years: list[int]) -> None:
        values = self.stream.numbers(name, len(years), POSITIVE)
        sds = self.stream.numbers(f"{name} sd", len(years), POSITIVE)
        self.archived.indices[name] = [
            IndexValue(year, value, sd / value)
            for year, value, sd in zip(years, values, sds, strict=True)
        ]

    def _by_age(self, field: str, rows: range | list[int], rule: Rule = NON_NEGATIVE) -> ByAge:
        return ByAge(self.first_age, self.stream.rows(field, rows, self.ages, rule))

    def _row_count(self, name: str) -> int:
        return self.stream.whole(f"rows of {name}", between(1, len(self.years)))


def _read_steps(stream: NumberStream, archived: Archived) -> Tree:
    """Each fleet's usual sd, and the years that depart from it."""
    rows = {}
    for year in archived.catch:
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

    acoustic = steps(2, archived.indices[ACOUSTIC][0].year)
    return {"fishery": steps(0, min(rows)), "indices": {ACOUSTIC: acoustic}}


def _read_weighings(stream: NumberStream, archived: Archived) -> None:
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

    def of_each_set(field: str) -> list[ByAge]:
        return [
            ByAge(first_age, stream.rows(f"{name} {field}", rows[name], ages, POSITIVE))
            for name in names
        ]

    means = of_each_set("weight")
    sds = of_each_set("weight sd")
    stream.end()
    archived.weighings = dict(zip(names, zip(means, sds, strict=True), strict=True))
    model = {"cohort_sd": cohort_sd, "year_sd": year_sd, "first_year": first_year}
    archived.settings["weight_model"] = model
