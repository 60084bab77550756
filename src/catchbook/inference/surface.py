"""An objective and its curvature, in free coordinates.

Hessians are differences of the exact gradient. A second derivative would take longer to compile
than a whole fit takes to run.
"""

from typing import Any

import jax
import numpy as np

from catchbook.inference import gradient_check
from catchbook.inference.batch import LANES, Batch
from catchbook.inference.engine import with_gradient
from catchbook.inference.problem import Problem, Space

FLATTEST_CURVATURE = 1e-6
"""Below this, a direction's standard error passes 1,000 on the log scale: it is not estimated."""
LARGEST_ERROR = 30.0
"""A standard error that says nothing, on the scale of the search or in a larger `spread`."""
STEP = 1e-6
"""In standard errors: far inside the width of any kink, and far above rounding."""
_HELD_STEP = 1e-5
_SHARP = 1e-3  # a share of any direction's variance
_PLAINLY_CURVED = 1e-2  # anything flatter is measured again, since convergence hangs on it


class Surface:
    """One stage of a problem."""

    def __init__(self, problem: Problem, inputs: Any) -> None:
        self.space = problem.space
        self.inputs = jax.device_put(inputs)
        self.saturated: list[str] = []
        """The parameters that the last Hessian holds still, because they no longer matter."""
        self.inverse_hessian: np.ndarray | None = None
        """A rough one, such as a search has learnt. It can save measuring one."""
        self._problem = problem
        self._batch = Batch([self.inputs])
        self._function = with_gradient(problem.terms)

    def unbounded(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The model's own objectives and gradients, by the very code that the search runs."""
        objectives, gradients = self._batch.map(self._function, vectors)
        return objectives, gradients

    def evaluate(self, points: np.ndarray, _: object = None) -> tuple[np.ndarray, np.ndarray]:
        vectors = self.space.vector(points)
        return self.space.score(vectors, *self.unbounded(vectors))

    def first_inverse_hessian(self, point: np.ndarray) -> np.ndarray:
        """What a search from this point steers by, until it has learnt better."""
        return first_inverse_hessian(self.space)

    def vector(self, point: np.ndarray) -> np.ndarray:
        """The whole vector, with any random effects at their mode."""
        return self.space.vector(point)

    def terms(self, vector: np.ndarray) -> dict[str, float]:
        terms, _ = self._batch.reported(self._problem, vector[None])
        return {name: float(values[0]) for name, values in terms.items()}

    def slopes(self, points: np.ndarray) -> np.ndarray:
        _, gradients = self.unbounded(self.space.vector(points))
        return self.space.coordinates(gradients)

    def rough_hessian(self, point: np.ndarray) -> np.ndarray:
        """Good enough to steer by, at one gradient for each parameter."""
        return self.space.with_walls(self._changes_of_slope(point), self.space.vector(point))

    def _changes_of_slope(self, point: np.ndarray) -> np.ndarray:
        steps = STEP * self.space.spread / 10
        slopes = self.slopes(np.vstack([point, point + np.diag(steps)]))
        with np.errstate(invalid="ignore"):
            return np.asarray((slopes[1:] - slopes[0]) / steps[:, None])

    def hessian(self, point: np.ndarray) -> np.ndarray:
        """The rough one, measured again along its own axes if tight directions blur a flat one."""
        changes = self._changes_of_slope(point)
        rough = self.space.with_walls(changes, self.space.vector(point))
        if not np.isfinite(rough).all():
            return rough
        curvatures, axes = np.linalg.eigh(rough)
        errors = np.maximum(abs(curvatures), FLATTEST_CURVATURE)[:, None] ** -0.5
        # Each mixed derivative was measured both ways, and their difference shows the blur.
        moves = errors * axes.T
        blur = np.linalg.norm(moves @ (changes - changes.T) @ moves.T) / 2
        if self._problem.stiff and blur < _SHARP and curvatures[0] > _PLAINLY_CURVED:
            return rough
        above, below = (self.slopes(point + way * STEP * moves) for way in (1, -1))
        with np.errstate(invalid="ignore"):
            along = (above - below) @ axes / (2 * STEP * errors)
            # Of each pair of mixed derivatives, the one from the longer step has less rounding.
            along = np.triu(along) + np.triu(along, 1).T
        return self.space.with_walls(axes @ along @ axes.T, self.space.vector(point))

    def covariance_root(
        self, vector: np.ndarray, hessian: np.ndarray, for_draws: bool = True
    ) -> np.ndarray:
        """C, with C Cᵀ the covariance of the whole vector."""
        free = self.space.basis @ covariance_root(hessian)
        if not (moves := self.space.held_moves).size:
            return np.asarray(free)
        # The optimum follows each held parameter, as a refit would to first order.
        following = -free @ free.T @ self.hessian_times(vector, moves)
        return np.hstack([free, moves + following])

    def hessian_times(self, vector: np.ndarray, moves: np.ndarray) -> np.ndarray:
        """The whole vector's Hessian times each column, which should be about a standard error."""
        _, above = self.unbounded(vector + _HELD_STEP * moves.T)
        _, below = self.unbounded(vector - _HELD_STEP * moves.T)
        return np.asarray((above - below).T / (2 * _HELD_STEP))

    def pulls_on_the_held(self, vector: np.ndarray, root: np.ndarray) -> dict[str, float]:
        """How far a Newton step would move each held parameter if it were freed, in its sds."""
        paths = root[:, self.space.basis.shape[1] :]
        _, (gradient,) = self.unbounded(vector[None])
        curvatures, axes = np.linalg.eigh(paths.T @ self.hessian_times(vector, paths))
        # Away from their optimum the data can bend the wrong way. The prior's curvature is 1.
        steps = -(axes / curvatures.clip(1)) @ axes.T @ paths.T @ gradient
        names = self.space.column("name")[self.space.column("held_sd") > 0]
        return dict(zip(names.tolist(), steps.tolist(), strict=True))

    def gradient_error(self, vector: np.ndarray, root: np.ndarray) -> float:
        """The worst error of the very code that the search ran, in each of its lanes."""
        terms = self._problem.terms
        vectors, directions = gradient_check.probes(self.space, vector, [root] * LANES)
        objectives, gradients = self.unbounded(vectors)
        reported = sum(self.terms(vector).values())
        return max(
            gradient_check.objective_error(terms, self.inputs, vector, reported),
            *(
                gradient_check.probe_error(terms, self.inputs, *probe)
                for probe in zip(vectors, directions, objectives, gradients, strict=True)
            ),
        )


def first_inverse_hessian(space: Space) -> np.ndarray:
    # Data narrow the spreads, and BFGS recovers faster from short steps than from long ones.
    return np.diag(space.spread**2 / 10)


def covariance_root(hessian: np.ndarray) -> np.ndarray:
    return np.linalg.inv(np.linalg.cholesky(hessian)).T
