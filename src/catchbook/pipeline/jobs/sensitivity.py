"""Gather the estimates of every run in one long table."""

from pathlib import Path

import pandas as pd

from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import GatherRunsTask
from catchbook.results.run import StoredRun
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings

_FROM_SUMMARY = ("objective", "catch_shortfall")
_COLUMNS = ["run", "label", "converged", "quantity", "index", "value", "lower", "upper", "unit"]


@validating_settings
def main(task: GatherRunsTask, files: Files) -> None:
    tables = []
    for folder, label in task.labels.items():
        result = StoredRun(Path(folder))
        keys = [key for key in _FROM_SUMMARY if key in result.summary]
        extra = pd.DataFrame({"quantity": keys, "value": [result.summary[key] for key in keys]})
        table = pd.concat([result.estimates, extra.astype({"value": float})])
        converged = result.summary["converged"]
        tables.append(table.assign(run=Path(folder).name, label=label, converged=converged))
    write_table(files.outputs["table"], pd.concat(tables)[_COLUMNS])
    print(f"{len(tables)} runs")
