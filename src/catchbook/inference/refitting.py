"""Many problems of one shape, fitted together: replicates, ensemble members, profile points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from catchbook.inference import gradient_check
from catchbook.inference.batch import Batch
from catchbook.inference.bfgs import Evaluate, minimise
from catchbook.inference.centring import around
from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.engine import with_gradient
from catchbook.inference.optimum import (
    NEWTON_STEPS,
    covariance_root,
    improves,
    is_curved,
    is_determined,
)
from catchbook.inference.problem import Problem
from catchbook.inference.search import EARLY_TOLERANCE, TOLERANCE, descend, first_inverse_hessian
from catchbook.inference.surface import Surface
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
) -> Refits:
    """Fit each problem from its own starts (problems, starts, free), and keep its best.

    The problems may differ in their inputs and fixed values, but not in which parameters are free.
    Without `judge` the Hessian is skipped, and convergence rests on the gradient. With `only`,
    the starts and results are for those problems, and the compiled code for all is reused.
    """
    space = problems[0].space
    (count, tries, size) = starts.shape
    chosen = np.arange(count) if only is None else np.array(only)
    if problems[0].stiff:
        return _refit_singly(
            [problems[n] for n in chosen.tolist()], starts, gradient_tolerance, judge
        )
    offsets = np.array([problems[n].space.offset for n in chosen.tolist()])

    function = with_gradient(problems[0].terms)

    def evaluator(batch: Batch) -> Evaluate:
        def evaluate(points: np.ndarray, owners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            vectors = offsets[owners] + points @ space.basis.T
            return space.score(vectors, *batch.map(function, vectors, chosen[owners]))

        return evaluate

    points = starts.reshape(-1, size)
    inverse_hessians = first_inverse_hessian(space)
    stages = len(problems[0].stages)
    for stage in range(stages):
        batch = Batch([problem.stages[stage] for problem in problems])
        evaluate = evaluator(batch)
        found = minimise(
            lambda at, rows, evaluate=evaluate: evaluate(at, rows // tries),  # type: ignore[misc]
            points,
            inverse_hessians,
            TOLERANCE if stage == stages - 1 else EARLY_TOLERANCE,
        )
        points = found.points
        inverse_hessians = found.inverse_hessians

    best = tries * np.arange(count) + found.objectives.reshape(count, tries).argmin(axis=1)
    points = found.points[best]
    objectives = found.objectives[best]
    gradients = found.gradients[best]
    stalled = np.isfinite(objectives) & (found.max_gradients[best] >= gradient_tolerance)
    if (rows := np.flatnonzero(stalled)).size:
        points[rows], objectives[rows], gradients[rows] = _finished(evaluate, points[rows], rows)
    converged = abs(gradients).max(axis=1) < gradient_tolerance
    roots = np.full((count, *space.basis.shape), np.nan)
    if judge:
        hessians = _hessians(evaluate, points, np.arange(count))
        converged &= np.array([is_determined(space, hessian) for hessian in hessians])
        curvatures, axes = np.linalg.eigh(np.where(converged[:, None, None], hessians, 0))
        roots[converged] = space.basis @ (axes[converged] / np.sqrt(curvatures[converged, None]))
    return _checked(
        Refits(offsets + points @ space.basis.T, objectives, converged, roots),
        [problems[n] for n in chosen.tolist()],
        lambda vectors: batch.map(function, vectors, chosen),
    )


def _finished(evaluate: Evaluate, points: np.ndarray, owners: np.ndarray) -> list[np.ndarray]:
    """Points, objectives and gradients after Newton steps, which the gradient judges.

    In a tight direction the objective stops falling by more than its rounding while the gradient
    is still large. A line search then stalls, at a place that depends on the machine.
    """
    hessians = _hessians(evaluate, points, owners)
    curved = np.array([is_curved(hessian) for hessian in hessians])
    inverses = np.zeros_like(hessians)
    inverses[curved] = np.linalg.inv(hessians[curved])
    state = [points, *evaluate(points, owners)]
    for _ in range(NEWTON_STEPS):
        moved = state[0] - np.einsum("nij,nj->ni", inverses, state[2])
        trial = [moved, *evaluate(moved, owners)]
        better = improves(trial[1], trial[2], state[1], state[2])
        for old, new in zip(state, trial, strict=True):
            old[better] = new[better]
    return state


def _checked(
    found: Refits, problems: Sequence[Problem], compiled: Callable[[np.ndarray], Any]
) -> Refits:
    """A refit has not converged if the code that searched for it fails the gradient check."""
    vectors, directions = gradient_check.probes(
        problems[0].space, found.vectors, found.covariance_roots
    )
    for n, probe in enumerate(zip(vectors, directions, *compiled(vectors), strict=True)):
        terms = problems[n].terms
        inputs = problems[n].inputs
        if (
            found.converged[n]
            and gradient_check.probe_error(terms, inputs, *probe) > GRADIENT_ERROR
        ):
            found.converged[n] = False
            found.covariance_roots[n] = np.nan
    return found


def _refit_singly(
    problems: Sequence[Problem], starts: np.ndarray, gradient_tolerance: float, judge: bool
) -> Refits:
    """Stiff problems. A start costs several Hessians, so each is tried only if the last failed."""
    rows = []
    for problem, own_starts in zip(problems, starts, strict=True):
        space = problem.space
        root = np.full(space.basis.shape, np.nan)
        for start in own_starts:
            found = descend(problem, start[None])
            point = found.points[0]
            converged = found.max_gradients[0] < gradient_tolerance
            if converged and judge:
                hessian = Surface(problem, problem.inputs).hessian(point)
                converged = is_determined(space, hessian)
                root = space.basis @ covariance_root(hessian) if converged else root
            if converged:
                break
        rows.append((space.vector(point), found.objectives[0], converged, root))

    batch = Batch([each.inputs for each in problems])
    function = with_gradient(problems[0].terms)
    refits = Refits(*map(np.array, zip(*rows, strict=True)))
    return _checked(refits, problems, lambda vectors: batch.map(function, vectors))


def _hessians(evaluate: Evaluate, points: np.ndarray, owners: np.ndarray) -> np.ndarray:
    count, size = points.shape
    moved = points[:, None] + _STEP * np.concatenate([np.eye(size), -np.eye(size)])
    _, gradients = evaluate(moved.reshape(-1, size), np.repeat(owners, 2 * size))
    above, below = gradients.reshape(count, 2, size, size).swapaxes(0, 1)
    with np.errstate(invalid="ignore"):
        hessians = (above - below) / (2 * _STEP)
    return np.asarray((hessians + hessians.swapaxes(1, 2)) / 2)


def log_errors(
    problems: Sequence[Problem], found: Refits, pick: Callable[[Arrays], Arrays]
) -> tuple[Arrays, Arrays]:
    """The scalars that `pick` takes from each refit, and the delta-method errors of their logs."""
    batch = Batch([problem.inputs for problem in problems])
    values = pick(batch.reported(problems[0], found.vectors)[1])
    errors = {name: np.full(len(problems), np.nan) for name in values}
    for n in np.flatnonzero(found.converged).tolist():
        if problems[n].centred:
            centre, slopes = around(problems[n], found.vectors[n], found.covariance_roots[n])
            for name, own in carry_through(pick, centre, slopes).items():
                values[name][n] = pick(centre)[name]
                errors[name][n] = standard_error(own) / values[name][n]
            continue
        moved = found.vectors[n] + _ERROR_STEP * found.covariance_roots[n].T
        _, derived = batch.reported(problems[0], moved, np.full(len(moved), n))
        for name, shifted in pick(derived).items():
            errors[name][n] = standard_error(np.log(shifted / values[name][n]) / _ERROR_STEP)
    return values, errors
