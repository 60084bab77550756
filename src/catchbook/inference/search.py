"""Finding the best of several optima: many starts, each taken through every stage."""

import numpy as np

from catchbook.inference import newton
from catchbook.inference.bfgs import Searches, minimise
from catchbook.inference.problem import Problem, Space
from catchbook.inference.surface import Surface

_ROUGH = 0.1
TOLERANCE = 3e-4
EARLY_TOLERANCE = 3e-2
"""The gradients at which the last stage and earlier ones stop. Newton steps finish the best."""


def draw_starts(space: Space, count: int, random: np.random.Generator) -> np.ndarray:
    """The centre of the search, and `count` − 1 points jittered around it."""
    jitter = random.normal(size=(count, space.spread.size)) * space.spread
    jitter[0] = 0
    vectors = space.vector(space.coordinates(space.column("start")) + jitter)
    return space.coordinates(np.clip(vectors, *space.bounds))


def descend(problem: Problem, starts: np.ndarray) -> Searches:
    """Take each start through every stage, carrying over the curvature that it has learnt."""
    inverse_hessians = first_inverse_hessian(problem.space)
    for inputs in problem.stages:
        tolerance = TOLERANCE if inputs is problem.inputs else EARLY_TOLERANCE
        surface = Surface(problem, inputs)
        if problem.stiff:
            searches = newton.minimise_each(surface, starts, tolerance)
        else:
            searches = minimise(surface.evaluate, starts, inverse_hessians, tolerance)
        starts = searches.points
        inverse_hessians = searches.inverse_hessians
    return searches


def first_inverse_hessian(space: Space) -> np.ndarray:
    # Data narrow the spreads, and BFGS recovers faster from short steps than from long ones.
    return np.diag(space.spread**2 / 10)


def best_point(problem: Problem, starts: int, random: np.random.Generator) -> np.ndarray:
    """The free coordinates of the lowest objective found.

    Starts that end far apart show a rough surface, whose best basin may be small; the search then
    goes on with twice as many again.
    """
    rounds = [descend(problem, draw_starts(problem.space, starts, random))]
    first_objectives = rounds[0].objectives
    if first_objectives.max() > first_objectives.min() + _ROUGH:
        more_starts = draw_starts(problem.space, 2 * starts + 1, random)[1:]  # without the centre
        rounds.append(descend(problem, more_starts))
    objectives = np.concatenate([searches.objectives for searches in rounds])
    points = np.concatenate([searches.points for searches in rounds])
    return np.array(points[objectives.argmin()])
