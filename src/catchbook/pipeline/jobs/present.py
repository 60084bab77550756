"""Make the figures or tables of a stock or study, and list them for its document."""

from catchbook import models
from catchbook.figures.reuse import Gallery
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.contents import stock_results, study_results
from catchbook.pipeline.tasks import PresentTask, StockContents
from catchbook.results import memo
from catchbook.results.storage import write_json
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: PresentTask, files: Files) -> None:
    folder = files.outputs["folder"]
    kind = folder.name  # figures or tables
    contents = task.contents
    results = (
        stock_results(contents) if isinstance(contents, StockContents) else study_results(contents)
    )
    gallery = Gallery(results, task.code.digest, memo.FOLDER / folder)
    entries = {}
    for make in getattr(models.find(task.model).load(task.part), kind.upper()):
        name = make.__name__.replace("_", "-")
        if kind == "figures":
            if entry := gallery.show(make, folder, name):
                entries[name] = entry
        elif table := make(results):
            entries[name] = table.save(folder, name, results.settings["simulated"])
    write_json(folder / f"{kind}.json", {kind: entries})
