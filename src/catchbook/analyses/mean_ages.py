"""Each year's mean age in a fleet's samples, observed and fitted."""

import pandas as pd

from catchbook.run_result import RunResult


def mean_ages(result: RunResult) -> dict[str, pd.DataFrame]:
    """By fleet, with the columns observed and predicted. A model without age samples has none."""
    means = {}
    for fleet in result.fleets_with("observed_proportion"):
        shares = {
            side: result.matrix(f"{side}_proportion", "age", fleet)
            for side in ("observed", "predicted")
        }
        means[fleet] = pd.DataFrame(
            {side: each @ each.columns.to_numpy(float) for side, each in shares.items()}
        )
    return means
