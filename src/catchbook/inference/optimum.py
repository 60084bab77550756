"""An optimum polished by Newton steps and judged by its gradient and Hessian."""

from dataclasses import dataclass

import jax
import numpy as np

from catchbook.inference.engine import local_expansion
from catchbook.inference.problem import Problem

_NEWTON_STEPS = 4
FLATTEST_CURVATURE = 1e-6
"""Below this, a direction's standard error passes 1,000 on the log scale: it is not estimated."""


@dataclass(frozen=True)
class Optimum:
    vector: np.ndarray
    terms: dict[str, float]
    max_gradient: float
    smallest_eigenvalue: float
    converged: bool
    at_bounds: list[str]
    derived: dict[str, np.ndarray]
    covariance_root: np.ndarray
    """C with C Cᵀ the covariance of `vector`. NaN unless converged, like `deviations`."""
    deviations: dict[str, np.ndarray]
    """Each derived quantity's derivative along each column of C, stacked on the first axis."""


def polish(problem: Problem, point: np.ndarray, gradient_tolerance: float) -> Optimum:
    space, inputs = problem.space, jax.device_put(problem.inputs)
    expand = local_expansion(problem.terms, problem.derived)

    def evaluate(at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        vector = space.vector(at)
        gradient, terms, _ = jax.device_get(expand(vector, vector, inputs)[0])
        return space.score(vector, sum(terms.values()), gradient)

    def curvature(at: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        vector = space.vector(at)
        columns = [expand(vector, direction, inputs)[1] for direction in space.basis.T]
        hessian = space.coordinates(np.array([np.asarray(column[0]) for column in columns]))
        jacobians = {
            name: np.array([np.asarray(column[2][name]) for column in columns])
            for name in columns[0][2]
        }
        return space.with_walls(hessian, vector), jacobians

    objective, gradient = evaluate(point)
    hessian, jacobians = curvature(point)
    polished = point
    for _ in range(_NEWTON_STEPS if is_curved(hessian) else 0):
        trial = polished - np.linalg.solve(hessian, gradient)
        new_objective, new_gradient = evaluate(trial)
        if not (new_objective < objective + 1e-9 and abs(new_gradient).max() < abs(gradient).max()):
            break
        polished, objective, gradient = trial, new_objective, new_gradient
    if abs(polished - point).max() > 1e-3:
        hessian, jacobians = curvature(polished)

    smallest, max_gradient = _smallest_eigenvalue(hessian), float(abs(gradient).max())
    converged = bool(max_gradient < gradient_tolerance and smallest > FLATTEST_CURVATURE)
    root = covariance_root(hessian) if converged else hessian * np.nan
    vector = space.vector(polished)
    _, terms, derived = jax.device_get(expand(vector, vector, inputs)[0])
    return Optimum(
        vector,
        {name: float(value) for name, value in terms.items()},
        max_gradient,
        smallest,
        converged,
        space.at_bounds(vector),
        derived,
        space.basis @ root,
        {name: np.tensordot(root, jacobian, axes=(0, 0)) for name, jacobian in jacobians.items()},
    )


def is_curved(hessian: np.ndarray) -> bool:
    return _smallest_eigenvalue(hessian) > FLATTEST_CURVATURE


def covariance_root(hessian: np.ndarray) -> np.ndarray:
    return np.linalg.inv(np.linalg.cholesky(hessian)).T


def _smallest_eigenvalue(hessian: np.ndarray) -> float:
    return float(np.linalg.eigvalsh(hessian)[0]) if np.isfinite(hessian).all() else np.nan
