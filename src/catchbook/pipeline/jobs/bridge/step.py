"""Fit one step of a bridge."""

from dataclasses import replace

from catchbook.analyses.bridge.data_changes import Series, assembled
from catchbook.pipeline.fitting import fit_run
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.reading import dataset_of
from catchbook.pipeline.tasks import BridgeStepTask
from catchbook.results.storage import write_json
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: BridgeStepTask, files: Files) -> None:
    folder = files.outputs["folder"]
    old = dataset_of(files, "old")
    new = dataset_of(files, "new")
    sources = {Series(table, name): source for table, name, source in task.sources}
    record = {"label": task.label, "settings": task.settings, "fitted": True}
    try:
        result, _ = fit_run(task, replace(assembled(old, new, sources), source_fit=new.source_fit))
        result.write(folder)
    except (ValueError, LookupError, TypeError) as error:
        # Some changes need one another, as a new age needs its maturity.
        if task.is_end:
            raise
        print(f"This change cannot be made alone, and joins the next: {error!r}")
        record["fitted"] = False
    write_json(folder / "step.json", record)
