"""Gather the sensitivity runs in one table."""

from pathlib import Path
from typing import Any

from catchbook.analyses.sensitivity import compare_runs
from catchbook.run_result import RunResult
from catchbook.tables import write_table


def main(job: Any) -> None:
    runs = [
        (Path(folder).name, label, RunResult.read(Path(folder)))
        for folder, label in job.params.runs
    ]
    write_table(Path(job.output[0]), compare_runs(runs))
    print(f"{len(runs)} runs")
