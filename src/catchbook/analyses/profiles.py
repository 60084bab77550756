"""Likelihood profiles: refits with one parameter fixed, split by the parts of the objective."""

from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.batch import reported_at
from catchbook.inference.problem import Problem
from catchbook.inference.refitting import Refits, refit
from catchbook.settings.overrides import Tree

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


def run(fitted: Fitted, settings: Tree) -> Findings:
    assessment = fitted.assessment
    tables = []
    problem = assessment.problem
    at_fit = fitted.result.summary["objective_terms"]
    free = {each.name for each in problem.space.parameters if each.free}
    profiled = {quantity: name for quantity, name in assessment.profiled.items() if name in free}
    for done, (quantity, name) in enumerate(profiled.items(), start=1):
        position = problem.space.position(name)
        spread = max(problem.space.parameters[position].spread, 0.5)
        reach = _REACH * min(fitted.result.parameters["se"][position], spread)
        grid = fitted.vector[position] + np.linspace(-reach, reach, settings["points"])
        grid = np.unique(grid.clip(*(bound[position] for bound in problem.space.bounds)))
        tolerance = assessment.fit_settings.gradient_tolerance
        starts = min(_STARTS, assessment.MOST_STARTS)
        found = profile(problem, name, grid, fitted.vector, tolerance, fitted.random(name), starts)
        terms, derived = reported_at(problem, found.vectors)
        values = assessment.key_quantities(derived)[quantity]
        changes = {part: term - at_fit[part] for part, term in terms.items()}
        for part, change in {"total": sum(changes.values()), **changes}.items():
            columns = (quantity, values, found.converged, part, change)
            tables.append(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))))
        fitted.progress(done / len(profiled))
    table = pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS)
    lowest = table[table["component"] == "total"].groupby("quantity", sort=False)["change"].min()
    return Findings({"lowest_change": lowest.to_dict()}, {"profiles": table})
