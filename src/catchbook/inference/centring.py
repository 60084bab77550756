"""Derived quantities around an optimum: their slopes, and their posterior means.

A joint mode is a biased estimate where many parameters, such as cohort strengths, are each poorly
known. The posterior mean of g differs from g at the mode, to second order, by
∇g·δ + ½ tr(Σ ∇²g), with δ = −½ Σ ∇ ln det H (Tierney, Kass and Kadane 1989). Both traces are sums
of second differences along the columns of Σ's root, so nothing new is compiled.

Where the data are weak that expansion fails, and a problem may ask for only its main part: the
`year_classes` at their mean strength.
"""

import math

import numpy as np

from catchbook.inference.batch import LANES, derived_at, derived_at_each
from catchbook.inference.delta import Arrays, Scale, standard_error
from catchbook.inference.problem import Problem, YearClasses
from catchbook.inference.surface import STEP, Surface

_AT_ONCE = 8 * LANES
_LONG_STEP = 0.01  # in standard errors: second differences need more room than first ones
LARGEST_SHIFT = 2.0
"""In standard errors. A larger correction lies beyond what the expansion can be trusted for."""


def around(problem: Problem, vector: np.ndarray, root: np.ndarray) -> tuple[Arrays, Arrays]:
    """Each derived quantity as it is reported, and its derivative along each column of `root`."""
    values = dict(derived_at(problem, vector))
    with np.errstate(all="ignore"):
        if not (problem.centred and np.isfinite(root).all()):
            return values, _slopes(problem, vector, root, values)
        free = problem.space.free_columns(root)
        curvatures: Arrays = {}
        if problem.year_classes:
            slopes = _slopes(problem, vector, root, values)
            drift = _to_mean_strength(problem.year_classes, free)
        else:
            slopes, curvatures = _slopes_and_curvatures(problem, vector, root, values, _LONG_STEP)
            drift = _drift(problem, vector, free)
        drift = np.pad(drift, (0, root.shape[1] - drift.size))  # held parameters stay
        for name in values:
            if scale := problem.centred.get(name.partition(":")[0]):
                values[name], slopes[name] = _centred(
                    values[name], slopes[name], curvatures.get(name), drift, scale
                )
    return values, slopes


def _slopes(
    problem: Problem, vector: np.ndarray, root: np.ndarray, values: Arrays
) -> dict[str, np.ndarray]:
    """A stiff problem is smooth, so a step to one side will do. Another may rest on a kink."""
    if not problem.stiff:
        slopes, _ = _slopes_and_curvatures(problem, vector, root, values, STEP)
        return slopes
    above = derived_at_each(problem, vector + STEP * root.T)
    return {name: (above[name] - value) / STEP for name, value in values.items()}


def _slopes_and_curvatures(
    problem: Problem, vector: np.ndarray, root: np.ndarray, values: Arrays, step: float
) -> tuple[dict[str, np.ndarray], Arrays]:
    """Each quantity's slope along each column of `root`, and the sum of its curvatures."""
    slopes: dict[str, list[np.ndarray]] = {name: [] for name in values}
    curvatures = dict.fromkeys(values, np.zeros(()))
    for moves in np.array_split(step * root.T, math.ceil(root.shape[1] / _AT_ONCE)):
        above = derived_at_each(problem, vector + moves)
        below = derived_at_each(problem, vector - moves)
        for name, value in values.items():
            slopes[name].append((above[name] - below[name]) / (2 * step))
            second_differences = above[name] + below[name] - 2 * value
            curvatures[name] = curvatures[name] + second_differences.sum(axis=0) / step**2
    return {name: np.concatenate(pieces) for name, pieces in slopes.items()}, curvatures


def _drift(problem: Problem, vector: np.ndarray, root: np.ndarray) -> np.ndarray:
    """δ, as a multiple of each column of the root."""
    steps = _LONG_STEP * root.T
    vectors = np.vstack([vector, vector + steps, vector - steps])
    _, gradients = Surface(problem, problem.inputs).unbounded(vectors)
    second_differences = (gradients[1:] - gradients[0]).sum(axis=0)
    return np.asarray(-second_differences @ root / (2 * _LONG_STEP**2))


def _to_mean_strength(year_classes: YearClasses, root: np.ndarray) -> np.ndarray:
    """A move of the optimum, as a multiple of each column of the root.

    A year class whose log has the variance v is on average exp(v / 2) times its mode. So its
    prior is raised by v / 2, as by the bias ramp of Methot and Taylor (2011), and all else follows.
    """
    rows = root[year_classes.positions]
    variances = (rows**2).sum(axis=1)
    return np.asarray(rows.T @ year_classes.precision @ variances / 2)


def _centred(
    value: np.ndarray,
    slopes: np.ndarray,
    curvature: np.ndarray | None,
    drift: np.ndarray,
    scale: Scale,
) -> tuple[np.ndarray, np.ndarray]:
    """A quantity moved from the mode to its mean on `scale`, and its slopes there."""

    def stretch(at: np.ndarray) -> np.ndarray:
        """The derivative of a quantity with respect to its value on the scale."""
        return {"linear": np.ones_like(at), "log": at, "logit": at * (1 - at)}[scale]

    slopes_on_scale = slopes / stretch(value)
    error = standard_error(slopes_on_scale)
    shift = np.tensordot(drift, slopes_on_scale, 1)
    if curvature is not None:
        bend = {"linear": 0, "log": 1, "logit": 1 - 2 * value}[scale]
        shift = shift + (curvature / stretch(value) - bend * error**2) / 2
    shift = np.clip(shift, -LARGEST_SHIFT * error, LARGEST_SHIFT * error)
    mean = {
        "linear": value + shift,
        "log": value * np.exp(shift),
        "logit": value / (value + (1 - value) * np.exp(-shift)),
    }[scale]
    is_movable = np.isfinite(shift)  # not a rate of exactly 0, say
    return np.where(is_movable, mean, value), np.where(
        is_movable, slopes_on_scale * stretch(mean), slopes
    )
