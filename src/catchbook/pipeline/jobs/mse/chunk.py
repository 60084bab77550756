"""Some replicates of one management procedure, under one operating model."""

from dataclasses import replace
from pathlib import Path

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.mse.loop import simulate
from catchbook.errors import InputError
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.jobs import Files, progress_reporter
from catchbook.pipeline.jobs.reading import dataset_of, run_of
from catchbook.pipeline.tasks import MseChunkTask
from catchbook.results.dataset import Dataset
from catchbook.results.storage import read_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: MseChunkTask, files: Files) -> None:
    dataset = dataset_of(files)
    earlier = {folder.name: Findings.read(folder) for folder in files.inputs["earlier"]}
    base = _fitted(task, files.input("base"), dataset)
    base = replace(base, earlier=earlier, progress=progress_reporter(files.label))
    true_fit = base
    if files.input("true_base") != files.input("base"):
        true_dataset = dataset_of(files, "true_data", "true_source_fit")
        true_fit = _fitted(task, files.input("true_base"), true_dataset)
    years = simulate(base, dataset, true_fit, task.trial, task.replicates.numbers)
    write_table(files.outputs["years"], years)


def _fitted(task: MseChunkTask, summary: Path, dataset: Dataset) -> Fitted:
    run = run_of(summary)
    if not run.summary["converged"]:
        raise InputError(summary, "", "this run did not converge, so it cannot start a closed loop")
    settings = read_json(summary.with_name("settings.json"))["settings"]
    return start_from(task.model, settings, dataset, run, task.seed)
