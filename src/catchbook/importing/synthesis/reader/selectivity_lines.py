"""The selectivity section of a control file."""

from dataclasses import dataclass, field

from catchbook.data.files.number_stream import NumberStream, between
from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.data_file import DataFile
from catchbook.importing.synthesis.reader.parameter_lines import ParameterReader, Stated
from catchbook.importing.synthesis.reader.refusals import cannot_express

_SHAPES_OF_BOTH = {0: "flat", 11: "range", 15: "mirror", 27: "spline"}
_AT_LENGTH = _SHAPES_OF_BOTH | {1: "logistic", 5: "mirrored range", 24: "double-normal"}
_AT_LENGTH |= {2: "double-normal"}
_AT_AGE = _SHAPES_OF_BOTH | {10: "flat", 12: "logistic", 17: "random-walk", 20: "double-normal"}
_COUNTS = {"range": 2, "mirrored range": 2, "logistic": 2, "double-normal": 6}
_OFFSET_COUNTS = {"logistic": 3, "double-normal": 5}
_DOG_LEG = (1, 2)


@dataclass
class Selectivity:
    """One fleet's, at length or at age."""

    what: str
    line: int
    pattern: int
    shape: str
    discard_option: int
    male_option: int
    special: int
    curve: list[Stated] = field(default_factory=list)
    retention: list[Stated] = field(default_factory=list)
    discard_mortality: list[Stated] = field(default_factory=list)
    by_sex: list[Stated] = field(default_factory=list)

    @property
    def is_dog_leg(self) -> bool:
        return self.male_option in _DOG_LEG


def read_selectivities(
    file: NumberStream, lines: ParameterReader, data: DataFile
) -> tuple[dict[int, Selectivity], dict[int, Selectivity]]:
    """At length and at age, by fleet."""
    at_length = {number: _options(file, data, number, "length") for number in data.fleets}
    at_age = {number: _options(file, data, number, "age") for number in data.fleets}
    for selectivity in (*at_length.values(), *at_age.values()):
        _add_parameters(selectivity, lines, data.oldest)
    return at_length, at_age


def _options(file: NumberStream, data: DataFile, fleet: int, axis: str) -> Selectivity:
    what = f"selectivity of {data.fleets[fleet].name} at {axis}"
    pattern = file.whole(what, between(0, 9999))
    discard_option = file.whole(f"{what}: discards", between(1 - fleet, 4))
    male_option = file.whole(f"{what}: males", between(0, 4))
    special = file.whole(f"{what}: special", between(-1000, 1000))

    def refusal(option: str) -> InputError:
        return cannot_express(file.path, file.line, what, option)

    shape = (_AT_LENGTH if axis == "length" else _AT_AGE).get(pattern)
    if shape is None:
        raise refusal(f"selectivity pattern {pattern}")
    if discard_option and axis == "age":
        raise refusal("retention by age")
    if discard_option == 4:
        raise refusal("domed retention (discard option 4)")
    if male_option > 2 and shape not in _OFFSET_COUNTS:
        raise refusal(f"male option {male_option} with pattern {pattern}")
    if shape.startswith("mirror") and not 0 < special < fleet:
        raise file.error(what, "the fleet that it mirrors should be an earlier one")
    if shape == "spline" and special < 3:
        raise file.error(what, "a spline should have at least 3 knots")
    if shape == "random-walk" and abs(special) > data.oldest:
        raise file.error(what, f"its last age should be at most {data.oldest}")
    return Selectivity(what, file.line, pattern, shape, discard_option, male_option, special)


def _add_parameters(selectivity: Selectivity, lines: ParameterReader, oldest: int) -> None:
    def read(count: int, part: str = "") -> list[Stated]:
        return [lines.long(f"{selectivity.what}: {part}parameter {n + 1}") for n in range(count)]

    counts = _COUNTS | {
        "spline": 3 + 2 * selectivity.special,
        "random-walk": (abs(selectivity.special) or oldest) + 1,
    }
    selectivity.curve = read(counts.get(selectivity.shape, 0))
    if selectivity.discard_option in (1, 2):
        selectivity.retention = read(4, "retention ")
    if selectivity.discard_option == 2:
        selectivity.discard_mortality = read(4, "discard mortality ")
    if selectivity.male_option:
        count = 4 if selectivity.is_dog_leg else _OFFSET_COUNTS[selectivity.shape]
        selectivity.by_sex = read(count, "male ")
