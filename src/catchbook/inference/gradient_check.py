"""Compiled objectives and gradients, against differences of a literal evaluation.

The second route shares neither differentiation, batching nor compiler optimisation with the first.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from catchbook.inference.compiler import LITERAL, jit
from catchbook.inference.engine import total
from catchbook.inference.problem import Space, Terms
from catchbook.settings.limits import GRADIENT_ERROR

# In standard errors. A kink spoils long steps and rounding short ones, but a wrong derivative
# disagrees at every step.
_STEPS = (1e-4, 1e-5, 1e-3, 1e-6, 1e-2, 1e-7)
_AGREED = GRADIENT_ERROR / 1000
_SCATTER = 0.1


@cache
def _literal(terms: Terms) -> Callable[..., Any]:
    return jit(total(terms), LITERAL)


def probes(
    space: Space, vectors: np.ndarray, roots: Iterable[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """For each optimum, a vector nearby, where the gradient is not zero, and a direction.

    Both are scaled by its covariance root, so that a loose parameter counts as much as a tight one.
    """
    random = np.random.default_rng(0)
    unknown = space.basis * space.spread / 10
    scales = [root if np.isfinite(root).all() else unknown for root in roots]
    moves = np.array([scale @ random.standard_normal((scale.shape[1], 2)) for scale in scales])
    return vectors + _SCATTER * moves[..., 0], moves[..., 1]


def objective_error(terms: Terms, inputs: Any, vector: np.ndarray, objective: float) -> float:
    return _relative(objective, float(_literal(terms)(vector, inputs)))


def probe_error(
    terms: Terms,
    inputs: Any,
    vector: np.ndarray,
    direction: np.ndarray,
    objective: float,
    gradient: np.ndarray,
) -> float:
    """The larger relative difference: in the objective, or in its slope along `direction`."""
    literal = _literal(terms)
    return max(
        slope_error(
            lambda step: float(literal(vector + step * direction, inputs)),
            slope=float(gradient @ direction),
        ),
        objective_error(terms, inputs, vector, objective),
    )


def slope_error(height: Callable[[float], float], slope: float, enough: float = _AGREED) -> float:
    """The relative difference between `slope` and that of `height` at zero."""
    closest = np.inf
    for step in _STEPS:
        closest = min(closest, _relative(slope, (height(step) - height(-step)) / (2 * step)))
        if closest < enough:
            break
    return closest


def _relative(compiled: float, literal: float) -> float:
    """Relative to at least 1. Routes that agree on there being no value do not differ."""
    if not (np.isfinite(compiled) and np.isfinite(literal)):
        return float(np.isfinite(compiled) != np.isfinite(literal))
    return abs(compiled - literal) / max(abs(compiled), abs(literal), 1)
