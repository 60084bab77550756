"""Write a study's Quarto document."""

from catchbook import models
from catchbook.documents.report import settings_listing, write_document
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.contents import study_results
from catchbook.pipeline.tasks import StudyDocumentTask
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: StudyDocumentTask, files: Files) -> None:
    study = study_results(task.contents)
    fits = study.summary[study.summary["quantity"] == "r0"]
    write_document(
        f"{task.model}/study.qmd",
        files.outputs["document"],
        task.build,
        models.find(task.model).sections,
        study=study,
        fits=fits["fits"].sum(),
        failed=fits["failed"].sum(),
        settings_listing=settings_listing(next(iter(study.scenarios.values()))["truth"]),
    )
    print(f"{fits['failed'].sum()} of {fits['fits'].sum()} fits failed")
