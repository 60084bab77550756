"""An optimum polished by Newton steps and judged by its gradient and Hessian."""

from dataclasses import dataclass
from typing import Any

import jax
import numpy as np

from catchbook.inference import gradient_check
from catchbook.inference.bfgs import LANES
from catchbook.inference.engine import batched_gradient, local_expansion
from catchbook.inference.newton import Surface
from catchbook.inference.problem import Problem
from catchbook.settings.limits import GRADIENT_ERROR

NEWTON_STEPS = 4
FLATTEST_CURVATURE = 1e-6
"""Below this, a direction's standard error passes 1,000 on the log scale: it is not estimated."""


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
    covariance_root: np.ndarray
    """C with C Cᵀ the covariance of `vector`. NaN unless converged, like `deviations`."""
    deviations: dict[str, np.ndarray]
    """Each derived quantity's derivative along each column of C, stacked on the first axis."""


class _Neighbourhood:
    """The exact derivatives at points near an optimum, in free coordinates."""

    def __init__(self, problem: Problem) -> None:
        self.space, self.inputs = problem.space, jax.device_put(problem.inputs)
        # A stiff problem's search has compiled its gradient and Hessian already.
        self.surface = Surface(problem, problem.inputs) if problem.stiff else None
        self.expand = local_expansion(problem.terms, problem.derived, not problem.stiff)
        self.columns: list[Any] = []

    def values(self, point: np.ndarray) -> Any:
        vector = self.space.vector(point)
        return jax.device_get(self.expand(vector, vector, self.inputs)[0])

    def evaluate(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.surface:
            objectives, gradients = self.surface.evaluate(point[None])
            return objectives[0], gradients[0]
        gradient, terms, _ = self.values(point)
        return self.space.score(self.space.vector(point), sum(terms.values()), gradient)

    def hessian(self, point: np.ndarray) -> np.ndarray:
        if self.surface:
            return self.surface.hessian(point)
        self.columns = self._along(point, self.space.basis)
        rows = np.array([np.asarray(column[0]) for column in self.columns])
        return self.space.with_walls(self.space.coordinates(rows), self.space.vector(point))

    def deviations(self, point: np.ndarray, root: np.ndarray) -> dict[str, np.ndarray]:
        """From the Jacobian that came with the last Hessian, if one did."""
        columns = self.columns or self._along(point, self.space.basis @ root)
        stacked = {
            name: np.array([np.asarray(column[2][name]) for column in columns])
            for name in columns[0][2]
        }
        if not self.columns:
            return stacked
        return {name: np.tensordot(root, each, axes=(0, 0)) for name, each in stacked.items()}

    def _along(self, point: np.ndarray, directions: np.ndarray) -> list[Any]:
        vector = self.space.vector(point)
        return [self.expand(vector, direction, self.inputs)[1] for direction in directions.T]


def polish(problem: Problem, point: np.ndarray, gradient_tolerance: float) -> Optimum:
    space, near = problem.space, _Neighbourhood(problem)
    (objective, gradient), hessian, polished = near.evaluate(point), near.hessian(point), point
    smallest = _smallest_eigenvalue(hessian)
    for _ in range(NEWTON_STEPS if smallest > FLATTEST_CURVATURE else 0):
        trial = polished - np.linalg.solve(hessian, gradient)
        new_objective, new_gradient = near.evaluate(trial)
        if not improves(new_objective, new_gradient, objective, gradient):
            break
        polished, objective, gradient = trial, new_objective, new_gradient
    if abs(polished - point).max() > 1e-3:
        hessian = near.hessian(polished)
        smallest = _smallest_eigenvalue(hessian)

    max_gradient = float(abs(gradient).max())
    converged = bool(max_gradient < gradient_tolerance and smallest > FLATTEST_CURVATURE)
    root = covariance_root(hessian) if converged else hessian * np.nan
    vector, (_, terms, derived) = space.vector(polished), near.values(polished)
    error = max(
        _search_error(problem, vector, space.basis @ root),
        gradient_check.objective_error(problem.terms, near.inputs, vector, sum(terms.values())),
    )
    if error > GRADIENT_ERROR:
        converged, root = False, root * np.nan
    return Optimum(
        vector,
        {name: float(value) for name, value in terms.items()},
        max_gradient,
        error,
        smallest,
        converged,
        space.at_bounds(vector),
        derived,
        space.basis @ root,
        near.deviations(polished, root),
    )


def _search_error(problem: Problem, vector: np.ndarray, root: np.ndarray) -> float:
    """The worst error of the very code that the search ran, in each of its lanes."""
    inputs, lanes = jax.device_put(problem.inputs), 1 if problem.stiff else LANES
    vectors, directions = gradient_check.probes(problem.space, vector, [root] * LANES)
    compiled = batched_gradient(problem.terms)
    found = [compiled(batch, inputs) for batch in vectors.reshape(-1, lanes, vector.size)]
    objectives, gradients = map(np.concatenate, zip(*found, strict=True))
    return max(
        gradient_check.probe_error(problem.terms, inputs, *probe)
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


def covariance_root(hessian: np.ndarray) -> np.ndarray:
    return np.linalg.inv(np.linalg.cholesky(hessian)).T


def _smallest_eigenvalue(hessian: np.ndarray) -> float:
    return float(np.linalg.eigvalsh(hessian)[0]) if np.isfinite(hessian).all() else np.nan
