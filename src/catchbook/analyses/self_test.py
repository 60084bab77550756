"""Self-test: does the model recover its own estimates from data simulated from them?"""

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.study_summary import median_error
from catchbook.inference.batch import Batch
from catchbook.inference.refitting import refit
from catchbook.inference.search import draw_starts
from catchbook.settings.overrides import Tree

_STARTS = 3


def run(fitted: Fitted, settings: Tree) -> Findings:
    assessment, numbers = fitted.assessment, np.arange(1, settings["replicates"] + 1)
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
    }
    return Findings(summary, {"errors": table})
