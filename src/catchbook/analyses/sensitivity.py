"""Sensitivity analysis: the estimates of every run in one long table."""

from collections.abc import Sequence

import pandas as pd

from catchbook.run_result import RunResult

_FROM_SUMMARY = ("objective", "catch_shortfall")


def compare_runs(runs: Sequence[tuple[str, str, RunResult]]) -> pd.DataFrame:
    """One row per run and quantity, from (name, label, result) triples."""
    tables = []
    for name, label, result in runs:
        keys = [key for key in _FROM_SUMMARY if key in result.summary]
        extra = pd.DataFrame({"quantity": keys, "value": [result.summary[key] for key in keys]})
        table = pd.concat([result.estimates, extra.astype({"value": float})])
        tables.append(table.assign(run=name, label=label, converged=result.summary["converged"]))
    columns = ["run", "label", "converged", "quantity", "index", "value", "lower", "upper", "unit"]
    return pd.concat(tables)[columns]
