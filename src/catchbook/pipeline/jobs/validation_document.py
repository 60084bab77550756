"""Write the validation's figures, tables and Quarto document."""

from pathlib import Path
from typing import Any

from catchbook.documents.report import write_document
from catchbook.documents.validation_tables import TABLES
from catchbook.figures.validation import FIGURES
from catchbook.results.storage import write_json
from catchbook.results.validation import ValidationResults


def main(job: Any) -> None:
    task = job.params.task
    results = ValidationResults(task["settings"], task["simulated"], task["real"], task["aged"])
    for kind, makers in (("figures", FIGURES), ("tables", dict.fromkeys(TABLES, False))):
        folder = Path(job.output[kind])
        entries = {}
        for make, simulated in makers.items():
            if made := make(results):
                name = make.__name__.replace("_", "-")
                entries[name] = made.save(folder, name, simulated)
        write_json(folder / f"{kind}.json", {kind: entries})
    write_document("validation.qmd", Path(job.output.document), task, {}, results=results)
