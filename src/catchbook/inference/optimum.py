"""An optimum polished by Newton steps and judged by its gradient and Hessian."""

from dataclasses import dataclass, field, replace

import numpy as np

from catchbook.inference.centring import around
from catchbook.inference.problem import Problem, Space
from catchbook.inference.search import Ending, best_ending, ending_near, surface_of
from catchbook.inference.surface import FLATTEST_CURVATURE, LARGEST_ERROR, Surface
from catchbook.inference.surface import covariance_root as covariance_root
from catchbook.settings.limits import GRADIENT_ERROR

NEWTON_STEPS = 4
_SAME_HESSIAN = 1e-3  # a point that has moved less keeps its Hessian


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
    """C with C Cᵀ the covariance of `vector`. NaN unless converged, like `deviations`.

    From `optimise`, with random effects that derive by year, it holds only within each year.
    """
    deviations: dict[str, np.ndarray]
    """Each derived quantity's derivative along each column of C, stacked on the first axis."""
    undetermined: list[str] = field(default_factory=list)
    """The parameters along which the objective is flat, or all but flat."""
    saturated: list[str] = field(default_factory=list)
    """Those that ran to a limit which is a sound model, such as an sd of zero, and were held."""
    others: list[tuple[float, np.ndarray]] = field(default_factory=list)
    """The other optima that the problem's restarts found: how much higher each is, and where."""


def optimise(
    problem: Problem, starts: int, random: np.random.Generator, gradient_tolerance: float
) -> Optimum:
    """The best of so many searches, polished. Its root is for standard errors, not for draws."""
    return _finished(problem, best_ending(problem, starts, random), gradient_tolerance)


def optimise_near(
    problem: Problem, vector: np.ndarray, errors: np.ndarray, gradient_tolerance: float
) -> Optimum:
    """As `optimise`, by one search from another fit's estimates and their standard errors."""
    return _finished(problem, ending_near(problem, vector, errors), gradient_tolerance)


def _finished(problem: Problem, ending: Ending, gradient_tolerance: float) -> Optimum:
    optimum = _judged(problem, ending.surface, ending.point, gradient_tolerance, for_draws=False)
    others = [
        (other.objective - ending.objective, other.surface.vector(other.point))
        for other in ending.others
    ]
    return replace(optimum, others=others)


def polish(problem: Problem, point: np.ndarray, gradient_tolerance: float) -> Optimum:
    """Finish a search that ended at `point`, in free coordinates, and judge its convergence."""
    surface = surface_of(problem, problem.inputs)
    return _judged(problem, surface, point, gradient_tolerance, for_draws=True)


def _judged(
    problem: Problem,
    surface: Surface,
    point: np.ndarray,
    gradient_tolerance: float,
    for_draws: bool,
) -> Optimum:
    space = problem.space
    point, gradient, hessian = after_newton_steps(surface, point)
    vector = surface.vector(point)
    max_gradient = float(abs(gradient).max())
    is_stationary = max_gradient < gradient_tolerance
    converged = is_stationary and is_determined(space, hessian)
    unknown = space.unknown_root
    root = surface.covariance_root(vector, hessian, for_draws) if converged else unknown
    gradient_error = surface.gradient_error(vector, root)
    if gradient_error > GRADIENT_ERROR:
        converged = False
        root = unknown
    derived, deviations = around(problem, vector, root)
    return Optimum(
        vector=vector,
        terms=surface.terms(vector),
        max_gradient=max_gradient,
        gradient_error=gradient_error,
        smallest_eigenvalue=_smallest_eigenvalue(hessian),
        converged=converged,
        at_bounds=[name for name in space.at_bounds(vector) if name not in surface.saturated],
        derived=dict(derived),
        covariance_root=root,
        deviations=dict(deviations),
        undetermined=undetermined(space, hessian) if is_stationary else [],
        saturated=surface.saturated,
    )


def after_newton_steps(
    surface: Surface, start: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The point, gradient and Hessian at which Newton steps stop helping."""
    point = start
    (objective,), (gradient,) = surface.evaluate(point[None])
    hessian = surface.hessian(point)
    for _ in range(NEWTON_STEPS if is_curved(hessian) else 0):
        trial = point - np.linalg.solve(hessian, gradient)
        (trial_objective,), (trial_gradient,) = surface.evaluate(trial[None])
        if not improves(trial_objective, trial_gradient, objective, gradient):
            break
        point = trial
        objective = trial_objective
        gradient = trial_gradient
    if abs(point - start).max() > _SAME_HESSIAN:
        hessian = surface.hessian(point)
    return point, gradient, hessian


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


def _smallest_eigenvalue(hessian: np.ndarray) -> float:
    return float(np.linalg.eigvalsh(hessian)[0]) if np.isfinite(hessian).all() else np.nan
