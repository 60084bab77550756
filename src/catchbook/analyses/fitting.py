"""One fit of any model."""

import numpy as np
import pandas as pd

from catchbook.inference.batch import derived_at
from catchbook.inference.compiler import make_room
from catchbook.inference.optimum import Optimum, optimise, optimise_near
from catchbook.inference.problem import Problem
from catchbook.protocol import Assessment
from catchbook.results.run import RunResult


def find_optimum(assessment: Assessment, seed: int, near: RunResult | None = None) -> Optimum:
    make_room()
    problem = assessment.problem
    settings = assessment.fit_settings
    if near and _can_start_from(near, problem):
        vector = near.parameters["value"].to_numpy()
        errors = near.parameters["se"].to_numpy()
        optimum = optimise_near(problem, vector, errors, settings.gradient_tolerance)
        if optimum.converged:
            return optimum
    random = np.random.default_rng(seed)
    return optimise(problem, settings.starts, random, settings.gradient_tolerance)


def _can_start_from(other: RunResult, problem: Problem) -> bool:
    names = other.parameters["parameter"].tolist()
    return other.summary["converged"] and names == problem.space.column("name").tolist()


def fit(assessment: Assessment, seed: int, near: RunResult | None = None) -> RunResult:
    """Fit the model. Failing to converge is a result, with estimates but no intervals.

    The search starts at the fit that it should be `near`, and afresh if that fails.
    """
    optimum = find_optimum(assessment, seed, near)
    with np.errstate(all="ignore"):
        result = assessment.report(optimum)
    result.summary = {
        "converged": optimum.converged,
        "max_gradient": optimum.max_gradient,
        "gradient_error": optimum.gradient_error,
        **result.summary,
        "smallest_eigenvalue": optimum.smallest_eigenvalue,
        "undetermined": optimum.undetermined,
        "at_bounds": optimum.at_bounds,
        "objective_terms": optimum.terms,
        "interval_level": assessment.fit_settings.interval_level,
    }
    if effects := assessment.problem.random_effects:
        result.summary |= {"random_effects": effects.start.size, "saturated": optimum.saturated}
    if assessment.problem.restarts:
        result.summary["other_optima"] = [
            {"objective_change": change}
            | dict(assessment.key_quantities(derived_at(assessment.problem, vector)))
            for change, vector in optimum.others
        ]
    space = assessment.problem.space
    result.parameters = pd.DataFrame(
        {
            "parameter": space.column("name").tolist(),
            "value": optimum.vector,
            "se": np.linalg.norm(optimum.covariance_root, axis=1),
            "estimated": assessment.problem.is_estimated,
        }
    )
    return result
