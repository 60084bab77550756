"""A fleet's age compositions: their prediction, and three likelihoods.

Shapes use T years, A ages in the model, and B ages that are fitted.
"""

from dataclasses import dataclass, replace

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.observations import AgeSamples
from catchbook.population.parts import Span, floats
from catchbook.settings.population.compositions import CompositionSettings

_TINY = 1e-30
# The robust likelihood's floors: on a cell's variance, over the number of ages, and on its density.
_VARIANCE_FLOOR = 0.1
_DENSITY_FLOOR = 0.01


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class AgeCompositions:
    observed: Array
    """(T, B): proportions, which are zero in years without samples."""
    sizes: Array
    """(T,): sample sizes. The logistic likelihood has none, so it takes 1 in a sampled year."""
    age_to_bin: Array
    """(A, B): the chance that a fish of each true age is counted in each bin, with ageing error."""
    pooling: Array | None
    """(T, B, B): for the logistic likelihood, the bin that each bin is pooled into."""
    weight: Array
    log_offset: Array
    """A constant added to both proportions in the multinomial's logarithm."""
    timing: Array | None
    """The share of the year at which a survey samples. None for fish taken all through it."""
    robustness: Array | None
    """For the robust likelihood: 0 while the fit is still far from the data, and then 1."""
    sigma: Array | None = None
    """The logistic likelihood's sd, if it is not estimated."""

    def predict(self, selected: Array, total_mortality: Array) -> Array:
        """Proportions (T, B), from the selected numbers at the start of each year and Z (T, A)."""
        if self.timing is None:
            share_present = -jnp.expm1(-total_mortality) / total_mortality  # the year's mean
        else:
            share_present = jnp.exp(-self.timing * total_mortality)
        counted = (selected * share_present) @ self.age_to_bin + _TINY
        return counted / counted.sum(axis=1, keepdims=True)

    def likelihood(self, predicted: Array, constants: Array) -> Array:
        """The negative log-likelihood of the predicted proportions (T, B)."""
        if self.pooling is not None:
            return self._logistic(predicted)
        multinomial = self._multinomial(predicted)
        if self.robustness is None:
            return multinomial
        robust = self._robust_normal(predicted, constants)
        return self.robustness * robust + (1 - self.robustness) * multinomial

    @property
    def _effective_sizes(self) -> Array:
        return self.weight * self.sizes[:, None]

    def _multinomial(self, predicted: Array) -> Array:
        """Less its value at a perfect fit."""
        observed_or_one = jnp.where(self.observed > 0, self.observed + self.log_offset, 1)
        ratio = (predicted + self.log_offset) / observed_or_one
        return -(self._effective_sizes * self.observed * jnp.log(ratio)).sum()

    def _robust_normal(self, predicted: Array, constants: Array) -> Array:
        """The robust normal of Fournier et al. (1990), with the observed proportions' variance."""
        observed = self.observed
        sizes = self._effective_sizes
        is_sampled = sizes > 0
        binomial_variance = observed * (1 - observed) + _VARIANCE_FLOOR / observed.shape[1]
        variance = binomial_variance / jnp.where(is_sampled, sizes, 1)
        density = jnp.exp(-((observed - predicted) ** 2) / (2 * variance)) + _DENSITY_FLOOR
        by_cell = constants * jnp.log(2 * jnp.pi * variance) / 2 - jnp.log(density)
        return (is_sampled * by_cell).sum()

    def _logistic(self, predicted: Array) -> Array:
        """The multivariate logistic of Schnute and Richards (1995)."""
        if self.sigma is not None:
            return self.weight * ((self.logistic_residuals(predicted) / self.sigma) ** 2).sum() / 2
        variance, degrees_of_freedom = self.logistic_variance(predicted)
        return self.weight * degrees_of_freedom * jnp.log(variance) / 2

    def _pooled(self, proportions: AnyArray) -> AnyArray:
        return (proportions[:, :, None] * self.pooling).sum(axis=1)

    def logistic_residuals(self, predicted: AnyArray) -> AnyArray:
        """Log ratios (T, B), centred in each year. A bin that was pooled into another has zero."""
        xp = predicted.__array_namespace__()
        has_fish = self.observed > 0
        observed = xp.where(has_fish, self.observed, 1)
        log_ratio = xp.log(observed / xp.where(has_fish, self._pooled(predicted), 1))
        bins_with_fish = xp.maximum(has_fish.sum(axis=1, keepdims=True), 1)
        yearly_mean = log_ratio.sum(axis=1, keepdims=True) / bins_with_fish
        return (log_ratio - yearly_mean) * has_fish

    def logistic_variance(self, predicted: AnyArray) -> tuple[AnyArray, AnyArray]:
        """The variance that fits best, and its degrees of freedom."""
        degrees_of_freedom = (self.observed > 0).sum() - (self.sizes > 0).sum()
        squares = (self.logistic_residuals(predicted) ** 2).sum()
        return (squares + _TINY) / (degrees_of_freedom + _TINY), degrees_of_freedom

    def logistic_sd(self, predicted: np.ndarray) -> np.ndarray:
        variance, _ = self.logistic_variance(predicted)
        return np.sqrt(variance)

    def standardised_residuals(self, predicted: np.ndarray) -> np.ndarray:
        """Logistic residuals over their sd, or else Pearson's. NaN marks a cell without one."""
        if self.pooling is not None:
            residuals = self.logistic_residuals(predicted) / self.logistic_sd(predicted)
            return np.where(self.observed > 0, residuals, np.nan)
        sizes = np.where(self.sizes > 0, self.weight * self.sizes, np.nan)[:, None]
        precision = sizes / (predicted * (1 - predicted))
        return np.asarray((self.observed - predicted) * np.sqrt(precision))

    def francis_factor(self, predicted: np.ndarray) -> float:
        """The factor on the present weight at which mean ages vary as the sample sizes say.

        This is method TA1.8 of Francis (2011). It is NaN with fewer than three samples.
        """
        is_sampled = np.asarray(self.sizes > 0)
        ages = np.arange(predicted.shape[1])
        predicted_mean = predicted @ ages
        observed_mean = self.observed @ ages
        age_variance = predicted @ ages**2 - predicted_mean**2
        variance_of_mean = age_variance[is_sampled] / (self.weight * self.sizes)[is_sampled]
        residuals = (observed_mean - predicted_mean)[is_sampled] / np.sqrt(variance_of_mean)
        return float(1 / residuals.var(ddof=1)) if residuals.size > 2 else np.nan

    def redrawn(self, predicted: np.ndarray, random: np.random.Generator) -> "AgeCompositions":
        """New samples around a prediction, as variable as the likelihood takes them to be."""
        if self.pooling is not None:
            errors = self.logistic_sd(predicted) * random.standard_normal(predicted.shape)
            drawn = self._pooled(predicted) * np.exp(errors)
        else:
            fewest_fish = self.sizes > 0
            fish = np.maximum(np.rint(self.weight * self.sizes), fewest_fish).astype(int)
            drawn = random.multinomial(fish, predicted)
        return replace(self, observed=floats(_as_shares(drawn)))


def _as_shares(amounts: np.ndarray) -> np.ndarray:
    totals = amounts.sum(axis=1, keepdims=True)
    return np.asarray(amounts / np.where(totals > 0, totals, 1))


def _pooling(has_fish: np.ndarray) -> np.ndarray:
    """An empty bin joins the next older one that has fish, or else the oldest that has."""
    year_count, bin_count = has_fish.shape
    pooling = np.zeros((year_count, bin_count, bin_count))
    bins = np.arange(bin_count)
    for year in np.flatnonzero(has_fish.any(axis=1)):
        filled_bins = bins[has_fish[year]]
        next_filled = np.searchsorted(filled_bins, bins).clip(max=filled_bins.size - 1)
        pooling[year, bins, filled_bins[next_filled]] = 1
    return pooling


def design(
    settings: CompositionSettings,
    samples: AgeSamples,
    ageing_error: np.ndarray | None,
    timing: float | None,
    span: Span,
) -> AgeCompositions:
    """A fleet's samples, ready to be fitted. `ageing_error` is true age by read age, (A, A)."""
    youngest, oldest = settings.ages or samples.ages
    in_bin = np.minimum(span.ages, oldest)[:, None] == np.arange(youngest, oldest + 1)
    observed = _as_shares(samples.proportions @ in_bin) * span.between()[:, None]
    is_logistic = settings.likelihood == "logistic"
    sizes = 1 if is_logistic else settings.sample_size or samples.sizes
    has_ageing_error = settings.ageing_error and ageing_error is not None
    return AgeCompositions(
        observed=floats(observed),
        sizes=floats(np.where(observed.any(axis=1), sizes, 0)),
        age_to_bin=floats(ageing_error @ in_bin if has_ageing_error else in_bin),
        pooling=floats(_pooling(observed > 0)) if is_logistic else None,
        weight=floats(1 if settings.weight == "francis" else settings.weight),
        log_offset=floats(0),
        timing=None if timing is None else floats(timing),
        robustness=floats(1) if settings.likelihood == "robust" else None,
        sigma=floats(settings.sigma) if settings.sigma else None,
    )
