"""Jitter: do starts scattered around the fit come back to it?"""

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.search import endings
from catchbook.settings.analyses import Jitter
from catchbook.settings.section import validating_settings


@validating_settings
def run(fitted: Fitted, design: Jitter) -> Findings:
    assessment = fitted.assessment
    space = assessment.problem.space
    scatter = fitted.random().normal(size=(design.starts, space.spread.size)) * space.spread
    # No small step takes a vanished sd off its plateau, so it starts afresh.
    is_saturated = np.isin(space.column("name"), fitted.result.summary.get("saturated", []))
    centre = np.where(is_saturated, space.column("start"), fitted.vector)
    starts = np.clip(space.vector(space.coordinates(centre) + scatter), *space.bounds)
    ends = endings(assessment.problem.with_states_of(fitted.vector), space.coordinates(starts))
    vectors = np.array([end.surface.vector(end.point) for end in ends])
    objective = sum(fitted.result.summary["objective_terms"].values())
    table = pd.DataFrame(
        {
            "start": np.arange(1, len(starts) + 1),
            "objective_change": [end.objective - objective for end in ends],
            "max_gradient": [abs(end.gradient).max() for end in ends],
            **assessment.key_quantities(fitted.derived(vectors)),
        }
    )
    summary = {"starts": len(table), "lowest_change": table["objective_change"].min()}
    return Findings(summary, {"starts": table})
