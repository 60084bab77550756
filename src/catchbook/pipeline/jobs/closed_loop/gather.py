"""Score every procedure in every world."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.closed_loop.performance import statistics, trajectories
from catchbook.results.storage import write_json
from catchbook.results.tables import read_table, write_table


def main(job: Any) -> None:
    task, scores, paths = job.params.task, {}, {}
    for world, procedures in task["chunks"].items():
        for procedure, files in procedures.items():
            years = pd.concat(read_table(Path(file)) for file in files)
            scores[world, procedure] = statistics(years, task["status"])
            paths[world, procedure] = trajectories(years)
    names = ["operating_model", "procedure"]
    for output, tables in ((job.output.performance, scores), (job.output.trajectories, paths)):
        write_table(Path(output), pd.concat(tables, names=names).reset_index(names))
    write_json(Path(job.output.summary), {**task["design"], "key": task["key"]})
