"""One fit of any model."""

import numpy as np
import pandas as pd

from catchbook.inference.compiler import make_room
from catchbook.inference.optimum import Optimum, optimise
from catchbook.protocol import Assessment
from catchbook.results.run import RunResult


def find_optimum(assessment: Assessment, seed: int) -> Optimum:
    make_room()
    settings = assessment.fit_settings
    random = np.random.default_rng(seed)
    return optimise(assessment.problem, settings.starts, random, settings.gradient_tolerance)


def fit(assessment: Assessment, seed: int) -> RunResult:
    """Fit the model. Failing to converge is a result, with estimates but no intervals."""
    optimum = find_optimum(assessment, seed)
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
