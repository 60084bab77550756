"""Run one of the analyses that start from the base fit."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.pipeline.jobs import progress_reporter
from catchbook.protocol import Assessment
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.results.storage import write_json
from catchbook.results.tables import read_table, write_table
from catchbook.settings.overrides import Tree, with_value


def main(job: Any) -> None:
    task, name, folder = job.params.task, job.wildcards.analysis, Path(job.output[0])
    model, dataset = models.find(task["model"]), Dataset.read(Path(job.input.data), job.input.lent)

    def set_up(settings: Tree, peel: int) -> Assessment:
        return model.load("fitting").set_up(settings, dataset, peel)

    base = RunResult.read(Path(job.input.base).parent)
    progress = progress_reporter(f"{job.wildcards.stock}, {name}")
    settings = task["settings"]
    for tuned in base.summary.get("tuned_settings", ()):
        settings = with_value(settings, tuned["setting"], tuned["value"])
    fitted = Fitted(settings, set_up, base, task["seed"], progress)
    run = model.load(name).run
    if not base.summary["converged"]:
        findings = Findings({"skipped": "the base run did not converge"}, {})
    elif name == "hindcast":
        findings = run(fitted, [RunResult.read(Path(peel).parent) for peel in job.input.earlier])
    elif name == "projections":
        draws = read_table(Path(job.input.earlier[0]) / "parameter_draws.csv")
        findings = run(fitted, task["analysis"], draws.to_numpy())
    else:
        findings = run(fitted, task["analysis"])
    for table_name, table in findings.tables.items():
        write_table(folder / f"{table_name}.csv", table)
    write_json(folder / "summary.json", findings.summary)
    print(findings.summary)
