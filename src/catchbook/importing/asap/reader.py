"""An ASAP3 input file."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from catchbook.data.files.number_stream import (
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    NumberStream,
    Rule,
    between,
)
from catchbook.errors import InputError
from catchbook.settings import limits
from catchbook.settings.text_files import read_text

BY_AGE = 1
LOGISTIC = 2
DOUBLE_LOGISTIC = 3
_CHECK_VALUE = -23456
_BIOMASS = 1  # as a unit
# What each phase governs. The two without a name are followed: drifting q, and steepness.
_PHASES = (
    "the first year's F",
    "the changes in F",
    "the recruitment deviations",
    "the first year's numbers",
    "the catchabilities",
    "",
    "the size of the unfished stock",
    "",
)
_SWITCH = between(0, 1)
_MONTH: Rule = (lambda month: month == -1 or 0 <= month <= 13, "be a month or -1")
_STEEPNESS: Rule = (lambda value: 0.2 <= value <= 1, "be from 0.2 to 1")


@dataclass(frozen=True)
class Block:
    shape: int
    parameters: np.ndarray
    """(A + 6, 4): start, phase, weight and CV, of each age and then of the two curves."""


@dataclass(frozen=True)
class Fleet:
    name: str
    blocks: np.ndarray  # (Y,), from 0
    ages: range
    landed: np.ndarray  # (Y, A + 1), ending in the total weight, like the next
    discarded: np.ndarray
    weights: np.ndarray  # (Y, A)
    discard_weights: np.ndarray
    cv: np.ndarray  # (Y,)
    sample_sizes: np.ndarray
    discard_sample_sizes: np.ndarray
    emphasis: float


@dataclass(frozen=True)
class Index:
    name: str
    used: bool
    in_biomass: bool
    ages_in_biomass: bool
    uses_ages: bool
    weights: np.ndarray
    month: float
    fleet: int
    """The one whose selectivity it has, from 1; or below 1."""
    ages: range
    block: Block
    rows: np.ndarray  # (Y, A + 4): year, value, CV, ages, sample size
    emphasis: float


@dataclass(frozen=True)
class Asap:
    path: Path
    years: range
    mortality: np.ndarray
    maturity: np.ndarray
    maturity_is_fecundity: bool
    spawning_timing: float
    spawning_weights: np.ndarray
    f_ages: tuple[int, int]
    f_is_weighted: bool
    blocks: list[Block]
    fleets: list[Fleet]
    indices: list[Index]
    recruitment_cv: np.ndarray
    recruitment_emphasis: float
    steepness: float
    steepness_cv: float | None
    """0 if it is fixed, and None if it is estimated without a prior."""
    catchability_varies: bool
    penalised: list[str]
    """What else has a penalty or a prior."""
    fixed: list[str] = field(default_factory=list)
    """What a negative phase holds at its starting value, besides selectivity and steepness."""


def is_asap(path: Path) -> bool:
    """By its first six counts, so that one that is cut off is still known."""
    try:
        file = NumberStream(path)
        years, first, *counts = (file.whole("") for _ in range(6))
    except InputError:
        return False
    return 0 < years < 1000 < first < 9999 and all(0 < count < 1000 for count in counts)


class _AsapFile(NumberStream):
    """The numbers of the file, and the dimensions that it opens with."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        year_count = self.whole("number of years", between(3, limits.YEARS))
        first_year = self.whole("first year", between(1000, 9998))
        self.years = range(first_year, first_year + year_count)
        self.ages = self.whole("ages", between(2, limits.AGES))
        self.fleets = self.whole("fleets", between(1, 500))
        self.blocks = self.whole("blocks", between(1, 500))
        self.indices = self.whole("indices", between(1, 500))
        self.fleet_numbers = range(1, self.fleets + 1)

    def vector(self, what: str, count: int, rule: Rule | None = None) -> np.ndarray:
        return np.array(self.numbers(what, count, rule))

    def wholes(self, what: str, count: int, lowest: int, highest: int) -> list[int]:
        return [int(value) for value in self.numbers(what, count, between(lowest, highest))]

    def yearly(self, what: str, count: int, rule: Rule | None = None) -> np.ndarray:
        return np.array(list(self.rows(what, self.years, count, rule).values()))

    def by_fleet(self, what: str, count: int, rule: Rule | None = None) -> list[np.ndarray]:
        return [self.yearly(f"{what} of fleet {n}", count, rule) for n in self.fleet_numbers]

    def selectivities(self, what: str, shapes: list[int]) -> list[Block]:
        size = 4 * (self.ages + 6)
        return [
            Block(shape, self.vector(f"selectivity of {what} {n}", size).reshape(-1, 4))
            for n, shape in enumerate(shapes, start=1)
        ]

    def age_ranges(self, what: str, count: int) -> list[range]:
        firsts = self.wholes(f"{what}' first ages", count, -1, self.ages)
        lasts = self.wholes(f"{what}' last ages", count, -1, self.ages)
        return [range(max(first, 1), last + 1) for first, last in zip(firsts, lasts, strict=True)]

    def has_penalty(self, what: str, count: int) -> bool:
        """The weights come first, and then as many CVs."""
        return bool(self.vector(f"penalty on {what}", 2 * count, NON_NEGATIVE)[:count].any())


# The sections of the file, in its order. Each reads its own numbers.


class _Biology:
    def __init__(self, file: _AsapFile) -> None:
        self.mortality = file.yearly("M", file.ages, POSITIVE)
        self.is_fecundity = bool(file.whole("fecundity option", _SWITCH))
        self.spawning_timing = file.number("spawning time", SHARE)
        self.maturity = file.yearly(
            "maturity", file.ages, NON_NEGATIVE if self.is_fecundity else SHARE
        )
        count = file.whole("number of weight matrices", between(1, 500))
        self.weights = {
            n: file.yearly(f"weight matrix {n}", file.ages) for n in range(1, count + 1)
        }
        pointers = file.wholes("weight pointers", 2 * file.fleets + 4, 1, count)
        *of_fleets, _, _, self.spawning_weights, self.january_weights = (
            self.weights[pointer] for pointer in pointers
        )
        self.catch_weights = of_fleets[::2]
        self.discard_weights = of_fleets[1::2]


class _Fishing:
    def __init__(self, file: _AsapFile) -> None:
        self.block_of_year = [
            np.array(file.wholes(f"blocks of fleet {n}", len(file.years), 1, file.blocks)) - 1
            for n in file.fleet_numbers
        ]
        shapes = file.wholes("shapes of the blocks", file.blocks, 1, 3)
        self.blocks = file.selectivities("block", shapes)
        self.ages = file.age_ranges("fleets", file.fleets)
        self.f_ages = file.wholes("ages of the reported F", 2, 1, file.ages)
        self.f_is_weighted = file.whole("weighting of the reported F", between(1, 3)) != 1
        file.whole("constants flag", _SWITCH)
        file.vector("release mortalities", file.fleets, SHARE)
        self.landed = file.by_fleet("catch", file.ages + 1)
        self.discarded = file.by_fleet("discards", file.ages + 1)
        file.by_fleet("released shares", file.ages, SHARE)


class _Surveys:
    def __init__(self, file: _AsapFile, weight_matrices: int) -> None:
        count = file.indices
        self.units = file.wholes("index units", count, 0, 2)
        self.age_units = file.wholes("index units of ages", count, 0, 2)
        self.weight_pointers = file.wholes("indices' weight pointers", count, -1, weight_matrices)
        self.months = file.vector("index months", count, _MONTH)
        self.fleets = file.wholes("indices' fleets", count, -1, file.fleets)
        shapes = file.wholes("index shapes", count, -1, 3)
        self.ages = file.age_ranges("indices", count)
        self.uses_ages = [flag == 1 for flag in file.wholes("indices' use of ages", count, -1, 1)]
        self.used = [flag == 1 for flag in file.wholes("indices' use", count, -1, 1)]
        self.blocks = file.selectivities("index", shapes)
        self.rows = [
            _index_rows(file, number, file.years, file.ages, used)
            for number, used in enumerate(self.used, start=1)
        ]


class _Controls:
    def __init__(self, file: _AsapFile) -> None:
        phases = file.wholes("phases", len(_PHASES), -100, 100)
        *_, catchability_phase, _, steepness_phase = phases
        self.fixed = [
            what for what, phase in zip(_PHASES, phases, strict=True) if what and phase <= 0
        ]
        self.catchability_varies = catchability_phase > 0
        self.recruitment_cv = file.vector("recruitment CVs", len(file.years), NON_NEGATIVE)
        self.index_emphasis = file.vector("weights on the indices", file.indices, NON_NEGATIVE)
        self.catch_emphasis = file.vector(
            "weights on catch and discards", 2 * file.fleets, NON_NEGATIVE
        )
        self.catch_cv = file.yearly("catch CVs", file.fleets).T
        file.yearly("discard CVs", file.fleets)
        self.sample_sizes = file.yearly("catch sample sizes", file.fleets).T
        self.discard_sample_sizes = file.yearly("discard sample sizes", file.fleets).T

        sizes = {"the first F": file.fleets, "changes in F": file.fleets, "the first numbers": 1}
        self.penalised = [what for what, size in sizes.items() if file.has_penalty(what, size)]
        self.recruitment_emphasis = file.number("weight on recruitment", NON_NEGATIVE)
        if file.has_penalty("catchability", file.indices):
            self.penalised.append("catchability")
        file.has_penalty("changes in catchability", file.indices)
        emphasis, cv = file.vector("penalty on steepness", 2, NON_NEGATIVE)
        prior_cv = cv / emphasis**0.5 if emphasis else None
        self.steepness_cv = prior_cv if steepness_phase > 0 else 0
        if file.has_penalty("the unfished stock", 1):
            self.penalised.append("the unfished stock")
        file.vector("starting values", 1 + file.ages + file.fleets + file.indices + 2)
        self.steepness = file.number("steepness", _STEEPNESS)


def _read_to_the_check_value(file: _AsapFile) -> None:
    file.vector("largest F and projection flags", 3 + file.fleets)
    projected_years = file.whole("last projected year", between(0, 9998)) - file.years[-1]
    file.vector("projections", 5 * max(projected_years, 0))
    file.vector("MCMC options", 9)
    if file.number("check value") != _CHECK_VALUE:
        cause = f"this should be {_CHECK_VALUE}; a value is missing or extra above"
        raise file.error("check value", cause)


def _names(file: _AsapFile) -> list[str]:
    """Those of the fleets and then the indices, which ASAP's interface keeps in comments."""
    names = re.findall(r"^\s*#\$(.*)", read_text(file.path).text, re.MULTILINE)
    if len(names) == file.fleets + file.indices:
        return [name.strip() for name in names]
    fleets = [f"fleet {n}" for n in file.fleet_numbers]
    return [*fleets, *(f"index {n}" for n in range(1, file.indices + 1))]


def read_asap(path: Path) -> Asap:
    file = _AsapFile(path)
    biology = _Biology(file)
    fishing = _Fishing(file)
    surveys = _Surveys(file, len(biology.weights))
    controls = _Controls(file)
    _read_to_the_check_value(file)
    names = _names(file)
    fleets = [
        Fleet(
            name=name,
            blocks=fishing.block_of_year[n],
            ages=fishing.ages[n],
            landed=fishing.landed[n],
            discarded=fishing.discarded[n],
            weights=biology.catch_weights[n],
            discard_weights=biology.discard_weights[n],
            cv=controls.catch_cv[n],
            sample_sizes=controls.sample_sizes[n],
            discard_sample_sizes=controls.discard_sample_sizes[n],
            emphasis=controls.catch_emphasis[n],
        )
        for n, name in enumerate(names[: file.fleets])
    ]
    indices = [
        Index(
            name=name,
            used=surveys.used[n],
            in_biomass=surveys.units[n] == _BIOMASS,
            ages_in_biomass=surveys.age_units[n] == _BIOMASS,
            uses_ages=surveys.uses_ages[n],
            weights=biology.weights.get(surveys.weight_pointers[n], biology.january_weights),
            month=surveys.months[n],
            fleet=surveys.fleets[n],
            ages=surveys.ages[n],
            block=surveys.blocks[n],
            rows=surveys.rows[n],
            emphasis=controls.index_emphasis[n],
        )
        for n, name in enumerate(names[file.fleets :])
    ]
    return Asap(
        path=path,
        years=file.years,
        mortality=biology.mortality,
        maturity=biology.maturity,
        maturity_is_fecundity=biology.is_fecundity,
        spawning_timing=biology.spawning_timing,
        spawning_weights=biology.spawning_weights,
        f_ages=(min(fishing.f_ages), max(fishing.f_ages)),
        f_is_weighted=fishing.f_is_weighted,
        blocks=fishing.blocks,
        fleets=fleets,
        indices=indices,
        recruitment_cv=controls.recruitment_cv,
        recruitment_emphasis=controls.recruitment_emphasis,
        steepness=controls.steepness,
        steepness_cv=controls.steepness_cv,
        catchability_varies=controls.catchability_varies,
        penalised=controls.penalised,
        fixed=controls.fixed,
    )


def _index_rows(file: NumberStream, number: int, years: range, ages: int, used: bool) -> np.ndarray:
    rows = []
    for year in years:
        what = f"index {number} in {year}"
        file.number(what, (float(year).__eq__, f"be {year}; is a value missing or extra above?"))
        value = file.number(what)
        cv = file.number(f"CV of {what}", POSITIVE if used and value > 0 else None)
        rows.append([year, value, cv, *file.numbers(f"ages of {what}", ages + 1)])
    return np.array(rows)
