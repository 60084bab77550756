"""Stock Synthesis's curves. Each shape is worked out once, for all the rows that have it.

A row is one sex's curve along an axis x, of lengths or of ages. Arrays of cells are (parameters,
rows).
"""

from typing import NamedTuple

import jax
import numpy as np
from jax import Array
from jax.nn import sigmoid

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.selection import Curves

UNUSED = -999
"""An end of a double normal that is left to the normal curve."""
_NARROWEST = 1e-9


class Axis(NamedTuple):
    x: AnyArray
    step: AnyArray
    start: AnyArray
    """Where a double normal has its first value."""


class Logistic(NamedTuple):
    cells: AnyArray  # half, width
    offsets: AnyArray  # half, width, height

    def at(self, values: Array, axis: Axis) -> Array:
        half, width = values[self.cells][..., None] + values[self.offsets[:2]][..., None]
        height = values[self.offsets[2]][:, None]
        return height * sigmoid(np.log(19) * (axis.x - half) / width)


class DoubleNormal(NamedTuple):
    cells: AnyArray  # peak, plateau, rise, fall, first, last
    offsets: AnyArray  # peak, rise, fall, last, height
    last_follows_height: AnyArray  # (rows,)

    def at(self, values: Array, axis: Axis) -> Array:
        peak, plateau, rise, fall, first, last = values[self.cells][..., None]
        peak_offset, rise_offset, fall_offset, last_offset, height = values[self.offsets][..., None]
        peak += peak_offset
        x = jnp.maximum(axis.x, axis.start)
        end = peak + axis.step + (0.99 * x[-1] - peak - axis.step) * sigmoid(plateau)

        # Each side is 1 − its normal curve, stretched to pass through its end's value.
        def below_top(distance: Array, log_variance: Array) -> Array:
            return -jnp.expm1(-(distance**2) * jnp.exp(-log_variance))

        left = below_top(x - peak, rise + rise_offset)
        right = below_top(x - end, fall + fall_offset)
        last_value = sigmoid(last + last_offset) * jnp.where(
            self.last_follows_height[:, None], height, 1
        )
        left_drop = jnp.where(
            first > UNUSED, (height - sigmoid(first)) / _above_0(left[:, :1]), height
        )
        right_drop = jnp.where(
            last > UNUSED, (height - last_value) / _above_0(right[:, -1:]), height
        )
        rising = height - left_drop * left
        falling = height - right_drop * right

        past_peak = _joiner(x - peak)
        past_end = _joiner(x - end)
        on_top = height * (1 - past_end) + falling * past_end
        curve = rising * (1 - past_peak) + on_top * past_peak
        return curve * jnp.where(axis.x < axis.start, (axis.x / _above_0(axis.start)) ** 2, 1)


def _above_0(value: Array) -> Array:
    return jnp.maximum(value, 1e-100)


def _joiner(distance: Array) -> Array:
    return sigmoid(20 * distance / (1 + jnp.abs(distance)))


class LogLinear(NamedTuple):
    """A spline, or a random walk over ages: its log is a fixed mixture of its parameters."""

    cells: AnyArray
    basis: AnyArray  # (parameters, rows, x)

    def at(self, values: Array, axis: Axis) -> Array:
        logs = (values[self.cells][..., None] * self.basis).sum(axis=0)
        return jnp.exp(logs - logs.max(axis=1, keepdims=True))


class DogLegs(NamedTuple):
    cells: AnyArray  # (4, C): the break, and the log ratio at the start, the break and the end
    follows: AnyArray  # (C, S, 1): 1 for the sex that has the ratio

    def applied(self, curves: Array, values: Array, x: Array) -> Array:
        bend, at_start, at_bend, at_end = values[self.cells][..., None, None]
        before = at_start + (at_bend - at_start) * (x - x[0]) / _above_0(bend - x[0])
        after = at_bend + (at_end - at_bend) * (x - bend) / _above_0(x[-1] - bend)
        bent = curves * jnp.exp(self.follows * jnp.where(x <= bend, before, after))
        has_one = self.follows.any(axis=1, keepdims=True)
        return bent / jnp.where(has_one, bent.max(axis=(1, 2), keepdims=True), 1)


class AlongAxis(NamedTuple):
    """All C curves along one axis."""

    axis: Axis
    shapes: tuple[Logistic | DoubleNormal | LogLinear, ...]
    row: AnyArray  # (C, S): among a flat row, and then each shape's rows in turn
    dog_legs: DogLegs | None
    selected: AnyArray  # (C, 1, x), 1 or 0

    def at(self, values: Array) -> Array:
        flat = jnp.ones((1, self.axis.x.size))
        rows = jnp.concatenate([flat, *(shape.at(values, self.axis) for shape in self.shapes)])
        curves = rows[self.row]
        if self.dog_legs:
            curves = self.dog_legs.applied(curves, values, self.axis.x)
        return curves * self.selected


class Selectivities(NamedTuple):
    at_length: AlongAxis
    at_age: AlongAxis
    retention: AnyArray | None  # (4, C): cells, in the order of the settings' RETENTION
    discard_mortality: AnyArray | None  # (4, C)

    def at(self, values: Array) -> Curves:
        curves = Curves(self.at_length.at(values), self.at_age.at(values))
        if self.retention is None:
            return curves
        is_male = np.arange(curves.at_age.shape[1])[:, None]

        def rising(cells: AnyArray) -> tuple[Array, Array]:
            half, width, level, male_offset = values[cells][..., None, None]
            width = jnp.where(width == 0, _NARROWEST, width)
            return sigmoid((self.at_length.axis.x - half - male_offset * is_male) / width), level

        kept, asymptote = rising(self.retention)
        large, level = rising(self.discard_mortality)
        return curves._replace(
            retention=jax.nn.sigmoid(asymptote) * kept, discard_mortality=1 - (1 - level) * large
        )
