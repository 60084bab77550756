"""From the groups in a stock file to the position of every age's parameters in the vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from catchbook.errors import SettingError, each_of
from catchbook.wording import spans

from ..data.observed import Observed
from ..settings.fleets import FISHERY, TOTALS, IndexAssumptions, ObservationError
from ..settings.groups import (
    AgeGroups,
    Cells,
    Group,
    all_together,
    each_but_the_last_two,
    groups_of,
    numbers_in,
    require_all,
    span_of,
)
from ..settings.stock import Assumptions
from .parameters import NONE, FixedEffects

SettingPath = tuple[str, ...]
_CURVES = {
    "random-walk": (),
    "ar1": ("median_recruitment", "recruitment_persistence"),
    "beverton-holt": ("recruits_per_spawner", "density_dependence"),
    "ricker": ("recruits_per_spawner", "density_dependence"),
    "hockey-stick": ("median_recruitment", "breakpoint"),
}


@dataclass(frozen=True)
class FleetDesign:
    """Positions by the fleet's ages, or for the last two, by year and age."""

    q: np.ndarray
    power: np.ndarray
    sd: np.ndarray
    variance_link: np.ndarray
    correlation: np.ndarray
    """Those of the steps from each age to the next, or of the factor's lower triangle by rows."""
    extra_sd: np.ndarray
    multiplier: np.ndarray


@dataclass(frozen=True)
class Design:
    effects: FixedEffects
    f_states: list[Group]
    f_sd: np.ndarray
    """By state. In a separable F these are of its pattern, and then of its level."""
    f_correlation: np.ndarray
    """One position, or in a separable F, each state's persistence."""
    f_intercept: np.ndarray
    n_sd: np.ndarray
    recruitment: np.ndarray
    """The curve's two parameters, or each year's level."""
    fleets: dict[str, FleetDesign]

    @property
    def fished_ages(self) -> list[int]:
        return sorted(age for state in self.f_states for age in state.ages)


def design_of(settings: Assumptions, observed: Observed) -> Design:
    """Every fault in the settings' groups and names is found here."""
    effects = FixedEffects()
    states = _f_states(settings, observed)
    fished = sorted(age for state in states for age in state.ages)
    names = list(observed.series)
    fleets = each_of(_FleetDesigner(settings, observed, effects, fished).design, names)
    f_sd, f_correlation, f_intercept = _fishing(settings, effects, states, fished)
    ages = observed.ages
    n_groups = settings.numbers_process.sd or [str(ages[0]), span_of(ages[1:])]
    design = Design(
        effects=effects,
        f_states=states,
        f_sd=f_sd,
        f_correlation=f_correlation,
        f_intercept=f_intercept,
        n_sd=_by_age(effects, "n_sd", n_groups, ages, ages, ("numbers_process", "sd")),
        recruitment=_recruitment(settings, effects, observed.years),
        fleets=dict(zip(names, fleets, strict=True)),
    )
    effects.held(settings.fixed)
    return design


def _by_age(
    effects: FixedEffects,
    kind: str,
    given: AgeGroups,
    ages: Sequence[int],
    needed: Sequence[int],
    path: SettingPath,
    owner: str = "",
) -> np.ndarray:
    groups = groups_of(given, ages, path, owner)
    require_all(groups, needed, path)
    label_of = {age: group.label for group in groups for age in group.ages}
    positions = [effects.position(kind, label_of[age]) if age in label_of else NONE for age in ages]
    return np.array(positions, int)


def _f_states(settings: Assumptions, observed: Observed) -> list[Group]:
    path = ("fishing_process", "states")
    given = settings.fishing_process.states
    states = groups_of(
        given or each_but_the_last_two(observed.series[FISHERY].ages), observed.ages, path
    )
    youngest, oldest = settings.f_ages
    if not any(youngest <= age <= oldest for state in states for age in state.ages):
        raise SettingError("f_ages", "none of these ages is fished")
    return states


def _fishing(
    settings: Assumptions, effects: FixedEffects, states: list[Group], fished: list[int]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    process = settings.fishing_process
    if process.correlation == "separable":
        parts = ["f_pattern"] * (len(states) - 1) + ["f_level"]
        labels = [state.label for state in states[:-1]] + [""]
        intercepts = map(effects.position, [f"{part}_intercept" for part in parts], labels)
        return (
            np.array([effects.position(f"{part}_sd") for part in parts]),
            np.array([effects.position(f"{part}_persistence") for part in parts]),
            np.array(list(intercepts)),
        )
    first_ages = [state.ages[0] for state in states]
    groups = process.sd or all_together(fished)
    sd = _by_age(effects, "f_sd", groups, fished, first_ages, ("fishing_process", "sd"))
    is_estimated = process.correlation in ("ar1", "equal") and len(states) > 1
    correlation = effects.position("f_correlation") if is_estimated else NONE
    return sd[np.searchsorted(fished, first_ages)], np.array([correlation]), np.array([NONE])


def _recruitment(settings: Assumptions, effects: FixedEffects, years: np.ndarray) -> np.ndarray:
    recruitment = settings.recruitment
    if recruitment.model != "constant":
        return np.array([effects.position(kind) for kind in _CURVES[recruitment.model]], int)
    if outside := [year for year in recruitment.breaks if not years[0] < year < years[-1]]:
        cause = f"{spans(outside)} should lie between {years[0]} and {years[-1]}"
        raise SettingError("recruitment.breaks", cause)
    breaks = sorted(set(recruitment.breaks))
    labels = [f"to {year}" for year in breaks] + [f"after {breaks[-1]}" if breaks else ""]
    periods = np.searchsorted(breaks, years)
    return np.array([effects.position("median_recruitment", labels[period]) for period in periods])


@dataclass(frozen=True)
class _FleetDesigner:
    settings: Assumptions
    observed: Observed
    effects: FixedEffects
    fished: list[int]

    def design(self, name: str) -> FleetDesign:
        fleet: ObservationError = self.settings.indices.get(name) or self.settings.fishery
        path = (FISHERY,) if name == FISHERY else ("indices", name)
        ages = list(self.observed.series[name].ages)
        fitted = [age for age in ages if age in self.fished] if name == FISHERY else ages
        if not fitted:
            raise SettingError(("fishing_process", "states"), "no age of the catch is fished")

        def by_age(kind: str, groups: AgeGroups, needed: Sequence[int] = ()) -> np.ndarray:
            return _by_age(self.effects, kind, groups, ages, needed, (*path, kind), name)

        q = power = sd = np.full(len(ages), NONE)
        is_total = isinstance(fleet, IndexAssumptions) and fleet.measures in TOTALS
        if isinstance(fleet, IndexAssumptions) and not is_total:
            q = by_age("q", fleet.q or each_but_the_last_two(ages), ages)
            power = by_age("power", fleet.power)
        if not is_total:
            sd = by_age("sd", fleet.sd or all_together(fitted), fitted)
        multipliers = self.settings.fishery.multipliers if name == FISHERY else []
        return FleetDesign(
            q=q,
            power=power,
            sd=sd,
            variance_link=by_age("variance_link", fleet.variance_link),
            correlation=self._correlation(fleet, name, ages, fitted, path),
            extra_sd=self._by_cell("extra_sd", fleet.extra_sd, name, (*path, "extra_sd")),
            multiplier=self._by_cell("catch_multiplier", multipliers, name, (*path, "multipliers")),
        )

    def _correlation(
        self,
        fleet: ObservationError,
        name: str,
        ages: list[int],
        fitted: list[int],
        path: SettingPath,
    ) -> np.ndarray:
        if fleet.correlation == "none" or len(fitted) < 2:
            return np.array([], int)
        if fleet.correlation == "ar1":
            steps = [age for age in ages if fitted[0] <= age < fitted[-1]]
            groups = fleet.correlation_steps or all_together(steps)
            place = (*path, "correlation_steps")
            return _by_age(self.effects, "correlation_step", groups, ages[:-1], steps, place, name)
        pairs = sorted((older, younger) for younger, older in combinations(ages, 2))
        return np.array(
            [
                self.effects.position("correlation_factor", f"{name}:{younger} {older}")
                if {younger, older} <= set(fitted)
                else NONE
                for older, younger in pairs
            ]
        )

    def _by_cell(self, kind: str, given: list[Cells], name: str, path: SettingPath) -> np.ndarray:
        years = self.observed.years
        ages = np.array(self.observed.series[name].ages)
        positions = np.full((years.size, ages.size), NONE)
        for cells in given:
            is_chosen = np.isin(years, numbers_in(cells.years))[:, None]
            is_chosen = is_chosen & np.isin(ages, numbers_in(cells.ages or span_of(ages)))
            place = f"{cells.years}, age {cells.ages}" if cells.ages else cells.years
            if not is_chosen.any():
                raise SettingError(path, f"there is no observation of {place}")
            if (positions[is_chosen] != NONE).any():
                raise SettingError(path, f"{place} overlaps an entry before it")
            owner = name if kind == "extra_sd" else None
            label = ":".join(filter(None, [owner, cells.years, cells.ages]))
            positions[is_chosen] = self.effects.position(kind, cells.shared or label)
        return positions
