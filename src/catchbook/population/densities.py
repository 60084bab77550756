"""Negative log densities, and the priors that are made of them.

`constants` is 1 where a density includes its normalising constant, and 0 where it does not.
"""

import math
from typing import NamedTuple

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import floats
from catchbook.settings.population.life_history import Estimated, Prior
from catchbook.settings.population.recruitment import BetaPrior

HALF_LOG_2PI = math.log(2 * math.pi) / 2


def normal(residual: AnyArray, sd: AnyArray, constants: AnyArray, counted: AnyArray = 1) -> Array:
    """The negative log density of normal residuals, summed over those whose `counted` is 1."""
    density = (residual / sd) ** 2 / 2 + constants * (jnp.log(sd) + HALF_LOG_2PI)
    return jnp.sum(counted * density)


class LognormalPrior(NamedTuple):
    """A normal prior on a logarithm."""

    log_median: AnyArray
    log_sd: AnyArray
    is_used: AnyArray
    """0 where there is no prior, so that both cases share their compiled code."""

    @classmethod
    def of(cls, setting: Prior | Estimated | float | None) -> "LognormalPrior":
        if isinstance(setting, Prior | Estimated) and setting.median and setting.log_sd:
            return cls(floats(math.log(setting.median)), floats(setting.log_sd), floats(1))
        return cls(log_median=floats(0), log_sd=floats(1), is_used=floats(0))

    def penalty(self, logarithm: Array, constants: AnyArray) -> Array:
        return normal(logarithm - self.log_median, self.log_sd, constants, self.is_used)


class StretchedBetaPrior(NamedTuple):
    """A beta distribution, stretched from the unit interval to one from `low` to `high`."""

    alpha: AnyArray
    beta: AnyArray
    low: AnyArray
    high: AnyArray
    log_beta_function: AnyArray

    @classmethod
    def of(cls, setting: BetaPrior) -> "StretchedBetaPrior":
        alpha = setting.alpha
        beta = setting.beta
        low, high = setting.range
        log_beta_function = math.lgamma(alpha) + math.lgamma(beta) - math.lgamma(alpha + beta)
        return cls(*map(floats, (alpha, beta, low, high, log_beta_function)))

    def penalty(self, value: Array, constants: Array) -> Array:
        share = (value - self.low) / (self.high - self.low)
        return (
            constants * self.log_beta_function
            - (self.alpha - 1) * jnp.log(share)
            - (self.beta - 1) * jnp.log1p(-share)
        )


class GammaPrior(NamedTuple):
    shape: AnyArray
    rate: AnyArray
    log_normaliser: AnyArray

    @classmethod
    def of(cls, shape: float, rate: float) -> "GammaPrior":
        log_normaliser = math.lgamma(shape) - shape * math.log(rate)
        return cls(floats(shape), floats(rate), floats(log_normaliser))

    def penalty(self, value: Array, constants: Array) -> Array:
        return (
            constants * self.log_normaliser - (self.shape - 1) * jnp.log(value) + self.rate * value
        )
