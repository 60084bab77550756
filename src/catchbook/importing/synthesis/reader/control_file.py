"""A Stock Synthesis control file: its biology in order, and the later lists by their shape.

That much can be read of any model. `control_design` reads every line, of those that we can express.
"""

from dataclasses import dataclass, field
from itertools import takewhile
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from catchbook.data.files.number_stream import NumberStream, between
from catchbook.importing.synthesis.reader.data_file import END, PREDATOR, DataFile

RICHARDS = 2
CESSATION = 8
Line = list[float]


class SelectivityOptions(NamedTuple):
    """A fleet's line among the size selectivity patterns, and then its line among those at age."""

    length_pattern: float
    discard_option: float
    length_male_option: float
    length_special: float
    age_pattern: float
    age_discard_option: float
    age_male_option: float
    age_special: float


class _ParameterLine(NamedTuple):
    lower: float
    upper: float
    initial: float
    prior_centre: float
    prior_sd: float
    prior_kind: float
    phase: float
    environmental_link: float
    deviation_link: float
    first_deviation_year: float
    last_deviation_year: float
    deviation_phase: float
    block_pattern: float
    block_form: float


# The widths of a parameter's line, of a time-varying parameter's, and of the seasonal effects.
_LONG = len(_ParameterLine._fields)
_SHORT = 7
_SEASONAL = 10
_LINK_PARAMETERS = {0: 0, 1: 0, 2: 0, 3: 1, 4: 1, 5: 1, 6: 2}
"""How many each of catchability's links adds."""
_INITIAL = _ParameterLine._fields.index("initial")


class ParameterPrior(NamedTuple):
    kind: int
    """0 is none, 2 beta, 3 lognormal and 6 normal."""
    centre: float
    sd: float


class Parameter(NamedTuple):
    value: float
    varies: bool
    follows_environment: bool
    blocks: int
    """The number of its pattern of blocks, or 0."""
    block_form: int
    """0 multiplies by the exponential, 1 adds, 2 replaces, and 3 adds to the block before."""
    estimated: bool
    bounds: tuple[float, float]
    prior: ParameterPrior
    deviation_years: range

    @classmethod
    def of(cls, numbers: Line) -> "Parameter":
        line = _ParameterLine(*numbers)
        deviation_years = range(int(line.first_deviation_year), int(line.last_deviation_year) + 1)
        return cls(
            value=line.initial,
            varies=any((line.environmental_link, line.deviation_link, line.block_pattern)),
            follows_environment=bool(line.environmental_link),
            blocks=int(line.block_pattern),
            block_form=int(line.block_form),
            estimated=line.phase > 0,
            bounds=(line.lower, line.upper),
            prior=ParameterPrior(int(line.prior_kind), line.prior_centre, line.prior_sd),
            deviation_years=deviation_years if line.deviation_link else range(0),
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
    plus_group: float = -999
    """How the plus group's length is averaged."""


@dataclass(frozen=True)
class Structure:
    platoons: int
    distribution_method: int
    settlements: list[Line]
    """Each has its growth pattern, month, area and age."""
    autogeneration: Line
    """For each section: 0 if the file has no lines for its changes through time."""
    parameters_start: int
    """How many of the file's numbers come before its first parameter."""
    lines: dict[str, int]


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
    selectivity: dict[int, SelectivityOptions]
    unfitted: set[tuple[int, int]]
    """The likelihood components and fleets whose weight is zero."""
    steepness: Parameter
    selectivity_parameters: list[Parameter]
    """At length, at age, and then the Dirichlet-multinomial's."""
    adjustments: dict[tuple[int, int], float]
    """By kind and fleet: 1 is added to an index's sd, and 5 multiplies the ages' sample sizes."""
    structure: Structure
    catchability: dict[int, Parameter] = field(default_factory=dict)
    """Each fleet's log q. Empty if the file's lines cannot be matched to the fleets."""


def read_control_file(path: Path, data: DataFile) -> ControlFile:
    file = NumberStream(path)
    empirical = file.whole("weight-at-age switch", between(0, 1))
    patterns = file.whole("growth patterns", between(1, 20))
    if (platoons := file.whole("platoons", between(1, 5))) > 1:
        file.numbers("platoons", 1 + platoons)
    distribution_method, _ = file.numbers("recruitment distribution", 2)
    count = file.whole("settlements", between(0, 1000))
    file.number("an unused option")
    settlements = [file.numbers("settlement", 4) for _ in range(count)]
    if data.areas > 1 and (moves := file.whole("movements", between(0, 1000))):
        file.numbers("movements", 1 + 6 * moves)
    count = file.whole("block patterns", between(0, 1000))
    sizes = [file.whole("blocks in a pattern", between(0, 1000)) for _ in range(count)]
    blocks = [file.numbers("block years", 2 * size) for size in sizes]
    _, *autogeneration = file.numbers("time-varying options", 6)
    options = _options(file, data, patterns)
    structure = Structure(
        platoons, int(distribution_method), settlements, autogeneration, file.position, file.lines
    )
    biology = [
        {name: _parameter(file, name) for name in biology_names(options, female=sex == 0)}
        for sex in range(abs(data.sexes))
        for _ in range(patterns)
    ]
    later = _LaterLines(file, len(data.fleets))
    # The female shares are the last of the biology's parameters, but for the predators' M.
    predators = sum(fleet.kind == PREDATOR for fleet in data.fleets.values())
    last_values = [0.5] * (predators + 1) + _initial_values(later.of_biology, _LONG)
    return ControlFile(
        path=path,
        empirical_weights=bool(empirical),
        patterns=patterns,
        blocks=blocks,
        options=options,
        biology=biology,
        female_share=last_values[-1 - predators],
        block_values=_initial_values(later.of_biology, _SHORT),
        recruitment_curve=later.recruitment_curve,
        recruitment=_initial_values(later.of_recruitment, _LONG),
        catchability_varies=any(q.varies for q in _parameters(later.of_catchability)),
        selectivity=later.selectivity_patterns,
        unfitted=_unfitted(later.after_patterns),
        steepness=_parameters(later.of_recruitment)[1],
        selectivity_parameters=_parameters(later.after_patterns),
        adjustments={
            (int(kind), int(fleet)): value
            for kind, fleet, value in _last_list(later.after_patterns, 3)
        },
        structure=structure,
        catchability=_log_catchabilities(later),
    )


class _LaterLines:
    """The lines after the biology's parameters. Sections are found by their lines' widths."""

    def __init__(self, file: NumberStream, fleets: int) -> None:
        self._file = file
        self._lines = lines = _lines_to_the_end_mark(file)
        seasonal = self._first("seasonal effects", 0, [_SEASONAL])
        curve = self._first("stock-recruit parameters", seasonal, [1, 1, 1, _LONG, _LONG, _LONG])
        patterns = self._first("selectivity patterns", curve, [4] * (2 * fleets))
        list_ends = [at for at in range(curve, patterns) if lines[at][0] == END] or [patterns]
        self.of_biology = lines[:seasonal]
        self.recruitment_curve = int(lines[curve][0])
        self.of_recruitment = lines[curve + 3 : curve + 10]
        self.before_catchability = lines[curve : list_ends[-1] + 1]
        self.of_catchability = lines[list_ends[-1] : patterns]
        at_length = lines[patterns : patterns + fleets]
        at_age = lines[patterns + fleets : patterns + 2 * fleets]
        self.selectivity_patterns = {
            n + 1: SelectivityOptions(*at_length[n], *at_age[n]) for n in range(fleets)
        }
        self.after_patterns = lines[patterns + 2 * fleets :]

    def _first(self, what: str, start: int, widths: list[int]) -> int:
        """Where lines of these widths first follow one another."""
        for at in range(start, len(self._lines)):
            if [len(line) for line in self._lines[at : at + len(widths)]] == widths:
                return at
        cause = "these lines were not found; each should be on a line of its own"
        raise self._file.error(what, cause)


def _log_catchabilities(later: _LaterLines) -> dict[int, Parameter]:
    """A fleet's first parameter is log q. Those of its link and its extra sd follow."""
    parameters = _parameters(later.of_catchability)
    positions = {}
    position = 0
    for fleet, link, _, has_extra_sd, _, _ in sorted(_last_list(later.before_catchability, 6)):
        if link in _LINK_PARAMETERS:  # otherwise it is a line of the fishing mortalities
            positions[int(fleet)] = position
            position += 1 + _LINK_PARAMETERS[int(link)] + int(has_extra_sd)
    if position != len(parameters):
        return {}
    return {fleet: parameters[at] for fleet, at in positions.items()}


def _lines_to_the_end_mark(file: NumberStream) -> list[Line]:
    lines = []
    while width := file.line_width():
        lines.append(file.numbers("a later line", width))
        if lines[-1] == [999]:
            return lines
    raise file.error("end mark", "the file should end with 999; it is truncated")


def _initial_values(lines: list[Line], width: int) -> Line:
    return [line[_INITIAL] for line in lines if len(line) == width]


def _parameters(lines: list[Line]) -> list[Parameter]:
    return [Parameter.of(line) for line in lines if len(line) == _LONG]


def _options(file: NumberStream, data: DataFile, patterns: int) -> Options:
    ages = data.oldest + 1
    mortality = file.whole("M type", between(0, 6))
    if mortality == 5:
        raise file.error("M type", "M linked to maturity (type 5) cannot be imported")
    by_age = ages * patterns * abs(data.sexes)
    count = {2: 1, 3: by_age, 4: by_age, 6: 2}.get(mortality, 0)
    if mortality == 1:
        count = file.whole("M break points", between(1, ages))
    mortality_ages = file.numbers("M at age", count)
    growth = file.whole("growth model", (lambda n: n in (1, 2, 3, 4, 5, 8), "be 1 to 5, or 8"))
    reference_ages = file.numbers("growth: reference ages", 2)
    plus_group, _ = file.numbers("growth in the plus group", 2)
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
        mortality=mortality,
        mortality_ages=mortality_ages,
        growth=growth,
        reference_ages=reference_ages,
        multiplied_ages=multiplied_ages,
        added_sd=added_sd,
        spread=spread,
        maturity=maturity,
        maturity_values=values,
        first_mature_age=first_mature,
        fecundity=fecundity,
        changes_sex=bool(changes_sex),
        offsets=file.whole("offset approach", between(1, 3)),
        plus_group=plus_group,
    )


def biology_names(options: Options, female: bool) -> list[str]:
    """Those of one sex's biological parameters, in the file's order."""
    count = {1: len(options.mortality_ages), 3: 0, 4: 0}.get(options.mortality, 1)
    names = [f"M {n}" for n in range(count)]
    names += ["young length", "old length", "K"]
    if options.growth in (RICHARDS, CESSATION):
        names.append("shape")
    names += [f"K multiplier {n}" for n in range(len(options.multiplied_ages))]
    names += ["young spread", "old spread", "weight a", "weight b"]
    if female:
        names += ["maturity 50%", "maturity slope", "eggs a", "eggs b"]
    return names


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
    by_phase = sorted(_last_list(lines, 5), key=itemgetter(2))
    weights = {(int(component), int(fleet)): weight for component, fleet, _, weight, _ in by_phase}
    return {key for key, weight in weights.items() if weight == 0}
