"""The samples of lengths and of ages, and their likelihood. Shapes use K samples in B bins."""

from typing import NamedTuple

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.compositions import dirichlet_multinomial, effective_sizes
from catchbook.population.integrated.sampling import AgeSamples, Occasions
from catchbook.population.integrated.weighting import Weighting

STRAY_SHARE = 1e-3
"""The share of a sample that may lie anywhere: mismeasured fish, or another species."""
_FARTHEST = 6  # in standard deviations, for the error in a sample's mean
_NOTHING = 1e-30


class SamplingErrors(NamedTuple):
    precisions: Array  # (K,)
    effective_sizes: Array
    mean_sd: Array
    """The sd of the error in a sample's mean, in sds of its fish."""


class Samples(NamedTuple):
    fish: AnyArray  # (K, B)
    sexes: AnyArray  # (K, S), 1 or 0
    is_bin: AnyArray  # (K, B): 0 beyond a gear's plus group
    midpoints: AnyArray  # (B,)
    relative_size: AnyArray  # (K,): over the mean of its gear's
    error_positions: AnyArray  # (2, gears): ln precision of a sample of mean size, and ln `mean_sd`
    weighting: Weighting

    def of_its_sexes(self, caught: Array) -> Array:
        """From the fish (K, S, bins) that the gear takes."""
        return (caught * self.sexes[..., None]).sum(axis=1)

    def shares(self, fish: Array) -> Array:
        fish += _NOTHING * self.is_bin
        shares = fish / fish.sum(axis=1, keepdims=True)
        evenly = self.is_bin / self.is_bin.sum(axis=1, keepdims=True)
        return (1 - STRAY_SHARE) * shares + STRAY_SHARE * evenly

    def errors(self, vector: Array) -> SamplingErrors:
        precision, mean_sd = jnp.exp(vector[self.error_positions])[:, self.weighting.fleet]
        precisions = precision * self.relative_size
        return SamplingErrors(
            precisions, effective_sizes(self.fish.sum(axis=1), precisions), mean_sd
        )

    def misfits(self, vector: Array, predicted: Array) -> Array:
        """Dirichlet-multinomial, with a random effect on each sample's mean.

        Fish caught together are alike, so a sample's mean is less certain than its bins' scatter
        suggests. The effect is normal, and is integrated out by Laplace's method.
        """
        precisions, effective, mean_sd = self.errors(vector)
        observed = self.fish / self.fish.sum(axis=1, keepdims=True)
        scores = bin_scores(predicted, self.midpoints)

        mean_residual = ((observed - predicted) * scores).sum(axis=1)
        information = mean_sd**2 * effective
        effect = mean_residual * information / (1 + information)
        shifted = predicted * jnp.exp(effect[:, None] * scores)
        shifted /= shifted.sum(axis=1, keepdims=True)

        misfit = dirichlet_multinomial(self.fish, jnp.where(self.is_bin, shifted, 1), precisions)
        # Measured from a perfect multinomial fit, to keep the objective small.
        misfit += (self.fish * jnp.log(observed + 1e-300)).sum(axis=1)
        return misfit + (effect / mean_sd) ** 2 / 2 + jnp.log1p(information) / 2


class Lengths(NamedTuple):
    samples: Samples
    occasions: Occasions
    bins: AnyArray  # (G, B): the data's bin for each of the model's

    def predict(self, stock: Stock) -> Array:
        fish = self.samples.of_its_sexes(self.occasions.lengths(stock))
        return self.samples.shares(fish @ self.bins)


class Ages(NamedTuple):
    samples: Samples
    aged: AgeSamples
    ageing_errors: AnyArray  # (gears, A, B)

    def predict(self, stock: Stock) -> Array:
        fish = self.samples.of_its_sexes(self.aged.expected(stock, self.ageing_errors))
        return self.samples.shares(fish)


def bin_scores(shares: AnyArray, midpoints: AnyArray) -> Array:
    """Each bin's distance from the mean in sds, levelling off for far ones."""
    from_mean = midpoints - (shares @ midpoints)[:, None]
    scores = from_mean / jnp.sqrt((shares * from_mean**2).sum(axis=1, keepdims=True))
    return scores / jnp.sqrt(1 + (scores / _FARTHEST) ** 2)
