"""Gather the estimates of every run in one long table."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.results.run import StoredRun
from catchbook.results.tables import write_table

_FROM_SUMMARY = ("objective", "catch_shortfall")
_COLUMNS = ["run", "label", "converged", "quantity", "index", "value", "lower", "upper", "unit"]


def main(job: Any) -> None:
    tables = []
    for folder, label in job.params.runs:
        result = StoredRun(Path(folder))
        keys = [key for key in _FROM_SUMMARY if key in result.summary]
        extra = pd.DataFrame({"quantity": keys, "value": [result.summary[key] for key in keys]})
        table = pd.concat([result.estimates, extra.astype({"value": float})])
        converged = result.summary["converged"]
        tables.append(table.assign(run=Path(folder).name, label=label, converged=converged))
    write_table(Path(job.output[0]), pd.concat(tables)[_COLUMNS])
    print(f"{len(tables)} runs")
