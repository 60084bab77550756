"""A fleet's age compositions: their prediction, and three likelihoods."""

from dataclasses import dataclass, replace

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.observations import AgeSamples
from catchbook.population.parts import Span, floats
from catchbook.population.settings.compositions import CompositionSettings

_TINY = 1e-30
# The robust likelihood's floors: on a cell's variance, over the number of ages, and on its density.
_VARIANCE_FLOOR = 0.1
_DENSITY_FLOOR = 0.01


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class AgeCompositions:
    """B is the number of ages that are fitted."""

    observed: Array  # (T, B), zero in years without samples
    sizes: Array  # (T,), zero in those years, and 1 in others for the logistic
    reading: Array  # (A, B): the chance that a fish of each age is counted in each column
    pooling: Array | None  # (T, B, B): the logistic's bin for each column
    weight: Array
    log_offset: Array
    timing: Array | None
    """None for fish that are taken all through the year."""
    robustness: Array | None
    """0 while a robust fit is still far from the data, and then 1."""
    sigma: Array | None = None
    """The logistic's, if it is not estimated."""

    def predict(self, selected: Array, total_mortality: Array) -> Array:
        """Proportions (T, B), from the selected numbers at the start of each year, and Z."""
        if self.timing is None:
            present = -jnp.expm1(-total_mortality) / total_mortality
        else:
            present = jnp.exp(-self.timing * total_mortality)
        counted = (selected * present) @ self.reading + _TINY
        return counted / counted.sum(axis=1, keepdims=True)

    def likelihood(self, predicted: Array, constants: Array) -> Array:
        if self.sigma is not None:
            return self.weight * ((self.logistic_residuals(predicted) / self.sigma) ** 2).sum() / 2
        if self.pooling is not None:
            variance, freedom = self.logistic_variance(predicted)
            return self.weight * freedom * jnp.log(variance) / 2
        sizes = self.weight * self.sizes[:, None]
        observed = self.observed
        ratio = (predicted + self.log_offset) / jnp.where(
            observed > 0, observed + self.log_offset, 1
        )
        multinomial = -(sizes * observed * jnp.log(ratio)).sum()
        if self.robustness is None:
            return multinomial
        spread = observed * (1 - observed) + _VARIANCE_FLOOR / observed.shape[1]
        variance = spread / jnp.where(sizes > 0, sizes, 1)
        density = jnp.exp(-((observed - predicted) ** 2) / (2 * variance)) + _DENSITY_FLOOR
        robust = constants * jnp.log(2 * jnp.pi * variance) / 2 - jnp.log(density)
        return self.robustness * ((sizes > 0) * robust).sum() + (1 - self.robustness) * multinomial

    def _pooled(self, proportions: AnyArray) -> AnyArray:
        return (proportions[:, :, None] * self.pooling).sum(axis=1)

    def logistic_residuals(self, predicted: AnyArray) -> AnyArray:
        """Log ratios, centred in each year; zero in a column that was pooled into another."""
        xp = predicted.__array_namespace__()
        filled = self.observed > 0
        ratio = xp.where(filled, self.observed, 1) / xp.where(filled, self._pooled(predicted), 1)
        bins = xp.maximum(filled.sum(axis=1, keepdims=True), 1)
        return (xp.log(ratio) - xp.log(ratio).sum(axis=1, keepdims=True) / bins) * filled

    def logistic_variance(self, predicted: AnyArray) -> tuple[AnyArray, AnyArray]:
        """The variance that fits best, and its degrees of freedom."""
        freedom = (self.observed > 0).sum() - (self.sizes > 0).sum()
        squares = (self.logistic_residuals(predicted) ** 2).sum()
        return (squares + _TINY) / (freedom + _TINY), freedom

    def standardised_residuals(self, predicted: np.ndarray) -> np.ndarray:
        """Logistic residuals over their sd, or else Pearson's. NaN where there is none."""
        if self.pooling is not None:
            sd = np.sqrt(self.logistic_variance(predicted)[0])
            return np.where(self.observed > 0, self.logistic_residuals(predicted) / sd, np.nan)
        sizes = np.where(self.sizes > 0, self.weight * self.sizes, np.nan)[:, None]
        return np.asarray(
            (self.observed - predicted) * np.sqrt(sizes / (predicted * (1 - predicted)))
        )

    def francis_factor(self, predicted: np.ndarray) -> float:
        """The factor on the present weight at which mean ages vary as the sample sizes say."""
        sampled = np.asarray(self.sizes > 0)
        ages = np.arange(predicted.shape[1])
        mean = predicted @ ages
        variance = (predicted @ ages**2 - mean**2)[sampled] / (self.weight * self.sizes)[sampled]
        residuals = (self.observed @ ages - mean)[sampled] / np.sqrt(variance)
        return float(1 / residuals.var(ddof=1)) if residuals.size > 2 else np.nan

    def redrawn(self, predicted: np.ndarray, random: np.random.Generator) -> "AgeCompositions":
        """New samples around a prediction, as variable as the likelihood takes them to be."""
        if self.pooling is not None:
            sd = np.sqrt(self.logistic_variance(predicted)[0])
            drawn = self._pooled(predicted) * np.exp(sd * random.standard_normal(predicted.shape))
        else:
            sizes = np.maximum(np.rint(self.weight * self.sizes), self.sizes > 0).astype(int)
            drawn = random.multinomial(sizes, predicted)
        return replace(self, observed=floats(_as_shares(drawn)))


def _as_shares(amounts: np.ndarray) -> np.ndarray:
    totals = amounts.sum(axis=1, keepdims=True)
    return np.asarray(amounts / np.where(totals > 0, totals, 1))


def _pooling(filled: np.ndarray) -> np.ndarray:
    """An empty age joins the next older one that has fish, or else the oldest that has."""
    pooling = np.zeros((*filled.shape, filled.shape[1]))
    columns = np.arange(filled.shape[1])
    for year in np.flatnonzero(filled.any(axis=1)):
        bins = columns[filled[year]]
        pooling[year, columns, bins[np.searchsorted(bins, columns).clip(max=bins.size - 1)]] = 1
    return pooling


def design(
    given: CompositionSettings,
    samples: AgeSamples,
    ageing_error: np.ndarray | None,
    timing: float | None,
    span: Span,
) -> AgeCompositions:
    first, last = given.ages or samples.ages
    columns = np.minimum(span.ages, last)[:, None] == np.arange(first, last + 1)
    observed = _as_shares(samples.proportions @ columns) * span.between()[:, None]
    logistic = given.likelihood == "logistic"
    sizes = np.where(observed.any(axis=1), 1 if logistic else given.sample_size or samples.sizes, 0)
    misread = given.ageing_error and ageing_error is not None
    weight = 1 if isinstance(given.weight, str) else given.weight
    return AgeCompositions(
        floats(observed),
        floats(sizes),
        floats(ageing_error @ columns if misread else columns),
        floats(_pooling(observed > 0)) if logistic else None,
        floats(weight),
        floats(0),
        None if timing is None else floats(timing),
        floats(1) if given.likelihood == "robust" else None,
        floats(given.sigma) if given.sigma else None,
    )
