"""Finding the best of several optima: many starts, each taken through every stage."""

from typing import Any, NamedTuple

import numpy as np

from catchbook.inference import newton
from catchbook.inference.batch import derived_at
from catchbook.inference.bfgs import Searches, minimise
from catchbook.inference.problem import Problem, Space
from catchbook.inference.surface import Surface, first_inverse_hessian
from catchbook.settings.limits import SAME_OPTIMUM

_ROUGH = 0.1
_FIRST_SPELL = 3  # evaluations for each parameter
_PLATEAU_EDGES = (1.5, 3.0)  # from a parameter's start
_WORTH_ESCAPING = 1e-3  # in the objective
_MOST_ESCAPES = 5
_MOST_RESTARTS = 4
TOLERANCE = 3e-4
EARLY_TOLERANCE = 3e-2
"""The gradients at which the last stage and earlier ones stop. Newton steps finish the best."""


class Ending(NamedTuple):
    """Where one search ended, and the surface as that search left it."""

    point: np.ndarray
    objective: float
    gradient: np.ndarray
    surface: Surface
    others: tuple["Ending", ...] = ()
    """The higher optima that its restarts found."""


def surface_of(problem: Problem, inputs: Any) -> Surface:
    if not problem.random_effects:
        return Surface(problem, inputs)
    # Here, because the other searches need no SciPy.
    from catchbook.inference.random_effects.surface import MarginalSurface

    return MarginalSurface(problem, inputs)


def draw_starts(space: Space, count: int, random: np.random.Generator) -> np.ndarray:
    """The centre of the search, and `count` − 1 points jittered around it."""
    jitter = random.normal(size=(count, space.spread.size)) * space.spread
    jitter[0] = 0
    vectors = space.vector(space.coordinates(space.column("start")) + jitter)
    return space.coordinates(np.clip(vectors, *space.bounds))


def descend(problem: Problem, starts: np.ndarray) -> Searches:
    """Take each start through every stage, carrying over the curvature that it has learnt."""
    if problem.random_effects:
        points, objectives, gradients, *_ = zip(*endings(problem, starts), strict=True)
        return Searches(np.array(points), np.array(objectives), np.array(gradients), np.empty(0))
    inverse_hessians = first_inverse_hessian(problem.space)
    for inputs in problem.stages:
        tolerance = TOLERANCE if inputs is problem.inputs else EARLY_TOLERANCE
        surface = Surface(problem, inputs)
        if problem.weakly_informed:
            by_priors = np.diag(problem.space.spread**2 / 3)
            most = _FIRST_SPELL * starts.shape[1]
            starts = minimise(surface.evaluate, starts, by_priors, tolerance, most).points
        if problem.stiff:
            searches = newton.minimise_each(surface, starts, tolerance)
        else:
            searches = minimise(surface.evaluate, starts, inverse_hessians, tolerance)
        starts = searches.points
        inverse_hessians = searches.inverse_hessians
    return searches


def endings(problem: Problem, starts: np.ndarray) -> list[Ending]:
    """Where each start leads."""
    if problem.random_effects:
        return [_descend_alone(problem, start) for start in starts]
    ends = descend(problem, starts)
    surface = Surface(problem, problem.inputs)
    rows = zip(ends.points, ends.objectives, ends.gradients, strict=True)
    return [Ending(*row, surface) for row in rows]


def ending_near(problem: Problem, vector: np.ndarray, errors: np.ndarray) -> Ending:
    """Where a search leads from the estimates and standard errors of a fit to much the same data.

    A parameter that had run to its limit goes back to its usual start: there it has no slope.
    """
    space = problem.space
    usual = space.column("start")
    has_run_off = space.column("saturates") & (abs(vector - usual) > _PLATEAU_EDGES[-1])
    is_known = (errors > 0) & ~has_run_off
    start = space.coordinates(np.where(is_known, vector, usual))
    variances = np.where(is_known, errors, space.column("spread") / 10) ** 2
    inverse_hessian = np.diag(variances @ space.basis**2)
    ending = _descend_alone(problem.with_states_of(vector), start, inverse_hessian)
    return _after_restarts(problem, ending)


def _descend_alone(
    problem: Problem, start: np.ndarray, inverse_hessians: np.ndarray | None = None
) -> Ending:
    """With random effects each evaluation starts from the last, so searches cannot take turns."""
    points = start[None]
    surfaces = [surface_of(problem, inputs) for inputs in problem.stages]
    if inverse_hessians is None:
        inverse_hessians = surfaces[0].first_inverse_hessian(start)
    for surface in surfaces:
        tolerance = TOLERANCE if surface is surfaces[-1] else EARLY_TOLERANCE
        search = minimise(surface.evaluate, points, inverse_hessians, tolerance)
        for _ in range(_MOST_ESCAPES):
            if (lower := _off_a_plateau(surface, search.points[0], search.objectives[0])) is None:
                break
            search = minimise(surface.evaluate, lower[None], inverse_hessians, tolerance)
        points = search.points
        inverse_hessians = search.inverse_hessians
    surface.inverse_hessian = inverse_hessians[0]
    return Ending(points[0], search.objectives[0], search.gradients[0], surface)


def _off_a_plateau(surface: Surface, point: np.ndarray, objective: float) -> np.ndarray | None:
    """A lower point, if one lies back towards the start of a parameter that has run far from it.

    A long step can land where such a parameter no longer matters, and has no slope to return by.
    """
    space = surface.space
    starts = space.coordinates(space.column("start"))
    can_saturate = space.coordinates(space.column("saturates")) != 0
    for distance in _PLATEAU_EDGES:
        for position in np.flatnonzero(can_saturate & (abs(point - starts) > distance + 0.5)):
            trial = point.copy()
            trial[position] = starts[position] + np.copysign(distance, (point - starts)[position])
            (trial_objective,), _ = surface.evaluate(trial[None])
            if trial_objective < objective - _WORTH_ESCAPING:
                return trial
    return None


def best_ending(problem: Problem, starts: int, random: np.random.Generator) -> Ending:
    """That of the lowest objective found.

    Starts that end far apart show a rough surface, whose best basin may be small; the search then
    goes on with twice as many again.
    """
    found = endings(problem, draw_starts(problem.space, starts, random))
    objectives = [ending.objective for ending in found]
    has_no_mode = problem.random_effects and not np.isfinite(objectives).any()
    if has_no_mode or max(objectives) > min(objectives) + _ROUGH:
        more_starts = draw_starts(problem.space, 2 * starts + 1, random)[1:]  # without the centre
        found += endings(problem, more_starts)
    return _after_restarts(problem, min(found, key=_objective))


def _after_restarts(problem: Problem, ending: Ending) -> Ending:
    if not (problem.restarts and np.isfinite(ending.objective)):
        return ending
    found = [ending, *_restarted(problem, ending)]
    if problem.random_effects:
        found = _sound_optima(problem, found)
    best, *higher = sorted(found, key=_objective)
    optima = [best]
    for other in filter(_is_stationary, higher):
        if other.objective > optima[-1].objective + SAME_OPTIMUM:
            optima.append(other)
    return best._replace(others=tuple(optima[1:]))


def _restarted(problem: Problem, ending: Ending) -> list[Ending]:
    assert problem.restarts
    vector = ending.surface.vector(ending.point)
    starts = problem.space.coordinates(problem.restarts(vector, derived_at(problem, vector)))
    return endings(problem.with_states_of(vector), starts)


def _sound_optima(problem: Problem, found: list[Ending]) -> list[Ending]:
    """Those that are stationary, with restarts from the best for as long as it improves.

    At a sharp corner, as of a hockey stick, the states' Hessian can be singular. The Laplace
    approximation then has a pit without a floor, in which a search stalls below any optimum.
    """
    optima = list(filter(_is_stationary, found))
    for _ in range(_MOST_RESTARTS):
        best = min(optima or found, key=_objective)
        had_one = bool(optima)
        optima += filter(_is_stationary, _restarted(problem, best))
        if had_one and min(map(_objective, optima)) > best.objective - _WORTH_ESCAPING:
            break
    return optima or found


def _objective(ending: Ending) -> float:
    return ending.objective


def _is_stationary(ending: Ending) -> bool:
    return bool(abs(ending.gradient).max() < EARLY_TOLERANCE)


def best_point(problem: Problem, starts: int, random: np.random.Generator) -> np.ndarray:
    """The free coordinates of the lowest objective found."""
    return np.array(best_ending(problem, starts, random).point)
