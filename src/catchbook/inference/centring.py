"""Derived quantities around an optimum: their slopes, and their posterior means.

A joint mode is a biased estimate where many parameters, such as cohort strengths, are each poorly
known. The posterior mean of g differs from g at the mode, to second order, by
∇g·δ + ½ tr(Σ ∇²g), with δ = −½ Σ ∇ ln det H (Tierney, Kass and Kadane 1989). Both traces are sums
of second differences along the columns of Σ's root, so nothing new is compiled.
"""

import numpy as np

from catchbook.inference.batch import LANES, derived_at, reported_at
from catchbook.inference.delta import Arrays, Scale, standard_error
from catchbook.inference.problem import Problem
from catchbook.inference.surface import STEP, Surface

_AT_ONCE = 8 * LANES
_LONG_STEP = 0.01  # in standard errors: second differences need more room than first ones
LARGEST_SHIFT = 2.0
"""In standard errors. A larger correction lies beyond what the expansion can be trusted for."""


def around(problem: Problem, vector: np.ndarray, root: np.ndarray) -> tuple[Arrays, Arrays]:
    """Each derived quantity as it is reported, and its derivative along each column of `root`."""
    values = dict(derived_at(problem, vector))
    step = _LONG_STEP if problem.centred else STEP
    pieces = []
    curvatures = dict.fromkeys(values, np.zeros(()))
    with np.errstate(all="ignore"):
        for steps in np.array_split(step * root.T, -(-root.shape[1] // _AT_ONCE)):
            above, below = (reported_at(problem, vector + way * steps)[1] for way in (1, -1))
            pieces.append({name: (above[name] - below[name]) / (2 * step) for name in above})
            for name in values if problem.centred else ():
                bends = (above[name] + below[name] - 2 * values[name]).sum(axis=0) / step**2
                curvatures[name] = curvatures[name] + bends
        slopes = {name: np.concatenate([piece[name] for piece in pieces]) for name in values}
        if problem.centred and np.isfinite(root).all():
            drift = _drift(problem, vector, root)
            for name in values:
                if scale := problem.centred.get(name.partition(":")[0]):
                    values[name], slopes[name] = _moved(
                        values[name], slopes[name], curvatures[name], drift, scale
                    )
    return values, slopes


def _drift(problem: Problem, vector: np.ndarray, root: np.ndarray) -> np.ndarray:
    """δ, as a multiple of each column of the root."""
    steps = _LONG_STEP * root.T
    gradients = Surface(problem, problem.inputs).unbounded(
        np.vstack([vector, vector + steps, vector - steps])
    )[1]
    return np.asarray(-(gradients[1:] - gradients[0]).sum(axis=0) @ root / (2 * _LONG_STEP**2))


def _moved(
    value: np.ndarray, slopes: np.ndarray, curvature: np.ndarray, drift: np.ndarray, scale: Scale
) -> tuple[np.ndarray, np.ndarray]:
    def stretch(at: np.ndarray) -> np.ndarray:
        """The derivative of a quantity with respect to its value on the scale."""
        return {"linear": np.ones_like(at), "log": at, "logit": at * (1 - at)}[scale]

    own = slopes / stretch(value)
    error = standard_error(own)
    bend = {"linear": 0, "log": 1, "logit": 1 - 2 * value}[scale]
    shift = np.tensordot(drift, own, 1) + (curvature / stretch(value) - bend * error**2) / 2
    shift = np.clip(shift, -LARGEST_SHIFT * error, LARGEST_SHIFT * error)
    moved = {
        "linear": value + shift,
        "log": value * np.exp(shift),
        "logit": value / (value + (1 - value) * np.exp(-shift)),
    }[scale]
    movable = np.isfinite(shift)  # not a rate of exactly 0, say
    return np.where(movable, moved, value), np.where(movable, own * stretch(moved), slopes)
