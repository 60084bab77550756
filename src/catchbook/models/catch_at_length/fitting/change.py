"""How fast each fleet's selectivity changes, by the marginal likelihood of its steps.

The joint mode would put the steps' sd at zero. The update of Fellner and Schall climbs the Laplace
approximation instead: the steps' sum of squares, over how many of them the data determine.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from catchbook.inference.newton import damped_inverse, minimise_from
from catchbook.inference.problem import Problem, Space
from catchbook.inference.search import EARLY_TOLERANCE
from catchbook.inference.surface import Surface
from catchbook.population.parts import floats

from ..equations.gears import Drift
from ..equations.objective import Inputs
from .cohorts import best_ageing
from .gears import USUAL_CHANGE

_MOST_ROUNDS = 4
_SETTLED = 0.15
_PRIOR_STEPS = 2  # how many steps of the usual size are added to the data's
_LARGEST = 0.2


def tuned(problem: Problem, gears: dict[str, int]) -> tuple[Problem, dict[str, float]]:
    """The problem with these gears' sds estimated, and with its search centred on the optimum."""
    space = problem.space
    inputs = problem.inputs
    gears = {name: number for name, number in gears.items() if number in drift_of(inputs).gear}
    vector = space.column("start")
    inverse_hessian = None
    for turn in range(_MOST_ROUNDS):
        surface = Surface(problem, inputs)
        start = space.coordinates(vector)
        (point,) = minimise_from(surface, start, EARLY_TOLERANCE, inverse_hessian).points
        if turn == 0:
            point = best_ageing(problem, surface, point)
        inverse_hessian = damped_inverse(surface.rough_hessian(point), space.spread)
        vector = space.vector(point)
        variances = space.basis**2 @ np.diag(inverse_hessian)
        inputs, rescaling = _with_updated_sds(inputs, gears.values(), vector, variances)
        vector = vector * rescaling
        inverse_hessian *= np.outer(space.coordinates(rescaling), space.coordinates(rescaling))
        if abs(np.log(rescaling)).max() < _SETTLED:
            break
    centred = (
        replace(parameter, start=float(value))
        for parameter, value in zip(space.parameters, vector, strict=True)
    )
    changes = {name: float(drift_of(inputs).sd[number]) for name, number in gears.items()}
    return replace(problem, stages=(inputs,), space=Space(tuple(centred))), changes


def drift_of(inputs: Inputs) -> Drift:
    return inputs.population.gears.selectivities.drift


def _with_updated_sds(
    inputs: Inputs, gears: Iterable[int], vector: np.ndarray, variances: np.ndarray
) -> tuple[Inputs, np.ndarray]:
    """One update, and the factor on each parameter that leaves selectivity as it was."""
    rescaling = np.ones(vector.size)
    drift = drift_of(inputs)
    sds = floats(drift.sd)
    for gear in gears:
        steps = drift.steps[drift.gear == gear]
        old_sd = float(sds[gear])
        steps_determined = (1 - variances[steps]).clip(0).sum()
        squares = old_sd**2 * (vector[steps] ** 2).sum() + _PRIOR_STEPS * USUAL_CHANGE**2
        new_sd = min(np.sqrt(squares / (steps_determined + _PRIOR_STEPS)), _LARGEST)
        new_sd = float(f"{new_sd:.2g}")
        rescaling[steps] = old_sd / new_sd
        sds[gear] = new_sd
    population = inputs.population
    selectivities = population.gears.selectivities._replace(drift=drift._replace(sd=sds))
    updated = replace(population, gears=population.gears._replace(selectivities=selectivities))
    return inputs._replace(population=updated), rescaling
