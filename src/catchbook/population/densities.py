"""Negative log densities, and priors as arrays."""

import math

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import floats
from catchbook.population.settings.life_history import Estimated, Prior
from catchbook.population.settings.recruitment import BetaPrior

HALF_LOG_2PI = math.log(2 * math.pi) / 2


def normal(residual: AnyArray, sd: AnyArray, constants: AnyArray, counted: AnyArray = 1) -> Array:
    """`counted` is 1 or 0 for each residual, and `constants` for the normalising constant."""
    density = (residual / sd) ** 2 / 2 + constants * (jnp.log(sd) + HALF_LOG_2PI)
    return jnp.sum(counted * density)


def log_prior(prior: Prior | Estimated | float | None) -> AnyArray:
    """The mean and sd of a logarithm, and 1; or a placeholder and 0 where there is no prior."""
    if isinstance(prior, Prior | Estimated) and prior.median and prior.log_sd:
        return floats(math.log(prior.median), prior.log_sd, 1)
    return floats(0, 1, 0)


def against(prior: Array, logarithm: Array, constants: Array) -> Array:
    return normal(logarithm - prior[0], prior[1], constants, prior[2])


def beta_prior(prior: BetaPrior) -> AnyArray:
    a = prior.alpha
    b = prior.beta
    return floats(a, b, *prior.range, math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b))


def against_beta(prior: Array, value: Array, constants: Array) -> Array:
    a, b, low, high, log_beta = prior
    share = (value - low) / (high - low)
    return constants * log_beta - (a - 1) * jnp.log(share) - (b - 1) * jnp.log1p(-share)
