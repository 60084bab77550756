"""Lengths can fit about as well with every fish a year older or younger, and growth to match."""

import numpy as np

from catchbook.inference.newton import minimise_from
from catchbook.inference.problem import Problem
from catchbook.inference.search import EARLY_TOLERANCE
from catchbook.inference.surface import Surface

from ..equations.biology import DEPARTURES

_CONFLICT = 16.8  # χ² at 99%, for six scores
_SLOWER = {"k": -2, "t0": 2}


def best_ageing(problem: Problem, surface: Surface, point: np.ndarray) -> np.ndarray:
    """From an optimum whose growth conflicts with its prior, try the neighbouring ones."""
    population = problem.inputs.population
    space = problem.space
    vector = space.vector(point)
    cohorts = list(population.deviations)
    scores = dict(zip(DEPARTURES, population.life_history.scores, strict=True))
    if (vector[list(scores.values())] ** 2).sum() < _CONFLICT:
        return point
    points = [point]
    for older in (1, -1):
        start = vector.copy()
        start[cohorts] = np.roll(vector[cohorts], -older)
        for name, change in _SLOWER.items():
            start[scores[name]] += older * change
        points += list(minimise_from(surface, space.coordinates(start), EARLY_TOLERANCE).points)
    objectives, _ = surface.evaluate(np.array(points))
    return points[np.nan_to_num(objectives, nan=np.inf).argmin()]
