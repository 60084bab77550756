"""The Dirichlet-multinomial likelihood of a sample of lengths or ages."""

import jax
from jax import Array

from catchbook.inference.engine import jnp


def dirichlet_multinomial(fish: Array, shares: Array, precision: Array) -> Array:
    """The negative log-likelihood of each row of `fish`, less the multinomial coefficient."""
    of_the_bins = log_rising(precision[:, None] * shares, fish).sum(axis=1)
    return log_rising(precision, fish.sum(axis=1)) - of_the_bins


def effective_sizes(sizes: Array, precision: Array) -> Array:
    """How many independent fish would give shares as variable."""
    return sizes * (1 + precision) / (sizes + precision)


@jax.custom_jvp
def log_rising(start: Array, count: Array) -> Array:
    """ln Γ(start + count) − ln Γ(start) to 10⁻⁷, at a fraction of the cost of XLA's own.

    The counts are data, and have no derivative.
    """

    def series(x: Array) -> Array:
        square = 1 / x**2
        return (1 / 12 - square * (1 / 360 - square / 1260)) / x

    def four_steps(x: Array) -> Array:
        return x * (x + 1) * (x + 2) * (x + 3)

    low = start + 4
    high = start + count + 4
    steps = jnp.log(four_steps(start + count) / four_steps(start))
    # Stirling's two leading terms, subtracted on paper: they are huge and nearly equal.
    leading = (low - 0.5) * jnp.log1p(count / low) + count * (jnp.log(high) - 1)
    return leading + series(high) - series(low) - steps


@log_rising.defjvp
def _with_slope(values: tuple[Array, Array], moves: tuple[Array, Array]) -> tuple[Array, Array]:
    """The same formula's derivative, which is far faster by hand."""

    def of_one_end(x: Array) -> Array:
        inverse = 1 / (x + 4)
        square = inverse**2
        of_series = square * (1 / 12 - square * (1 / 120 - square / 252))
        outer_steps = x * (x + 3)
        of_steps = (2 * x + 3) * (2 * outer_steps + 2) / (outer_steps * (outer_steps + 2))
        return inverse / 2 + of_series + of_steps

    start, count = values
    slope = jnp.log1p(count / (start + 4)) + of_one_end(start) - of_one_end(start + count)
    return log_rising(start, count), slope * moves[0]
