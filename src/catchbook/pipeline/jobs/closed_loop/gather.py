"""Score every procedure in every world."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.closed_loop.performance import first_assessment, statistics, trajectories
from catchbook.results.storage import write_json
from catchbook.results.tables import read_table, write_table


def main(job: Any) -> None:
    task = job.params.task
    scores = {}
    paths = {}
    first_assessments = {}
    for world, procedures in task["chunks"].items():
        for procedure, files in procedures.items():
            years = pd.concat(read_table(Path(file)) for file in files)
            scores[world, procedure] = statistics(years, task["status"])
            paths[world, procedure] = trajectories(years)
            if first := first_assessment(years):  # it is the same in every world
                first_assessments[procedure] = first
    names = ["operating_model", "procedure"]
    for output, tables in ((job.output.performance, scores), (job.output.trajectories, paths)):
        write_table(Path(output), pd.concat(tables, names=names).reset_index(names))
    summary = {**task["design"], "first_assessments": first_assessments, "key": task["key"]}
    write_json(Path(job.output.summary), summary)
