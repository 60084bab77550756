"""The objective of the fixed effects alone, with the random effects integrated out."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from catchbook.inference import gradient_check
from catchbook.inference.problem import WALL_STIFFNESS, Problem
from catchbook.inference.random_effects.laplace import Laplace, Mode
from catchbook.inference.surface import LARGEST_ERROR, Surface, first_inverse_hessian
from catchbook.settings.limits import GRADIENT_ERROR

_STEP = 1e-4  # in standard errors: the mode is not found quite to the last digit
_FINEST = 1e-10  # the squared distance to the mode, in standard errors
_ROUGHEST = 1e-3
_TOO_ROUGH = 1000
_MOST_MEASUREMENTS = 3
_WELL_SCALED = 30.0
"""Axes serve if no curvature along them is this many times greater or less than they suppose."""


class MarginalSurface(Surface):
    def __init__(self, problem: Problem, inputs: Any) -> None:
        super().__init__(problem, inputs)
        self._laplace = Laplace(problem, self.inputs)
        self._rough_enough = _FINEST

    def unbounded(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._at_modes(self._laplace.mode(vector) for vector in vectors)

    def evaluate(self, points: np.ndarray, _: object = None) -> tuple[np.ndarray, np.ndarray]:
        vectors = self.space.vector(points)
        while True:
            within = self._rough_enough
            modes = (self._laplace.mode(vector, within) for vector in vectors)
            objectives, gradients = self.space.score(vectors, *self._at_modes(modes))
            if np.isfinite(gradients).all():
                # While the gradient is large a rough mode will do: the rest is allowed for.
                self._rough_enough = np.clip(1e-5 * abs(gradients).max() ** 2, _FINEST, _ROUGHEST)
            # A point far nearer the optimum than the one before needs a finer mode than it got.
            if within < _TOO_ROUGH * self._rough_enough:
                return objectives, gradients

    def _at_modes(self, modes: Iterable[Mode | None]) -> tuple[np.ndarray, np.ndarray]:
        undefined = np.nan, self.space.offset * np.nan
        scores = [self._laplace.with_gradient(mode) if mode else undefined for mode in modes]
        objectives, gradients = zip(*scores, strict=True)
        return np.array(objectives), np.array(gradients)

    def first_inverse_hessian(self, point: np.ndarray) -> np.ndarray:
        """From each fixed effect's curvature with the states held, which grows with the years.

        A search that ignored it would take long steps, after each of which the mode is far to seek.
        """
        by_spreads = first_inverse_hessian(self.space)
        mode = self._laplace.mode(self.space.vector(point), _ROUGHEST)
        if not mode:
            return by_spreads
        times = self._laplace.density.hessian_times
        curvatures = np.array([axis @ times(mode.vector, axis) for axis in self.space.basis.T])
        return np.diag(1 / (abs(curvatures) + 1 / np.diag(by_spreads)))

    def vector(self, point: np.ndarray) -> np.ndarray:
        vector = self.space.vector(point)
        if mode := self._laplace.mode(vector):
            return mode.vector
        vector[self._laplace.states] = np.nan
        return vector

    def terms(self, vector: np.ndarray) -> dict[str, float]:
        mode = self._laplace.mode(vector)
        return super().terms(vector) | (mode.added if mode else {})

    def hessian(self, point: np.ndarray) -> np.ndarray:
        """Differences along its own axes as far as they are known, and again until they are."""
        (slope,) = self.slopes(point[None])
        variances, axes = self.space.spread**2 / 100, np.eye(point.size)
        if self.inverse_hessian is not None:
            variances, axes = np.linalg.eigh(self.inverse_hessian)
        for _ in range(_MOST_MEASUREMENTS):
            errors = np.sqrt(variances.clip(1e-12, LARGEST_ERROR**2))
            changes = (self.slopes(point + _STEP * (axes * errors).T) - slope) / _STEP
            if not np.isfinite(changes).all():
                return changes
            scaled = changes @ axes * errors
            scaled = (scaled + scaled.T) / 2
            hessian = (axes / errors) @ scaled @ (axes / errors).T
            curvatures, axes = np.linalg.eigh(hessian)
            variances = 1 / np.maximum(abs(curvatures), LARGEST_ERROR**-2)
            ratios = np.sort(variances) / np.sort(errors**2)
            if (abs(np.log(ratios)) < np.log(_WELL_SCALED)).all():
                break
        self.inverse_hessian = (axes * variances) @ axes.T
        self.saturated = self._saturated(hessian)
        held = self.space.basis[np.isin(self.space.column("name"), self.saturated)]
        return self.space.with_walls(
            hessian + WALL_STIFFNESS * held.T @ held, self.space.vector(point)
        )

    def _saturated(self, hessian: np.ndarray) -> list[str]:
        """The parameters that have run so far that they no longer matter, as a vanished sd has."""
        curvatures = ((self.space.basis @ hessian) * self.space.basis).sum(axis=1)
        is_flat = curvatures < 4 / LARGEST_ERROR**2
        can_saturate = self.space.column("saturates") & self.space.column("free")
        return self.space.column("name")[is_flat & can_saturate].tolist()

    def covariance_root(
        self, vector: np.ndarray, hessian: np.ndarray, for_draws: bool = True
    ) -> np.ndarray:
        """The columns of the fixed effects, which the mode follows, and then those of the states.

        Unless it is `for_draws`, a model whose quantities each rest on one year's states gets one
        column for each state of a year, in place of one for each state of every year.
        """
        mode = self._mode_at(vector)
        fixed = super().covariance_root(vector, hessian)
        effects = self._problem.random_effects
        if effects and effects.derives_by_year and not for_draws:
            state_root = mode.factor.yearly_roots()
        else:
            state_root = mode.factor.scatter(np.eye(mode.factor.layout.size))
        states = np.zeros((vector.size, state_root.shape[1]))
        states[self._laplace.states] = state_root
        return np.hstack([self._laplace.with_the_mode_following(mode, fixed), states])

    def gradient_error(self, vector: np.ndarray, root: np.ndarray) -> float:
        """The worst of three checks by differences, each of which builds on the one before."""
        if not np.isfinite(vector).all():
            return 0.0  # there is no mode, which is a failure of another kind
        (nearby,), (direction,) = gradient_check.probes(self.space, vector, [root])
        mode = self._laplace.mode(nearby) or self._mode_at(vector)
        joint, joint_gradient = self._laplace.density.with_gradient(nearby)
        terms = self._problem.terms
        return max(
            gradient_check.probe_error(
                terms, self.inputs, nearby, direction, joint, joint_gradient
            ),
            self._band_error(mode),
            gradient_check.slope_error(
                lambda step: self._objective(mode.vector + step * direction),
                slope=float(self._laplace.with_gradient(mode)[1] @ direction),
                enough=GRADIENT_ERROR / 10,
            ),
        )

    def _band_error(self, mode: Mode) -> float:
        """It is large if the states meet across more years than the model's `memory` says."""
        states = self._laplace.states
        scores = np.random.default_rng(0).standard_normal((mode.factor.layout.size, 2))
        move = np.zeros_like(mode.vector)
        move[states], other_move = mode.factor.scatter(scores).T
        return gradient_check.slope_error(
            lambda step: float(
                self._laplace.density.with_gradient(mode.vector + step * move)[1][states]
                @ other_move
            ),
            slope=float(scores[:, 0] @ scores[:, 1]),
        )

    def _objective(self, vector: np.ndarray) -> float:
        mode = self._laplace.mode(vector)
        return self._laplace.with_gradient(mode)[0] if mode else np.nan

    def _mode_at(self, vector: np.ndarray) -> Mode:
        mode = self._laplace.mode(vector)
        assert mode  # the vector is at a mode already
        return mode
