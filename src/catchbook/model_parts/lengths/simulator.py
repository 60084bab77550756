"""The operating model of Wor et al. (2018, section 2.2): a known stock, fished and observed.

It is written apart from the estimator, in NumPy, so that each checks the other.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.model_parts.lengths.life_history import LifeHistory, length_at_age, life_history
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.lengths.settings import Biology, Simulation
from catchbook.population.dynamics import one_year_older, survivorship
from catchbook.population.growth import length_given_age
from catchbook.population.stock_recruit import relative_recruitment
from catchbook.settings.population.life_history import Estimated

USUAL_ERROR = Simulation.model_fields["catch_error"].default
_KAPPA_WITHOUT_PRIOR = 10.0


@dataclass(frozen=True)
class Truth:
    """The observed years of the simulated stock."""

    r0: float
    kappa: float
    q: np.ndarray  # (K,)
    numbers_at_age: np.ndarray  # (T, A)
    exploitation_at_age: np.ndarray  # (T, A)
    spawning_biomass: np.ndarray  # (T,)
    depletion: np.ndarray  # (T,)


def thompson_selectivity(length: np.ndarray, b: float, d: float, g: float) -> np.ndarray:
    """Thompson's (1994) curve, with peak 1: logistic as g → 0, and more domed as g grows."""
    log_height = -np.log1p(-g) + g * np.log((1 - g) / g)
    return np.exp(log_height + d * g * (b - length) - np.logaddexp(0, d * (b - length)))


def with_composition_error(catch: np.ndarray, sd: float, random: np.random.Generator) -> np.ndarray:
    """Multivariate logistic error on each year's lengths, keeping the year's total."""
    noisy = catch * np.exp(sd * random.standard_normal(catch.shape))
    totals = noisy.sum(axis=1, keepdims=True)
    return noisy * catch.sum(axis=1, keepdims=True) / np.where(totals > 0, totals, 1)


def simulate(
    settings: Biology,
    design: Simulation,
    edges: np.ndarray,
    random: np.random.Generator,
    growth_by_year: pd.DataFrame | None = None,
    deviations: np.ndarray | None = None,
) -> tuple[Observed, Truth]:
    """Simulate a stock whose true κ and q are the medians of their priors (q = 1 without one).

    `deviations`, one for each year from the unfished start, replaces the random ones.
    """
    years = np.arange(-design.unfished_years, len(design.exploitation)) + design.first_year
    observed_years = slice(design.unfished_years, None)
    biology = life_history(settings, years, growth_by_year)
    length_key = _length_key(settings, years, growth_by_year, edges)
    exploitation_at_length = _exploitation_at_length(design, edges)
    exploitation_at_age = np.einsum("tal,tl->ta", length_key, exploitation_at_length)
    survival = biology.survival * (1 - exploitation_at_age)

    drawn_deviations = settings.recruitment.sigma * random.standard_normal(years.size)
    if deviations is None:
        deviations = drawn_deviations
    numbers = _numbers_at_age(settings, design.r0, biology, survival, deviations)
    spawning = (numbers * biology.spawning_output).sum(axis=1)[observed_years]

    indices = settings.indices.values()
    q = np.array([index.q_prior.median if index.q_prior else 1.0 for index in indices])
    timing = np.array([index.timing for index in indices])[:, None, None]
    surveyed = (numbers * survival**timing * biology.index_weight).sum(axis=2)
    index = q[:, None] * surveyed[:, observed_years]
    index *= np.exp(design.index_error * random.standard_normal(index.shape))

    numbers_at_length = np.einsum("ta,tal->tl", numbers, length_key)
    catch = (numbers_at_length * exploitation_at_length)[observed_years]
    catch = with_composition_error(catch, design.catch_error, random)

    observed = Observed(
        catch=CatchAtLength(years[observed_years], edges, catch),
        index=index,
        index_cv=np.zeros_like(index),
        growth_by_year=growth_by_year,
    )
    truth = Truth(
        r0=design.r0,
        kappa=_true_kappa(settings),
        q=q,
        numbers_at_age=numbers[observed_years],
        exploitation_at_age=exploitation_at_age[observed_years],
        spawning_biomass=spawning,
        depletion=spawning / (design.r0 * biology.unfished_per_recruit),
    )
    return observed, truth


def _true_kappa(settings: Biology) -> float:
    kappa = settings.recruitment.compensation
    return (kappa.median or _KAPPA_WITHOUT_PRIOR) if isinstance(kappa, Estimated) else kappa


def _length_key(
    settings: Biology, years: np.ndarray, growth_by_year: pd.DataFrame | None, edges: np.ndarray
) -> np.ndarray:
    """P(l|a), as (years, ages, bins)."""
    distinct_years = years[:1] if growth_by_year is None else years
    mean, cv = length_at_age(settings, distinct_years, growth_by_year)
    key = length_given_age(mean, cv, edges)
    return np.broadcast_to(key, (years.size, *key.shape[1:]))


def _exploitation_at_length(design: Simulation, edges: np.ndarray) -> np.ndarray:
    """(years, bins), from the unfished start."""
    midpoints = (edges[:-1] + edges[1:]) / 2
    curves = np.array([thompson_selectivity(midpoints, *block) for block in design.selectivity])
    fished_years = len(design.exploitation)
    block_of_year = np.arange(fished_years) * len(curves) // fished_years
    fished = curves[block_of_year] * np.array(design.exploitation)[:, None]
    return np.vstack([np.zeros((design.unfished_years, midpoints.size)), fished])


def _numbers_at_age(
    settings: Biology, r0: float, biology: LifeHistory, survival: np.ndarray, deviations: np.ndarray
) -> np.ndarray:
    """(years, ages), from an unfished equilibrium under each year's `survival` at age."""
    recruitment = settings.recruitment
    kappa = _true_kappa(settings)
    year_class_strength = np.exp(deviations - recruitment.sigma**2 / 2)
    unfished = r0 * biology.unfished_per_recruit
    numbers = np.tile(r0 * survivorship(biology.survival), (len(survival), 1))
    numbers[0, 0] *= year_class_strength[0]
    for year in range(1, len(survival)):
        numbers[year, 1:] = one_year_older(numbers[year - 1] * survival[year - 1])
        born = year - settings.ages.first
        parents = numbers[born] @ biology.spawning_output[born] if born >= 0 else unfished
        mean_recruits = r0 * relative_recruitment(recruitment.curve, parents / unfished, kappa)
        numbers[year, 0] = mean_recruits * year_class_strength[year]
    return numbers


def resampled(catch: np.ndarray, measured: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Each year's catch, as a sample of that many fish shows it, or else with the usual error."""
    sampled = np.zeros_like(catch)
    for year in np.flatnonzero(catch.any(axis=1)):
        total = catch[year].sum()
        if measured[year] >= 1:
            fish = random.multinomial(round(measured[year]), catch[year] / total)
        else:
            fish = catch[year] * np.exp(random.normal(0, USUAL_ERROR, catch.shape[1]))
        sampled[year] = fish * total / fish.sum()
    return sampled
