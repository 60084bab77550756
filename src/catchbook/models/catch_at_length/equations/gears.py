"""Selectivity and retention, for all gears at once.

Shapes use N gears, R rows of selectivity (one for each gear, block and sampled year), Q rows of
retention, and C curves, each of which pairs one row of each.
"""

from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.selection import Curves

KNOTS = np.linspace(0.15, 1.2, 8)
"""The shares of a gear's `scale` around which its selectivity may deviate from its family."""
ROUGHNESS = 0.3
"""The sd of that smooth deviation, on the log scale."""
_CORNER = 20  # how sharply the dome sets in, per `scale`


class Blocks(NamedTuple):
    """After its first block, a curve adds that block's own offsets to its parameters."""

    positions: AnyArray  # (parameters, rows)
    is_later: AnyArray  # (rows,), 1 or 0

    def offsets(self, vector: Array) -> Array:
        return vector[self.positions] * self.is_later


class Drift(NamedTuple):
    """The log of the size at 50% selection is a random walk."""

    steps: AnyArray
    """The positions of the standard normal steps."""
    gear: AnyArray
    """Each step's."""
    sd: AnyArray  # (N,)
    walk: AnyArray  # (R, steps): turns steps into departures from the gear's mean

    def departures(self, vector: Array) -> Array:
        return self.walk @ (self.sd[self.gear] * vector[self.steps])


class Selectivities(NamedTuple):
    """A gear selects by size, which is a length or an age."""

    gear: AnyArray  # (R,)
    positions: AnyArray  # (3, N): the logs of the size at 50%, the rise to 95%, and the dome
    male_offset: AnyArray  # (N,): positions of the log of the males' size at 50% over the females'
    knot_deviations: AnyArray  # (N, knots): positions
    scale: AnyArray  # (N,): the size of a fully grown fish
    blocks: Blocks
    drift: Drift
    is_by_age: AnyArray | None  # (N,), or None if none is

    def at(self, vector: Array, sizes: AnyArray, sexes: int) -> Array:
        """(R, S, sizes): a logistic rise, a normal fall, and smooth deviations."""
        parameters = vector[self.positions[:, self.gear]] + self.blocks.offsets(vector)
        half, width, dome = jnp.exp(parameters)[..., None, None]
        by_sex = vector[self.male_offset[self.gear], None] * np.arange(sexes)
        half *= jnp.exp(self.drift.departures(vector)[:, None] + by_sex)[..., None]
        rise = logistic(sizes, half, width)
        # A smooth max(0, size − half), as a share of the scale.
        past = _CORNER * (sizes - half) / self.scale[self.gear, None, None]
        beyond_half = (past + jnp.sqrt(past**2 + 1)) / (2 * _CORNER)
        log_deviations = self._log_deviations(vector, sizes)[self.gear, None]
        return rise * jnp.exp(log_deviations - (dome * beyond_half) ** 2)

    def _log_deviations(self, vector: Array, sizes: AnyArray) -> Array:
        """(N, sizes): a sum of normal curves, one around each knot."""
        shares = (sizes / self.scale[:, None])[..., None]
        spacings_from_knots = (shares - KNOTS) / (KNOTS[1] - KNOTS[0])
        basis = jnp.exp(-(spacings_from_knots**2) / 2) / np.pi**0.25  # a row's squares sum to 1
        return ROUGHNESS * (basis * vector[self.knot_deviations][:, None]).sum(axis=-1)


class Retentions(NamedTuple):
    positions: AnyArray  # (3, Q): ln length at 50%, ln rise to 95%, and the asymptote's logit
    blocks: Blocks
    discard_mortality: AnyArray  # (Q,)

    def at(self, vector: Array, lengths: AnyArray) -> tuple[Array, Array]:
        """The shares that are kept and that die, after a first row that keeps every fish."""
        log_half, log_width, asymptote = (vector[self.positions] + self.blocks.offsets(vector))[
            ..., None
        ]
        kept = jax.nn.sigmoid(asymptote) * logistic(lengths, jnp.exp(log_half), jnp.exp(log_width))
        return jnp.vstack([jnp.ones(lengths.size), kept]), jnp.append(1, self.discard_mortality)


class Gears(NamedTuple):
    selectivities: Selectivities
    retentions: Retentions | None
    selectivity_row: AnyArray  # (C,)
    retention_row: AnyArray

    def curves(self, vector: Array, lengths: AnyArray, ages: AnyArray, sexes: int) -> Curves:
        selectivities = self.selectivities
        at_length = selectivities.at(vector, lengths, sexes)
        at_age = jnp.ones((len(at_length), sexes, ages.size))
        if selectivities.is_by_age is not None:
            is_by_age = selectivities.is_by_age[selectivities.gear, None, None]
            at_length = jnp.where(is_by_age, 1, at_length)
            at_age = jnp.where(is_by_age, selectivities.at(vector, ages + 0.5, sexes), 1)
        curves = Curves(at_length[self.selectivity_row], at_age[self.selectivity_row])
        if not self.retentions:
            return curves
        kept, dying = self.retentions.at(vector, lengths)
        return curves._replace(
            retention=kept[self.retention_row, None],
            discard_mortality=dying[self.retention_row, None, None],
        )


def logistic(sizes: AnyArray, half: Array, width: Array) -> Array:
    """`width` is the rise from 50% to 95%, as a share of `half`."""
    return jax.nn.sigmoid(np.log(19) * (sizes / half - 1) / width)


def peak(at_age: Array) -> Array:
    """A smooth stand-in for the maximum over sexes and ages."""
    relative = at_age / at_age.mean(axis=(-2, -1), keepdims=True)
    return (at_age * relative**8).sum(axis=(-2, -1)) / (relative**8).sum(axis=(-2, -1))
