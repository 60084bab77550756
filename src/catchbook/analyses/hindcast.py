"""Hindcast skill: each peel's prediction of the next year's index, against the last value seen."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.results.run import RunResult

COLUMNS = ["index", "peel", "year", "observed", "predicted", "naive"]


def mase(table: pd.DataFrame) -> float:
    """Mean absolute scaled error, on the log scale. Below 1 beats the naive forecast."""
    model, naive = (
        np.log(table["observed"] / table[by]).abs().mean() for by in ("predicted", "naive")
    )
    return float(model / naive) if naive > 0 else np.nan


def run(fitted: Fitted, peels: Sequence[RunResult]) -> Findings:
    rows = []
    for number, peel in enumerate(peels, start=1):
        if not peel.summary["converged"]:
            continue
        last_year, vector = peel.summary["last_year"], peel.parameters["value"].to_numpy()
        table = fitted.set_up(fitted.settings, number).predict_indices(vector)
        for name, series in table.dropna(subset="observed").groupby("index", sort=False):
            past, coming = (
                series[series["year"] <= last_year],
                series[series["year"] == last_year + 1],
            )
            if len(past) and len(coming):
                forecast = coming.iloc[0][["year", "observed", "predicted"]]
                rows.append((name, number, *forecast, past["observed"].iloc[-1]))
    table = pd.DataFrame(rows, columns=COLUMNS)
    scores = {name: {"points": len(own), "mase": mase(own)} for name, own in table.groupby("index")}
    return Findings({"indices": scores}, {"forecasts": table})
