"""Simulate and fit one chunk of a study's replicates, in every scenario."""

from collections import defaultdict

import pandas as pd

from catchbook import models
from catchbook.analyses.studies.model_choice import statistics
from catchbook.analyses.studies.simulation import evaluate
from catchbook.pipeline.jobs import Files, progress_reporter
from catchbook.pipeline.tasks import StudyChunkTask
from catchbook.results.dataset import Dataset
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: StudyChunkTask, files: Files) -> None:
    model = models.find(task.model).load("experiments")
    replicates = task.replicates.numbers
    progress = progress_reporter(files.label)
    basis = None
    if files.inputs["basis"]:
        data, base_summary = files.inputs["basis"]
        basis = Dataset.read(data, [base_summary])
    tables: dict[str, list[pd.DataFrame]] = defaultdict(list)
    for done, (name, settings) in enumerate(task.scenarios.items(), start=1):
        scenario = {**settings, "basis": basis}
        errors, curves, trials, refits = evaluate(
            model, scenario, task.estimator, task.seed, replicates, task.starts
        )
        outcomes = {"errors": errors, "selectivity": curves}
        if "peels" in scenario:
            outcomes["statistics"] = statistics(
                model, scenario, task.estimator, replicates, trials, refits
            )
        for kind, table in outcomes.items():
            labelled = table.assign(scenario=name, estimator=task.estimator)
            tables[kind].append(labelled[["scenario", "estimator", *table]])
        print(f"{name}: {refits.converged.mean():.0%} converged")
        progress(done / len(task.scenarios))
    for kind, parts in tables.items():
        write_table(files.outputs["folder"] / f"{kind}.csv", pd.concat(parts))
