"""Write a study's Quarto document."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.documents.report import settings_listing, write_document
from catchbook.results.study import StudyResults


def main(job: Any) -> None:
    task = job.params.task
    study = StudyResults.of(task)
    fits = study.summary[study.summary["quantity"] == "r0"]
    write_document(
        f"{task['model']}/study.qmd",
        Path(job.output.document),
        task,
        models.find(task["model"]).sections,
        study=study,
        fits=fits["fits"].sum(),
        failed=fits["failed"].sum(),
        settings_listing=settings_listing(next(iter(study.scenarios.values()))["truth"]),
    )
    print(f"{fits['failed'].sum()} of {fits['fits'].sum()} fits failed")
