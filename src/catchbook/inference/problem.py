"""An estimation problem: an objective, its inputs, and the space its parameters move in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from catchbook.inference.delta import Scale

Terms = Callable[[Any, Any], dict[str, Any]]
"""(parameters, inputs) → named arrays."""

# Bounds are steep quadratic walls, so that one unconstrained method serves every problem.
WALL_STIFFNESS = 1e6


@dataclass(frozen=True)
class Parameter:
    name: str
    start: float
    """Where the search is centred; the value itself if the parameter is fixed."""
    spread: float = 1.0
    """Its typical uncertainty, which scales jitter and the optimiser's first steps."""
    free: bool = True
    lower: float = -np.inf
    upper: float = np.inf
    sums_to_zero: bool = False
    """All free parameters marked so are constrained to sum to zero."""


@dataclass(frozen=True)
class Space:
    """Maps free coordinates to the model's full vector, as `offset + basis @ coordinates`."""

    parameters: tuple[Parameter, ...]

    def column(self, attribute: str) -> np.ndarray:
        """One attribute of every parameter."""
        return np.array([getattr(parameter, attribute) for parameter in self.parameters])

    @cached_property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        free = self.column("free")
        return (
            np.where(free, self.column("lower"), -np.inf),
            np.where(free, self.column("upper"), np.inf),
        )

    @cached_property
    def offset(self) -> np.ndarray:
        return np.where(self.column("free"), 0.0, self.column("start"))

    @cached_property
    def basis(self) -> np.ndarray:
        """Orthonormal columns: one for each free parameter, less one for the zero sum."""
        is_free = self.column("free")
        is_tied = self.column("sums_to_zero")
        identity = np.eye(len(self.parameters))
        group = identity[:, is_free & is_tied]
        # Helmert contrasts: each member against the mean of those before it.
        steps = np.arange(1, group.shape[1])
        contrasts = group.cumsum(axis=1)[:, :-1] - steps * group[:, 1:]
        contrasts /= np.sqrt(steps**2 + steps)
        return np.hstack([identity[:, is_free & ~is_tied], contrasts])

    @cached_property
    def spread(self) -> np.ndarray:
        return np.sqrt(self.column("spread") ** 2 @ self.basis**2)

    @cached_property
    def _picked(self) -> np.ndarray | None:
        """The free positions, if the basis merely picks them: far cheaper than a product."""
        free = self.column("free")
        return None if (free & self.column("sums_to_zero")).any() else np.flatnonzero(free)

    def vector(self, coordinates: np.ndarray) -> np.ndarray:
        if self._picked is None:
            return self.offset + coordinates @ self.basis.T
        vector = np.tile(self.offset, (*coordinates.shape[:-1], 1))
        vector[..., self._picked] = coordinates
        return vector

    def coordinates(self, vector: np.ndarray) -> np.ndarray:
        return vector @ self.basis if self._picked is None else vector[..., self._picked]

    def overshoot(self, vector: np.ndarray) -> np.ndarray:
        """How far each parameter lies beyond its bounds."""
        return vector - np.clip(vector, *self.bounds)

    def with_walls(self, hessian: np.ndarray, vector: np.ndarray) -> np.ndarray:
        """A Hessian in free coordinates, made symmetric and with the curvature of the bounds."""
        walled = self.basis[self.overshoot(vector) != 0]
        return (hessian + hessian.T) / 2 + WALL_STIFFNESS * walled.T @ walled

    def score(
        self, vectors: np.ndarray, objectives: Any, gradients: Any
    ) -> tuple[np.ndarray, np.ndarray]:
        """A model's objectives and gradients, with the bounds added, in free coordinates."""
        overshoot = self.overshoot(vectors)
        with np.errstate(invalid="ignore", over="ignore"):
            return (
                np.asarray(objectives) + WALL_STIFFNESS * (overshoot**2).sum(axis=-1) / 2,
                self.coordinates(np.asarray(gradients) + WALL_STIFFNESS * overshoot),
            )

    def at_bounds(self, vector: np.ndarray) -> list[str]:
        lower, upper = self.bounds
        close = np.minimum(vector - lower, upper - vector) < 1e-3
        return self.column("name")[close].tolist()

    def position(self, name: str) -> int:
        return [parameter.name for parameter in self.parameters].index(name)

    def fixing(self, name: str, value: float) -> "Space":
        return Space(
            tuple(
                replace(parameter, start=value, free=False) if parameter.name == name else parameter
                for parameter in self.parameters
            )
        )


@dataclass(frozen=True)
class Problem:
    terms: Terms
    """The parts of the negative log posterior."""
    derived: Terms
    """The quantities that get delta-method errors."""
    stages: tuple[Any, ...]
    """The inputs of each stage. Each starts where the one before ended; the last is the fit."""
    space: Space
    stiff: bool = False
    """Smooth but badly scaled, so that searches are steered by the Hessian."""
    centred: Mapping[str, Scale] | None = None
    """The derived quantities to report at their posterior mean on a scale, not at the mode."""

    @property
    def inputs(self) -> Any:
        return self.stages[-1]
