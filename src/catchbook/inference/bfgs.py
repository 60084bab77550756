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
        starts.copy(),
        np.full(count, np.inf),
        np.zeros((count, size)),
        np.broadcast_to(inverse_hessians, (count, size, size)).copy(),
    )
    direction = np.zeros((count, size))
    step = np.zeros(count)
    too_short = np.zeros(count)
    too_long = np.full(count, np.inf)
    trials = np.zeros(count, int)
    evaluations = np.zeros(count, int)
    running = np.ones(count, bool)

    while (rows := np.flatnonzero(running)[:_AT_ONCE]).size:
        trial = state.points[rows] + step[rows, None] * direction[rows]
        objective, gradient = evaluate(trial, rows)
        finite = np.isfinite(objective) & np.isfinite(gradient).all(axis=1)
        objective = np.where(finite, objective, np.inf)
        gradient = np.where(finite[:, None], gradient, np.inf)
        first = evaluations[rows] == 0
        evaluations[rows] += 1
        trials[rows] += 1

        slope = (state.gradients[rows] * direction[rows]).sum(axis=1)
        allowed = state.objectives[rows] + _SUFFICIENT_DECREASE * step[rows] * slope
        lower = finite & (objective <= allowed)
        with np.errstate(invalid="ignore"):
            flatter = (gradient * direction[rows]).sum(axis=1) >= _CURVATURE * slope
        accepted = first | (lower & flatter)

        retry = rows[~accepted]
        too_long[rows[~lower]] = step[rows[~lower]]
        too_short[rows[lower]] = step[rows[lower]]
        # Overshooting is the usual fault, and by orders of magnitude: retreat faster than halving.
        bracketed = np.where(too_short[retry] > 0, 0.5, 0.25) * (too_short + too_long)[retry]
        step[retry] = np.where(np.isfinite(bracketed), bracketed, 2 * step[retry])

        learn = accepted & ~first
        _update(state, rows[learn], trial[learn], gradient[learn])
        moved = rows[accepted]
        state.points[moved] = trial[accepted]
        state.objectives[moved] = objective[accepted]
        state.gradients[moved] = gradient[accepted]

        done = (trials[rows] >= _MOST_TRIALS) & ~accepted | (evaluations[rows] >= most_evaluations)
        done |= accepted & (~finite | (np.abs(gradient).max(axis=1) < tolerance))
        running[rows[done]] = False
        moved = rows[accepted & ~done]
        for row in moved:
            direction[row] = -(state.inverse_hessians[row] @ state.gradients[row])
        reach = np.abs(direction[moved]).max(axis=1)
        step[moved] = _LONGEST_MOVE / np.maximum(reach, _LONGEST_MOVE)
        too_short[moved] = 0
        too_long[moved] = np.inf
        trials[moved] = 0
    return state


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
