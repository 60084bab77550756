"""Self-test: does the model recover its own estimates from data simulated from them?"""

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.studies.summary import median_error
from catchbook.inference.batch import derived_of_each, reported_at
from catchbook.inference.refitting import refit
from catchbook.inference.search import draw_starts
from catchbook.settings.analyses import SelfTest
from catchbook.settings.section import validating_settings

_STARTS = 3
_STEP = 1e-4
_OF_DATA = (
    *("catch", "catch_shares", "removals", "equilibrium_catch", "discards", "index", "index_scale"),
    *("ages", "lengths", "mean_sizes", "mean_weights", "sizes_at_age"),
)


@validating_settings
def run(fitted: Fitted, design: SelfTest) -> Findings:
    assessment = fitted.assessment
    numbers = np.arange(1, design.replicates + 1)
    problems = assessment.replicates(fitted.vector, [fitted.random("data", n) for n in numbers])
    # The model's usual starts: beginning at the truth would flatter it.
    count = min(_STARTS, assessment.MOST_STARTS)
    starts = [draw_starts(problems[0].space, count, fitted.random("starts", n)) for n in numbers]
    tolerance = assessment.fit_settings.gradient_tolerance
    refits = refit(problems, np.array(starts), tolerance, for_draws=False)
    derived = derived_of_each(problems, refits.vectors)
    truth = assessment.key_quantities(fitted.derived(fitted.vector[None]))
    table = pd.concat(
        pd.DataFrame(
            {
                "replicate": numbers,
                "quantity": name,
                "relative_error": values / truth[name] - 1,
                "converged": refits.converged,
            }
        )
        for name, values in assessment.key_quantities(derived).items()
    )
    errors = table[table["converged"]].groupby("quantity", sort=False)["relative_error"]
    summary = {
        "replicates": numbers.size,
        "converged": refits.converged.sum(),
        "median_relative_error": errors.median().to_dict(),
        "median_se": errors.agg(median_error).to_dict(),
        "pull": {} if assessment.problem.random_effects else _pull(fitted),
    }
    return Findings(summary, {"errors": table})


def _pull(fitted: Fitted) -> dict[str, float]:
    """How far each prior or penalty draws the log of the status, to first order.

    At the fit they balance the data. Data simulated from it hold nothing against them, so a refit
    moves by about their sum.
    """
    assessment = fitted.assessment
    quantity = fitted.result.summary["status_quantity"]
    steps = _STEP * assessment.problem.space.free_columns(fitted.optimum.covariance_root).T
    terms_above, derived_above = reported_at(assessment.problem, fitted.vector + steps)
    terms_below, derived_below = reported_at(assessment.problem, fitted.vector - steps)
    status_above = assessment.key_quantities(derived_above)[quantity]
    status_below = assessment.key_quantities(derived_below)[quantity]
    status_slopes = np.log(status_above / status_below) / (2 * _STEP)
    return {
        name: float(status_slopes @ (terms_below[name] - terms_above[name]) / (2 * _STEP))
        for name in terms_above
        if name.partition(":")[0] not in _OF_DATA
    }
