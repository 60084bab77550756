"""Where the search begins: a stock that would give the catch at one plain F."""

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import caught_share

from ..data.observed import Observed
from ..equations.inputs import Biology
from ..settings.fleets import AT_AGE, FISHERY, TOTALS
from ..settings.stock import Assumptions
from .design import Design

_F = 0.3
_BREAKPOINT_QUANTILES = np.linspace(0.1, 0.9, 5)


def first_states(observed: Observed, design: Design, biology: Biology) -> np.ndarray:
    """(years, states). F rises with age as far as the catch does."""
    catch = observed.series[FISHERY]
    log_catch = pd.DataFrame(np.log(catch.values), columns=catch.ages)
    log_catch = log_catch.reindex(columns=observed.ages).interpolate(limit_direction="both")
    log_catch = log_catch.bfill(axis=1).ffill(axis=1).to_numpy()
    usual_catch = log_catch.mean(axis=0)
    peak = usual_catch.argmax()
    years_to_peak = (peak - np.arange(usual_catch.size)).clip(0)
    log_selectivity = (
        usual_catch - usual_catch[peak] - years_to_peak * biology.mortality[:, 0].mean()
    )
    fishing = _F * np.exp(np.where(years_to_peak > 0, log_selectivity, 0))
    log_numbers = log_catch - np.log(caught_share(fishing, biology.mortality))
    log_f = [np.log(fishing[state.ages[0] - observed.ages[0]]) for state in design.f_states]
    return np.column_stack([log_numbers, np.tile(log_f, (observed.years.size, 1))])


def first_effects(
    settings: Assumptions, observed: Observed, design: Design, biology: Biology, states: np.ndarray
) -> dict[int, float]:
    """By position: the fixed effects whose size depends on the units of the data."""
    log_numbers = states[:, : len(observed.ages)]
    biomass = np.exp(log_numbers) * biology.stock_weight
    log_spawning = np.log((biomass * biology.maturity).sum(axis=1)).mean()
    log_recruits = log_numbers[:, 0].mean()
    by_kind = {
        "median_recruitment": log_recruits,
        "recruits_per_spawner": log_recruits - log_spawning + np.log(2),
        "density_dependence": -log_spawning,
        "breakpoint": log_spawning,
    }
    starts = {
        position: float(by_kind[kind])
        for name, position in design.effects.positions.items()
        if (kind := name.partition(":")[0]) in by_kind
    }
    return starts | _catchabilities(settings, observed, design, log_numbers, biomass)


def other_breakpoints(
    positions: np.ndarray, first_age: int, years: int, vector: np.ndarray, derived: Arrays
) -> np.ndarray:
    """Hockey sticks through a fit's year classes. An optimum can lie between any two years' SSB."""
    log_spawning = np.log(derived["spawning_biomass"][: years - first_age])
    log_recruits = np.log(derived["recruitment"][first_age:years])
    log_breakpoints = np.quantile(log_spawning, _BREAKPOINT_QUANTILES)
    below_plateau = np.maximum(0, log_breakpoints[:, None] - log_spawning)
    log_plateaus = (log_recruits + below_plateau).mean(axis=1)
    starts = np.tile(vector, (log_breakpoints.size, 1))
    starts[:, positions] = np.column_stack([log_plateaus, log_breakpoints])
    return starts


def _catchabilities(
    settings: Assumptions,
    observed: Observed,
    design: Design,
    log_numbers: np.ndarray,
    biomass: np.ndarray,
) -> dict[int, float]:
    roughly_measured = {
        "fbar": np.full(len(biomass), _F),
        "numbers": np.exp(log_numbers).sum(axis=1),
        "catch": _F * biomass.sum(axis=1),
        "fishable-biomass": biomass.mean(axis=1),
    }
    log_ratios: dict[int, list[float]] = {}
    for name, index in settings.indices.items():
        if index.measures in TOTALS:
            continue
        series = observed.series[name]
        if index.measures == AT_AGE:
            measured = log_numbers[:, np.array(series.ages) - observed.ages[0]]
        else:
            measured = np.log(roughly_measured.get(index.measures, biomass.sum(axis=1)))[:, None]
        ratios = np.log(series.values) - measured
        for position, column in zip(design.fleets[name].q.tolist(), ratios.T, strict=True):
            log_ratios.setdefault(position, []).extend(column[np.isfinite(column)])
    return {position: float(np.mean(ratios)) for position, ratios in log_ratios.items() if ratios}
