"""Run one of the analyses that start from the base fit."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.analyses.fitted import Findings
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.jobs import progress_reporter
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult


def main(job: Any) -> None:
    task = job.params.task
    name = job.wildcards.analysis
    folder = Path(job.output[0])
    model = models.find(task["model"])
    dataset = Dataset.read(Path(job.input.data), job.input.lent)
    base = RunResult.read(Path(job.input.base).parent)
    earlier = {Path(each).name: Findings.read(Path(each)) for each in job.input.earlier}
    progress = progress_reporter(f"{job.wildcards.stock}, {name}")
    fitted = start_from(
        model.name,
        task["settings"],
        dataset,
        base,
        task["seed"],
        progress=progress,
        earlier=earlier,
    )
    run = model.load(name).run
    if not base.summary["converged"]:
        findings = Findings({"skipped": "the base run did not converge"}, {})
    elif "advice" in earlier and "skipped" in earlier["advice"].summary:
        findings = earlier["advice"]
    elif name == "hindcast":
        peels = [RunResult.read(Path(peel).parent) for peel in job.input.peels]
        findings = run(replace(fitted, forecast_settings=task["analysis"]), peels)
    else:
        findings = run(fitted, task["analysis"])
    findings.write(folder)
    print(findings.summary)
