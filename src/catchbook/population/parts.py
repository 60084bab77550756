"""What a model's parts share: their years and ages, and a place in the parameter vector.

Each part is a frozen dataclass of arrays that JAX traces, and of `STATIC` choices that it compiles
in. Shapes use T years and A ages. A peel masks years, so that compiled code is reused.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from jax import Array

from catchbook.inference.problem import Parameter, Space
from catchbook.population.dynamics import AnyArray

STATIC = {"static": True}


@dataclass(frozen=True)
class Span:
    """The model's years and ages, and the years in which a fleet is fitted."""

    years: np.ndarray
    ages: np.ndarray
    first: int
    last: int

    def between(self, first: int | None = None, last: int | None = None) -> np.ndarray:
        """(T,): whether each year is fitted, and lies within any further limits given."""
        early = max(self.first, first or self.first)
        late = min(self.last, last or self.last)
        return (self.years >= early) & (self.years <= late)


class Layout:
    """Hands each part its positions in the parameter vector."""

    def __init__(self) -> None:
        self.parameters: list[Parameter] = []

    def add_all(self, parameters: Iterable[Parameter]) -> range:
        first = len(self.parameters)
        self.parameters += parameters
        return range(first, len(self.parameters))

    def add_series(
        self, name: str, labels: Any, start: Any, spread: float, free: Any = True
    ) -> range:
        """Add a parameter `<name>:<label>` for each label, and give their positions.

        `start` and `free` are one value for all, or one for each.
        """
        rows = zip(*np.broadcast_arrays(labels, start, free), strict=True)
        return self.add_all(
            Parameter(f"{name}:{label}", float(value), spread, bool(is_free))
            for label, value, is_free in rows
        )

    @property
    def space(self) -> Space:
        return Space(tuple(self.parameters))


def take(vector: Array, positions: range) -> Array:
    return vector[positions.start : positions.stop]


def floats(*values: Any) -> AnyArray:
    """One array, or several numbers as one, in the 64-bit type that compiled code expects."""
    return np.array(values[0] if len(values) == 1 else values, dtype=float)
