"""An optimum polished by Newton steps and judged by its gradient and Hessian."""

from dataclasses import dataclass, field

import numpy as np

from catchbook.inference import gradient_check
from catchbook.inference.batch import LANES, reported_at
from catchbook.inference.centring import around
from catchbook.inference.problem import Problem, Space
from catchbook.inference.surface import FLATTEST_CURVATURE, Surface
from catchbook.settings.limits import GRADIENT_ERROR

NEWTON_STEPS = 4
LARGEST_ERROR = 30.0
"""A standard error that says nothing, on the scale of the search or in a larger `spread`."""


@dataclass(frozen=True)
class Optimum:
    vector: np.ndarray
    terms: dict[str, float]
    max_gradient: float
    gradient_error: float
    smallest_eigenvalue: float
    converged: bool
    at_bounds: list[str]
    derived: dict[str, np.ndarray]
    """At `vector`, except those that the problem has centred."""
    covariance_root: np.ndarray
    """C with C Cᵀ the covariance of `vector`. NaN unless converged, like `deviations`."""
    deviations: dict[str, np.ndarray]
    """Each derived quantity's derivative along each column of C, stacked on the first axis."""
    undetermined: list[str] = field(default_factory=list)
    """The parameters along which the objective is flat, or all but flat."""


def polish(problem: Problem, point: np.ndarray, gradient_tolerance: float) -> Optimum:
    space = problem.space
    near = Surface(problem, problem.inputs)
    (objective,), (gradient,) = near.evaluate(point[None])
    hessian = near.hessian(point)
    polished = point
    smallest = _smallest_eigenvalue(hessian)
    for _ in range(NEWTON_STEPS if smallest > FLATTEST_CURVATURE else 0):
        trial = polished - np.linalg.solve(hessian, gradient)
        (new_objective,), (new_gradient,) = near.evaluate(trial[None])
        if not improves(new_objective, new_gradient, objective, gradient):
            break
        polished = trial
        objective = new_objective
        gradient = new_gradient
    if abs(polished - point).max() > 1e-3:
        hessian = near.hessian(polished)
        smallest = _smallest_eigenvalue(hessian)

    max_gradient = float(abs(gradient).max())
    is_stationary = max_gradient < gradient_tolerance
    converged = is_stationary and is_determined(space, hessian)
    root = covariance_root(hessian) if converged else hessian * np.nan
    vector = space.vector(polished)
    terms = {name: each[0] for name, each in reported_at(problem, vector[None])[0].items()}
    error = max(
        _search_error(problem, near, vector, space.basis @ root),
        gradient_check.objective_error(problem.terms, near.inputs, vector, sum(terms.values())),
    )
    if error > GRADIENT_ERROR:
        converged = False
        root = root * np.nan
    derived, deviations = around(problem, vector, space.basis @ root)
    return Optimum(
        vector,
        {name: float(value) for name, value in terms.items()},
        max_gradient,
        error,
        smallest,
        converged,
        space.at_bounds(vector),
        dict(derived),
        space.basis @ root,
        dict(deviations),
        undetermined(space, hessian) if is_stationary else [],
    )


def _search_error(problem: Problem, near: Surface, vector: np.ndarray, root: np.ndarray) -> float:
    """The worst error of the very code that the search ran, in each of its lanes."""
    vectors, directions = gradient_check.probes(problem.space, vector, [root] * LANES)
    objectives, gradients = near.unbounded(vectors)
    return max(
        gradient_check.probe_error(problem.terms, near.inputs, *probe)
        for probe in zip(vectors, directions, objectives, gradients, strict=True)
    )


def improves(
    objective: np.ndarray, gradient: np.ndarray, old_objective: np.ndarray, old_gradient: np.ndarray
) -> np.ndarray:
    """Whether a Newton step is kept: the gradient shrinks, and the objective does not rise."""
    shrinks = abs(gradient).max(axis=-1) < abs(old_gradient).max(axis=-1)
    return np.asarray(shrinks & (objective < old_objective + 1e-9))


def is_curved(hessian: np.ndarray) -> bool:
    return _smallest_eigenvalue(hessian) > FLATTEST_CURVATURE


def is_determined(space: Space, hessian: np.ndarray) -> bool:
    return is_curved(hessian) and not undetermined(space, hessian)


def undetermined(space: Space, hessian: np.ndarray) -> list[str]:
    """The parameters whose standard errors are absurd.

    A ridge that is flat along a curve keeps a trace of curvature wherever the search stops beside
    it, so a positive definite Hessian does not rule one out.
    """
    if not np.isfinite(hessian).all():
        return []
    curvatures, axes = np.linalg.eigh(hessian)
    variances = (space.basis @ axes) ** 2 @ (1 / np.maximum(curvatures, FLATTEST_CURVATURE))
    largest = LARGEST_ERROR * np.maximum(space.column("spread"), 1)
    return space.column("name")[variances > largest**2].tolist()


def covariance_root(hessian: np.ndarray) -> np.ndarray:
    return np.linalg.inv(np.linalg.cholesky(hessian)).T


def _smallest_eigenvalue(hessian: np.ndarray) -> float:
    return float(np.linalg.eigvalsh(hessian)[0]) if np.isfinite(hessian).all() else np.nan
