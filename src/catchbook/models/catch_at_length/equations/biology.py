"""Growth, weight, spawning output and M by sex, from their priors and a fit's departures.

Shapes use S sexes, A ages and G lengths. Y is 1; or with yearly growth or weights, a row for each
year and the next, and a last for the usual ones.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.selection import normal_shares
from catchbook.population.parts import STATIC, take

DEPARTURES = ("linf", "k", "natural_mortality", "cv", "cv_young", "t0")
MALE_DEPARTURES = DEPARTURES[:3]
MALE_SHARE = 0.5
"""Males follow the females' departures, and add their own with this share of the prior's sd."""
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_ONLY_MALES = np.array([0, 1])
_MIDDLES_OF_THIRDS = np.array([1, 3, 5]) / 6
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


class Growth(NamedTuple):
    """Von Bertalanffy parameters, each (Y, S, 1)."""

    linf: Array
    k: Array
    t0: Array
    cv: Array
    """The CV of length at the oldest age."""
    cv_young: Array
    """That at the youngest."""


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class LifeHistory:
    """The prior medians, and how far the fit may depart from them."""

    ages: Array  # (A,)
    growth: Growth
    mortality: Array  # (S, A)
    mortality_factors: Array  # (T + 1,)
    weight_scale: Array  # (Y, S, A): weight is this times length to a power, which may be 0
    weight_power: Array  # (S, 1)
    output_scale: Array  # (Y, S, A): likewise for a mature female's spawning output
    output_power: Array
    maturity: Ogive
    prior_root: Array  # (6, 6): turns standard normal scores into DEPARTURES
    scores: range = field(metadata=STATIC)
    male_scores: range = field(metadata=STATIC)

    def at(self, vector: Array) -> "Fish":
        """The life history at these parameters. t₀ departs by a sum, and the rest by a factor."""
        departures = (self.prior_root @ take(vector, self.scores))[:, None]
        if self.male_scores:
            male_root = self.prior_root[:, : len(MALE_DEPARTURES)]
            of_males = male_root @ take(vector, self.male_scores)
            departures += MALE_SHARE * of_males[:, None] * _ONLY_MALES
        log_factors = departures[:-1, :, None]
        t0_shift = departures[-1, :, None]
        linf_factor, k_factor, mortality_factor, cv_factor, young_factor = jnp.exp(log_factors)
        growth = Growth(
            linf=self.growth.linf * linf_factor,
            k=self.growth.k * k_factor,
            t0=self.growth.t0 + t0_shift,
            cv=self.growth.cv * cv_factor,
            cv_young=self.growth.cv_young * cv_factor * young_factor,
        )
        return Fish(self, growth, self.mortality * mortality_factor)

    def prior(self, vector: Array) -> Array:
        scores = jnp.append(take(vector, self.scores), take(vector, self.male_scores))
        return scores @ scores / 2


class Fish(NamedTuple):
    """The life history of one fit. A `time` is a share of the year."""

    assumed: LifeHistory
    growth: Growth
    mortality: Array  # (S, A)

    def _mean_length(self, ages: Array) -> Array:
        share_of_linf = -jnp.expm1(-self.growth.k * (ages - self.growth.t0))
        return self.growth.linf * _SMALLEST * jax.nn.softplus(share_of_linf / _SMALLEST)

    def lengths(self, time: AnyArray) -> tuple[Array, Array]:
        """The mean and sd of length (Y, S, A). The sd is linear in the mean."""
        ages = self.assumed.ages
        mean = self._mean_length(ages + time)
        youngest = self._mean_length(ages[0])
        oldest = self._mean_length(ages[-1] + 1)
        share_grown = (mean - youngest) / (oldest - youngest)
        from_youngest = (1 - share_grown) * self.growth.cv_young * youngest
        return mean, from_youngest + share_grown * self.growth.cv * oldest

    def spread(self, time: AnyArray) -> Array:
        """Lengths (Y, S, A, nodes) of a Gauss-Hermite rule, over which `expected` averages."""
        mean, sd = self.lengths(time)
        return jnp.maximum(mean[..., None] + sd[..., None] * _NODES, 1e-3 * mean[..., None])

    def weight(self, lengths: Array) -> Array:
        """The weight of each sex and age, at lengths (..., S, A, n) or (G,)."""
        assumed = self.assumed
        return assumed.weight_scale[..., None] * lengths ** assumed.weight_power[..., None]

    def spawning_output(self) -> Array:
        """(Y, S, A): the mean over each age's lengths, at the start of the year."""
        lengths = self.spread(0)
        output = self.assumed.maturity.at(lengths) * lengths**self.assumed.output_power
        return self.assumed.output_scale * expected(output)

    def key(self, time: AnyArray, edges: AnyArray) -> Array:
        """P(length | age), (Y, S, A, G), with the outer bins open."""
        return normal_shares(edges[1:-1], *self.lengths(time))

    def key_through_the_year(self, edges: AnyArray) -> Array:
        """Fish grow while they are fished, and fewer are left to catch late in the year."""
        times = _MIDDLES_OF_THIRDS[:, None, None, None]
        alive = jnp.exp(-times * self.mortality)
        return (self.key(times, edges) * (alive / alive.sum(axis=0))[..., None]).sum(axis=0)


def yearly(values: Array, years: int) -> Array:
    """An array that starts with Y, with a row for each year and the next."""
    return jnp.broadcast_to(values[: years + 1], (years + 1, *values.shape[1:]))


def expected(values: Array) -> Array:
    """The mean over an age's lengths, of values at those that `Fish.spread` gives."""
    return values @ (_WEIGHTS / _WEIGHTS.sum())
