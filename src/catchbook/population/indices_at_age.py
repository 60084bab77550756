"""A survey's numbers at age: lognormal, with a catchability for each age.

Shapes use T years, A ages in the model, and B ages in the survey.
"""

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
    observed: Array
    """(T, B): 1 in a cell without a value."""
    present: Array
    """(T, B): 1 in a cell with a value, and otherwise 0."""
    used: Array
    """(T, B): the cells that are present, and neither peeled nor skipped."""
    age_to_bin: Array
    """(A, B): 1 where an age of the model is counted in an age of the survey."""
    timing: Array
    sigma_estimated: Array
    positions: range = field(metadata=STATIC)
    """Those of ln σ for the youngest age, and of ln σ for all others."""

    def fit(self, vector: Array, numbers: Array, total_mortality: Array) -> FitAtAge:
        """The prediction, from numbers and Z (T, A). Each age's q is its mean log ratio."""
        available = (numbers * jnp.exp(-self.timing * total_mortality)) @ self.age_to_bin
        log_ratios = self.used * jnp.log(self.observed / available)
        q = jnp.exp(log_ratios.sum(axis=0) / jnp.maximum(self.used.sum(axis=0), 1))
        young_or_old = np.arange(q.size).clip(max=1)
        sigma = jnp.exp(take(vector, self.positions))[young_or_old]
        return FitAtAge(q=q, sigma=sigma, predicted=q * available)

    def likelihood(self, fit: FitAtAge, constants: Array) -> Array:
        constants = jnp.maximum(constants, self.sigma_estimated)  # an estimated σ needs its ln σ
        return normal(jnp.log(self.observed / fit.predicted), fit.sigma, constants, self.used)

    def prior(self, vector: Array) -> Array:
        scores = (take(vector, self.positions) - math.log(_USUAL_SIGMA)) / _SIGMA_LOG_SD
        return self.sigma_estimated * (scores @ scores) / 2

    def summed(self, fit: FitAtAge) -> IndexFit:
        """The fit as one index: each year's sum over the ages that have a value."""
        is_surveyed = self.present.any(axis=1, keepdims=True)
        counted = jnp.where(is_surveyed, self.present, 1) * fit.predicted
        total = counted.sum(axis=1)
        sd = jnp.sqrt(((counted * fit.sigma) ** 2).sum(axis=1)) / total
        mean_q = jnp.exp(jnp.log(fit.q).mean())
        return IndexFit(q=mean_q, sigma=fit.sigma[-1], predicted=total, sd=sd)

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
    surveyed_ages = np.flatnonzero(np.isfinite(values).any(axis=0))
    present = np.isfinite(values[:, surveyed_ages])
    counted_as = np.arange(span.ages.size)
    if plus_group:
        counted_as = counted_as.clip(max=surveyed_ages[-1])
    is_sigma_estimated = isinstance(sigma, str)
    log_sigma = math.log(_USUAL_SIGMA if isinstance(sigma, str) else sigma)
    parameters = [
        Parameter(f"log_sigma_{ages}:{name}", log_sigma, spread=0.1, free=is_sigma_estimated)
        for ages in ("young", "old")
    ]
    return IndexAtAge(
        observed=floats(np.where(present, values[:, surveyed_ages], 1)),
        present=floats(present),
        used=floats(present * (fitted & span.between())[:, None]),
        age_to_bin=floats(counted_as[:, None] == surveyed_ages),
        timing=floats(timing),
        sigma_estimated=floats(is_sigma_estimated),
        positions=layout.add_all(parameters),
    )
