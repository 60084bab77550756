"""Simulate and fit one chunk of a study's replicates, in every scenario."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook import models
from catchbook.analyses.simulation import evaluate
from catchbook.jobs import progress_reporter
from catchbook.tables import write_table


def main(job: Any) -> None:
    task, wildcards = job.params.task, job.wildcards
    model, estimator = models.experiments(task["model"]), wildcards.estimator
    replicates = range(int(wildcards.first), int(wildcards.last) + 1)
    progress = progress_reporter(f"{wildcards.study}, {estimator}, from replicate {replicates[0]}")
    tables: tuple[list[pd.DataFrame], ...] = ([], [])
    for done, (name, scenario) in enumerate(task["scenarios"].items(), start=1):
        found = evaluate(model, scenario, estimator, job.params.seed, replicates, task["starts"])
        for kept, table in zip(tables, found, strict=True):
            kept.append(
                table.assign(scenario=name, estimator=estimator)[["scenario", "estimator", *table]]
            )
        print(f"{name}: {found[0]['converged'].mean():.0%} converged")
        progress(done / len(task["scenarios"]))
    for name, parts in zip(("errors", "selectivity"), tables, strict=True):
        write_table(Path(job.output[0]) / f"{name}.csv", pd.concat(parts))
