"""A survey's numbers at age: lognormal, with a catchability for each of its B ages."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter
from catchbook.population.densities import normal
from catchbook.population.indices import IndexFit
from catchbook.population.parts import STATIC, Layout, Span, floats, take

# Free recruitments can follow an index of young fish exactly, and its σ would then fall to nothing.
_USUAL_SIGMA = 0.4
_SIGMA_LOG_SD = 0.25


class FitAtAge(NamedTuple):
    q: Array  # (B,)
    sigma: Array  # (B,)
    predicted: Array  # (T, B)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class IndexAtAge:
    observed: Array  # (T, B), 1 where there is none
    present: Array  # (T, B), 1 or 0
    used: Array  # (T, B): present, and not peeled or skipped
    reading: Array  # (A, B): 1 where an age is counted in a column
    timing: Array
    sigma_estimated: Array
    positions: range = field(metadata=STATIC)
    """ln σ of the youngest age, and of the others."""

    def fit(self, vector: Array, numbers: Array, total_mortality: Array) -> FitAtAge:
        available = (numbers * jnp.exp(-self.timing * total_mortality)) @ self.reading
        ratios = self.used * jnp.log(self.observed / available)
        q = jnp.exp(ratios.sum(axis=0) / jnp.maximum(self.used.sum(axis=0), 1))
        sigma = jnp.exp(take(vector, self.positions))[np.arange(q.size).clip(max=1)]
        return FitAtAge(q, sigma, q * available)

    def likelihood(self, fit: FitAtAge, constants: Array) -> Array:
        scale = jnp.maximum(constants, self.sigma_estimated)
        return normal(jnp.log(self.observed / fit.predicted), fit.sigma, scale, self.used)

    def prior(self, vector: Array) -> Array:
        distances = (take(vector, self.positions) - math.log(_USUAL_SIGMA)) / _SIGMA_LOG_SD
        return self.sigma_estimated * (distances @ distances) / 2

    def summed(self, fit: FitAtAge) -> IndexFit:
        """As one index: each year's sum over the ages that have a value."""
        counted = (
            jnp.where(self.present.any(axis=1, keepdims=True), self.present, 1) * fit.predicted
        )
        total = counted.sum(axis=1)
        sd = jnp.sqrt(((counted * fit.sigma) ** 2).sum(axis=1)) / total
        return IndexFit(jnp.exp(jnp.log(fit.q).mean()), fit.sigma[-1], total, sd)

    @property
    def fitted(self) -> np.ndarray:
        return np.asarray(np.any(self.used, axis=1))

    def redrawn(
        self, predicted: np.ndarray, sigma: np.ndarray, random: np.random.Generator
    ) -> "IndexAtAge":
        drawn = predicted * np.exp(sigma * random.standard_normal(predicted.shape))
        return replace(self, observed=floats(np.where(self.present, drawn, 1)))


def design(
    name: str,
    values: np.ndarray,
    sigma: float | str,
    timing: float,
    plus_group: bool,
    fitted: np.ndarray,
    span: Span,
    layout: Layout,
) -> IndexAtAge:
    """`values` is (T, A), with NaN where there is none, and `fitted` marks the years to fit."""
    columns = np.flatnonzero(np.isfinite(values).any(axis=0))
    present = np.isfinite(values[:, columns])
    ages = np.arange(span.ages.size)
    estimated = isinstance(sigma, str)
    start = math.log(_USUAL_SIGMA if isinstance(sigma, str) else sigma)
    return IndexAtAge(
        floats(np.where(present, values[:, columns], 1)),
        floats(present),
        floats(present * (fitted & span.between())[:, None]),
        floats((ages.clip(max=columns[-1]) if plus_group else ages)[:, None] == columns),
        floats(timing),
        floats(estimated),
        layout.add_all(
            Parameter(f"log_sigma_{part}:{name}", start, 0.1, estimated)
            for part in ("young", "old")
        ),
    )
