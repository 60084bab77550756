"""The settings' life history as the arrays that a fit moves."""

import numpy as np

from catchbook.population.growth import logistic
from catchbook.population.lengths.life_history import ages_of
from catchbook.population.parts import Layout, floats
from catchbook.population.settings import life_history as given

from ..data.observed import Observed
from ..equations.biology import DEPARTURES, MALE_DEPARTURES, LifeHistory, Ogive
from ..settings.biology import Males, SpreadGrowth
from ..settings.stock import Assumptions


def ogive(setting: list[float] | given.Ogive | None, ages: np.ndarray) -> Ogive:
    at_age = np.ones(ages.size)
    half = 0.0
    slope = 0.0
    if isinstance(setting, given.Ogive):
        middle, most = setting.model_dump(exclude_none=True).values()
        if setting.age50 is None:
            half = middle
            slope = np.log(19) / (most - middle)
        else:
            at_age = logistic(ages, middle, most)
    elif setting is not None:
        at_age = np.array(setting)
    return Ogive(*map(floats, (at_age, half, slope, slope > 0)))


def design(settings: Assumptions, observed: Observed, layout: Layout) -> LifeHistory:
    ages = ages_of(settings)
    females = Males()
    sexes = [females, settings.males] if settings.males else [females]
    growth = np.array([_curve(sex.growth or settings.growth) for sex in sexes]).T[:, None, :, None]
    if observed.growth_by_year is not None:
        growth = _yearly(growth, observed)
    mortality = [
        np.broadcast_to(sex.natural_mortality or settings.natural_mortality, ages.shape)
        for sex in sexes
    ]
    scale = np.ones((len(sexes), ages.size))
    power = np.zeros((len(sexes), 1))
    for row, sex in enumerate(sexes):
        relation = sex.length_weight or settings.length_weight
        if settings.weight_at_age:
            scale[row] = settings.weight_at_age
        elif relation:
            scale[row] = relation.a
            power[row] = relation.b

    output = np.zeros_like(scale)
    output_power = 0.0
    if settings.spawning_output:
        output[0] = settings.spawning_output
    elif settings.fecundity:
        output[0] = settings.fecundity.a
        output_power = settings.fecundity.b
    elif settings.spawning_measure == "biomass":
        output[0] = scale[0]
        output_power = power[0, 0]
    else:
        output[0] = 1
    return LifeHistory(
        floats(ages),
        floats(growth),
        floats(mortality),
        floats([settings.mortality_factors.get(year, 1) for year in observed.years.tolist()]),
        floats(scale),
        floats(power),
        floats(output * (ages > 0)),
        floats(output_power),
        ogive(settings.maturity, ages),
        floats(_prior_root(settings)),
        layout.add_series("score", DEPARTURES, 0, 0.5),
        layout.add_series("male_score", MALE_DEPARTURES if settings.males else [], 0, 0.5),
    )


def _curve(growth: SpreadGrowth) -> list[float]:
    return [growth.linf, growth.k, growth.t0, growth.cv, growth.cv_young or growth.cv]


def _yearly(usual: np.ndarray, observed: Observed) -> np.ndarray:
    """A row for each year, the last again for the year after it, and then the usual growth."""
    assert observed.growth_by_year is not None
    years = [*observed.years, observed.years[-1], -1]
    table = observed.growth_by_year.set_index("year").reindex(years)
    rows = table[["linf", "k", "t0", "cv", "cv"]].to_numpy(float).T[..., None, None]
    rows = rows * np.append(np.ones(4), usual[4] / usual[3])[:, None, None, None]
    return np.asarray(np.where(np.isnan(rows), usual, rows))


def _prior_root(settings: Assumptions) -> np.ndarray:
    spreads = settings.life_history_sd
    correlation = spreads.correlation or 0
    root = np.eye(len(DEPARTURES))
    root[1, :2] = correlation, np.sqrt(1 - correlation**2)
    return np.asarray(np.array([[getattr(spreads, name) or 0] for name in DEPARTURES]) * root)
