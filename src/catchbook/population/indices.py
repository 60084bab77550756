"""An index of abundance: its prediction, its catchability and its likelihood."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter
from catchbook.population.densities import HALF_LOG_2PI, against, log_prior, normal
from catchbook.population.observations import IndexSeries
from catchbook.population.parameters import index_sigma_parameter
from catchbook.population.parts import STATIC, Layout, Span, floats
from catchbook.population.settings.indices import IndexLikelihood

UNFITTED_WEIGHT = 1e-10


class IndexFit(NamedTuple):
    q: Array
    sigma: Array
    predicted: Array  # (T,)
    sd: Array  # (T,): on the log scale, or as a share of the observed value


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Index:
    observed: Array  # (T,), 1 where there is none
    used: Array  # (T,), 1 or 0
    cv: Array  # (T,)
    weight: Array  # (T,), which divides the sd
    per_fish: Array  # (T, A): weight, or 1 for numbers
    timing: Array
    log_offset: Array
    sigma_estimated: Array
    q_prior: Array
    whitening: Array | None
    """(T, T): W with WᵀW the inverse of the covariance of the years in use."""
    error: str = field(metadata=STATIC)
    catchability: str = field(metadata=STATIC)
    positions: range = field(metadata=STATIC)
    """ln σ; and ln q, less the mean log ratio unless it is fixed."""

    def fit(self, vector: Array, selected: Array, total_mortality: Array) -> IndexFit:
        """From the selected numbers at the start of each year, and Z, both (T, A)."""
        log_sigma, log_q = (vector[position] for position in self.positions)
        available = (selected * jnp.exp(-self.timing * total_mortality) * self.per_fish).sum(axis=1)
        # A free q is measured from the ratio, which keeps it apart from the stock's size.
        share = self.used / jnp.maximum(self.used.sum(), 1)
        if self.catchability == "ratio-of-means":
            unused = 1 - self.used.max()  # a peel can leave an index without values
            log_q += jnp.log((share @ self.observed + unused) / (share @ available + unused))
        elif self.catchability != "fixed":
            log_q += share @ jnp.log(self.observed / available)
        known = jnp.log1p(self.cv**2) if self.error == "lognormal" else self.cv**2
        sd = jnp.sqrt(known + jnp.exp(2 * log_sigma)) / self.weight
        return IndexFit(jnp.exp(log_q), jnp.exp(log_sigma), jnp.exp(log_q) * available, sd)

    def likelihood(self, fit: IndexFit, constants: Array) -> Array:
        if self.whitening is not None:
            residuals = self.whitening @ (self.observed - fit.predicted)
            diagonal = jnp.where(self.used, jnp.diag(self.whitening), 1)
            constant = self.used.sum() * HALF_LOG_2PI - jnp.log(diagonal).sum()
            return residuals @ residuals / 2 + constants * constant
        scale = jnp.maximum(constants, self.sigma_estimated)
        if self.error == "normal":
            return normal(self.observed - fit.predicted, fit.sd * self.observed, scale, self.used)
        ratio = (self.observed + self.log_offset) / (fit.predicted + self.log_offset)
        return normal(jnp.log(ratio), fit.sd, scale, self.used)

    def prior(self, fit: IndexFit, constants: Array) -> Array:
        return against(self.q_prior, jnp.log(fit.q), constants) * self.used.any()

    @property
    def fitted(self) -> np.ndarray:
        """The years that pull on the fit."""
        return np.asarray((self.used > 0) & (self.weight > 1e3 * UNFITTED_WEIGHT))

    def redrawn(
        self, predicted: np.ndarray, sd: np.ndarray, random: np.random.Generator
    ) -> "Index":
        """New values around a prediction. Normal errors keep their sds, and stay above zero."""
        noise = random.standard_normal(predicted.size) * self.fitted
        fitted = self.fitted
        if self.error == "lognormal":
            return replace(
                self, observed=floats(np.where(self.used, predicted * np.exp(sd * noise), 1))
            )
        errors = noise * sd * self.observed
        if self.whitening is not None:
            errors[fitted] = np.linalg.solve(self.whitening[np.ix_(fitted, fitted)], noise[fitted])
        observed = np.where(self.used, np.maximum(predicted + errors, predicted / 100), 1)
        return replace(self, observed=floats(observed), cv=self.cv * self.observed / observed)


def design(
    name: str,
    given: IndexLikelihood,
    series: IndexSeries,
    weight_at_age: np.ndarray,
    span: Span,
    layout: Layout,
) -> Index:
    """A year of the series whose weight is 0 is not fitted."""
    weight = np.where(np.isfinite(series.value) & span.between(), series.weight, 0)
    used = weight > 0
    estimated = given.sigma == "estimate"
    if estimated and used.any():
        weight /= weight[used].mean()  # σ is then that of a typical year
    whitening = None
    if given.error == "covariance":
        assert series.covariance is not None
        cells = np.ix_(used, used)
        whitening = np.zeros((used.size, used.size))
        root = np.linalg.cholesky(series.covariance[cells]) * given.cv_multiplier
        whitening[cells] = np.linalg.inv(root)
    fixed_q = given.catchability if isinstance(given.catchability, float) else None
    parameters = [
        index_sigma_parameter(name, given.sigma, int(used.sum())),
        Parameter(
            f"log_q:{name}",
            math.log(fixed_q or 1),
            0.1,
            given.catchability == "free" and bool(used.any()),
        ),
    ]
    return Index(
        floats(np.where(used, series.value, 1)),
        floats(used),
        floats(np.where(used, np.nan_to_num(series.cv) * given.cv_multiplier, 1)),
        floats(np.where(used, weight, 1)),
        floats(weight_at_age if given.measures == "biomass" else np.ones_like(weight_at_age)),
        floats(given.timing),
        floats(0),
        floats(estimated),
        log_prior(given.q_prior),
        None if whitening is None else floats(whitening),
        given.error,
        "fixed" if fixed_q else str(given.catchability),
        layout.add_all(parameters),
    )
