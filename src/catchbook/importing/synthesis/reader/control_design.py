"""Every line of a control file from its first parameter on, for one area and one season."""

from dataclasses import dataclass, field
from typing import NamedTuple

from catchbook.data.files.number_stream import NON_NEGATIVE, POSITIVE, NumberStream, between
from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.control_file import ControlFile, biology_names
from catchbook.importing.synthesis.reader.data_file import EQUILIBRIUM, SURVEY, DataFile
from catchbook.importing.synthesis.reader.parameter_lines import ParameterReader, Stated
from catchbook.importing.synthesis.reader.refusals import cannot_express
from catchbook.importing.synthesis.reader.rows import until_end
from catchbook.importing.synthesis.reader.selectivity_lines import Selectivity, read_selectivities

POPE = 1
_CURVE_SHAPES = {2: ["beta"], 3: ["steepness"], 4: ["steepness"], 6: ["steepness"]}
_CURVE_SHAPES |= {7: ["fraction", "beta"], 10: ["steepness", "log_alpha", "log_beta"]}
_NEVER = 99  # the phase of a fleet whose F is always solved for


@dataclass
class RecruitmentDeviations:
    kind: int
    main: range
    phase: int
    early_start: int = 0
    early_phase: int = -1
    late_phase: int = 0
    late_weight: float = 1
    ramp: list[float] = field(default_factory=list)
    largest_correction: float = -1
    bounds: tuple[float, float] = (-5, 5)
    given: dict[int, float] = field(default_factory=dict)

    @property
    def early(self) -> range:
        """A negative start counts back from the main years."""
        start = self.early_start + self.main.start * (self.early_start <= 0)
        return range(start, self.main.start)


class Fishing(NamedTuple):
    ballpark_year: float
    method: int
    largest_f: float
    estimated_fleets: list[int]
    """Those whose F is a parameter in each year."""
    initial_f: dict[int, Stated]


class Catchability(NamedTuple):
    link: int
    mirrored: int
    corrects_bias: bool
    floats: bool
    log_q: Stated
    power: Stated | None
    extra_sd: Stated | None


@dataclass(frozen=True)
class Design:
    biology: list[dict[str, Stated]]
    ageing_error: list[Stated]
    female_share: Stated
    curve: int
    steepness_acts_at_first: bool
    recruitment: dict[str, Stated]
    deviations: RecruitmentDeviations
    fishing: Fishing
    catchability: dict[int, Catchability]
    at_length: dict[int, Selectivity]
    at_age: dict[int, Selectivity]
    dirichlet: list[Stated]
    adjustments: dict[tuple[int, int], float]
    has_log_sds: bool
    weights: dict[tuple[int, int], float]
    """By component and fleet, in the last phase. Those that are not listed are 1."""
    parameters: list[Stated]
    """Every line, in the file's order."""


def read_design(control: ControlFile, data: DataFile) -> Design:
    file = NumberStream(control.path)
    file.position = control.structure.parameters_start
    lines = ParameterReader(file, control)
    for_biology, for_recruitment, for_q, _, for_selectivity = control.structure.autogeneration

    biology = [
        {name: lines.long(name) for name in biology_names(control.options, female=sex == 0)}
        for sex in range(abs(data.sexes))
    ]
    for _ in range({2: 3, 3: 1}.get(control.structure.distribution_method, 0)):
        lines.long("recruitment distribution")  # with one settlement, it has no effect
    if lines.long("cohort growth").changes:
        raise _refusal(file, "cohort growth", "growth that differs between cohorts")
    has_stated_error = bool(data.aged.errors.size and (data.aged.errors[:, 1, 0] < 0).any())
    ageing_error = [lines.long(f"ageing error {n + 1}") for n in range(7 * has_stated_error)]
    female_share = lines.long("female share")
    lines.finish_section(for_biology)
    if any(file.numbers("seasonal effects", 10)):
        raise _refusal(file, "seasonal effects", "biology that changes with the season")

    curve, steepness_acts_at_first, recruitment = _stock_recruit(file, lines)
    lines.finish_section(for_recruitment)
    deviations = _deviations(file, data.years)

    fishing = _fishing(file, lines, data)
    catchability = _catchability(file, lines, data)
    lines.finish_section(for_q)
    at_length, at_age = read_selectivities(file, lines, data)
    options = [*(data.length_options or {}).values(), *data.aged.options.values()]
    thetas = int(max((its.parameter for its in options if its.error), default=0))
    dirichlet = [lines.long(f"Dirichlet parameter {n + 1}") for n in range(thetas)]
    lines.finish_section(for_selectivity)

    _pass_over_switches(file)
    adjustments = _adjustments(file, len(data.fleets))
    last_phase = file.whole("last phase of the weights", between(1, 1000))
    has_log_sds = file.whole("the ln sd switch", between(0, 1))
    return Design(
        biology=biology,
        ageing_error=ageing_error,
        female_share=female_share,
        curve=curve,
        steepness_acts_at_first=steepness_acts_at_first,
        recruitment=recruitment,
        deviations=deviations,
        fishing=fishing,
        catchability=catchability,
        at_length=at_length,
        at_age=at_age,
        dirichlet=dirichlet,
        adjustments=adjustments,
        has_log_sds=bool(has_log_sds),
        weights=_weights(file, last_phase),
        parameters=lines.all,
    )


def _stock_recruit(
    file: NumberStream, lines: ParameterReader
) -> tuple[int, bool, dict[str, Stated]]:
    curve = file.whole("stock-recruit curve", between(1, 10))
    if curve not in _CURVE_SHAPES:
        raise _refusal(file, "stock-recruit curve", f"stock-recruit option {curve}")
    steepness_acts_at_first = file.whole("steepness in the equilibrium", between(0, 1))
    file.number("an unused option")
    names = ["log_r0", *_CURVE_SHAPES[curve], "sigma", "regime", "autocorrelation"]
    return curve, bool(steepness_acts_at_first), {name: lines.long(name) for name in names}


def _pass_over_switches(file: NumberStream) -> None:
    if file.whole("selectivity deviations by age and year", between(0, 1)):
        raise _refusal(file, "selectivity", "selectivity that deviates by age and year (2D_AR1)")
    if file.whole("tag parameters", between(0, 1)):
        while file.line_width() == 14:
            file.numbers("tag parameters", 14)


def _refusal(file: NumberStream, field_name: str, option: str) -> InputError:
    return cannot_express(file.path, file.line, field_name, option)


def _deviations(file: NumberStream, years: range) -> RecruitmentDeviations:
    what = "recruitment deviations"
    if (kind := file.whole(what, between(0, 4))) > 2:
        raise _refusal(file, what, f"recruitment deviations of type {kind}")
    nearby = between(years.start - 500, years.stop + 500)
    first = file.whole(f"{what}: first year", nearby if kind else None)
    last = file.whole(f"{what}: last year", between(first, years.stop + 500) if kind else None)
    main = range(first, min(last + 1, years.stop)) if kind else range(years.stop, years.stop)
    deviations = RecruitmentDeviations(kind, main, file.whole(f"{what}: phase"))
    if not file.whole(f"{what}: further options", between(0, 1)):
        return deviations
    deviations.early_start = file.whole(f"{what}: early start", between(-500, years.stop))
    if len(deviations.early) > 500:
        raise file.error(f"{what}: early start", "this should be a year near the others")
    deviations.early_phase = file.whole(f"{what}: early phase")
    deviations.late_phase = file.whole(f"{what}: late phase")
    deviations.late_weight = file.number(f"{what}: late weight", NON_NEGATIVE)
    deviations.ramp = file.numbers(f"{what}: the ramp's years", 4)
    deviations.largest_correction = file.number(f"{what}: largest bias correction")
    if file.whole(f"{what}: cycles"):
        raise _refusal(file, what, "a cycle in recruitment")
    lowest, highest = file.numbers(f"{what}: bounds", 2)
    if not lowest < 0 < highest:
        raise file.error(f"{what}: bounds", "these should lie on either side of 0")
    deviations.bounds = lowest, highest
    for _ in range(file.whole(f"{what}: number given", between(0, 1000))):
        year = file.whole(f"{what}: year", nearby)
        deviations.given[year] = file.number(f"{what}: value")
    return deviations


def _fishing(file: NumberStream, lines: ParameterReader, data: DataFile) -> Fishing:
    _, ballpark_year = file.numbers("ballpark F", 2)
    method = file.whole("F method", between(1, 4))
    largest_f = file.number("largest F", POSITIVE)
    with_catch = [number for number, fleet in data.fleets.items() if fleet.kind < SURVEY]
    estimated = []
    if method == 2:
        file.numbers("starting F and phase", 2)
        file.numbers("details of F", 6 * file.whole("details of F", between(0, 100_000)))
        estimated = with_catch
    if method == 4:
        listed = until_end(file, "F by fleet", ["fleet", "start", "phase"], {})
        estimated = listed["fleet"][listed["phase"] < _NEVER].tolist()
    if method in (3, 4):
        file.whole("F iterations", between(1, 1000))
    earlier = data.catch[(data.catch["year"] == EQUILIBRIUM) & (data.catch["value"] > 0)]
    initial_f = {
        number: lines.short(f"initial F of {data.fleets[number].name}")
        for number in with_catch
        if number in earlier["fleet"].to_numpy()
    }
    return Fishing(ballpark_year, method, largest_f, estimated, initial_f)


def _catchability(
    file: NumberStream, lines: ParameterReader, data: DataFile
) -> dict[int, Catchability]:
    columns = ["fleet", "link", "mirrored", "has_extra_sd", "corrects_bias", "floats"]
    switches = dict.fromkeys(columns[3:], between(0, 1))
    rules = {"fleet": between(1, len(data.fleets)), "link": between(0, 6), **switches}
    listed = until_end(file, "catchability", columns, rules)
    catchability = {}
    for row in listed.sort_values("fleet").itertuples():
        what = f"catchability of {data.fleets[row.fleet].name}"
        if row.link > 3:
            raise cannot_express(file.path, row.line, what, f"link {row.link:g}")
        if row.link == 2 and row.mirrored not in catchability:
            cause = "the fleet that it mirrors should be an earlier one with an index"
            raise InputError(file.path, f"line {row.line} ({what})", cause)
        catchability[row.fleet] = Catchability(
            link=int(row.link),
            mirrored=int(row.mirrored),
            corrects_bias=bool(row.corrects_bias),
            floats=bool(row.floats),
            log_q=lines.long(what),
            power=lines.long(f"{what}: power") if row.link == 3 else None,
            extra_sd=lines.long(f"{what}: extra sd") if row.has_extra_sd else None,
        )
    return catchability


def _adjustments(file: NumberStream, fleets: int) -> dict[tuple[int, int], float]:
    rules = {"kind": between(1, 7), "fleet": between(1, max(fleets, 100))}
    listed = until_end(file, "variance adjustments", ["kind", "fleet", "value"], rules)
    return {(int(row.kind), row.fleet): row.value for row in listed.itertuples()}


def _weights(file: NumberStream, last_phase: int) -> dict[tuple[int, int], float]:
    columns = ["component", "fleet", "phase", "value", "method"]
    rules = {"component": between(1, 18), "value": NON_NEGATIVE}
    listed = until_end(file, "weights", columns, rules).sort_values("phase", kind="stable")
    in_force = listed[listed["phase"] <= last_phase]
    return {(int(row.component), row.fleet): row.value for row in in_force.itertuples()}
