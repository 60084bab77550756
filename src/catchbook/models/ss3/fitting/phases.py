"""The control file's phases, which free the parameters a few at a time.

A real stock's objective often has several optima, and its authors chose phases that reach theirs.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catchbook.inference.newton import minimise_from
from catchbook.inference.problem import Problem, Space
from catchbook.inference.search import EARLY_TOLERANCE
from catchbook.inference.surface import Surface


def at_the_last_phase(problem: Problem, phases: Sequence[int]) -> Problem:
    """The problem with its search centred where the earlier phases end. Each parameter has one."""
    space = problem.space
    is_free = space.column("free")
    vector = space.column("start")
    for phase in np.unique(np.array(phases)[is_free])[:-1]:
        freed = _starting_at(space, vector, is_free & (np.array(phases) <= phase))
        surface = Surface(replace(problem, space=freed), problem.inputs)
        (point,) = minimise_from(surface, freed.coordinates(vector), EARLY_TOLERANCE).points
        vector = freed.vector(point)
    return replace(problem, space=_starting_at(space, vector, is_free))


def _starting_at(space: Space, vector: np.ndarray, is_free: np.ndarray) -> Space:
    rows = zip(space.parameters, vector.tolist(), is_free.tolist(), strict=True)
    return Space(tuple(replace(each, start=start, free=free) for each, start, free in rows))
