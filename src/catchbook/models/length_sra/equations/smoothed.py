"""The `smoothed` estimator's likelihood for the lengths.

X = ln C − ln N at length is log exploitation plus sampling error. N depends only on the past, so a
density for X is a density for the catch. X walks randomly through time. The covariance of a step
between bins is not fixed: it is integrated out under an inverse-Wishart prior, so the data decide
which changes of shape are ordinary, and only the others are read as cohorts.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp

from .dynamics import Inputs, Population

# The prior's guess at a step, as standard deviations. The level is left all but free: rewarding a
# steady level would make the stock follow the catch.
LEVEL_SD = 10.0
SHAPE_SD = 0.5
NOISE_SD = 0.03
SHAPE_REACH = 0.3  # of the range of lengths
PRIOR_STEPS = 10  # how many years' steps that guess is worth
REMOVALS_SD = 0.05


class SmoothedInputs(NamedTuple):
    log_catch: np.ndarray  # (T, L), 0 in empty cells
    steps: np.ndarray  # (T, T): each year with a catch, less the last such year
    whitening: np.ndarray  # (L, L); or (T, L, L) if it also fills each year's empty cells
    degrees_of_freedom: np.ndarray


def smoothed_inputs(catch: np.ndarray, lengths: np.ndarray) -> SmoothedInputs:
    distances = (lengths[:, None] - lengths) / (SHAPE_REACH * np.ptp(lengths))
    shape = SHAPE_SD**2 * np.exp(-(distances**2) / 2)
    prior = PRIOR_STEPS * (LEVEL_SD**2 + shape + NOISE_SD**2 * np.eye(lengths.size))
    whitening = np.linalg.inv(np.linalg.cholesky(prior)).T

    has_catch = catch > 0
    fished_years = np.flatnonzero(has_catch.any(axis=1))
    steps = np.zeros((len(catch), len(catch)))
    steps[fished_years[1:], fished_years[1:]] = 1
    steps[fished_years[1:], fished_years[:-1]] = -1
    if not has_catch[fished_years].all():
        # An empty cell has no logarithm. Its step is the one that the other bins lead the prior
        # to expect, which adds nothing to the misfit.
        filling = np.zeros((len(catch), *prior.shape))
        for before, year in pairwise(fished_years):
            known = has_catch[before] & has_catch[year]
            filling[year, known] = np.linalg.solve(prior[np.ix_(known, known)], prior[known])
        whitening = filling @ whitening
    freedom = np.array(PRIOR_STEPS + fished_years.size - 1.0)
    return SmoothedInputs(np.log(np.where(has_catch, catch, 1)), steps, whitening, freedom)


def smoothed_terms(population: Population, inputs: Inputs) -> dict[str, Array]:
    smoothed: SmoothedInputs = inputs.estimator_inputs
    numbers = jnp.where(inputs.catch > 0, population.numbers_at_length + 1e-300, 1)
    steps = smoothed.steps @ (smoothed.log_catch - jnp.log(numbers))
    if smoothed.whitening.ndim == 2:
        whitened = steps @ smoothed.whitening
    else:
        whitened = jnp.einsum("tl,tlm->tm", steps, smoothed.whitening)
    # The determinant is the same over years as over bins, so take the smaller.
    year_count, bin_count = whitened.shape
    scatter = whitened.T @ whitened if bin_count < year_count else whitened @ whitened.T
    factor = jnp.linalg.cholesky(jnp.eye(len(scatter)) + scatter)

    landed = inputs.catch.sum(axis=1)
    removed = (population.numbers_at_age * population.exploitation_at_age).sum(axis=1)
    log_ratio = jnp.log(jnp.where(landed > 0, landed, 1) / jnp.where(landed > 0, removed, 1))
    return {
        "lengths": smoothed.degrees_of_freedom * jnp.log(jnp.diag(factor)).sum(),
        "removals": log_ratio @ log_ratio / (2 * REMOVALS_SD**2),
    }
