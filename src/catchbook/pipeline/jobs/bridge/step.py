"""Fit one step of a bridge."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from catchbook.analyses.bridge.data_changes import Series, assembled
from catchbook.pipeline.fitting import fit_run
from catchbook.results.dataset import Dataset
from catchbook.results.storage import write_json


def main(job: Any) -> None:
    task = job.params.task
    folder = Path(job.output[0])
    old, new = (Dataset.read(Path(job.input[side]), job.input.lent) for side in ("old", "new"))
    sources = {Series(table, name): source for table, name, source in task["sources"]}
    record = {"label": task["label"], "settings": task["settings"], "fitted": True}
    try:
        fit_run(task, replace(assembled(old, new, sources), lent=new.lent))[0].write(folder)
    except (ValueError, LookupError, TypeError) as error:
        # Some changes need one another, as a new age needs its maturity.
        if task["is_end"]:
            raise
        print(f"This change cannot be made alone, and joins the next: {error!r}")
        record["fitted"] = False
    write_json(folder / "step.json", record)
