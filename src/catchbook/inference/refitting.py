"""Many problems of one shape, fitted together: replicates, ensemble members, profile points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from catchbook.inference import gradient_check
from catchbook.inference.batch import Batch, derived_at_each, derived_of_each
from catchbook.inference.bfgs import Evaluate, minimise
from catchbook.inference.centring import around
from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.engine import with_gradient
from catchbook.inference.optimum import (
    NEWTON_STEPS,
    after_newton_steps,
    improves,
    is_curved,
    is_determined,
)
from catchbook.inference.problem import Problem
from catchbook.inference.search import (
    EARLY_TOLERANCE,
    TOLERANCE,
    Ending,
    descend,
    endings,
)
from catchbook.inference.surface import Surface, first_inverse_hessian
from catchbook.settings.limits import GRADIENT_ERROR

# Differences of the exact gradient need no second compilation. The step is far inside the width of
# any kink, and the tests compare the result with the exact Hessian.
_STEP = 1e-7
_ERROR_STEP = 1e-5  # in standard errors


@dataclass(frozen=True)
class Refits:
    """One row for each problem."""

    vectors: np.ndarray
    objectives: np.ndarray
    converged: np.ndarray
    covariance_roots: np.ndarray
    """(problems, vector, free): C with C Cᵀ the covariance. NaN unless converged."""


def refit(
    problems: Sequence[Problem],
    starts: np.ndarray,
    gradient_tolerance: float,
    judge: bool = True,
    only: Sequence[int] | None = None,
    for_draws: bool = True,
) -> Refits:
    """Fit each problem from its own starts (problems, starts, free), and keep its best.

    The problems may differ in their inputs and fixed values, but not in which parameters are free.
    Without `judge` the Hessian is skipped, and convergence rests on the gradient. With `only`,
    the starts and results are for the problems at those positions. Roots that are not `for_draws`
    give only standard errors, and with random effects may be far smaller.
    """
    if only is not None:
        problems = [problems[position] for position in only]
    if problems[0].random_effects:
        return _refit_marginals(problems, starts, gradient_tolerance, judge, for_draws)
    if problems[0].stiff:
        return _refit_singly(problems, starts, gradient_tolerance, judge)
    space = problems[0].space
    last_stage = _Stage(problems, -1)
    points, objectives, gradients = _best_of_starts(problems, starts)
    has_stalled = np.isfinite(objectives) & (abs(gradients).max(axis=1) >= gradient_tolerance)
    if (rows := np.flatnonzero(has_stalled)).size:
        finished = _finished(last_stage.evaluate, points[rows], rows)
        points[rows], objectives[rows], gradients[rows] = finished
    converged = abs(gradients).max(axis=1) < gradient_tolerance
    roots = np.full((len(problems), *space.basis.shape), np.nan)
    every_problem = np.arange(len(problems))
    if judge:
        hessians = _hessians(last_stage.evaluate, points, every_problem)
        converged &= np.array([is_determined(space, hessian) for hessian in hessians])
        curvatures, axes = np.linalg.eigh(np.where(converged[:, None, None], hessians, 0))
        roots[converged] = space.basis @ (axes[converged] / np.sqrt(curvatures[converged, None]))
    vectors = last_stage.vectors(points, every_problem)
    return _checked(Refits(vectors, objectives, converged, roots), problems)


class _Stage:
    """One stage of several problems. `owners` says which problem each point belongs to."""

    def __init__(self, problems: Sequence[Problem], stage: int) -> None:
        self._space = problems[0].space
        self._offsets = np.array([problem.space.offset for problem in problems])
        self._batch = Batch([problem.stages[stage] for problem in problems])
        self._function = with_gradient(problems[0].terms)

    def vectors(self, points: np.ndarray, owners: np.ndarray) -> np.ndarray:
        return np.asarray(self._offsets[owners] + points @ self._space.basis.T)

    def evaluate(self, points: np.ndarray, owners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        vectors = self.vectors(points, owners)
        return self._space.score(vectors, *self._batch.map(self._function, vectors, owners))

    def with_starts_each(self, count: int) -> Evaluate:
        """For searches of which each problem has `count` in a row."""
        return lambda points, searches: self.evaluate(points, searches // count)


def _best_of_starts(
    problems: Sequence[Problem], starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each problem's lowest point, objective and gradient, after BFGS through every stage."""
    count, starts_each, size = starts.shape
    points = starts.reshape(-1, size)
    inverse_hessians = first_inverse_hessian(problems[0].space)
    stages = len(problems[0].stages)
    for stage in range(stages):
        evaluate = _Stage(problems, stage).with_starts_each(starts_each)
        tolerance = TOLERANCE if stage == stages - 1 else EARLY_TOLERANCE
        searches = minimise(evaluate, points, inverse_hessians, tolerance)
        points = searches.points
        inverse_hessians = searches.inverse_hessians
    best_start = searches.objectives.reshape(count, starts_each).argmin(axis=1)
    best = starts_each * np.arange(count) + best_start
    return searches.points[best], searches.objectives[best], searches.gradients[best]


def _finished(
    evaluate: Evaluate, points: np.ndarray, owners: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Points, objectives and gradients after Newton steps, which the gradient judges.

    In a tight direction the objective stops falling by more than its rounding while the gradient
    is still large. A line search then stalls, at a place that depends on the machine.
    """
    hessians = _hessians(evaluate, points, owners)
    curved = np.array([is_curved(hessian) for hessian in hessians])
    inverses = np.zeros_like(hessians)
    inverses[curved] = np.linalg.inv(hessians[curved])
    objectives, gradients = evaluate(points, owners)
    for _ in range(NEWTON_STEPS):
        trials = points - np.einsum("nij,nj->ni", inverses, gradients)
        trial_objectives, trial_gradients = evaluate(trials, owners)
        is_better = improves(trial_objectives, trial_gradients, objectives, gradients)
        points[is_better] = trials[is_better]
        objectives[is_better] = trial_objectives[is_better]
        gradients[is_better] = trial_gradients[is_better]
    return points, objectives, gradients


def _checked(refits: Refits, problems: Sequence[Problem]) -> Refits:
    """A refit has not converged if the code that searched for it fails the gradient check."""
    space = problems[0].space
    vectors, directions = gradient_check.probes(space, refits.vectors, refits.covariance_roots)
    batch = Batch([problem.inputs for problem in problems])
    objectives, gradients = batch.map(with_gradient(problems[0].terms), vectors)
    for n in np.flatnonzero(refits.converged).tolist():
        problem = problems[n]
        error = gradient_check.probe_error(
            problem.terms, problem.inputs, vectors[n], directions[n], objectives[n], gradients[n]
        )
        if error > GRADIENT_ERROR:
            refits.converged[n] = False
            refits.covariance_roots[n] = np.nan
    return refits


def _refit_singly(
    problems: Sequence[Problem], starts: np.ndarray, gradient_tolerance: float, judge: bool
) -> Refits:
    """Stiff problems. A start costs several Hessians, so each is tried only if the last failed."""
    rows = []
    for problem, problem_starts in zip(problems, starts, strict=True):
        space = problem.space
        root = space.unknown_root
        for start in problem_starts:
            search = descend(problem, start[None])
            point = search.points[0]
            converged = search.max_gradients[0] < gradient_tolerance
            if converged and judge:
                surface = Surface(problem, problem.inputs)
                hessian = surface.hessian(point)
                if converged := is_determined(space, hessian):
                    root = surface.covariance_root(space.vector(point), hessian)
            if converged:
                break
        rows.append((space.vector(point), search.objectives[0], converged, root))
    return _checked(Refits(*map(np.array, zip(*rows, strict=True))), problems)


def _refit_marginals(
    problems: Sequence[Problem],
    starts: np.ndarray,
    gradient_tolerance: float,
    judge: bool,
    for_draws: bool,
) -> Refits:
    """Problems with random effects. Each start is tried only if the last failed."""
    rows = []
    for problem, problem_starts in zip(problems, starts, strict=True):
        for start in problem_starts:
            (ending,) = endings(problem, start[None])
            vector, root = _vector_and_root(problem, ending, gradient_tolerance, judge, for_draws)
            if root is not None:
                break
        rows.append((vector, ending.objective, root))
    vectors, objectives, roots = zip(*rows, strict=True)
    converged = np.array([root is not None for root in roots])
    shape = next((root.shape for root in roots if root is not None), problems[0].space.basis.shape)
    filled = [np.full(shape, np.nan) if root is None else root for root in roots]
    return Refits(np.array(vectors), np.array(objectives), converged, np.array(filled))


def _vector_and_root(
    problem: Problem, ending: Ending, gradient_tolerance: float, judge: bool, for_draws: bool
) -> tuple[np.ndarray, np.ndarray | None]:
    """The root is None unless the search converged, and NaN if it was not to be judged."""
    point, _, gradient, surface, _ = ending
    root = problem.space.basis * np.nan
    if judge or not abs(gradient).max() < gradient_tolerance:
        point, gradient, hessian = after_newton_steps(surface, point)
    vector = surface.vector(point)
    if not abs(gradient).max() < gradient_tolerance:
        return vector, None
    if judge:
        if not is_determined(problem.space, hessian):
            return vector, None
        root = surface.covariance_root(vector, hessian, for_draws)
    return vector, root if surface.gradient_error(vector, root) <= GRADIENT_ERROR else None


def _hessians(evaluate: Evaluate, points: np.ndarray, owners: np.ndarray) -> np.ndarray:
    count, size = points.shape
    moved = points[:, None] + _STEP * np.concatenate([np.eye(size), -np.eye(size)])
    _, gradients = evaluate(moved.reshape(-1, size), np.repeat(owners, 2 * size))
    above, below = gradients.reshape(count, 2, size, size).swapaxes(0, 1)
    with np.errstate(invalid="ignore"):
        hessians = (above - below) / (2 * _STEP)
    return np.asarray((hessians + hessians.swapaxes(1, 2)) / 2)


def log_errors(
    problems: Sequence[Problem], refits: Refits, pick: Callable[[Arrays], Arrays]
) -> tuple[Arrays, Arrays]:
    """The scalars that `pick` takes from each refit, and the delta-method errors of their logs."""
    values = pick(derived_of_each(problems, refits.vectors))
    errors = {name: np.full(len(problems), np.nan) for name in values}
    for n in np.flatnonzero(refits.converged).tolist():
        vector = refits.vectors[n]
        root = refits.covariance_roots[n]
        if problems[n].centred:
            centre, slopes = around(problems[n], vector, root)
            for name, deviations in carry_through(pick, centre, slopes).items():
                values[name][n] = pick(centre)[name]
                errors[name][n] = standard_error(deviations) / values[name][n]
        else:
            nearby = pick(derived_at_each(problems[n], vector + _ERROR_STEP * root.T))
            for name, shifted in nearby.items():
                errors[name][n] = standard_error(np.log(shifted / values[name][n]) / _ERROR_STEP)
    return values, errors
