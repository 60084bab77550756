"""Growth, weight, spawning output and M by sex, from their priors and a fit's departures.

Shapes use S sexes, A ages and G lengths. Y is 1, or with yearly growth one row for each year and a
last for the usual growth.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array
from jax.scipy.special import erf

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC, take

DEPARTURES = ("linf", "k", "natural_mortality", "cv", "cv_young", "t0")
MALE_DEPARTURES = DEPARTURES[:3]
MALE_SHARE = 0.5
"""Males follow the females' departures, and add their own with this share of the prior's sd."""
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_SMALLEST = 0.02  # of L∞: a length that t₀ cannot push below zero


class Ogive(NamedTuple):
    """A share by age, times a logistic curve of length if that has a slope."""

    at_age: Array  # (A,)
    half: Array
    slope: Array
    by_length: Array  # 1 or 0

    def at(self, lengths: Array) -> Array:
        """For lengths (..., A, nodes)."""
        curve = jax.nn.sigmoid(self.slope * (lengths - self.half))
        return self.at_age[:, None] * (1 + self.by_length * (curve - 1))


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class LifeHistory:
    ages: Array  # (A,)
    growth: Array  # (5, Y, S, 1): L∞, K, t₀, and the CV of the oldest and the youngest age
    mortality: Array  # (S, A)
    mortality_factors: Array  # (T,)
    weight_scale: Array  # (S, A): weight is this times length to a power, which may be 0
    weight_power: Array  # (S, 1)
    output_scale: Array  # (S, A): likewise for a mature fish's spawning output; 0 for males
    output_power: Array
    maturity: Ogive
    prior_root: Array  # (6, 6): turns standard normal scores into departures
    scores: range = field(metadata=STATIC)
    male_scores: range = field(metadata=STATIC)

    def at(self, vector: Array) -> "Fish":
        departures = (self.prior_root @ take(vector, self.scores))[:, None]
        if self.male_scores:
            own = self.prior_root[:, :3] @ take(vector, self.male_scores)
            departures += MALE_SHARE * own[:, None] * np.array([0, 1])
        linf, k, mortality, cv, cv_young = jnp.exp(departures[:5, :, None])
        given = self.growth
        return Fish(
            self,
            given[0] * linf,
            given[1] * k,
            given[2] + departures[5, :, None],
            given[3] * cv,
            given[4] * cv * cv_young,
            self.mortality * mortality,
        )

    def prior(self, vector: Array) -> Array:
        scores = jnp.append(take(vector, self.scores), take(vector, self.male_scores))
        return scores @ scores / 2


class Fish(NamedTuple):
    """Growth parameters are (Y, S, 1)."""

    given: LifeHistory
    linf: Array
    k: Array
    t0: Array
    cv: Array
    cv_young: Array
    mortality: Array  # (S, A)

    def _mean(self, ages: Array) -> Array:
        share = -jnp.expm1(-self.k * (ages - self.t0))
        return self.linf * _SMALLEST * jax.nn.softplus(share / _SMALLEST)

    def lengths(self, time: AnyArray) -> tuple[Array, Array]:
        """The mean and sd (Y, S, A) at a time of year. The sd is linear in the mean."""
        ages = self.given.ages
        mean = self._mean(ages + time)
        young = self._mean(ages[0])
        old = self._mean(ages[-1] + 1)
        grown = (mean - young) / (old - young)
        return mean, (1 - grown) * self.cv_young * young + grown * self.cv * old

    def spread(self, time: AnyArray) -> Array:
        """Lengths (Y, S, A, nodes) over which `expected` averages."""
        mean, sd = self.lengths(time)
        return jnp.maximum(mean[..., None] + sd[..., None] * _NODES, 1e-3 * mean[..., None])

    def weight(self, lengths: Array) -> Array:
        """Of each sex and age at some lengths (..., S, A, n), or (G,)."""
        return self.given.weight_scale[..., None] * lengths ** self.given.weight_power[..., None]

    def spawning_output(self) -> Array:
        lengths = self.spread(0)
        given = self.given
        output = given.maturity.at(lengths) * lengths**given.output_power
        return given.output_scale * expected(output)

    def key(self, time: AnyArray, edges: Array) -> Array:
        """P(length | age), (Y, S, A, G), with the outer bins open."""
        mean, sd = self.lengths(time)
        below = erf((edges[1:-1] - mean[..., None]) / (np.sqrt(2) * sd[..., None]))
        return jnp.diff(below, prepend=-1.0, append=1.0) / 2

    def key_through_the_year(self, edges: Array) -> Array:
        """Fish grow while they are fished, and fewer are left to catch late in the year."""
        times = np.array([1, 3, 5])[:, None, None, None] / 6
        alive = jnp.exp(-times * self.mortality)
        return (self.key(times, edges) * (alive / alive.sum(axis=0))[..., None]).sum(axis=0)


def expected(values: Array) -> Array:
    return values @ (_WEIGHTS / _WEIGHTS.sum())
