"""Length at age, and its spread. Parameters are (S, 1), and ages count from settlement."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC

_USUAL_DECAY = 0.2
_SMALLEST = 1e-6


class GrowthParameters(NamedTuple):
    young_length: Array
    old_length: Array
    k: Array
    shape: Array
    """Richards' power, which is 1 for von Bertalanffy's curve; or how sharply growth ceases."""
    young_spread: Array
    old_spread: Array


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Growth:
    young_age: AnyArray
    old_age: AnyArray
    length_at_settlement: AnyArray
    settlement: AnyArray
    """As a share of the year."""
    added_sd: AnyArray
    oldest: int = field(metadata=STATIC)
    curve: str = field(metadata=STATIC)
    plus_group: float | str = field(metadata=STATIC)
    spread: str = field(metadata=STATIC)
    spread_by: str = field(metadata=STATIC)

    def asymptote(self, of: GrowthParameters) -> Array:
        if self.curve == "cessation":
            return of.old_length
        young, old = (self._on_scale(of, length) for length in (of.young_length, of.old_length))
        reached = -jnp.expm1(-of.k * (self.old_age - self.young_age))
        return self._off_scale(of, young + (old - young) / reached)

    def lengths(self, of: GrowthParameters, times: AnyArray) -> tuple[Array, Array]:
        """The mean and the sd (times, S, A), at these shares of the year."""
        time = times[:, None, None]
        ages = np.arange(self.oldest + 1) + time - self.settlement
        if self.curve == "cessation":
            # Since January a fish has grown at the mean rate of the twelve months still to come.
            coming_growth = self._ceasing(of, ages + 1) - self._ceasing(of, ages)
            mean = self._ceasing(of, ages - time) + time * coming_growth
        else:
            in_plus_group = self._grown(of, self._plus_group_length(of), time)
            mean = jnp.concatenate([self._on_the_curve(of, ages)[..., :-1], in_plus_group], axis=-1)
        return mean, self._sd(of, mean, ages)

    def _on_scale(self, of: GrowthParameters, length: Array) -> Array:
        return jnp.maximum(length, _SMALLEST) ** of.shape if self.curve == "richards" else length

    def _off_scale(self, of: GrowthParameters, size: Array) -> Array:
        return jnp.maximum(size, 1e-100) ** (1 / of.shape) if self.curve == "richards" else size

    def _grown(self, of: GrowthParameters, length: Array, years: AnyArray) -> Array:
        limit = self._on_scale(of, self.asymptote(of))
        return self._off_scale(
            of, limit + (self._on_scale(of, length) - limit) * jnp.exp(-of.k * years)
        )

    def _on_the_curve(self, of: GrowthParameters, ages: AnyArray) -> Array:
        """Below the young reference age, length is a straight line."""
        curved = self._grown(of, of.young_length, jnp.maximum(ages - self.young_age, 0))
        share = jnp.maximum(ages, 0) / jnp.maximum(self.young_age, _SMALLEST)
        straight = self.length_at_settlement + share * (of.young_length - self.length_at_settlement)
        return jnp.where(ages < self.young_age, straight, curved)

    def _plus_group_length(self, of: GrowthParameters) -> Array:
        """(S, 1), at the start of the year."""
        youngest = self._on_the_curve(of, self.oldest - self.settlement)
        if self.plus_group == "none":
            return youngest
        if isinstance(self.plus_group, str):
            older = np.arange(self.oldest + 1)
            lengths = youngest + older / self.oldest * (self.asymptote(of) - youngest)
            weights = np.exp(-_USUAL_DECAY * older)
        else:
            older = np.arange(2 * self.oldest + 1)
            lengths = self._grown(of, youngest, older)
            weights = np.exp(-self.plus_group * older)
        return (lengths @ (weights / weights.sum()))[:, None]

    @staticmethod
    def _ceasing(of: GrowthParameters, ages: AnyArray) -> Array:
        """Maunder et al. (2018): growth at a steady rate, which then falls logistically to none."""
        total = (of.old_length - of.young_length) * of.shape / of.k
        middle = total + jnp.log(-jnp.expm1(-total))
        lost = jax.nn.softplus(of.shape * ages - middle) - jax.nn.softplus(-middle)
        return of.young_length + of.k * (ages - lost / of.shape)

    def _sd(self, of: GrowthParameters, mean: Array, ages: Array) -> Array:
        old_age = jnp.minimum(self.old_age, self.oldest)
        if self.spread_by == "length":
            between = (mean - of.young_length) / (of.old_length - of.young_length)
        else:
            between = (ages - self.young_age) / (old_age - self.young_age)
        share = jnp.where(ages < self.young_age, 0, jnp.where(ages >= old_age, 1, between))
        spread = of.young_spread + share * (of.old_spread - of.young_spread)
        sd = spread * mean if self.spread == "cv" else spread
        return jnp.maximum(sd + self.added_sd, _SMALLEST)
