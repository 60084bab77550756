"""Make the figures or tables of a stock or study, and list them for its document."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.figures.reuse import Gallery
from catchbook.results.stock import StockResults
from catchbook.results.storage import write_json
from catchbook.results.study import StudyResults


def main(job: Any) -> None:
    task = job.params.task
    folder = Path(job.output[0])
    results = (StudyResults if "scenarios" in task else StockResults).of(task)
    entries = {}
    gallery = Gallery(results, task["code"], Path("results/.cache", folder))
    for make in getattr(models.find(task["model"]).load(task["part"]), folder.name.upper()):
        name = make.__name__.replace("_", "-")
        if folder.name == "figures":
            entries[name] = gallery.show(make, folder, name)
        elif table := make(results):
            entries[name] = table.save(folder, name, results.settings["simulated"])
    write_json(
        folder / f"{folder.name}.json", {folder.name: {k: v for k, v in entries.items() if v}}
    )
