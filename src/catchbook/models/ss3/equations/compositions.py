"""Samples of lengths or of ages: how their bins are pooled, and their likelihood.

Shapes use N samples, S sexes and B bins.
"""

from typing import NamedTuple

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.compositions import (
    dirichlet_multinomial,
    effective_sizes,
    log_rising,
)


class Pooling(NamedTuple):
    """What is done alike to the observed and the expected fish, in NumPy or in JAX."""

    is_counted: AnyArray  # (N, S, 1)
    as_females: AnyArray  # (N, 1): in so many first bins, the males join the females
    is_cell: AnyArray  # (N, S, B)
    constant: AnyArray  # (N, 1, 1)
    tails: tuple[AnyArray, AnyArray] | None
    """(N, S, 1): the bins that take the lower and the upper tail."""

    def by_sex(self, fish: AnyArray) -> AnyArray:
        xp = fish.__array_namespace__()
        fish = fish * self.is_counted
        if fish.shape[1] == 1:
            return fish
        moved = fish[:, 1] * (np.arange(fish.shape[2]) < self.as_females)
        return xp.stack([fish[:, 0] + moved, fish[:, 1] - moved], axis=1)

    def shares(self, fish: AnyArray) -> AnyArray:
        fish = self.by_sex(fish)
        if self.tails:
            bins = np.arange(fish.shape[2])
            lowest, highest = self.tails
            below = (fish * (bins < lowest)).sum(axis=2, keepdims=True)
            above = (fish * (bins > highest)).sum(axis=2, keepdims=True)
            fish = fish * self.is_cell + below * (bins == lowest) + above * (bins == highest)
        shares = fish / (fish.sum(axis=(1, 2), keepdims=True) + 1e-300)
        added = self.constant * self.is_cell
        return (shares + added) / (1 + added.sum(axis=(1, 2), keepdims=True))


class Dirichlet(NamedTuple):
    samples: AnyArray
    """The positions of those that are Dirichlet-multinomial."""
    log_theta: AnyArray
    """Their cells."""
    scale: AnyArray
    """What θ is multiplied by."""


class Compositions(NamedTuple):
    pooling: Pooling
    observed: AnyArray  # (N, S, B): pooled shares
    size: AnyArray  # (N,)
    dirichlet: Dirichlet | None

    def misfits(self, values: Array, fish: Array) -> Array:
        """(N,): each sample's negative log-likelihood, from the fish that it should hold."""
        expected = jnp.where(self.pooling.is_cell, self.pooling.shares(fish), 1)
        ratios = jnp.where(self.observed > 0, self.observed / expected, 1)
        misfits = self.size * (self.observed * jnp.log(ratios)).sum(axis=(1, 2))
        if not self.dirichlet:
            return misfits
        samples = self.dirichlet.samples
        size = self.size[samples]
        counts = size[:, None] * self.observed[samples].reshape(samples.size, -1)
        orderings = log_rising(jnp.ones(()), size) - log_rising(jnp.ones(()), counts).sum(axis=1)
        shares = expected[samples].reshape(counts.shape)
        misfit = dirichlet_multinomial(counts, shares, self._precisions(values)) - orderings
        return misfits.at[samples].set(misfit)

    def effective_sizes(self, values: Array) -> Array:
        sizes = jnp.asarray(self.size)
        if not self.dirichlet:
            return sizes
        samples = self.dirichlet.samples
        return sizes.at[samples].set(effective_sizes(sizes[samples], self._precisions(values)))

    def _precisions(self, values: Array) -> Array:
        assert self.dirichlet
        return self.dirichlet.scale * jnp.exp(values[self.dirichlet.log_theta])
