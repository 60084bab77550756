"""A gear: its selectivity at length, and the likelihood of its K length samples in L bins."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC, take

SHAPE = ("log_length50", "log_width", "log_dome", "male_offset", "log_precision", "log_tilt")
STRAY_SHARE = 1e-3
"""The share of a sample that may lie anywhere: mismeasured fish, or another species."""
BUMPS = np.linspace(0.15, 1.2, 8)
"""Where selectivity may depart from its family, as shares of L∞."""
_CORNER = 20  # how sharply the dome sets in, per L∞
_FARTHEST = 6  # in standard deviations of length, for the tilt


class Selected(NamedTuple):
    at_length: Array  # (R, S, G), for each of the R years with a sample
    fish: Array  # (T + 1, S, A): the share of each age, with a peak near 1
    weight: Array  # (T + 1, S, A): that, times the weight of a fish that is caught
    key: Array  # (Y, S, A, G)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Gear:
    prior: Array  # (2, 6): the mean and sd of each of SHAPE
    largest: Array
    """The L∞ of the settings, which sets the scale of the dome."""
    walk: Array  # (R, R − 1): turns standard normal steps into departures from the mean
    change: Array
    roughness: Array
    """The sd of the smooth departure of log selectivity from its family."""
    row_of_year: Array  # (T + 1,): the nearest year with a sample
    timing: Array | None
    """None for a gear that fishes all year."""
    year: Array  # (K,)
    sexes: Array  # (K, S), 1 or 0
    fish: Array  # (K, L)
    used: Array  # (K,), 1 or 0
    shape: range = field(metadata=STATIC)
    steps: range = field(metadata=STATIC)
    bumps: range = field(metadata=STATIC)

    def half_lengths(self, vector: Array) -> Array:
        departures = self.change * (self.walk @ take(vector, self.steps))
        return jnp.exp(vector[self.shape.start] + departures)

    def at_length(self, vector: Array, lengths: Array) -> Array:
        """A logistic curve, times a normal curve's fall beyond its midpoint."""
        _, log_width, log_dome, male_offset, _, _ = take(vector, self.shape)
        by_sex = jnp.exp(male_offset * np.arange(self.sexes.shape[1]))
        half = self.half_lengths(vector)[:, None, None] * by_sex[:, None]
        rise = jax.nn.sigmoid(np.log(19) * (lengths / half - 1) * jnp.exp(-log_width))
        past = _CORNER * (lengths - half) / self.largest
        beyond = (past + jnp.sqrt(past**2 + 1)) / (2 * _CORNER)
        apart = (lengths[:, None] / self.largest - BUMPS) / (BUMPS[1] - BUMPS[0])
        basis = jnp.exp(-(apart**2) / 2) / np.pi**0.25  # the squares of a row sum to 1
        rough = self.roughness * basis @ take(vector, self.bumps)
        return rise * jnp.exp(rough - (jnp.exp(log_dome) * beyond) ** 2)

    def select(self, vector: Array, lengths: Array, key: Array, weight: Array) -> Selected:
        """`weight` is that of each sex, age and length."""
        curves = self.at_length(vector, lengths)
        both = jnp.concatenate([key, key * weight], -2)
        if len(key) == 1:
            at_age = jnp.einsum("rsg,sag->rsa", curves, both[0])[self.row_of_year]
        else:
            at_age = jnp.einsum("tsg,tsag->tsa", curves[self.row_of_year], both[:-1])
        fish, weighed = jnp.split(at_age, 2, axis=-1)
        top = peak(fish)[:, None, None]
        return Selected(curves, fish / top, weighed / top, key)

    def predict(self, selected: Selected, present: Array, bins: Array) -> Array:
        """Each sample's expected shares, from the numbers (T + 1, S, A) that the gear meets."""
        met = present[self.year] * self.sexes[..., None]
        key = selected.key
        if len(key) == 1:
            at_length = jnp.einsum("ksa,sag->ksg", met, key[0])
        else:
            at_length = jnp.einsum("ksa,ksag->ksg", met, key[self.year])
        caught = (at_length * selected.at_length[self.row_of_year[self.year]]).sum(axis=1) @ bins
        shares = caught / caught.sum(axis=1, keepdims=True)
        return (1 - STRAY_SHARE) * shares + STRAY_SHARE / bins.shape[1]

    def errors(self, vector: Array) -> tuple[Array, Array, Array]:
        """Each sample's Dirichlet precision and effective size; and the sd of its tilt."""
        precision, tilt = jnp.exp(take(vector, self.shape)[-2:])
        sizes = self.fish.sum(axis=1)
        precisions = precision * sizes / sizes.mean()
        return precisions, sizes * (1 + precisions) / (sizes + precisions), tilt

    def likelihood(self, vector: Array, predicted: Array, midpoints: Array) -> Array:
        """Dirichlet-multinomial, around shares that chance has tilted towards small or large fish.

        Fish caught together are alike, so a sample's mean length is less certain than its bins'
        scatter suggests. The tilt is normal, and is integrated out by Laplace's method.
        """
        precisions, effective, tilt_sd = self.errors(vector)
        sizes = self.fish.sum(axis=1)
        scores = length_scores(predicted, midpoints)
        surprise = ((self.fish / sizes[:, None] - predicted) * scores).sum(axis=1)
        information = tilt_sd**2 * effective
        tilt = surprise * information / (1 + information)
        tilted = predicted * jnp.exp(tilt[:, None] * scores)
        expected = tilted * (precisions / tilted.sum(axis=1))[:, None]
        misfit = log_rising(precisions, sizes) - log_rising(expected, self.fish).sum(axis=1)
        # Measured from a perfect multinomial fit, to keep the objective small.
        misfit += (self.fish * jnp.log(self.fish / sizes[:, None] + 1e-300)).sum(axis=1)
        return self.used @ (misfit + (tilt / tilt_sd) ** 2 / 2 + jnp.log1p(information) / 2)

    def priors(self, vector: Array) -> tuple[Array, Array]:
        """On selectivity, and on the errors."""
        squares = ((take(vector, self.shape) - self.prior[0]) / self.prior[1]) ** 2 / 2
        scores = jnp.append(take(vector, self.steps), take(vector, self.bumps))
        return squares[:4].sum() + scores @ scores / 2, squares[4:].sum()


def length_scores(shares: AnyArray, midpoints: Array) -> Array:
    """Each bin's distance from the mean length in sds, levelling off for far ones."""
    apart = midpoints - (shares @ midpoints)[:, None]
    scores = apart / jnp.sqrt((shares * apart**2).sum(axis=1, keepdims=True))
    return scores / jnp.sqrt(1 + (scores / _FARTHEST) ** 2)


def peak(at_age: Array) -> Array:
    """A smooth stand-in for the maximum over sexes and ages."""
    relative = at_age / at_age.mean(axis=(-2, -1), keepdims=True)
    return (at_age * relative**8).sum(axis=(-2, -1)) / (relative**8).sum(axis=(-2, -1))


def log_rising(start: Array, count: Array) -> Array:
    """ln Γ(start + count) − ln Γ(start) to 10⁻⁷, at a fraction of the cost of XLA's own."""

    def series(x: Array) -> Array:
        square = 1 / x**2
        return (1 / 12 - square * (1 / 360 - square / 1260)) / x

    def four_steps(x: Array) -> Array:
        return x * (x + 1) * (x + 2) * (x + 3)

    low = start + 4
    high = start + count + 4
    steps = jnp.log(four_steps(start + count) / four_steps(start))
    # Stirling's two leading terms, subtracted on paper: they are huge and nearly equal.
    leading = (low - 0.5) * jnp.log1p(count / low) + count * (jnp.log(high) - 1)
    return leading + series(high) - series(low) - steps
