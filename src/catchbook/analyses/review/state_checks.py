"""The diagnostics of a model with states: its residuals, and its fits without each index."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd

from catchbook.analyses.review.checks import Check, graded
from catchbook.results.stock import StockResults
from catchbook.settings.stock import Thresholds
from catchbook.wording import number, percent

_FEWEST = 10
_UNDER_A_VAGUE_PRIOR = 2  # years, whose one-step residuals say little of the model


def residual_checks(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    """Under a right model, each kind of residual is an independent standard normal."""
    one_step = results.table("residuals/one_step")
    one_step = one_step[one_step["year"] >= one_step["year"].min() + _UNDER_A_VAGUE_PRIOR]
    for fleet, rows in one_step.groupby("fleet", sort=False):
        yield _pattern("One-step residuals", str(fleet), rows, thresholds)
    for process, rows in results.table("residuals/process").groupby("process", sort=False):
        yield _pattern("Process residuals", str(process), rows, thresholds)


def _pattern(test: str, subject: str, rows: pd.DataFrame, thresholds: Thresholds) -> Check:
    """The least likely of three patterns, with Bonferroni's allowance for having looked at each."""
    by_age = rows.assign(age=rows["age"].astype(float).fillna(0)).pivot(
        index="year", columns="age", values="residual"
    )
    scores = by_age.to_numpy(float) / np.sqrt(np.nanmean(by_age.to_numpy(float) ** 2))
    candidates = {
        "mean": scores,
        "correlation between years": scores[1:] * scores[:-1],
        "correlation between ages": scores[:, 1:] * scores[:, :-1],
    }
    counted = {name: values[np.isfinite(values)] for name, values in candidates.items()}
    testable = {name: values for name, values in counted.items() if values.size >= _FEWEST}
    if not testable:
        return Check(test, subject, "not testable", None, f"{len(rows)} residuals are too few")
    sizes = {name: abs(values.sum()) / np.sqrt(values.size) for name, values in testable.items()}
    worst = max(sizes, key=sizes.__getitem__)
    p = min(2 * NormalDist().cdf(-sizes[worst]) * len(testable), 1)
    caution, failure = thresholds.runs_test
    finding = f"{worst} {number(testable[worst].mean(), 2)}, p = {number(p, 2)}"
    return Check(test, subject, graded(-p, -caution, -failure), p, finding)


def leave_out_checks(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    for name, run in results.analysis("leave_out")["indices"].items():
        if not run["converged"]:
            yield Check(
                "Leaving out", name, "caution", None, "the fit does not converge without it"
            )
            continue
        change = run["spawning_change"]
        direction = "higher" if change > 0 else "lower"
        where = "inside" if run["is_inside"] else "outside"
        finding = (
            f"SSB in {run['last_year']} is {percent(abs(change))} {direction}, {where} the interval"
        )
        yield Check("Leaving out", name, "pass" if run["is_inside"] else "fail", change, finding)
