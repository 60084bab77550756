"""From selectivity and retention at length to what a gear takes of each sex and age.

A view is one curve of selectivity, seen through one age-length key. Every year of every fleet, and
every observation, points at one of V views. There are C curves and W keys.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from jax import Array
from jax.scipy.special import erfc

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import floats

WHOLE, DISCARDED, RETAINED, DEAD = range(4)
"""The parts of a catch. The dead are the retained fish, and the discards that die."""
NUMBERS, WEIGHT = range(2)


def normal_shares(edges: AnyArray, mean: Array, sd: Array) -> Array:
    """The chance of each bin, on a new last axis. `edges` are the inner ones: the ends are open."""
    scores = (edges - mean[..., None]) / sd[..., None]
    is_above = scores > 0
    # Each tail is measured from its own end, or the rare sizes of fish would be lost in rounding.
    side = jnp.where(is_above, 1.0, -1.0)
    tail = side * erfc(side * scores / np.sqrt(2)) / 2
    return jnp.diff(is_above * 1.0, prepend=0.0, append=1.0) - jnp.diff(
        tail, prepend=0.0, append=0.0
    )


class KeyChoice(NamedTuple):
    """The age-length key of each of some rows. Most have the first, which one product serves."""

    other_rows: AnyArray
    other_keys: AnyArray

    @classmethod
    def of(cls, key_of_row: np.ndarray) -> "KeyChoice":
        other_rows = np.flatnonzero(key_of_row)
        return cls(other_rows, key_of_row[other_rows])

    def to_ages(self, keys: Array, at_length: Array) -> Array:
        """The mean of (rows, quantities, S, G) over each age's lengths."""
        by_first_key = jnp.einsum("rqsg,sag->rqsa", at_length, keys[0])
        if not self.other_rows.size:
            return by_first_key
        by_own = jnp.einsum("rqsg,rsag->rqsa", at_length[self.other_rows], keys[self.other_keys])
        return by_first_key.at[self.other_rows].set(by_own, unique_indices=True)

    def to_lengths(self, keys: Array, at_age: Array) -> Array:
        """Numbers (rows, S, A), spread over the lengths."""
        by_first_key = jnp.einsum("rsa,sag->rsg", at_age, keys[0])
        if not self.other_rows.size:
            return by_first_key
        by_own = jnp.einsum("rsa,rsag->rsg", at_age[self.other_rows], keys[self.other_keys])
        return by_first_key.at[self.other_rows].set(by_own, unique_indices=True)


class Curves(NamedTuple):
    """A fish is selected by the product of the curve at length and that at age."""

    at_length: Array  # (C, S, G)
    at_age: Array  # (C, S, A)
    retention: Array | None = None  # (C, S, G), or None if no fleet discards
    discard_mortality: Array | None = None  # (C, S, G)

    def by_part(self) -> Array:
        """(C, parts, S, G). Without retention there is one part, which stands for all."""
        if self.retention is None or self.discard_mortality is None:
            return self.at_length[:, None]
        retained = self.at_length * self.retention
        discarded = self.at_length * (1 - self.retention)
        dead = retained + discarded * self.discard_mortality
        return jnp.stack([self.at_length, discarded, retained, dead], axis=1)


class Selection(NamedTuple):
    """What each view takes."""

    keys: Array  # (W, S, A, G)
    at_length: Array  # (V, parts, S, G)
    at_age: Array  # (V, S, A)
    per_fish: Array  # (V, parts, 2, S, A): the numbers and the weight taken, for each fish met

    def taken(self, views: AnyArray, part: AnyArray, measure: AnyArray) -> Array:
        """(..., S, A), for views, parts and measures that broadcast together."""
        return self.per_fish[views, self._stored(part), measure]

    def lengths(self, views: AnyArray, part: AnyArray) -> Array:
        return self.at_length[views, self._stored(part)]

    def _stored(self, part: AnyArray) -> AnyArray:
        return part * (self.at_length.shape[1] > 1)


class Views(NamedTuple):
    curve: AnyArray  # (V,)
    key: KeyChoice
    ages_met: AnyArray  # (V, 1, A), 1 or 0
    weight_at_age: AnyArray  # (V, S, A)

    @property
    def key_of_each(self) -> np.ndarray:
        keys = np.zeros(self.curve.size, int)
        keys[self.key.other_rows] = self.key.other_keys
        return keys

    def select(self, curves: Curves, keys: Array, weight_at_length: Array | int) -> Selection:
        """A fish weighs its view's weight at age times that at length (S, G). Either may be 1."""
        at_length = curves.by_part()[self.curve]
        at_age = curves.at_age[self.curve] * self.ages_met
        counted_and_weighed = jnp.concatenate([at_length, at_length * weight_at_length], axis=1)
        numbers, weight = jnp.split(self.key.to_ages(keys, counted_and_weighed), 2, axis=1)
        per_fish = jnp.stack([numbers, weight * self.weight_at_age[:, None]], axis=2)
        return Selection(keys, at_length, at_age, per_fish * at_age[:, None, None])


class ViewList:
    """Numbers the distinct views, as the fleets and the observations ask for them."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._views: list[tuple[int, int, int, np.ndarray]] = []

    def number(self, curve: int, key: int, weight_at_age: np.ndarray, youngest: int = 0) -> int:
        """`youngest` is the position of the first age that the view meets."""
        identity = curve, key, youngest, weight_at_age.tobytes()
        if identity not in self._numbers:
            self._numbers[identity] = len(self._views)
            self._views.append((curve, key, youngest, weight_at_age))
        return self._numbers[identity]

    def keys_of(self, views: Sequence[int] | np.ndarray) -> np.ndarray:
        return np.array([self._views[view][1] for view in views], int)

    def finished(self) -> Views:
        curves, keys, youngest, weights = map(np.array, zip(*self._views, strict=True))
        ages_met = np.arange(weights.shape[-1]) >= youngest[:, None, None]
        return Views(curves, KeyChoice.of(keys), floats(ages_met), floats(weights))
