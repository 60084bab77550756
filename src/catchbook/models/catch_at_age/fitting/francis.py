"""Francis weights: refit until each fleet's mean ages vary as much as its sample sizes imply."""

from dataclasses import dataclass, field, replace

import numpy as np

from catchbook.inference.batch import derived_at
from catchbook.inference.problem import Problem
from catchbook.inference.search import descend
from catchbook.population.parts import floats
from catchbook.wording import listed

from .assembly import stages

_MOST_ROUNDS = 20
_SETTLED = 0.01
# Flexible selectivity can follow any mean age, and its weight then grows without end.
_WEIGHT_LIMITS = (1e-3, 10)


@dataclass(frozen=True)
class Tuning:
    weights: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def tuned(problem: Problem, fleets: list[str], gradient_tolerance: float) -> tuple[Problem, Tuning]:
    """The problem with the weights of these fleets' compositions tuned, from 1."""
    point = problem.space.coordinates(problem.space.column("start"))[None]
    weights = dict.fromkeys(fleets, 1.0)
    unsettled = fleets
    for _ in range(_MOST_ROUNDS if fleets else 0):
        search = descend(problem, point)
        inputs = problem.inputs
        if not search.max_gradients[0] < gradient_tolerance:
            break
        point = search.points
        derived = derived_at(problem, problem.space.vector(search.points[0]))
        factors = {
            name: inputs.ages[name].francis_factor(derived[f"proportions:{name}"])
            for name in fleets
        }
        unsettled = [name for name, factor in factors.items() if not abs(factor - 1) < _SETTLED]
        new_weights = {
            name: float(
                np.clip(weights[name] * np.nan_to_num(factors[name], nan=1), *_WEIGHT_LIMITS)
            )
            for name in fleets
        }
        if all(new_weights[name] == weights[name] for name in unsettled):
            break
        weights = new_weights
        ages = {name: replace(inputs.ages[name], weight=floats(weights[name])) for name in fleets}
        problem = replace(problem, stages=stages(replace(inputs, ages=inputs.ages | ages)))
    warnings = [f"The Francis weight of the {listed(unsettled)} ages did not settle."]
    return problem, Tuning(weights, warnings if unsettled else [])
