"""Finding the best of several optima: staged starts, then hops around the best so far."""

from typing import Any

import jax
import numpy as np

from catchbook.inference.bfgs import LANES, Evaluate, Searches, minimise
from catchbook.inference.engine import batched_gradient
from catchbook.inference.problem import WALL_STIFFNESS, Problem, Space

SAME_OPTIMUM = 1e-3
"""Objectives closer than this count as the same optimum."""
_MOST_HOP_ROUNDS = 6


def in_coordinates(
    space: Space, vectors: np.ndarray, objectives: Any, gradients: Any
) -> tuple[np.ndarray, np.ndarray]:
    """A model's objectives and gradients, with the bounds added, in free coordinates."""
    overshoot = space.overshoot(vectors)
    with np.errstate(invalid="ignore", over="ignore"):
        return (
            np.asarray(objectives) + WALL_STIFFNESS * (overshoot**2).sum(axis=-1) / 2,
            (np.asarray(gradients) + WALL_STIFFNESS * overshoot) @ space.basis,
        )


def evaluator(problem: Problem, inputs: Any) -> Evaluate:
    compiled, on_device = batched_gradient(problem.terms), jax.device_put(inputs)

    def evaluate(points: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        vectors = problem.space.vector(points)
        return in_coordinates(problem.space, vectors, *compiled(vectors, on_device))

    return evaluate


def draw_starts(space: Space, count: int, random: np.random.Generator) -> np.ndarray:
    """The centre of the search, and `count` − 1 points jittered around it."""
    jitter = random.normal(size=(count, space.spread.size)) * space.spread
    jitter[0] = 0
    vectors = space.vector(space.coordinates(space.column("start")) + jitter)
    return space.coordinates(np.clip(vectors, *space.bounds))


def descend(problem: Problem, starts: np.ndarray) -> Searches:
    """Take each start through every stage."""
    for inputs in problem.stages:
        found = minimise(evaluator(problem, inputs), starts, np.diag(problem.space.spread**2))
        starts = found.points
    return found


def best_point(problem: Problem, starts: int, random: np.random.Generator) -> np.ndarray:
    """The free coordinates of the lowest objective found."""
    space = problem.space
    found = descend(problem, draw_starts(space, starts, random))
    point, objective = found.points[found.objectives.argmin()], found.objectives.min()
    # Starts that share an early stage's optimum share their end too, so explore the last as well.
    evaluate = evaluator(problem, problem.inputs)
    for _ in range(_MOST_HOP_ROUNDS):
        reach = np.linspace(0.3, 1.5, LANES)[:, None] * space.spread
        hops = point + reach * random.normal(size=reach.shape)
        found = minimise(evaluate, hops, np.diag(space.spread**2))
        gain = objective - found.objectives.min() if np.isfinite(found.objectives.min()) else 0
        if gain > 0:
            point, objective = found.points[found.objectives.argmin()], found.objectives.min()
        if gain < SAME_OPTIMUM:
            break
    return point
