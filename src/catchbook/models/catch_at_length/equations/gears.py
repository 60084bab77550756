"""A gear: its selectivity at length, and the likelihood of its length samples.

Shapes use K samples in L bins, taken in R years; and T, S, A, G and Y as in the other equations.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC, take

STRAY_SHARE = 1e-3
"""The share of a sample that may lie anywhere: mismeasured fish, or another species."""
KNOTS = np.linspace(0.15, 1.2, 8)
"""The lengths, as shares of L∞, around which selectivity may deviate from its family."""
_CORNER = 20  # how sharply the dome sets in, per L∞
_FARTHEST = 6  # in standard deviations of length, for the error in mean length


class GearParameters(NamedTuple):
    """In their order in the vector: four of selectivity, and then two of sampling error."""

    log_length50: AnyArray
    log_width: AnyArray
    """The rise from 50% to 95%, as a share of the length at 50%."""
    log_dome: AnyArray
    """How fast selectivity falls beyond that length."""
    male_offset: AnyArray
    """The log of the males' length at 50% over the females'."""
    log_precision: AnyArray
    """The Dirichlet precision of a sample of mean size."""
    log_mean_length_sd: AnyArray
    """The sd of a sample's error in mean length, in sds of length."""


_SELECTIVITY_PARAMETERS = 4


class SamplingErrors(NamedTuple):
    precisions: Array  # (K,)
    effective_sizes: Array  # (K,)
    mean_length_sd: Array


class Selected(NamedTuple):
    at_length: Array  # (R, S, G), for each of the R years with a sample
    fish: Array  # (T + 1, S, A): the share of each age, with a peak near 1
    weight: Array  # (T + 1, S, A): that, times the weight of a fish that is caught
    key: Array  # (Y, S, A, G)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Gear:
    prior_means: Array  # (6,): those of the GearParameters
    prior_sds: Array
    linf: Array
    """That of the settings, which sets the scale of the dome and the knots."""
    walk: Array  # (R, R − 1): turns standard normal steps into departures from the mean
    change: Array
    """The sd of a year's step in the log of the length at 50%."""
    roughness: Array
    """The sd of the smooth deviation of log selectivity from its family."""
    row_of_year: Array  # (T + 1,): the nearest year with a sample
    timing: Array | None
    """None for a gear that fishes all year."""
    year: Array  # (K,)
    sexes: Array  # (K, S), 1 or 0
    fish: Array  # (K, L)
    used: Array  # (K,), 1 or 0
    shape: range = field(metadata=STATIC)
    """The positions of the GearParameters; then of the standard normal steps and deviations."""
    steps: range = field(metadata=STATIC)
    knot_deviations: range = field(metadata=STATIC)

    def parameters(self, vector: Array) -> GearParameters:
        return GearParameters(*take(vector, self.shape))

    def half_lengths(self, vector: Array) -> Array:
        """(R,): the length at 50% selection, which is a random walk."""
        departures = self.change * (self.walk @ take(vector, self.steps))
        return jnp.exp(self.parameters(vector).log_length50 + departures)

    def at_length(self, vector: Array, lengths: Array) -> Array:
        """Selectivity (R, S, lengths): a logistic rise, a normal fall, and smooth deviations."""
        parameters = self.parameters(vector)
        by_sex = jnp.exp(parameters.male_offset * np.arange(self.sexes.shape[1]))
        length50 = self.half_lengths(vector)[:, None, None] * by_sex[:, None]
        rise = jax.nn.sigmoid(
            np.log(19) * (lengths / length50 - 1) * jnp.exp(-parameters.log_width)
        )
        # A smooth max(0, length − length50), as a share of L∞.
        past = _CORNER * (lengths - length50) / self.linf
        beyond_length50 = (past + jnp.sqrt(past**2 + 1)) / (2 * _CORNER)
        log_fall = (jnp.exp(parameters.log_dome) * beyond_length50) ** 2
        return rise * jnp.exp(self._log_deviations(vector, lengths) - log_fall)

    def _log_deviations(self, vector: Array, lengths: Array) -> Array:
        """A sum of normal curves, one around each knot."""
        spacings_from_knots = (lengths[:, None] / self.linf - KNOTS) / (KNOTS[1] - KNOTS[0])
        basis = jnp.exp(-(spacings_from_knots**2) / 2) / np.pi**0.25  # a row's squares sum to 1
        return self.roughness * basis @ take(vector, self.knot_deviations)

    def select(self, vector: Array, lengths: Array, key: Array, weight: Array) -> Selected:
        """Selectivity at age, through P(length | age). `weight` is by sex, age and length."""
        curves = self.at_length(vector, lengths)
        keys = jnp.concatenate([key, key * weight], -2)
        if len(key) == 1:
            at_age = jnp.einsum("rsg,sag->rsa", curves, keys[0])[self.row_of_year]
        else:
            at_age = jnp.einsum("tsg,tsag->tsa", curves[self.row_of_year], keys[:-1])
        fish, selected_weight = jnp.split(at_age, 2, axis=-1)
        highest = peak(fish)[:, None, None]
        return Selected(
            at_length=curves, fish=fish / highest, weight=selected_weight / highest, key=key
        )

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

    def errors(self, vector: Array) -> SamplingErrors:
        precision, mean_length_sd = jnp.exp(take(vector, self.shape)[_SELECTIVITY_PARAMETERS:])
        sizes = self.fish.sum(axis=1)
        precisions = precision * sizes / sizes.mean()
        effective_sizes = sizes * (1 + precisions) / (sizes + precisions)
        return SamplingErrors(precisions, effective_sizes, mean_length_sd)

    def likelihood(self, vector: Array, predicted: Array, midpoints: Array) -> Array:
        """Dirichlet-multinomial, with a random effect on each sample's mean length.

        Fish caught together are alike, so a sample's mean length is less certain than its bins'
        scatter suggests. The effect is normal, and is integrated out by Laplace's method.
        """
        precisions, effective_sizes, mean_length_sd = self.errors(vector)
        sizes = self.fish.sum(axis=1)
        observed = self.fish / sizes[:, None]
        scores = length_scores(predicted, midpoints)

        mean_length_residual = ((observed - predicted) * scores).sum(axis=1)
        information = mean_length_sd**2 * effective_sizes
        effect = mean_length_residual * information / (1 + information)
        shifted = predicted * jnp.exp(effect[:, None] * scores)

        concentrations = shifted * (precisions / shifted.sum(axis=1))[:, None]
        misfit = log_rising(precisions, sizes) - log_rising(concentrations, self.fish).sum(axis=1)
        # Measured from a perfect multinomial fit, to keep the objective small.
        misfit += (self.fish * jnp.log(observed + 1e-300)).sum(axis=1)
        effect_penalty = (effect / mean_length_sd) ** 2 / 2
        return self.used @ (misfit + effect_penalty + jnp.log1p(information) / 2)

    def priors(self, vector: Array) -> tuple[Array, Array]:
        """The penalties on selectivity, and on the sampling errors."""
        penalties = ((take(vector, self.shape) - self.prior_means) / self.prior_sds) ** 2 / 2
        scores = jnp.append(take(vector, self.steps), take(vector, self.knot_deviations))
        on_selectivity = penalties[:_SELECTIVITY_PARAMETERS].sum() + scores @ scores / 2
        return on_selectivity, penalties[_SELECTIVITY_PARAMETERS:].sum()


def length_scores(shares: AnyArray, midpoints: Array) -> Array:
    """Each bin's distance from the mean length in sds, levelling off for far ones."""
    from_mean = midpoints - (shares @ midpoints)[:, None]
    scores = from_mean / jnp.sqrt((shares * from_mean**2).sum(axis=1, keepdims=True))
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
