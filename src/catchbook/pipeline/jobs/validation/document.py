"""Write the validation's figures, tables and Quarto document."""

from catchbook.documents.report import write_document
from catchbook.documents.validation_tables import TABLES
from catchbook.figures.validation import FIGURES
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import ValidationDocumentTask
from catchbook.results.storage import write_json
from catchbook.results.validation import ValidationResults
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: ValidationDocumentTask, files: Files) -> None:
    results = ValidationResults(
        task.settings, task.simulated, task.real, task.aged, task.test_bed, task.wrongly_told
    )
    for kind, makers in (("figures", FIGURES), ("tables", dict.fromkeys(TABLES, False))):
        folder = files.outputs[kind]
        entries = {}
        for make, simulated in makers.items():
            if made := make(results):
                name = make.__name__.replace("_", "-")
                entries[name] = made.save(folder, name, simulated)
        write_json(folder / f"{kind}.json", {kind: entries})
    write_document("validation.qmd", files.outputs["document"], task.build, {}, results=results)
