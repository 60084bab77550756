"""How fast each fleet's selectivity changes, by the marginal likelihood of its steps.

The joint mode would put the steps' sd at zero. The update of Fellner and Schall climbs the Laplace
approximation instead: the steps' sum of squares, over how many of them the data determine.
"""

from dataclasses import replace

import numpy as np

from catchbook.inference.newton import damped_inverse, minimise_from
from catchbook.inference.problem import Problem, Space
from catchbook.inference.search import EARLY_TOLERANCE
from catchbook.inference.surface import Surface
from catchbook.population.parts import floats

from .cohorts import best_ageing
from .gears import USUAL_CHANGE

_MOST_ROUNDS = 4
_SETTLED = 0.15
_PRIOR_STEPS = 2  # how many steps of the usual size are added to the data's
_LARGEST = 0.2


def tuned(problem: Problem, names: list[str]) -> tuple[Problem, dict[str, float]]:
    """The problem with these gears' sds estimated, and with its search centred on the optimum."""
    space = problem.space
    inputs = problem.inputs
    names = [name for name in names if inputs.gears[name].steps]
    vector = space.column("start")
    inverse = None
    for turn in range(_MOST_ROUNDS):
        surface = Surface(problem, inputs)
        point = space.coordinates(vector)
        (point,) = minimise_from(surface, point, EARLY_TOLERANCE, inverse).points
        point = point if turn else best_ageing(problem, surface, point)
        inverse = damped_inverse(surface.rough_hessian(point), space.spread)
        vector = space.vector(point)
        variances = space.basis**2 @ np.diag(inverse)
        factors = np.ones(vector.size)
        gears = dict(inputs.gears)
        for name in names:
            steps = list(gears[name].steps)
            old = float(gears[name].change)
            determined = (1 - variances[steps]).clip(0).sum()
            squares = old**2 * (vector[steps] ** 2).sum() + _PRIOR_STEPS * USUAL_CHANGE**2
            new = float(f"{min(np.sqrt(squares / (determined + _PRIOR_STEPS)), _LARGEST):.2g}")
            factors[steps] = old / new
            gears[name] = replace(gears[name], change=floats(new))
        vector = vector * factors
        inputs = replace(inputs, gears=gears)
        scales = space.coordinates(factors)
        inverse *= np.outer(scales, scales)
        if abs(np.log(factors)).max() < _SETTLED:
            break
    centred = (
        replace(each, start=float(value))
        for each, value in zip(space.parameters, vector, strict=True)
    )
    changes = {name: float(inputs.gears[name].change) for name in names}
    return replace(problem, stages=(inputs,), space=Space(tuple(centred))), changes
