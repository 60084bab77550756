"""What the model's parts share: a place in the parameter vector, and negative log densities.

Each part is a frozen dataclass of arrays that JAX traces, and of `STATIC` choices that it compiles
in. Shapes use T years and A ages. A peel masks years, so that compiled code is reused.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter, Space
from catchbook.models.biology.population import AnyArray
from catchbook.models.biology.settings import Estimated, Prior
from catchbook.models.catch_at_age.recruitment_settings import BetaPrior

STATIC = {"static": True}
HALF_LOG_2PI = math.log(2 * math.pi) / 2


class Layout:
    """Hands each part its positions in the parameter vector."""

    def __init__(self) -> None:
        self.parameters: list[Parameter] = []

    def add_all(self, parameters: Iterable[Parameter]) -> range:
        first = len(self.parameters)
        self.parameters += parameters
        return range(first, len(self.parameters))

    def add_series(
        self, name: str, labels: Any, start: Any, spread: float, free: Any = True
    ) -> range:
        rows = zip(*np.broadcast_arrays(labels, start, free), strict=True)
        return self.add_all(
            Parameter(f"{name}:{label}", float(value), spread, bool(moves))
            for label, value, moves in rows
        )

    @property
    def space(self) -> Space:
        return Space(tuple(self.parameters))


def take(vector: Array, positions: range) -> Array:
    return vector[positions.start : positions.stop]


def floats(*values: Any) -> AnyArray:
    """One array, or several numbers as one."""
    return np.array(values[0] if len(values) == 1 else values, dtype=float)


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
    a, b = prior.alpha, prior.beta
    return floats(a, b, *prior.range, math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b))


def against_beta(prior: Array, value: Array, constants: Array) -> Array:
    a, b, low, high, log_beta = prior
    share = (value - low) / (high - low)
    return constants * log_beta - (a - 1) * jnp.log(share) - (b - 1) * jnp.log1p(-share)
