"""Searches for large, badly scaled problems: the Hessian, renewed between spells of BFGS.

A Hessian costs as much as hundreds of gradients, so each is made to last. BFGS starts from its
inverse and corrects it along the way, until the point has moved too far for it to help.
"""

import numpy as np

from catchbook.inference.bfgs import Searches, minimise
from catchbook.inference.surface import Surface

_MOST_ROUNDS = 60
_SPELL = 40
_NEWTON_STEPS = 5
# A fall smaller than this can drown in rounding, so the gradient must judge the step.
_TINY_FALL = 1e-5


def minimise_each(surface: Surface, starts: np.ndarray, tolerance: float) -> Searches:
    ends = [minimise_from(surface, start, tolerance) for start in starts]
    return Searches(
        np.concatenate([end.points for end in ends]),
        np.concatenate([end.objectives for end in ends]),
        np.concatenate([end.gradients for end in ends]),
        np.empty(0),
    )


def minimise_from(
    surface: Surface, start: np.ndarray, tolerance: float, inverse: np.ndarray | None = None
) -> Searches:
    """A known `inverse` Hessian spares the first."""
    state = Searches(start[None], *surface.evaluate(start[None]), np.empty(0))
    spell = max(_SPELL, start.size // 2)
    for _ in range(_MOST_ROUNDS):
        if not state.max_gradients[0] >= tolerance or not np.isfinite(state.objectives[0]):
            break
        if inverse is None:
            inverse = damped_inverse(surface.rough_hessian(state.points[0]), surface.space.spread)
        before = state
        if state.gradients[0] @ inverse @ state.gradients[0] > _TINY_FALL:
            state = minimise(surface.evaluate, state.points, inverse, tolerance, spell)
            inverse = state.inverse_hessians[0]
            state.inverse_hessians = np.empty(0)
        state = _finished(surface, state, inverse)
        inverse = None
        if np.array_equal(state.points, before.points):
            break
    return state


def _finished(surface: Surface, state: Searches, inverse: np.ndarray) -> Searches:
    """Whole Newton steps, where the minimum is near and they shrink the gradient."""
    for _ in range(_NEWTON_STEPS):
        step = state.gradients @ inverse
        if not (step * state.gradients).sum() <= _TINY_FALL:
            break
        trial = Searches(state.points - step, *surface.evaluate(state.points - step), np.empty(0))
        no_higher = trial.objectives[0] < state.objectives[0] + 1e-8
        if not (no_higher and trial.max_gradients[0] < state.max_gradients[0]):
            break
        state = trial
    return state


def damped_inverse(hessian: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """The inverse of the Hessian plus as little diagonal as makes it positive definite."""
    from scipy.linalg import lapack  # here, because the other searches need no SciPy

    for damping in (0, *np.logspace(-3, 6, 10)):
        factor, failed = lapack.dpotrf(hessian + np.diag(damping / spread**2), overwrite_a=True)
        if not failed and np.isfinite(factor).all():
            upper = lapack.dpotri(factor, overwrite_c=True)[0]
            return np.asarray(upper + np.triu(upper, 1).T)
    return np.diag(spread**2)
