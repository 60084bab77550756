"""An index of abundance: its prediction, its catchability and its likelihood.

Shapes use T years and A ages.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter
from catchbook.population.densities import HALF_LOG_2PI, LognormalPrior, normal
from catchbook.population.observations import IndexSeries
from catchbook.population.parameters import index_sigma_parameter
from catchbook.population.parts import STATIC, Layout, Span, floats
from catchbook.settings.population.indices import IndexLikelihood

UNFITTED_WEIGHT = 1e-10


class IndexFit(NamedTuple):
    q: Array
    sigma: Array
    """The error that is added to each year's own CV."""
    predicted: Array
    """(T,)."""
    sd: Array
    """(T,): the whole error, on the log scale or as a share of the observed value."""

    def as_derived(self, index: str) -> dict[str, Array]:
        """Under the names that a model's derived quantities give them."""
        return {
            f"q:{index}": self.q,
            f"sigma_index:{index}": self.sigma,
            f"predicted_index:{index}": self.predicted,
            f"index_sd:{index}": self.sd,
        }


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Index:
    observed: Array
    """(T,): 1 in a year without a value."""
    used: Array
    """(T,): 1 in a year that is fitted, and otherwise 0."""
    cv: Array
    """(T,)."""
    weight: Array
    """(T,): each year's sd is divided by this."""
    per_fish: Array
    """(T, A): a fish's weight, or 1 for an index of numbers."""
    timing: Array
    """The share of the year's mortality that comes before the index."""
    log_offset: Array
    """A constant added to both values inside the lognormal's logarithm."""
    sigma_estimated: Array
    q_prior: LognormalPrior
    whitening: Array | None
    """(T, T): W, with WᵀW the inverse of the covariance of the years in use."""
    error: str = field(metadata=STATIC)
    catchability: str = field(metadata=STATIC)
    positions: range = field(metadata=STATIC)
    """Those of ln σ and ln q. Unless q is fixed, its parameter is an offset from a formula's."""

    def fit(self, vector: Array, selected: Array, total_mortality: Array) -> IndexFit:
        """The prediction, from the selected numbers at the start of each year and Z (T, A)."""
        log_sigma, log_q = (vector[position] for position in self.positions)
        survival_to_survey = jnp.exp(-self.timing * total_mortality)
        available = (selected * survival_to_survey * self.per_fish).sum(axis=1)
        if self.catchability != "fixed":
            log_q += self._log_q_by_formula(available)
        known_variance = jnp.log1p(self.cv**2) if self.error == "lognormal" else self.cv**2
        sd = jnp.sqrt(known_variance + jnp.exp(2 * log_sigma)) / self.weight
        q = jnp.exp(log_q)
        return IndexFit(q=q, sigma=jnp.exp(log_sigma), predicted=q * available, sd=sd)

    def _log_q_by_formula(self, available: Array) -> Array:
        """A free q is measured from this too, which keeps it apart from the stock's size."""
        year_weights = self.used / jnp.maximum(self.used.sum(), 1)
        if self.catchability == "ratio-of-means":
            is_unused = 1 - self.used.max()  # a peel can leave an index without values
            mean_observed = year_weights @ self.observed + is_unused
            mean_available = year_weights @ available + is_unused
            return jnp.log(mean_observed / mean_available)
        return year_weights @ jnp.log(self.observed / available)

    def likelihood(self, fit: IndexFit, constants: Array) -> Array:
        """The negative log-likelihood."""
        if self.whitening is not None:
            return self._multivariate_normal(self.whitening, fit, constants)
        constants = jnp.maximum(constants, self.sigma_estimated)  # an estimated σ needs its ln σ
        if self.error == "normal":
            residuals = self.observed - fit.predicted
            return normal(residuals, fit.sd * self.observed, constants, self.used)
        ratio = (self.observed + self.log_offset) / (fit.predicted + self.log_offset)
        return normal(jnp.log(ratio), fit.sd, constants, self.used)

    def _multivariate_normal(self, whitening: Array, fit: IndexFit, constants: Array) -> Array:
        residuals = whitening @ (self.observed - fit.predicted)
        diagonal = jnp.where(self.used, jnp.diag(whitening), 1)
        log_normaliser = self.used.sum() * HALF_LOG_2PI - jnp.log(diagonal).sum()
        return residuals @ residuals / 2 + constants * log_normaliser

    def prior(self, fit: IndexFit, constants: Array) -> Array:
        """The penalty on q. An index that a peel has left without values has none."""
        return self.q_prior.penalty(jnp.log(fit.q), constants) * self.used.any()

    @property
    def fitted(self) -> np.ndarray:
        """(T,): the years that pull on the fit."""
        return np.asarray((self.used > 0) & (self.weight > 1e3 * UNFITTED_WEIGHT))

    def redrawn(
        self, predicted: np.ndarray, sd: np.ndarray, random: np.random.Generator
    ) -> "Index":
        """New values around a prediction. Normal errors keep their sds, and stay above zero."""
        fitted = self.fitted
        scores = random.standard_normal(predicted.size) * fitted
        if self.error == "lognormal":
            drawn = predicted * np.exp(sd * scores)
            return replace(self, observed=floats(np.where(self.used, drawn, 1)))
        errors = scores * sd * self.observed
        if self.whitening is not None:
            errors[fitted] = np.linalg.solve(self.whitening[np.ix_(fitted, fitted)], scores[fitted])
        drawn = np.maximum(predicted + errors, predicted / 100)
        observed = np.where(self.used, drawn, 1)
        return replace(self, observed=floats(observed), cv=self.cv * self.observed / observed)


def design(
    name: str,
    settings: IndexLikelihood,
    series: IndexSeries,
    weight_at_age: np.ndarray,
    span: Span,
    layout: Layout,
) -> Index:
    """An index, ready to be fitted. A year whose weight in the series is 0 is left out."""
    weight = np.where(np.isfinite(series.value) & span.between(), series.weight, 0)
    used = weight > 0
    is_sigma_estimated = settings.sigma == "estimate"
    if is_sigma_estimated and used.any():
        weight /= weight[used].mean()  # σ is then that of a typical year
    fixed_q = settings.catchability if isinstance(settings.catchability, float) else None
    log_sigma = index_sigma_parameter(name, settings.sigma, int(used.sum()))
    log_q = Parameter(
        f"log_q:{name}",
        start=math.log(fixed_q or 1),
        spread=0.1,
        free=settings.catchability == "free" and bool(used.any()),
    )
    is_biomass = settings.measures == "biomass"
    return Index(
        observed=floats(np.where(used, series.value, 1)),
        used=floats(used),
        cv=floats(np.where(used, np.nan_to_num(series.cv) * settings.cv_multiplier, 1)),
        weight=floats(np.where(used, weight, 1)),
        per_fish=floats(weight_at_age if is_biomass else np.ones_like(weight_at_age)),
        timing=floats(settings.timing),
        log_offset=floats(0),
        sigma_estimated=floats(is_sigma_estimated),
        q_prior=LognormalPrior.of(settings.q_prior),
        whitening=_whitening(settings, series, used),
        error=settings.error,
        catchability="fixed" if fixed_q else str(settings.catchability),
        positions=layout.add_all([log_sigma, log_q]),
    )


def _whitening(settings: IndexLikelihood, series: IndexSeries, used: np.ndarray) -> Array | None:
    if settings.error != "covariance":
        return None
    assert series.covariance is not None
    used_cells = np.ix_(used, used)
    root = np.linalg.cholesky(series.covariance[used_cells]) * settings.cv_multiplier
    whitening = np.zeros((used.size, used.size))
    whitening[used_cells] = np.linalg.inv(root)
    return floats(whitening)
