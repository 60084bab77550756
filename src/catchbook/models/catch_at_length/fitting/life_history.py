"""The settings' life history as the arrays that a fit moves."""

import numpy as np
from numpy.typing import ArrayLike

from catchbook.inference.problem import Parameter
from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.population.growth import logistic
from catchbook.population.parts import Layout, floats
from catchbook.settings.population import life_history as setting_of

from ..data.observed import Observed
from ..equations.biology import DEPARTURES, MALE_DEPARTURES, Growth, LifeHistory, Ogive
from ..settings.biology import Males, SpreadGrowth
from ..settings.stock import Assumptions

_NO_GROWTH = SpreadGrowth(linf=1, k=1, t0=-1, cv=0.1)  # nothing then depends on length


def ogive(setting: list[float] | setting_of.Ogive | None, ages: np.ndarray) -> Ogive:
    at_age = np.ones(ages.size)
    half = 0.0
    slope = 0.0
    if isinstance(setting, setting_of.Ogive):
        middle, most = setting.points
        if setting.age50 is None:
            half = middle
            slope = np.log(19) / (most - middle)
        else:
            at_age = logistic(ages, middle, most)
    elif setting is not None:
        at_age = np.array(setting)
    return Ogive(floats(at_age), floats(half), floats(slope), by_length=floats(slope > 0))


def design(
    settings: Assumptions, observed: Observed, year_count: int, layout: Layout
) -> LifeHistory:
    """Only so many years are fitted."""
    ages = ages_of(settings)
    females = Males()  # who differ from the stock's settings in nothing
    sexes = [females, settings.males] if settings.males else [females]
    growth = np.array([_curve(sex.growth or settings.growth or _NO_GROWTH) for sex in sexes]).T[
        :, None, :, None
    ]
    if observed.growth_by_year is not None:
        growth = _yearly(growth, observed)
    mortality = [
        np.broadcast_to(sex.natural_mortality or settings.natural_mortality, ages.shape)
        for sex in sexes
    ]
    factors = [settings.mortality_factors.get(year, 1) for year in observed.index_years.tolist()]
    weight_scale, weight_power = _weight(settings, sexes)
    if observed.weight_by_year is not None:
        by_year = _yearly_weights(observed.weight_by_year, year_count)
        weight_scale = by_year[:, None].repeat(len(sexes), axis=1)
    output_scale = np.zeros_like(weight_scale)
    of_females = weight_scale[:, 0], weight_power[0, 0]
    output_scale[:, 0], output_power = _female_output(settings, *of_females)
    male_departures = MALE_DEPARTURES if settings.males else []
    return LifeHistory(
        ages=floats(ages),
        growth=Growth(*floats(growth)),
        mortality=floats(mortality),
        mortality_factors=floats(factors),
        weight_scale=floats(weight_scale),
        weight_power=floats(weight_power),
        output_scale=floats(output_scale * (ages > 0)),
        output_power=floats(output_power),
        maturity=ogive(settings.maturity, ages),
        prior_root=floats(_prior_root(settings)),
        scores=layout.add_all(_score(f"score:{name}", settings) for name in DEPARTURES),
        male_scores=layout.add_all(
            _score(f"male_score:{name}", settings) for name in male_departures
        ),
    )


def _score(name: str, settings: Assumptions) -> Parameter:
    if settings.life_history == "held":
        return Parameter(name, start=0.0, free=False, held_sd=1.0)
    return Parameter(name, start=0.0, spread=0.5)


def _weight(settings: Assumptions, sexes: list[Males]) -> tuple[np.ndarray, np.ndarray]:
    """Weight as a scale (1, S, A) times length to a power (S, 1), which is 0 for given weights."""
    scale = np.ones((len(sexes), settings.ages.count))
    power = np.zeros((len(sexes), 1))
    for row, sex in enumerate(sexes):
        relation = sex.length_weight or settings.length_weight
        if settings.weight_at_age:
            scale[row] = settings.weight_at_age
        elif relation and not settings.weight_by_year:
            scale[row] = relation.a
            power[row] = relation.b
    return scale[None], power


def _yearly_weights(weights: np.ndarray, year_count: int) -> np.ndarray:
    """A row for each year, and then the usual ones, which are the mean of the fitted years.

    The year after the last fitted has that year's again, as in files that end there.
    """
    rows = np.vstack([weights, weights[-1], weights[:year_count].mean(axis=0)])
    rows[year_count] = weights[year_count - 1]
    return rows


def _female_output(
    settings: Assumptions, weight_scale: np.ndarray, weight_power: float
) -> tuple[ArrayLike, float]:
    """A mature female's spawning output, likewise as a scale and a power."""
    if settings.spawning_output:
        return settings.spawning_output, 0.0
    if settings.fecundity:
        return settings.fecundity.a, settings.fecundity.b
    if settings.spawning_measure == "biomass":
        return weight_scale, weight_power
    return 1, 0.0


def _curve(growth: SpreadGrowth) -> list[float]:
    """In the order of `Growth`."""
    return [growth.linf, growth.k, growth.t0, growth.cv, growth.cv_young or growth.cv]


def _yearly(usual: np.ndarray, observed: Observed) -> np.ndarray:
    """A row for each year, the last again for the year after it, and then the usual growth."""
    assert observed.growth_by_year is not None
    years = [*observed.years, observed.years[-1], -1]
    table = observed.growth_by_year.set_index("year").reindex(years)
    rows = table[["linf", "k", "t0", "cv", "cv"]].to_numpy(float).T[..., None, None]
    usual_growth = Growth(*usual)
    young_over_old = usual_growth.cv_young / usual_growth.cv  # a year's CV keeps this ratio
    rows = rows * np.append(np.ones(4), young_over_old)[:, None, None, None]
    return np.asarray(np.where(np.isnan(rows), usual, rows))


def _prior_root(settings: Assumptions) -> np.ndarray:
    spreads = settings.life_history_sd
    correlation = spreads.correlation or 0
    root = np.eye(len(DEPARTURES))
    root[1, :2] = correlation, np.sqrt(1 - correlation**2)  # K's, with L∞
    return np.asarray(np.array([[getattr(spreads, name) or 0] for name in DEPARTURES]) * root)
