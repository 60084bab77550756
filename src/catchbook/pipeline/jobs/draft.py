"""Write a stock's draft, with the one figure and the one table of its first page."""

from catchbook import models
from catchbook.documents.draft import write_draft
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.contents import stock_results
from catchbook.pipeline.tasks import DraftTask
from catchbook.results.storage import write_json
from catchbook.settings.section import validating_settings

_SHOWN = {"figures": "status", "tables": "key_quantities"}


@validating_settings
def main(task: DraftTask, files: Files) -> None:
    results = stock_results(task.contents)
    model = models.find(task.model)
    for kind, shown in _SHOWN.items():
        folder = files.outputs[kind]
        name = shown.replace("_", "-")
        entries = {}
        for make in getattr(model.load(kind), kind.upper()):
            if make.__name__ == shown and (made := make(results)):
                entries[name] = made.save(folder, name, results.settings["simulated"])
        write_json(folder / f"{kind}.json", {kind: entries})
    document = files.outputs["document"]
    write_draft(results, task.build, task.stock, document, model.sections, task.to_come)
