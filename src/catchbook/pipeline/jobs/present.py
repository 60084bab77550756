"""Make the figures or tables of a stock or study, and list them for its document."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.results.stock import StockResults
from catchbook.results.storage import write_json
from catchbook.results.study import StudyResults


def main(job: Any) -> None:
    task, folder = job.params.task, Path(job.output[0])
    results, entries = (StudyResults if "scenarios" in task else StockResults).of(task), {}
    for make in getattr(models.find(task["model"]).load(task["part"]), folder.name.upper()):
        if item := make(results):
            name = make.__name__.replace("_", "-")
            entries[name] = item.save(folder, name, results.settings["simulated"])
            print(name)
    write_json(folder / f"{folder.name}.json", {folder.name: entries})
