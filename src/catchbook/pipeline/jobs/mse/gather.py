"""Score every management procedure under every operating model."""

from pathlib import Path

import pandas as pd

from catchbook.analyses.mse.performance import first_assessment, statistics, trajectories
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import MseGatherTask
from catchbook.released_names.tables import earlier_keys
from catchbook.results.storage import write_json
from catchbook.results.tables import read_table, write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: MseGatherTask, files: Files) -> None:
    scores = {}
    paths = {}
    first_assessments = {}
    for operating_model, procedures in task.chunks.items():
        for procedure, chunks in procedures.items():
            years = pd.concat(read_table(Path(chunk)) for chunk in chunks)
            scores[operating_model, procedure] = statistics(years, task.status)
            paths[operating_model, procedure] = trajectories(years)
            if first := first_assessment(years):  # it is the same under every operating model
                first_assessments[procedure] = first
    labels = ["operating_model", "procedure"]
    for output, tables in (("performance", scores), ("trajectories", paths)):
        write_table(files.outputs[output], pd.concat(tables, names=labels).reset_index(labels))
    summary = task.design.as_tree() | {"first_assessments": first_assessments, "key": task.key}
    for key in earlier_keys("operating_models"):
        summary[key] = summary["operating_models"]
    write_json(files.outputs["summary"], summary)
