"""Laplace's approximation: f(θ, û) + ½ log det H − (n/2) log 2π, at the states' mode û."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from catchbook.inference.problem import Problem
from catchbook.inference.random_effects.bands import BandLayout, Cholesky
from catchbook.inference.random_effects.derivatives import JointDensity

_MOST_STEPS = 200
_MOST_HALVINGS = 30
_LONGEST_MOVE = 3.0
_DAMPINGS = np.logspace(-2, 10, 13)
# Newton's decrement is the squared distance to the mode, in standard errors.
_ARRIVED = 1e-15
_LOST_IN_ROUNDING = 1e-9
_FAST_ENOUGH = 0.03
"""An old Hessian is kept for as long as each step leaves under this share of the decrement."""

_layout = cache(BandLayout)


@dataclass(frozen=True)
class Mode:
    vector: np.ndarray
    joint: float
    joint_gradient: np.ndarray
    factor: Cholesky
    """Of H, the inverse of the states' covariance given the fixed effects."""
    added: dict[str, float]
    """The terms of the objective besides f."""

    @property
    def objective(self) -> float:
        return self.joint + sum(self.added.values())


class Laplace:
    """A problem on one set of inputs. Each search for the mode starts where the last one ended."""

    def __init__(self, problem: Problem, inputs: Any, near: Mode | None = None) -> None:
        effects = problem.random_effects
        assert effects
        years, per_year = effects.start.shape
        self._layout = _layout(years, per_year, min(effects.memory, years - 1))
        self.density = JointDensity(effects, self._layout, inputs)
        self.states = slice(-self._layout.size, None)
        """Their place in the vector."""
        self._first_states = effects.start.ravel()
        self._latest = near

    def mode(self, vector: np.ndarray, within: float = _ARRIVED) -> Mode | None:
        """At the fixed effects of `vector`. None if the states have no mode to be found."""
        starts: list[tuple[np.ndarray, Cholesky | None]] = [(self._first_states, None)]
        if self._latest:
            starts.insert(0, (self._latest.vector[self.states], self._latest.factor))
        for states, factor in starts:
            with np.errstate(all="ignore"):
                mode = self._search(np.append(vector[: self.states.start], states), factor, within)
            if mode:
                self._latest = mode
                return mode
        return None

    def with_gradient(self, mode: Mode) -> tuple[float, np.ndarray]:
        """The objective, and its total derivative by each fixed effect. That by a state is zero.

        The mode moves with θ by −H⁻¹ ∂²f/∂u∂θ, which f does not feel, but log det H does. Both
        results allow, to first order, for the Newton step that was still to take.
        """
        inverse_band = self._layout.band_of_blocks(mode.factor.inverse_blocks)
        correction = self.density.correction_gradient(mode.vector, inverse_band)
        gradient = mode.joint_gradient + correction
        move = np.zeros_like(mode.vector)
        move[self.states] = mode.factor.solve(gradient[self.states])
        last_step = mode.factor.solve(mode.joint_gradient[self.states])
        objective = mode.objective - last_step @ (correction + mode.joint_gradient / 2)[self.states]
        gradient = gradient - self.density.hessian_times(mode.vector, move)
        gradient[self.states] = 0
        return float(objective), gradient

    def with_the_mode_following(self, mode: Mode, moves: np.ndarray) -> np.ndarray:
        """Small moves of the fixed effects, one in each column, with those of the mode added."""
        pulls = np.column_stack([self.density.hessian_times(mode.vector, move) for move in moves.T])
        whole_moves = moves.copy()
        whole_moves[self.states] = -mode.factor.solve(pulls[self.states])
        return whole_moves

    def change_from(self, mode: Mode) -> float:
        """To first order: the objective here, less that of a mode on very slightly other inputs."""
        joint, gradient = self.density.with_gradient(mode.vector)
        vector = mode.vector.copy()
        vector[self.states] -= mode.factor.solve((gradient - mode.joint_gradient)[self.states])
        moved = self._arrived(vector, joint, gradient)
        return moved.objective - mode.objective if moved else math.nan

    def _search(self, vector: np.ndarray, factor: Cholesky | None, within: float) -> Mode | None:
        """Newton's method. A gradient costs far less than a Hessian, so each is made to last."""
        joint, gradient = self.density.with_gradient(vector)
        last_decrement = np.inf
        for _ in range(_MOST_STEPS):
            slope = gradient[self.states]
            if not np.isfinite(joint + slope.sum()):
                return None
            step = factor.solve(slope) if factor else slope
            decrement = slope @ step
            has_slowed = decrement > _FAST_ENOUGH * last_decrement
            if factor and (decrement < within or (has_slowed and decrement < _ARRIVED**0.75)):
                return self._arrived(vector, joint, gradient)
            if has_slowed or not factor:
                if not (factor := self._steering_factor(vector)):
                    return None
                step = factor.solve(slope)
                decrement = slope @ step
            if not (moved := self._downhill(vector, joint, step, decrement)):
                return None
            vector, joint, gradient = moved
            last_decrement = decrement
        return None

    def _steering_factor(self, vector: np.ndarray) -> Cholesky | None:
        """Far from the mode H may not be positive definite, until its diagonal is added to."""
        band = self.density.state_hessian(vector)
        factors = (Cholesky.of(self._layout, band, damping) for damping in (0, *_DAMPINGS))
        return next(filter(None, factors), None)

    def _downhill(
        self, vector: np.ndarray, joint: float, step: np.ndarray, decrement: float
    ) -> tuple[np.ndarray, float, np.ndarray] | None:
        """The vector, f and its gradient after the step, halved until f falls."""
        step = step * min(1, _LONGEST_MOVE / abs(step).max())
        for _ in range(_MOST_HALVINGS):
            trial = vector.copy()
            trial[self.states] -= step
            trial_joint, trial_gradient = self.density.with_gradient(trial)
            if trial_joint < joint or decrement < _LOST_IN_ROUNDING:
                return trial, trial_joint, trial_gradient
            step = step / 2
        return None

    def _arrived(self, vector: np.ndarray, joint: float, gradient: np.ndarray) -> Mode | None:
        factor = Cholesky.of(self._layout, self.density.state_hessian(vector))
        if not factor:
            return None
        volume = factor.half_log_determinant - self._layout.size * math.log(2 * math.pi) / 2
        added = self.density.added_at_mode(vector) | {"laplace": volume}
        return Mode(vector, joint, gradient, factor, added)
