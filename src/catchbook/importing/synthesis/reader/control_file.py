"""A Stock Synthesis control file: its biology in order, and the later lists by their shape."""

from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from catchbook.data.files.number_stream import NumberStream, between
from catchbook.importing.synthesis.reader.data_file import END, DataFile

RICHARDS = 2
CESSATION = 8
_LONG, _SHORT, _SEASONAL = 14, 7, 10  # the widths of a parameter's line, and of two others
Line = list[float]


class Parameter(NamedTuple):
    value: float
    varies: bool
    blocks: int
    """The number of its pattern of blocks, or 0."""
    block_form: int
    """0 multiplies by the exponential, 1 adds, 2 replaces, and 3 adds to the block before."""
    estimated: bool
    bounds: tuple[float, float]
    prior: tuple[int, float, float]
    """Its kind (0 none, 2 beta, 3 lognormal, 6 normal), centre and sd."""
    deviation_years: range

    @classmethod
    def of(cls, line: Line) -> "Parameter":
        return cls(
            *(line[2], any((line[7], line[8], line[12])), int(line[12]), int(line[13])),
            *(line[6] > 0, (line[0], line[1]), (int(line[5]), line[3], line[4])),
            range(int(line[9]), int(line[10]) + 1) if line[8] else range(0),
        )


@dataclass(frozen=True)
class Options:
    """The choices that give the biological parameters their meaning."""

    mortality: int
    mortality_ages: Line
    """Break points or reference ages; or, for types 3 and 4, M at each age for each sex."""
    growth: int
    reference_ages: Line
    multiplied_ages: Line
    added_sd: float
    spread: int
    maturity: int
    maturity_values: Line
    first_mature_age: float
    fecundity: int
    changes_sex: bool
    offsets: int


@dataclass(frozen=True)
class ControlFile:
    path: Path
    empirical_weights: bool
    patterns: int
    blocks: list[Line]
    """Each pattern's first and last years, in pairs."""
    options: Options
    biology: list[dict[str, Parameter]]
    """By sex and then growth pattern, in the order of the file and of its summary."""
    female_share: float
    block_values: Line
    """The values on the short lines that follow, which start with those of the first M."""
    recruitment_curve: int
    recruitment: Line
    catchability_varies: bool
    selectivity: dict[int, Line]
    """Each fleet's pattern at length, discard option, male option and special; then at age."""
    unfitted: set[tuple[int, int]]
    """The likelihood components and fleets whose weight is zero."""
    steepness: Parameter
    selectivity_parameters: list[Parameter]
    """At length, at age, and then the Dirichlet-multinomial's."""
    adjustments: dict[tuple[int, int], float]
    """By kind and fleet: 1 is added to an index's sd, and 5 multiplies the ages' sample sizes."""


def read_control_file(path: Path, data: DataFile) -> ControlFile:
    file = NumberStream(path)
    empirical = file.whole("weight-at-age switch", between(0, 1))
    patterns = file.whole("growth patterns", between(1, 20))
    if (platoons := file.whole("platoons", between(1, 5))) > 1:
        file.numbers("platoons", 1 + platoons)
    file.numbers("recruitment distribution", 2)
    file.numbers("settlements", 1 + 4 * file.whole("settlements", between(0, 1000)))
    if data.areas > 1 and (moves := file.whole("movements", between(0, 1000))):
        file.numbers("movements", 1 + 6 * moves)
    count = file.whole("block patterns", between(0, 1000))
    sizes = [file.whole("blocks in a pattern", between(0, 1000)) for _ in range(count)]
    blocks = [file.numbers("block years", 2 * size) for size in sizes]
    file.numbers("time-varying options", 6)
    options = _options(file, data, patterns)
    biology = [
        {name: _parameter(file, name) for name in _names(options, female=sex == 0)}
        for sex in range(abs(data.sexes))
        for _ in range(patterns)
    ]

    lines: list[Line] = []
    while width := file.line_width():
        lines.append(file.numbers("a later line", width))
        if lines[-1] == [999]:
            break
    else:
        raise file.error("end mark", "the file should end with 999; it is truncated")

    def first(what: str, start: int, *widths: int) -> int:
        """Where lines of these widths first follow one another."""
        for at in range(start, len(lines)):
            if tuple(map(len, lines[at : at + len(widths)])) == widths:
                return at
        raise file.error(what, "these lines were not found; each should be on a line of its own")

    seasonal = first("seasonal effects", 0, _SEASONAL)
    curve = first("stock-recruit parameters", seasonal, 1, 1, 1, _LONG, _LONG, _LONG)
    fleets = len(data.fleets)
    shapes = first("selectivity patterns", curve, *[4] * 2 * fleets)
    ends = [at for at in range(curve, shapes) if lines[at][0] == END] or [shapes]
    return ControlFile(
        *(path, bool(empirical), patterns, blocks, options, biology),
        ([line[2] for line in lines[:seasonal] if len(line) == _LONG] or [0.5])[-1],
        [line[2] for line in lines[:seasonal] if len(line) == _SHORT],
        int(lines[curve][0]),
        [line[2] for line in lines[curve + 3 : curve + 9] if len(line) == _LONG],
        any(Parameter.of(line).varies for line in lines[ends[-1] : shapes] if len(line) == _LONG),
        {n + 1: lines[shapes + n] + lines[shapes + fleets + n] for n in range(fleets)},
        _unfitted(lines[shapes:]),
        Parameter.of(lines[curve + 4]),
        [Parameter.of(line) for line in lines[shapes + 2 * fleets :] if len(line) == _LONG],
        {(int(kind), int(n)): value for kind, n, value in _last_list(lines[shapes:], 3)},
    )


def _options(file: NumberStream, data: DataFile, patterns: int) -> Options:
    ages = data.oldest + 1
    mortality = file.whole("M type", between(0, 6))
    if mortality == 5:
        raise file.error("M type", "M linked to maturity (type 5) cannot be imported")
    count = {2: 1, 3: ages * patterns * abs(data.sexes), 6: 2}.get(mortality - (mortality == 4), 0)
    count = file.whole("M break points", between(1, ages)) if mortality == 1 else count
    mortality_ages = file.numbers("M at age", count)
    growth = file.whole("growth model", (lambda n: n in (1, 2, 3, 4, 5, 8), "be 1 to 5, or 8"))
    reference_ages = file.numbers("growth: reference ages", 4)[:2]
    count = file.whole("K multipliers", between(0, ages)) if growth in (3, 4, 5) else 0
    multiplied_ages = file.numbers("ages of K multipliers", count)
    added_sd = file.number("added sd")
    spread = file.whole("CV pattern", between(0, 4))
    maturity = file.whole("maturity option", between(1, 6))
    count = {3: ages, 4: ages, 6: data.population_edges.size}.get(maturity, 0)
    values = file.numbers("maturity", count * patterns)[:count]
    first_mature = file.number("first mature age")
    fecundity = file.whole("fecundity option", between(1, 5))
    if changes_sex := file.whole("hermaphroditism", between(-1, 1)):
        file.numbers("hermaphroditism", 2)
    return Options(
        *(mortality, mortality_ages, growth, reference_ages, multiplied_ages, added_sd, spread),
        *(maturity, values, first_mature, fecundity, bool(changes_sex)),
        file.whole("offset approach", between(1, 3)),
    )


def _names(options: Options, female: bool) -> list[str]:
    count = {1: len(options.mortality_ages), 3: 0, 4: 0}.get(options.mortality, 1)
    return [
        *(f"M {n}" for n in range(count)),
        *("young length", "old length", "K"),
        *["shape"] * (options.growth in (RICHARDS, CESSATION)),
        *(f"K multiplier {n}" for n in range(len(options.multiplied_ages))),
        *("young spread", "old spread", "weight a", "weight b"),
        *["maturity 50%", "maturity slope", "eggs a", "eggs b"] * female,
    ]


def _parameter(file: NumberStream, name: str) -> Parameter:
    if (width := file.line_width()) not in (0, _LONG):
        file.word(name)
        cause = f"a parameter's line should have {_LONG} values, but this has {width}"
        raise file.error(name, cause)
    return Parameter.of(file.numbers(name, _LONG))


def _last_list(lines: list[Line], width: int) -> list[Line]:
    ends = [at for at, line in enumerate(lines) if line[0] == END and len(line) == width]
    before = reversed(lines[: ends[-1]] if ends else [])
    return list(takewhile(lambda line: len(line) == width, before))[::-1]


def _unfitted(lines: list[Line]) -> set[tuple[int, int]]:
    """The weights are the last list of five columns. The latest phase's weight holds."""
    rows = sorted(_last_list(lines, 5), key=lambda row: row[2])
    weights = {(int(row[0]), int(row[1])): row[3] for row in rows}
    return {key for key, weight in weights.items() if weight == 0}
