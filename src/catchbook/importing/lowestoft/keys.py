"""What SAM's keys say of one stock's fleets and ages, and what they are when they say nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from catchbook.importing.lowestoft.configuration import NONE, Configuration

KeyRow = dict[int, int]
"""A fleet's parameter at each of its ages. A series without ages has the stock's first age."""
SPAWNERS = 0
TOTAL_CATCH = 3
TOTAL_LANDINGS = 4
MEASURES = {
    SPAWNERS: "spawning-biomass",
    1: "catch",
    2: "fishable-biomass",
    TOTAL_CATCH: "total-catch",
    TOTAL_LANDINGS: "total-landings",
    5: "biomass",
    6: "numbers",
    10: "fbar",
}
"""By the values of keyBiomassTreat."""
EACH_FLEET = "one for the catch and for each survey"
MATRICES = (
    "keyLogFsta",
    "keyVarF",
    "keyLogFpar",
    "keyQpow",
    "keyVarObs",
    "keyCorObs",
    "predVarObsLink",
)
_USUAL_VALUES = {
    "corFlag": 2,
    **dict.fromkeys(("stockRecruitmentModelCode", "noScaledYears", "fixVarToWeight"), 0),
    **dict.fromkeys(("logNMeanAssumption", "fracMixF", "fracMixN", "fracMixObs", "initState"), 0),
    **dict.fromkeys(("stockWeightModel", "catchWeightModel", "matureModel", "mortalityModel"), 0),
}
_USUAL_WORDS = {"obsCorStruct": "ID", "obsLikelihoodFlag": "LN"}
# These only give the details of another key, and do nothing while that has its default.
_DETAILS = {
    **dict.fromkeys(("keyScaledYears", "keyParScaledYA"), "noScaledYears"),
    **dict.fromkeys(("keyStockWeightMean", "keyStockWeightObsVar"), "stockWeightModel"),
    **dict.fromkeys(("keyCatchWeightMean", "keyCatchWeightObsVar"), "catchWeightModel"),
    **dict.fromkeys(("keyMortalityMean", "keyMortalityObsVar"), "mortalityModel"),
    "keyMatureMean": "matureModel",
    "hockeyStickCurve": "stockRecruitmentModelCode",
}
_BY_FLEET = ("obsCorStruct", "obsLikelihoodFlag", "keyBiomassTreat", "maxAgePlusGroup", *MATRICES)


@dataclass(frozen=True)
class Keys:
    """Fleet 0 is the catch, and the surveys follow as they are filed."""

    file: Configuration
    ages: range
    fleet_ages: Sequence[Sequence[int] | None]
    """Within the model's. None for a series without ages."""

    def row(self, key: str, fleet: int) -> KeyRow:
        ages = self.fleet_ages[fleet]
        ages = self.ages[:1] if ages is None else ages
        if key in ("keyLogFsta", "keyVarF"):
            ages = () if fleet else self.ages
        columns = len(self.ages)
        if key == "keyCorObs":  # it is of the steps from each age to the next
            ages = ages[:-1]
            columns -= 1
        rows = 1 if key in ("keyLogFsta", "keyVarF") else len(self.fleet_ages)
        if not (given := self.file.matrix(key, rows, columns, EACH_FLEET)):
            return self._usual_row(key, fleet, ages)
        return {age: max(given[fleet][age - self.ages[0]], NONE) for age in ages}

    def _usual_row(self, key: str, fleet: int, ages: Sequence[int]) -> KeyRow:
        first_number = fleet * len(self.ages)
        if key == "keyLogFsta" and not fleet:
            caught = self.fleet_ages[0] or ()
            return dict.fromkeys(ages, NONE) | _all_but_the_last_two(caught, 0)
        if key == "keyLogFpar" and fleet:
            return _all_but_the_last_two(ages, first_number)
        return dict.fromkeys(ages, first_number if key in ("keyVarF", "keyVarObs") else NONE)

    def rows(self, key: str) -> list[KeyRow]:
        return [self.row(key, fleet) for fleet in range(len(self.fleet_ages))]

    @property
    def process_variances(self) -> KeyRow:
        given = self.file.wholes("keyVarLogN", len(self.ages), "one for each age")
        return dict(zip(self.ages, given or [0] + [1] * len(self.ages), strict=False))

    def by_fleet(self, key: str, usual: float, one_for_all: bool = False) -> list[float]:
        count = len(self.fleet_ages)
        if one_for_all and len(given := self.file.numbers(key)) == 1:
            return given * count
        return self.file.numbers(key, count, EACH_FLEET)[:count] or [usual] * count

    def words_by_fleet(self, key: str) -> list[str]:
        count = len(self.fleet_ages)
        return self.file.words(key, count, EACH_FLEET)[:count] or [_USUAL_WORDS[key]] * count

    def single(self, key: str) -> int:
        return next(iter(self.file.wholes(key)), _USUAL_VALUES[key])

    @property
    def plus_groups(self) -> list[bool]:
        """A lone value is the catch's. A survey that reaches the last age is as the catch."""
        given = self.file.wholes("maxAgePlusGroup") or [1]
        if len(given) > 1:
            return [flag > 0 for flag in self.by_fleet("maxAgePlusGroup", 0)]
        surveys = [self.ages[-1] in (ages or ()) for ages in self.fleet_ages[1:]]
        return [given[0] > 0 and is_oldest for is_oldest in [True, *surveys]]

    @property
    def further_fleets(self) -> int:
        """How many more the file has than the data, such as one for tags."""
        counts = [
            len(self.file.matrix(key) if key in MATRICES else self.file.words(key))
            for key in _BY_FLEET
        ]
        return max(max(counts) - len(self.fleet_ages), 0)

    def changed(self) -> list[str]:
        """The keys that differ from SAM's defaults, or that SAM 0.12.0 does not have."""
        usual = Keys(Configuration(), self.ages, self.fleet_ages)
        given = [key for key in self.file.entries if self.file.has(key) and key not in _DETAILS]
        return [key for key in given if self._meaning(key) != usual._meaning(key)]

    def _meaning(self, key: str) -> Any:
        if key == "keyVarLogN":
            return _partition([self.process_variances])
        if key == "keyVarF":
            fished = self.row("keyLogFsta", 0)
            return len({number for age, number in self.row(key, 0).items() if fished[age] >= 0})
        if key in MATRICES:
            return _partition(self.rows(key))
        if key in _USUAL_WORDS:
            return self.words_by_fleet(key)
        if key in _USUAL_VALUES:
            return set(self.file.numbers(key)) or {_USUAL_VALUES[key]}
        return [word for word in self.file.words(key) if word != "NA"]


def _all_but_the_last_two(ages: Sequence[int], first_number: int) -> KeyRow:
    last_number = max(len(ages) - 2, 0)
    return {age: first_number + min(number, last_number) for number, age in enumerate(ages)}


def _partition(rows: list[KeyRow]) -> list[list[tuple[int, int]]]:
    """Which fleets and ages share a parameter, however the parameters are numbered."""
    cells: dict[int, list[tuple[int, int]]] = {}
    for fleet, row in enumerate(rows):
        for age, number in row.items():
            if number != NONE:
                cells.setdefault(number, []).append((fleet, age))
    return list(cells.values())
