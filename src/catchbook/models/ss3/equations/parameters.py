"""From the search's vector to each parameter's value in each year, and the penalties on them.

The rest of the model names a value by its position among the cells: one for each parameter, and
more for each that changes through time.
"""

from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray

PRIOR_SHAPES = ("normal", "lognormal", "beta", "symmetric-beta")
SOFT_BOUND = 0.001
BARRIER = 0.003
"""The weight of a symmetric beta on every estimate. It moves none that the data inform, and gives
the others enough curvature for a standard error."""
_BETA_MARGIN = 1e-4


class Cells(NamedTuple):
    """Each (cells,). Positions are among the parameters, followed by the constants."""

    base: AnyArray
    block: AnyArray
    block_multiplies: AnyArray
    link: AnyArray
    covariate: AnyArray
    link_multiplies: AnyArray
    deviation_sd: AnyArray
    first_deviation: AnyArray
    after_last_deviation: AnyArray
    """A random walk adds up several."""
    deviation_multiplies: AnyArray


class Priors(NamedTuple):
    position: AnyArray
    centre: AnyArray
    sd: AnyArray
    lower: AnyArray
    upper: AnyArray


class ParameterTable(NamedTuple):
    is_bounded: AnyArray  # for each place in the vector, as are the next four
    lower: AnyArray
    upper: AnyArray
    has_soft_bounds: AnyArray
    is_deviation: AnyArray
    constants: AnyArray
    cells: Cells
    priors: dict[str, Priors]
    """By shape."""

    def natural(self, vector: Array) -> Array:
        """The search moves the logit of a bounded parameter's place between its bounds."""
        within = self.lower + (self.upper - self.lower) * jax.nn.sigmoid(vector)
        return jnp.where(self.is_bounded, within, vector)

    def values(self, vector: Array) -> Array:
        """Those of the cells. A block acts first, then the link, and then the deviation."""
        natural = self.natural(vector)
        stated = jnp.concatenate([natural, self.constants])
        summed = jnp.append(0, jnp.cumsum(vector * self.is_deviation))
        cells = self.cells
        deviation = summed[cells.after_last_deviation] - summed[cells.first_deviation]
        changes = [
            (stated[cells.block], cells.block_multiplies),
            (stated[cells.link] * cells.covariate, cells.link_multiplies),
            (stated[cells.deviation_sd] * deviation, cells.deviation_multiplies),
        ]
        values = stated[cells.base]
        for change, multiplies in changes:
            values = values * jnp.exp(change * multiplies) + change * (1 - multiplies)
        return values

    def from_the_middle(self, vector: Array) -> Array:
        """−ln 4y(1 − y), where y is each bounded parameter's place between its bounds."""
        distance = jax.nn.softplus(vector) + jax.nn.softplus(-vector) - jnp.log(4)
        return jnp.where(self.is_bounded, distance, 0)

    def prior_penalty(self, natural: Array) -> Array:
        penalties = (
            _PENALTIES[shape](natural[priors.position], priors).sum()
            for shape, priors in self.priors.items()
        )
        return sum(penalties, jnp.zeros(()))

    def deviation_penalty(self, vector: Array) -> Array:
        return (self.is_deviation * vector**2).sum() / 2


def _normal(value: Array, prior: Priors) -> Array:
    return ((value - prior.centre) / prior.sd) ** 2 / 2


def _lognormal(value: Array, prior: Priors) -> Array:
    return _normal(jnp.log(value), prior)


def _beta(value: Array, prior: Priors) -> Array:
    above = prior.centre - prior.lower
    below = prior.upper - prior.centre
    mean = above / (prior.upper - prior.lower)
    precision = above * below / prior.sd**2 - 1
    from_lower = (value - prior.lower + _BETA_MARGIN) / (above + _BETA_MARGIN)
    from_upper = (prior.upper - value + _BETA_MARGIN) / (below + _BETA_MARGIN)
    alpha = precision * mean
    beta = precision * (1 - mean)
    return (1 - alpha) * jnp.log(from_lower) + (1 - beta) * jnp.log(from_upper)


def _symmetric_beta(value: Array, prior: Priors) -> Array:
    place = (value - prior.lower + _BETA_MARGIN) / (prior.upper - prior.lower + 2 * _BETA_MARGIN)
    return -prior.sd * jnp.log(4 * place * (1 - place))


_PENALTIES = dict(zip(PRIOR_SHAPES, (_normal, _lognormal, _beta, _symmetric_beta), strict=True))
