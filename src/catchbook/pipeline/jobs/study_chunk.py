"""Simulate and fit one chunk of a study's replicates, in every scenario."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook import models
from catchbook.analyses.model_choice import statistics
from catchbook.analyses.simulation import evaluate
from catchbook.pipeline.jobs import progress_reporter
from catchbook.results.dataset import Dataset
from catchbook.results.tables import write_table


def main(job: Any) -> None:
    task = job.params.task
    wildcards = job.wildcards
    model = models.find(task["model"]).load("experiments")
    estimator = wildcards.estimator
    replicates = range(int(wildcards.first), int(wildcards.last) + 1)
    progress = progress_reporter(f"{wildcards.study}, {estimator}, from replicate {replicates[0]}")
    basis = Dataset.read(Path(job.input.basis[0]), job.input.basis[1:]) if job.input.basis else None
    tables: dict[str, list[pd.DataFrame]] = defaultdict(list)
    for done, (name, given) in enumerate(task["scenarios"].items(), start=1):
        scenario = {**given, "basis": basis}
        errors, curves, trials, found = evaluate(
            model, scenario, estimator, job.params.seed, replicates, task["starts"]
        )
        own = {"errors": errors, "selectivity": curves}
        if "peels" in scenario:
            own["statistics"] = statistics(model, scenario, estimator, replicates, trials, found)
        for kind, table in own.items():
            labelled = table.assign(scenario=name, estimator=estimator)
            tables[kind].append(labelled[["scenario", "estimator", *table]])
        print(f"{name}: {found.converged.mean():.0%} converged")
        progress(done / len(task["scenarios"]))
    for kind, parts in tables.items():
        write_table(Path(job.output[0]) / f"{kind}.csv", pd.concat(parts))
