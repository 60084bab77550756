"""Dense BFGS on many starting points at once.

The searches advance in step, one evaluation each per round, which shares the cost of Python among
them. The line search asks only for the weak Wolfe conditions, which can be
met across a kink, and treats a non-finite trial as a step too long.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Evaluate = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""(points, the search that each belongs to) → (objectives, gradients), for a batch of points."""

_SUFFICIENT_DECREASE = 1e-4
_CURVATURE = 0.9
_LONGEST_MOVE = 2.0
_MOST_TRIALS = 40
_AT_ONCE = 64
_CACHED_VALUES = 32_000  # a larger temporary would leave the processor's cache


@dataclass
class Searches:
    """The state of every search, one row each."""

    points: np.ndarray
    objectives: np.ndarray
    gradients: np.ndarray
    inverse_hessians: np.ndarray

    @property
    def max_gradients(self) -> np.ndarray:
        return np.abs(self.gradients).max(axis=1)


class _LineSearches:
    """For each search: its direction, its next step, and the bracket around a good one."""

    def __init__(self, count: int, size: int) -> None:
        self.direction = np.zeros((count, size))
        self.step = np.zeros(count)
        self.too_short = np.zeros(count)
        self.too_long = np.full(count, np.inf)
        self.trials = np.zeros(count, int)

    def judge(
        self, state: Searches, rows: np.ndarray, objective: np.ndarray, gradient: np.ndarray
    ) -> np.ndarray:
        """Narrow the brackets by these trials, and say which meet the weak Wolfe conditions."""
        self.trials[rows] += 1
        slope = (state.gradients[rows] * self.direction[rows]).sum(axis=1)
        allowed = state.objectives[rows] + _SUFFICIENT_DECREASE * self.step[rows] * slope
        is_lower = np.isfinite(objective) & (objective <= allowed)
        with np.errstate(invalid="ignore"):
            is_flatter = (gradient * self.direction[rows]).sum(axis=1) >= _CURVATURE * slope
        self.too_long[rows[~is_lower]] = self.step[rows[~is_lower]]
        self.too_short[rows[is_lower]] = self.step[rows[is_lower]]
        return np.asarray(is_lower & is_flatter)

    def retry(self, rows: np.ndarray) -> None:
        # Overshooting is the usual fault, and by orders of magnitude: retreat faster than halving.
        share = np.where(self.too_short[rows] > 0, 0.5, 0.25)
        bracketed = share * (self.too_short + self.too_long)[rows]
        self.step[rows] = np.where(np.isfinite(bracketed), bracketed, 2 * self.step[rows])

    def restart(self, state: Searches, rows: np.ndarray) -> None:
        """Begin new line searches, along the quasi-Newton directions."""
        for row in rows:
            self.direction[row] = -(state.inverse_hessians[row] @ state.gradients[row])
        reach = np.abs(self.direction[rows]).max(axis=1)
        self.step[rows] = _LONGEST_MOVE / np.maximum(reach, _LONGEST_MOVE)
        self.too_short[rows] = 0
        self.too_long[rows] = np.inf
        self.trials[rows] = 0


def minimise(
    evaluate: Evaluate,
    starts: np.ndarray,
    inverse_hessians: np.ndarray,
    tolerance: float,
    most_evaluations: int | None = None,
) -> Searches:
    """Descend from each start until its largest gradient is below `tolerance`, or it stalls."""
    count, size = starts.shape
    most_evaluations = most_evaluations or 600 + 15 * size
    state = Searches(
        points=starts.copy(),
        objectives=np.full(count, np.inf),
        gradients=np.zeros((count, size)),
        inverse_hessians=np.broadcast_to(inverse_hessians, (count, size, size)).copy(),
    )
    lines = _LineSearches(count, size)
    evaluations = np.zeros(count, int)
    is_running = np.ones(count, bool)

    while (rows := np.flatnonzero(is_running)[:_AT_ONCE]).size:
        trial = state.points[rows] + lines.step[rows, None] * lines.direction[rows]
        objective, gradient = _infinite_where_undefined(*evaluate(trial, rows))
        is_start = evaluations[rows] == 0
        evaluations[rows] += 1

        is_accepted = lines.judge(state, rows, objective, gradient) | is_start
        lines.retry(rows[~is_accepted])
        has_moved = is_accepted & ~is_start
        _update(state, rows[has_moved], trial[has_moved], gradient[has_moved])
        state.points[rows[is_accepted]] = trial[is_accepted]
        state.objectives[rows[is_accepted]] = objective[is_accepted]
        state.gradients[rows[is_accepted]] = gradient[is_accepted]

        has_stalled = ~is_accepted & (lines.trials[rows] >= _MOST_TRIALS)
        is_flat = np.abs(gradient).max(axis=1) < tolerance
        has_ended = is_accepted & (is_flat | np.isinf(objective))
        is_done = has_stalled | has_ended | (evaluations[rows] >= most_evaluations)
        is_running[rows[is_done]] = False
        lines.restart(state, rows[is_accepted & ~is_done])
    return state


def _infinite_where_undefined(
    objective: np.ndarray, gradient: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    is_finite = np.isfinite(objective) & np.isfinite(gradient).all(axis=1)
    return np.where(is_finite, objective, np.inf), np.where(is_finite[:, None], gradient, np.inf)


def _update(state: Searches, rows: np.ndarray, points: np.ndarray, gradients: np.ndarray) -> None:
    """The BFGS update of the inverse Hessian, written as one product of rank two."""
    move = points - state.points[rows]
    change = gradients - state.gradients[rows]
    curvature = (move * change).sum(axis=1, keepdims=True)
    weight = np.divide(1, curvature, out=np.zeros_like(curvature), where=curvature > 1e-300)
    # Row by row and in place: copying the matrices would cost more than the gradient.
    mapped = np.empty_like(change)
    for n, row in enumerate(rows):
        mapped[n] = state.inverse_hessians[row] @ change[n]
    stretch = 1 + weight * (change * mapped).sum(axis=1, keepdims=True)
    partner = weight * (stretch * move / 2 - mapped)
    left = np.stack([move, partner], axis=2)
    right = np.stack([partner, move], axis=1)
    height = _CACHED_VALUES // points.shape[1] + 1
    blocks = [slice(first, first + height) for first in range(0, points.shape[1], height)]
    for n, row in enumerate(rows):
        for block in blocks:
            state.inverse_hessians[row, block] += left[n, block] @ right[n]
