"""An ASAP3 input file."""

import re
from dataclasses import dataclass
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
_SWITCH = between(0, 1)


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


def is_asap(path: Path) -> bool:
    """By its first six counts, so that one that is cut off is still known."""
    try:
        file = NumberStream(path)
        years, first, *counts = (file.whole("") for _ in range(6))
    except InputError:
        return False
    return 0 < years < 1000 < first < 9999 and all(0 < count < 1000 for count in counts)


def read_asap(path: Path) -> Asap:
    file = NumberStream(path)

    def vector(what: str, count: int, rule: Rule | None = None) -> np.ndarray:
        return np.array(file.numbers(what, count, rule))

    def wholes(what: str, count: int, lowest: int, highest: int) -> list[int]:
        return list(map(int, file.numbers(what, count, between(lowest, highest))))

    def yearly(what: str, count: int, rule: Rule | None = None) -> np.ndarray:
        return np.array(list(file.rows(what, years, count, rule).values()))

    def selectivities(what: str, shapes: list[int]) -> list[Block]:
        return [
            Block(shape, vector(f"selectivity of {what} {n}", 4 * (ages + 6)).reshape(-1, 4))
            for n, shape in enumerate(shapes, start=1)
        ]

    def ranges(what: str, count: int) -> list[range]:
        firsts, lasts = (
            wholes(f"{what}' {end} ages", count, -1, ages) for end in ("first", "last")
        )
        return [range(max(first, 1), last + 1) for first, last in zip(firsts, lasts, strict=True)]

    count = file.whole("number of years", between(3, limits.YEARS))
    first = file.whole("first year", between(1000, 9998))
    years = range(first, first + count)
    ages = file.whole("ages", between(2, limits.AGES))
    fleets, blocks, indices = (
        file.whole(n, between(1, 500)) for n in ("fleets", "blocks", "indices")
    )
    each_fleet = range(1, fleets + 1)
    mortality = yearly("M", ages, POSITIVE)
    fecundity = file.whole("fecundity option", _SWITCH)
    timing = file.number("spawning time", SHARE)
    maturity = yearly("maturity", ages, NON_NEGATIVE if fecundity else SHARE)
    matrices = range(1, file.whole("number of weight matrices", between(1, 500)) + 1)
    weights = {n: yearly(f"weight matrix {n}", ages) for n in matrices}
    pointed = [weights[n] for n in wholes("weight pointers", 2 * fleets + 4, 1, len(weights))]
    assigned = [np.array(wholes(f"blocks of fleet {n}", count, 1, blocks)) - 1 for n in each_fleet]
    curves = selectivities("block", wholes("shapes of the blocks", blocks, 1, 3))
    fleet_ages = ranges("fleets", fleets)
    young, old = wholes("ages of the reported F", 2, 1, ages)
    f_option = file.whole("weighting of the reported F", between(1, 3))
    file.whole("constants flag", _SWITCH)
    vector("release mortalities", fleets, SHARE)
    landed, discarded = (
        [yearly(f"{what} of fleet {n}", ages + 1) for n in each_fleet]
        for what in ("catch", "discards")
    )
    for n in each_fleet:
        yearly(f"released shares of fleet {n}", ages, SHARE)

    units, age_units = (wholes(f"index units{of}", indices, 0, 2) for of in ("", " of ages"))
    pointers = wholes("indices' weight pointers", indices, -1, len(weights))
    months = vector(
        "index months", indices, (lambda m: m == -1 or 0 <= m <= 13, "be a month or -1")
    )
    linked = wholes("indices' fleets", indices, -1, fleets)
    shapes = wholes("index shapes", indices, -1, 3)
    index_ages = ranges("indices", indices)
    aged, used = (wholes(f"indices' use{of}", indices, -1, 1) for of in (" of ages", ""))
    index_curves = selectivities("index", shapes)
    series = [_index_rows(file, n + 1, years, ages, used[n] == 1) for n in range(indices)]

    phases = wholes("phases", 8, -100, 100)
    recruitment_cv = vector("recruitment CVs", count, NON_NEGATIVE)
    index_emphasis = vector("weights on the indices", indices, NON_NEGATIVE)
    catch_emphasis = vector("weights on catch and discards", 2 * fleets, NON_NEGATIVE)
    cv, _, sizes, discard_sizes = (
        yearly(what, fleets).T
        for what in ("catch CVs", "discard CVs", "catch sample sizes", "discard sample sizes")
    )

    def penalty(what: str, count: int) -> bool:
        return bool(vector(f"penalty on {what}", 2 * count, NON_NEGATIVE)[:count].any())

    sizes_of = {"the first F": fleets, "changes in F": fleets, "the first numbers": 1}
    penalised = [what for what, size in sizes_of.items() if penalty(what, size)]
    recruitment_emphasis = file.number("weight on recruitment", NON_NEGATIVE)
    penalised += ["catchability"] * penalty("catchability", indices)
    penalty("changes in catchability", indices)
    steepness_emphasis, steepness_cv = vector("penalty on steepness", 2, NON_NEGATIVE)
    penalised += ["the unfished stock"] * penalty("the unfished stock", 1)
    vector("starting values", 1 + ages + fleets + indices + 2)
    steepness = file.number("steepness", (lambda value: 0.2 <= value <= 1, "be from 0.2 to 1"))
    vector("largest F and projection flags", 3 + fleets)
    ahead = file.whole("last projected year", between(0, 9998)) - years[-1]
    vector("projections", 5 * max(ahead, 0))
    vector("MCMC options", 9)
    if file.number("check value") != _CHECK_VALUE:
        cause = f"this should be {_CHECK_VALUE}; a value is missing or extra above"
        raise file.error("check value", cause)

    names = re.findall(r"^\s*#\$(.*)", read_text(path).text, re.MULTILINE)
    if len(names) != fleets + indices:
        names = [*(f"fleet {n}" for n in each_fleet), *(f"index {n + 1}" for n in range(indices))]
    prior = steepness_cv / steepness_emphasis**0.5 if steepness_emphasis else None
    return Asap(
        *(path, years, mortality, maturity, bool(fecundity), timing, pointed[-2]),
        *((min(young, old), max(young, old)), f_option != 1, curves),
        [
            Fleet(
                *(names[n].strip(), assigned[n], fleet_ages[n], landed[n], discarded[n]),
                *(pointed[2 * n], pointed[2 * n + 1], cv[n], sizes[n], discard_sizes[n]),
                catch_emphasis[n],
            )
            for n in range(fleets)
        ],
        [
            Index(
                *(names[fleets + n].strip(), used[n] == 1, units[n] == 1, age_units[n] == 1),
                *(aged[n] == 1, weights.get(pointers[n], pointed[-1]), months[n], linked[n]),
                *(index_ages[n], index_curves[n], series[n], index_emphasis[n]),
            )
            for n in range(indices)
        ],
        recruitment_cv,
        *(recruitment_emphasis, steepness, prior if phases[7] > 0 else 0),
        *(phases[5] > 0, penalised),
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
