"""An estimation problem: an objective, its inputs, and the space its parameters move in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from catchbook.inference.delta import Arrays, Scale

Terms = Callable[[Any, Any], dict[str, Any]]
"""(parameters, inputs) → named arrays."""
StateTerms = Callable[[Any, Any, Any], dict[str, Any]]
"""(fixed effects, states by year, inputs) → named arrays."""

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
    saturates: bool = False
    """With random effects: it may run to a limit that is a sound model, as an sd may to zero."""
    held_sd: float = 0.0
    """That of a parameter which the data may not move. Every result carries its uncertainty."""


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
        group = _unit_columns(is_free & is_tied)
        # Helmert contrasts: each member against the mean of those before it.
        steps = np.arange(1, group.shape[1])
        contrasts = group.cumsum(axis=1)[:, :-1] - steps * group[:, 1:]
        contrasts /= np.sqrt(steps**2 + steps)
        return np.hstack([_unit_columns(is_free & ~is_tied), contrasts])

    @cached_property
    def held_moves(self) -> np.ndarray:
        """A column for each parameter with a `held_sd`, which moves it by that much."""
        sds = self.column("held_sd")
        return _unit_columns(sds > 0) * sds[:, None]

    @property
    def unknown_root(self) -> np.ndarray:
        """In place of a covariance root, which has the free columns and then the held ones."""
        return np.hstack([self.basis, self.held_moves]) * np.nan

    def free_columns(self, root: np.ndarray) -> np.ndarray:
        """The root of the covariance given the held parameters."""
        return root[:, : self.basis.shape[1]]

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


def _unit_columns(is_chosen: np.ndarray) -> np.ndarray:
    return np.asarray(np.arange(is_chosen.size)[:, None] == np.flatnonzero(is_chosen), float)


def _no_terms(fixed: Any, states: Any, inputs: Any) -> dict[str, Any]:
    return {}


@dataclass(frozen=True)
class RandomEffects:
    """States in time, which are integrated out. The vector ends with them, year after year.

    Random effects that all meet one another are the states of a single year.
    """

    terms: StateTerms
    """The parts of the joint negative log density of the data and the states, with constants."""
    start: np.ndarray
    """(years, states): where the search for their mode begins."""
    memory: int = 1
    """No term holds the states of two years that are farther apart than this."""
    derives_by_year: bool = False
    """Each value that the model derives or reports rests on the states of one year. Its standard
    errors then take a time that is linear in the years, and not quadratic."""
    at_mode: StateTerms = _no_terms
    """More terms of the objective, which are taken at the mode and have no part in finding it."""

    def of_the_vector(self, function: StateTerms) -> Terms:
        """The same function, for a vector that holds both kinds of effect."""
        return _of_the_vector(function, self.start.shape)


@cache
def _of_the_vector(function: StateTerms, shape: tuple[int, int]) -> Terms:
    size = shape[0] * shape[1]
    return lambda vector, inputs: function(vector[:-size], vector[-size:].reshape(shape), inputs)


@dataclass(frozen=True)
class YearClasses:
    """Deviations of log recruitment, with a normal prior."""

    positions: np.ndarray
    precision: np.ndarray
    """The inverse of their prior's covariance."""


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
    random_effects: RandomEffects | None = None
    restarts: Callable[[np.ndarray, Arrays], np.ndarray] | None = None
    """From an optimum's vector and derived quantities: vectors that may lead to other optima."""
    year_classes: YearClasses | None = None
    """If given, centring averages over these alone."""
    weakly_informed: bool = False
    """Most of its curvature is the priors', so a stiff search can go far before any Hessian."""

    @classmethod
    def with_random_effects(
        cls,
        fixed_effects: Sequence[Parameter],
        random_effects: RandomEffects,
        names: Sequence[str],
        derived: StateTerms,
        inputs: Any,
    ) -> "Problem":
        """`names` are those of all the states, in the vector's order."""
        starts = random_effects.start.ravel().tolist()
        # They are not free, because it is not the search that moves them.
        states = (Parameter(*state, free=False) for state in zip(names, starts, strict=True))
        return cls(
            terms=random_effects.of_the_vector(random_effects.terms),
            derived=random_effects.of_the_vector(derived),
            stages=(inputs,),
            space=Space((*fixed_effects, *states)),
            random_effects=random_effects,
        )

    def __post_init__(self) -> None:
        if self.random_effects and self.centred:
            raise ValueError("a problem with random effects cannot be centred")
        if self.space.held_moves.size and not self.is_fitted_singly:
            raise ValueError("only a stiff problem, or one with random effects, has a `held_sd`")

    @property
    def inputs(self) -> Any:
        return self.stages[-1]

    @property
    def is_fitted_singly(self) -> bool:
        """Such problems gain nothing from a batch, and may differ in which parameters are free."""
        return self.stiff or self.random_effects is not None

    @property
    def is_estimated(self) -> np.ndarray:
        """For each parameter: whether it is free, or a random effect."""
        is_estimated = self.space.column("free")
        if self.random_effects:
            is_estimated[-self.random_effects.start.size :] = True
        return is_estimated

    def with_states_of(self, vector: np.ndarray) -> "Problem":
        """The problem whose random effects, if it has any, start at those of a fit."""
        effects = self.random_effects
        if not effects or not np.isfinite(vector).all():
            return self
        start = vector[-effects.start.size :].reshape(effects.start.shape)
        return replace(self, random_effects=replace(effects, start=start))
