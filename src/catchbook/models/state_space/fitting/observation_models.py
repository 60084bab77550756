"""The observation models that give data like a state-space stock's, for an MSE."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.delta import Arrays

from ..equations.inputs import Fleet
from ..settings.fleets import AT_AGE, FISHERY, OF_ABUNDANCE, TOTALS
from .forecast import BIOLOGY_YEARS
from .model import Model


def observation_models(
    model: Model, vector: np.ndarray, derived: Arrays
) -> Iterator[ObservationModel]:
    values = model.fitted_values(vector)
    for name, fleet in model.fleets.items():
        is_counted = model.is_counted(name)
        if not is_counted.any() or fleet.measures == "fbar":
            continue
        latest = np.flatnonzero(is_counted.any(axis=1))[-1]
        has_rows = np.isfinite(model.observed.series[name].values).any(axis=0)
        expected = values[f"predicted:{name}"][model.last_catch_row, has_rows]
        correlation = values.get(f"correlation:{name}", np.eye(has_rows.size))
        per_fish, timing = _what_is_met(model, fleet, derived)
        series = ObservationModel(
            table="catch" if name == FISHERY else "indices_at_age",
            labels={"fleet" if name == FISHERY else "index": name},
            column="value",
            per_fish=per_fish[:, has_rows],
            timing=timing,
            sd=values[f"sd:{name}"][latest, has_rows],
            last_expected=None if name == FISHERY or fleet.measures in TOTALS else expected,
            correlation_root=np.linalg.cholesky(correlation[np.ix_(has_rows, has_rows)]),
            power=np.exp(np.append(vector, 0)[model.design.fleets[name].power[has_rows]]),
        )
        yield series
        if fleet.measures in OF_ABUNDANCE:
            yield _summed(series, expected, derived["numbers_at_age"][model.last_catch_row])


def _what_is_met(model: Model, fleet: Fleet, derived: Arrays) -> tuple[np.ndarray, float | None]:
    """What one fish of each age adds to each value, and when; without a time, it is caught."""
    biology = model.inputs.biology
    recent = slice(max(model.last_catch_row - BIOLOGY_YEARS + 1, 0), model.last_catch_row + 1)
    stock_weight = biology.stock_weight[recent].mean(axis=0)
    catch_weight = biology.catch_weight[recent].mean(axis=0)
    spawning = stock_weight * biology.maturity[recent].mean(axis=0)
    spawning_time = np.average(biology.m_before_spawning[model.last_catch_row], weights=spawning)
    landed = (biology.landed_share * biology.landed_weight)[recent].mean(axis=0)
    without_ages = {
        "spawning-biomass": (spawning, float(spawning_time)),
        "fishable-biomass": (derived["fishing_at_age"][model.last_catch_row] * catch_weight, 0.5),
        "biomass": (stock_weight, fleet.timing),
        "numbers": (np.ones_like(stock_weight), fleet.timing),
        "catch": (catch_weight, None),
        "total-catch": (catch_weight, None),
        "total-landings": (landed, None),
    }
    if fleet.measures in without_ages:
        per_fish, timing = without_ages[fleet.measures]
        return per_fish[:, None], timing
    fleet_ages = model.observed.series[fleet.name].ages
    ages = np.array(model.observed.ages)
    if fleet.plus_group is not None:
        ages = ages.clip(max=fleet_ages[-1])
    is_counted_as = np.asarray(ages[:, None] == np.array(fleet_ages), float)
    return is_counted_as, fleet.timing if fleet.measures == AT_AGE else None


def _summed(
    series: ObservationModel, expected: np.ndarray, numbers: np.ndarray
) -> ObservationModel:
    """The series' total over its ages, which procedures without a model read."""
    catchabilities = expected / (numbers @ series.per_fish)
    return replace(
        series,
        table="indices",
        per_fish=(series.per_fish @ catchabilities)[:, None],
        sd=np.hypot.reduce(series.sd * expected) / expected.sum(),
        last_expected=expected.sum()[None],
        correlation_root=None,
        power=1,
    )
