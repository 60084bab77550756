"""Gather the diagnostics in one table, and give the verdict that follows from them."""

from dataclasses import replace

import pandas as pd

from catchbook.analyses.review.diagnostics import diagnose
from catchbook.analyses.review.verdict import Evidence, judge
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.contents import stock_results
from catchbook.pipeline.tasks import DiagnoseTask
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings
from catchbook.settings.stock import Overrule


@validating_settings
def main(task: DiagnoseTask, files: Files) -> None:
    results = stock_results(task.contents)
    table = pd.DataFrame(diagnose(results))
    write_table(files.outputs["diagnostics"], table)
    evidence = replace(
        Evidence.before_the_checks(results),
        retrospective=results.json("retrospective") if results.has_years else None,
        jitter=results.table("jitter/starts") if results.has("jitter") else None,
    )
    overrule = results.settings["overrule"]
    verdict = judge(evidence, Overrule(**overrule) if overrule else None)
    write_json(files.outputs["verdict"], verdict.to_json())
    print(table["verdict"].value_counts().to_dict(), verdict.label)
