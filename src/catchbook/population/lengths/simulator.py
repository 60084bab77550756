"""The operating model of Wor et al. (2018, section 2.2): a known stock, fished and observed.

It is written apart from the estimator, in NumPy, so that each checks the other.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.population.dynamics import one_year_older, survivorship
from catchbook.population.growth import length_given_age
from catchbook.population.lengths.life_history import length_at_age, life_history
from catchbook.population.lengths.observed import Observed
from catchbook.population.lengths.settings import Biology, Simulation
from catchbook.population.settings.life_history import Estimated
from catchbook.population.stock_recruit import relative_recruitment

USUAL_ERROR = Simulation.model_fields["catch_error"].default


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
    before = design.unfished_years
    fished = len(design.exploitation)
    years = np.arange(-before, fished) + design.first_year
    biology = life_history(settings, years, growth_by_year)
    distinct_years = years[:1] if growth_by_year is None else years
    key = length_given_age(*length_at_age(settings, distinct_years, growth_by_year), edges)
    key = np.broadcast_to(key, (years.size, *key.shape[1:]))
    recruitment = settings.recruitment
    kappa = recruitment.compensation
    kappa = (kappa.median or 10.0) if isinstance(kappa, Estimated) else kappa

    midpoints = (edges[:-1] + edges[1:]) / 2
    curves = np.array([thompson_selectivity(midpoints, *block) for block in design.selectivity])
    at_length = np.zeros((years.size, midpoints.size))
    at_length[before:] = curves[np.arange(fished) * len(curves) // fished]
    at_length[before:] *= np.array(design.exploitation)[:, None]
    at_age = np.einsum("tal,tl->ta", key, at_length)
    survival = biology.survival * (1 - at_age)

    drawn = recruitment.sigma * random.standard_normal(years.size)
    multipliers = np.exp((drawn if deviations is None else deviations) - recruitment.sigma**2 / 2)
    unfished = design.r0 * biology.unfished_per_recruit
    numbers = np.tile(design.r0 * survivorship(biology.survival), (years.size, 1))
    numbers[0, 0] *= multipliers[0]
    for t in range(1, years.size):
        numbers[t, 1:] = one_year_older(numbers[t - 1] * survival[t - 1])
        born = t - settings.ages.first
        parents = numbers[born] @ biology.spawning_output[born] if born >= 0 else unfished
        expected = design.r0 * relative_recruitment(recruitment.curve, parents / unfished, kappa)
        numbers[t, 0] = expected * multipliers[t]

    indices = settings.indices.values()
    q = np.array([index.q_prior.median if index.q_prior else 1.0 for index in indices])
    timing = np.array([index.timing for index in indices])[:, None, None]
    index = q[:, None] * (numbers * survival**timing * biology.index_weight).sum(axis=2)[:, before:]
    index *= np.exp(design.index_error * random.standard_normal(index.shape))
    catch = (np.einsum("ta,tal->tl", numbers, key) * at_length)[before:]
    catch = with_composition_error(catch, design.catch_error, random)

    spawning = (numbers * biology.spawning_output).sum(axis=1)[before:]
    return (
        Observed(CatchAtLength(years[before:], edges, catch), index, 0 * index, growth_by_year),
        Truth(
            design.r0, kappa, q, numbers[before:], at_age[before:], spawning, spawning / unfished
        ),
    )


def resampled(catch: np.ndarray, measured: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Each year's catch, as a sample of that many fish shows it, or else with the usual error."""
    seen = np.zeros_like(catch)
    for year in np.flatnonzero(catch.any(axis=1)):
        total = catch[year].sum()
        if measured[year] >= 1:
            fish = random.multinomial(round(measured[year]), catch[year] / total)
        else:
            fish = catch[year] * np.exp(random.normal(0, USUAL_ERROR, catch.shape[1]))
        seen[year] = fish * total / fish.sum()
    return seen
