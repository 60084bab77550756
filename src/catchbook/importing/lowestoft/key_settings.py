"""SAM's keys as the state-space model's settings, which speak in ages and names."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from catchbook.importing.draft import Draft
from catchbook.importing.lowestoft.configuration import NONE
from catchbook.importing.lowestoft.keys import MATRICES, KeyRow, Keys
from catchbook.models.state_space.settings.groups import span_of
from catchbook.settings.overrides import Tree
from catchbook.wording import listed, spans

Choice = TypeVar("Choice")
_F_CORRELATIONS = {0: "none", 1: "equal", 2: "ar1", 3: "separable", 4: "parallel"}
_RECRUITMENT = {
    0: "random-walk",
    1: "ricker",
    2: "beverton-holt",
    3: "constant",
    61: "hockey-stick",
    62: "ar1",
}
_CENTRES = {0: "median", 1: "mean", 2: "mode"}
_CORRELATIONS = {"ID": "none", "AR": "ar1", "US": "unstructured"}
_FOLLOWED = (
    *MATRICES,
    *("minAge", "maxAge", "maxAgePlusGroup", "fbarRange", "keyBiomassTreat", "corFlag"),
    *("keyVarLogN", "obsCorStruct", "stockRecruitmentModelCode", "constRecBreaks", "keyXtraSd"),
    *("noScaledYears", "fixVarToWeight", "logNMeanAssumption", "fracMixF", "fracMixN"),
    "fracMixObs",
)
_INSTEAD = {
    "stockWeightModel": "the stock's weights are taken as known",
    "catchWeightModel": "the catch's weights are taken as known",
    "matureModel": "maturity is taken as known",
    "mortalityModel": "M is taken as known",
    "obsLikelihoodFlag": "every fleet's errors are lognormal",
    "initState": "the first year's states have flat priors",
    "keyVarLogP": "the stock has no components",
}


class KeySettings:
    def __init__(self, keys: Keys, draft: Draft) -> None:
        self.keys = keys
        self.file = keys.file
        self.draft = draft
        states = keys.row("keyLogFsta", 0)
        self.f_states = [_ages_of(states, n) for n in sorted(set(states.values()) - {NONE})]
        if not self.f_states:
            raise self.file.error("keyLogFsta", "gives no age an F")
        self.fished = sorted(age for ages in self.f_states for age in ages)
        self.fixed: dict[str, float] = {}

    def note_what_is_lacking(self) -> None:
        for key in self.keys.changed():
            if key not in _FOLLOWED:
                self._lacks(key, _INSTEAD.get(key, "it is not known"))

    def fishing_process(self) -> Tree:
        correlation = self._choice("corFlag", self.keys.single("corFlag"), _F_CORRELATIONS)
        process = {"states": list(map(_span, self.f_states)), "correlation": correlation}
        tail_share = self._tail_share("fracMixF", next(iter(self.file.numbers("fracMixF")), 0))
        if correlation == "separable":
            if tail_share:
                self._lacks("fracMixF", "a separable F has normal errors")
            return process
        variances = self.keys.row("keyVarF", 0)
        of_state = {age: variances[ages[0]] for ages in self.f_states for age in ages}
        sd = self._groups("keyVarF", dict(sorted(of_state.items())), needed=self.fished)
        return process | {"sd": sd, "heavy_tails": tail_share}

    def numbers_process(self) -> Tree:
        ages = self.keys.ages
        shares = self.file.numbers("fracMixN")
        if len(shares) > 1:
            shares = self.file.numbers("fracMixN", len(ages), "one for each age")[: len(ages)]
        tail_shares = [self._tail_share("fracMixN", share) or 0 for share in shares] or [0]
        codes = self.file.wholes("logNMeanAssumption", 2, "for recruits and older ages") or [0, 0]
        recruits, survivors = (
            self._choice("logNMeanAssumption", code, _CENTRES) if code else None
            for code in codes[:2]
        )
        return {
            "sd": self._groups("keyVarLogN", self.keys.process_variances, needed=ages),
            "heavy_tails": tail_shares if len(set(tail_shares)) > 1 else tail_shares[0] or None,
            "recruits_predicted": recruits,
            "survivors_predicted": survivors,
        }

    def recruitment(self, years: range) -> Tree:
        code = self.keys.single("stockRecruitmentModelCode")
        if code not in _RECRUITMENT:
            self._lacks(f"stockRecruitmentModelCode {code}", "recruitment is a random walk")
        model = _RECRUITMENT.get(code, _RECRUITMENT[0])
        given = self.file.wholes("constRecBreaks")
        breaks = [year for year in given if model == "constant" and years[0] < year < years[-1]]
        if idle := set(given) - set(breaks):
            self._has_no_effect(f"constRecBreaks of {spans(idle)}")
        return {"model": model, "breaks": breaks or None}

    def observation_error(
        self, fleet: int, name: str, ages: Sequence[int], seen: Collection[int], years: range
    ) -> Tree:
        """For a fleet with ages, of which those `seen` have observations to fit."""
        structure = self.keys.words_by_fleet("obsCorStruct")[fleet]
        correlation = self._choice("obsCorStruct", structure, _CORRELATIONS)
        steps = self._row("keyCorObs", fleet, [age for age in ages[:-1] if age < max(seen)])
        steps = {age: number for age, number in steps.items() if age >= min(seen)}
        has_steps = any(number != NONE for number in steps.values())
        if has_steps and correlation != "ar1":
            self._has_no_effect(f"keyCorObs for {name}")
        step_groups = None
        if has_steps and correlation == "ar1":
            step_groups = self._groups("keyCorObs", steps, needed=steps, fleet=fleet)
        return {
            "sd": self._groups("keyVarObs", self._row("keyVarObs", fleet, ages), seen, fleet),
            "correlation": correlation if correlation != "none" and len(seen) > 1 else None,
            "correlation_steps": step_groups,
            "variance_link": self._optional_groups("predVarObsLink", fleet, ages),
            **self._error_of_any_fleet(fleet, name, ages, years),
        }

    def catchability(self, fleet: int, name: str, ages: Sequence[int]) -> Tree:
        """Where SAM has no catchability, the survey is absolute."""
        row = self._row("keyLogFpar", fleet, ages)
        groups = self._groups("keyLogFpar", row, fleet=fleet)
        if absolute := _ages_of(row, NONE):
            groups.append(_span(absolute))
            self.fixed[f"q:{name}:{span_of(absolute)}"] = 1
        return {"q": groups, "power": self._optional_groups("keyQpow", fleet, ages)}

    def series_without_ages(self, fleet: int, name: str, measures: str, years: range) -> Tree:
        """It has the first column of each key, which is written only where it is not plain."""
        ages = self.keys.ages[:1]
        settings = self._error_of_any_fleet(fleet, name, None, years)
        if not measures.startswith("total-"):
            sd = self._groups("keyVarObs", self._row("keyVarObs", fleet, ages), ages, fleet)
            groups = self.catchability(fleet, name, ages) | {"sd": sd}
            settings |= {
                key: value for key, value in groups.items() if key == "power" or value != [ages[0]]
            }
        if measures not in ("spawning-biomass", "fishable-biomass"):
            settings.pop("power", None)
            if self._optional_groups("keyQpow", fleet, ages):
                self._has_no_effect(f"keyQpow for {name}")
        if self._optional_groups("predVarObsLink", fleet, ages):
            self._has_no_effect(f"predVarObsLink for {name}")
        return settings

    def multipliers(self, ages: Sequence[int], catch_years: range) -> list[Tree] | None:
        if (count := self.keys.single("noScaledYears")) <= 0:
            return None
        for key in ("keyScaledYears", "keyParScaledYA"):
            if not self.file.has(key):
                raise self.file.error("noScaledYears", f"is {count}, but {key} is empty")
        each = "one for each scaled year"
        years = self.file.wholes("keyScaledYears", count, each)[:count]
        rows = self.file.matrix("keyParScaledYA", count, len(self.keys.ages), each)
        if outside := [year for year in years if year not in catch_years]:
            self._has_no_effect(f"keyScaledYears of {spans(outside)}")
        cells = {
            (year, age): row[age - self.keys.ages[0]]
            for year, row in zip(years, rows, strict=False)
            for age in ages
            if year in catch_years
        }
        return _cell_groups(cells, ages, shared_numbers=()) or None

    def _error_of_any_fleet(
        self, fleet: int, name: str, ages: Sequence[int] | None, years: range
    ) -> Tree:
        rows = self.file.matrix("keyXtraSd", columns=4)
        cells = {}
        for of_fleet, year, age, number, *_ in rows:
            if of_fleet == fleet + 1 and year in years and (ages is None or age in ages):
                cells[year, age if ages else NONE] = number
            elif of_fleet == fleet + 1:
                self._has_no_effect(f"keyXtraSd for {name} at age {age} in {year}")
        of_others = {row[3] for row in rows if row[0] != fleet + 1}
        is_variance = self.keys.by_fleet("fixVarToWeight", 0, one_for_all=True)[fleet] > 0
        tail_share = self.keys.by_fleet("fracMixObs", 0, one_for_all=True)[fleet]
        return {
            "extra_sd": _cell_groups(cells, ages or [NONE], of_others) or None,
            "weights_are": "variances" if is_variance else None,
            "heavy_tails": self._tail_share("fracMixObs", tail_share),
        }

    def _row(self, key: str, fleet: int, ages: Iterable[int]) -> KeyRow:
        row = self.keys.row(key, fleet)
        return {age: row[age] for age in ages}

    def _optional_groups(self, key: str, fleet: int, ages: Iterable[int]) -> list[object] | None:
        return self._groups(key, self._row(key, fleet, ages), fleet=fleet) or None

    def _groups(
        self, key: str, row: KeyRow, needed: Collection[int] = (), fleet: int | None = None
    ) -> list[object]:
        """A parameter that another fleet has too gets a name, by which they share it."""
        if lacking := [age for age in needed if row[age] == NONE]:
            whose = "" if fleet is None else f" of fleet {fleet + 1}"
            raise self.file.error(key, f"has no parameter for age {spans(lacking)}{whose}")
        if needed:  # an age without data may as well join its neighbour
            row = {age: row[min(needed, key=lambda other: abs(other - age))] for age in row}
        others = [] if fleet is None else self.keys.rows(key)
        shared = {n for at, other in enumerate(others) if at != fleet for n in other.values()}
        groups: list[object] = []
        for number in dict.fromkeys(number for number in row.values() if number != NONE):
            span = _span(_ages_of(row, number))
            groups.append({"ages": span, "shared": _name(number)} if number in shared else span)
        return groups

    def _choice(self, key: str, code: Choice, choices: Mapping[Choice, str]) -> str:
        if code not in choices:
            raise self.file.error(key, f"is {code}, but should be one of {listed(choices)}")
        return choices[code]

    def _tail_share(self, key: str, share: float) -> float | None:
        if not 0 <= share < 1:
            raise self.file.error(key, f"should be at least 0 and below 1 (found {share:g})")
        return share or None

    def _lacks(self, option: str, instead: str) -> None:
        self.draft.left_out.append(f"{option}, an option that this model lacks: {instead}.")
        self.draft.caveats.append(f"This is not quite SAM's model: it lacks {option}.")

    def _has_no_effect(self, what: str) -> None:
        self.draft.left_out.append(f"{what}, which has no effect in SAM either.")


def _ages_of(row: KeyRow, number: int) -> list[int]:
    return [age for age in row if row[age] == number]


def _span(numbers: Sequence[int]) -> int | str:
    return int(numbers[0]) if len(numbers) == 1 else span_of(numbers)


def _name(number: int) -> str:
    return f"common {number + 1}"


def _cell_groups(
    cells: Mapping[tuple[int, int], int], all_ages: Sequence[int], shared_numbers: Collection[int]
) -> list[Tree]:
    """From each year and age's parameter, to rectangles of years and ages."""
    ages_by_year: dict[int, dict[int, list[int]]] = {}
    for (year, age), number in sorted(cells.items()):
        if number >= 0:
            ages_by_year.setdefault(number, {}).setdefault(year, []).append(age)
    entries = []
    for number, by_year in ages_by_year.items():
        years_by_ages: dict[tuple[int, ...], list[int]] = {}
        for year, ages in by_year.items():
            years_by_ages.setdefault(tuple(ages), []).append(year)
        needs_name = len(years_by_ages) > 1 or number in shared_numbers
        for some_ages, years in years_by_ages.items():
            entry: Tree = {"years": _span(years)}
            if list(some_ages) != list(all_ages):
                entry["ages"] = _span(some_ages)
            entries.append(entry | ({"shared": _name(number)} if needs_name else {}))
    return entries
