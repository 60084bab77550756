"""Self-test: does the model recover its own estimates from data simulated from them?"""

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.study_summary import median_error
from catchbook.inference.batch import Batch, reported_at
from catchbook.inference.optimum import polish
from catchbook.inference.refitting import refit
from catchbook.inference.search import draw_starts
from catchbook.settings.overrides import Tree

_STARTS = 3
_STEP = 1e-4
_OF_DATA = ("catch", "catch_shares", "removals", "index", "index_scale", "ages", "lengths")


def run(fitted: Fitted, settings: Tree) -> Findings:
    assessment = fitted.assessment
    numbers = np.arange(1, settings["replicates"] + 1)
    problems = assessment.replicates(fitted.vector, [fitted.random("data", n) for n in numbers])
    # The model's usual starts: beginning at the truth would flatter it.
    count = min(_STARTS, assessment.MOST_STARTS)
    starts = [draw_starts(problems[0].space, count, fitted.random("starts", n)) for n in numbers]
    found = refit(problems, np.array(starts), assessment.fit_settings.gradient_tolerance)
    _, derived = Batch([each.inputs for each in problems]).reported(problems[0], found.vectors)
    truth = assessment.key_quantities(fitted.derived(fitted.vector[None]))
    table = pd.concat(
        pd.DataFrame(
            {
                "replicate": numbers,
                "quantity": name,
                "relative_error": values / truth[name] - 1,
                "converged": found.converged,
            }
        )
        for name, values in assessment.key_quantities(derived).items()
    )
    errors = table[table["converged"]].groupby("quantity", sort=False)["relative_error"]
    summary = {
        "replicates": numbers.size,
        "converged": found.converged.sum(),
        "median_relative_error": errors.median().to_dict(),
        "median_se": errors.agg(median_error).to_dict(),
        "pull": _pull(fitted),
    }
    return Findings(summary, {"errors": table})


def _pull(fitted: Fitted) -> dict[str, float]:
    """How far each prior or penalty draws the log of the status, to first order.

    At the fit they balance the data. Data simulated from it hold nothing against them, so a refit
    moves by about their sum.
    """
    assessment = fitted.assessment
    problem = fitted.assessment.problem
    quantity = fitted.result.summary["status_quantity"]
    point = problem.space.coordinates(fitted.vector)
    steps = (
        _STEP * polish(problem, point, assessment.fit_settings.gradient_tolerance).covariance_root
    )
    above, below = (reported_at(problem, fitted.vector + way * steps.T) for way in (1, -1))
    high, low = (assessment.key_quantities(each[1]) for each in (above, below))
    slopes = np.log(high[quantity] / low[quantity]) / (2 * _STEP)
    return {
        name: float(slopes @ (below[0][name] - above[0][name]) / (2 * _STEP))
        for name in above[0]
        if name.partition(":")[0] not in _OF_DATA
    }
