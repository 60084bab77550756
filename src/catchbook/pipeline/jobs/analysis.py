"""Run one of the analyses that start from the base fit."""

from dataclasses import replace

from catchbook import models
from catchbook.analyses.fitted import Findings
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.jobs import Files, progress_reporter
from catchbook.pipeline.jobs.reading import dataset_of, run_of
from catchbook.pipeline.tasks import AnalysisTask
from catchbook.settings.analyses import Projections
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: AnalysisTask, files: Files) -> None:
    base = run_of(files.input("base"))
    earlier = {folder.name: Findings.read(folder) for folder in files.inputs["earlier"]}
    fitted = start_from(
        task.model,
        task.settings,
        dataset_of(files),
        base,
        task.seed,
        progress=progress_reporter(files.label),
        earlier=earlier,
    )
    run = models.find(task.model).load(task.analysis).run
    if not base.summary["converged"]:
        findings = Findings({"skipped": "the base run did not converge"}, {})
    elif "advice" in earlier and "skipped" in earlier["advice"].summary:
        findings = earlier["advice"]
    elif task.analysis == "hindcast":
        peels = [run_of(summary) for summary in files.inputs["peels"]]
        findings = run(replace(fitted, forecast_settings=Projections(**task.design)), peels)
    else:
        findings = run(fitted, task.design)
    findings.write(files.outputs["folder"])
    print(findings.summary)
