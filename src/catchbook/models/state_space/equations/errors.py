"""Errors made independent and standard, and their negative log density."""

import math
from typing import NamedTuple

from jax import Array
from jax.scipy.linalg import solve_triangular

from catchbook.inference.engine import jnp
from catchbook.population.densities import HALF_LOG_2PI
from catchbook.population.dynamics import AnyArray

_LOG_T3_AT_ZERO = math.log(2 / (math.pi * math.sqrt(3)))
_TINY = 1e-300
# Real fits often take an sd to zero or a correlation to one, where rounding would swamp the search.
SMALLEST_SD = 5e-4
LARGEST_CORRELATION = 1 - 1e-5


class Errors(NamedTuple):
    scores: Array
    """Each error given those before it in its year, in units of its sd."""
    log_sd: Array
    """Of that sd."""

    def density(self, is_counted: AnyArray, tail_share: AnyArray | None) -> Array:
        """That of each column: normal, or mixed with a share of Student's t₃."""
        log_density = -(self.scores**2) / 2 - HALF_LOG_2PI
        if tail_share is not None:
            log_t3 = _LOG_T3_AT_ZERO - 2 * jnp.log1p(self.scores**2 / 3)
            log_density = jnp.logaddexp(
                jnp.log1p(-tail_share) + log_density, jnp.log(tail_share + _TINY) + log_t3
            )
        return jnp.sum(is_counted * (self.log_sd - log_density), axis=0)


def floored(log_sd: Array) -> Array:
    """With the square of the smallest sd added to the variance."""
    return jnp.logaddexp(2 * log_sd, 2 * math.log(SMALLEST_SD)) / 2


def whitening(correlation: Array) -> tuple[Array, Array]:
    """The inverse of the matrix's Cholesky factor, and the log of that factor's diagonal."""
    factor = jnp.linalg.cholesky(correlation)
    identity = jnp.broadcast_to(jnp.eye(factor.shape[-1]), factor.shape)
    inverse = solve_triangular(factor, identity, lower=True)
    return inverse, jnp.log(jnp.sum(factor * identity, axis=-1))
