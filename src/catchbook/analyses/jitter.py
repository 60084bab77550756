"""Jitter: do starts scattered around the fit come back to it?"""

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.search import descend
from catchbook.settings.analyses import Jitter
from catchbook.settings.section import validating_settings


@validating_settings
def run(fitted: Fitted, design: Jitter) -> Findings:
    assessment = fitted.assessment
    space = assessment.problem.space
    scatter = fitted.random().normal(size=(design.starts, space.spread.size)) * space.spread
    starts = np.clip(space.vector(space.coordinates(fitted.vector) + scatter), *space.bounds)
    ends = descend(assessment.problem, space.coordinates(starts))
    objective = sum(fitted.result.summary["objective_terms"].values())
    table = pd.DataFrame(
        {
            "start": np.arange(1, len(starts) + 1),
            "objective_change": ends.objectives - objective,
            "max_gradient": ends.max_gradients,
            **assessment.key_quantities(fitted.derived(space.vector(ends.points))),
        }
    )
    summary = {"starts": len(table), "lowest_change": table["objective_change"].min()}
    return Findings(summary, {"starts": table})
