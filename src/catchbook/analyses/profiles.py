"""Likelihood profiles: refits with one parameter fixed, split by the parts of the objective."""

from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.batch import reported_at
from catchbook.inference.problem import Problem
from catchbook.inference.refitting import Refits, refit
from catchbook.settings.analyses import Profiles
from catchbook.settings.section import validating_settings

_REACH = 3.0  # standard errors either side, or as many of the parameter's typical spreads
_STARTS = 6
COLUMNS = ["quantity", "value", "converged", "component", "change"]


def profile(
    problem: Problem,
    name: str,
    grid: np.ndarray,
    vector: np.ndarray,
    tolerance: float,
    random: np.random.Generator,
    starts: int = _STARTS,
) -> Refits:
    """The last stage refitted with a parameter at each value of `grid`, from around `vector`."""
    problems = [
        replace(problem, stages=problem.stages[-1:], space=problem.space.fixing(name, value))
        for value in grid
    ]
    space = problems[0].space
    scatter = 0.5 * space.spread * random.normal(size=(grid.size, starts, space.spread.size))
    scatter[:, 0] = 0
    return refit(problems, space.coordinates(vector) + scatter, tolerance, judge=False)


@validating_settings
def run(fitted: Fitted, design: Profiles) -> Findings:
    assessment = fitted.assessment
    free = {parameter.name for parameter in assessment.problem.space.parameters if parameter.free}
    profiled = {quantity: name for quantity, name in assessment.profiled.items() if name in free}
    tables = []
    for done, (quantity, parameter) in enumerate(profiled.items(), start=1):
        tables += _components(fitted, quantity, parameter, design.points)
        fitted.progress(done / len(profiled))
    table = pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS)
    lowest = table[table["component"] == "total"].groupby("quantity", sort=False)["change"].min()
    return Findings({"lowest_change": lowest.to_dict()}, {"profiles": table})


def _grid(fitted: Fitted, parameter: str, points: int) -> np.ndarray:
    """Evenly spaced values around the estimate, within the parameter's bounds."""
    space = fitted.assessment.problem.space
    position = space.position(parameter)
    spread = max(space.parameters[position].spread, 0.5)
    reach = _REACH * min(fitted.result.parameters["se"][position], spread)
    grid = fitted.vector[position] + np.linspace(-reach, reach, points)
    lower, upper = space.bounds
    return np.unique(grid.clip(lower[position], upper[position]))


def _components(fitted: Fitted, quantity: str, parameter: str, points: int) -> list[pd.DataFrame]:
    """One profile: the change from the fit in the whole objective, and in each part of it."""
    assessment = fitted.assessment
    refits = profile(
        assessment.problem.with_states_of(fitted.vector),
        parameter,
        _grid(fitted, parameter, points),
        fitted.vector,
        tolerance=assessment.fit_settings.gradient_tolerance,
        random=fitted.random(parameter),
        starts=min(_STARTS, assessment.MOST_STARTS),
    )
    terms, derived = reported_at(assessment.problem, refits.vectors)
    at_fit = fitted.result.summary["objective_terms"]
    changes = {component: values - at_fit[component] for component, values in terms.items()}
    total = sum(changes.values())
    if assessment.problem.random_effects:
        # The parts trade large amounts with the states' volume, so only their total means anything.
        total = refits.objectives - sum(at_fit.values())
        changes = {}
    points_table = pd.DataFrame(
        {
            "quantity": quantity,
            "value": assessment.key_quantities(derived)[quantity],
            "converged": refits.converged,
        }
    )
    return [
        points_table.assign(component=component, change=change)
        for component, change in {"total": total, **changes}.items()
    ]
