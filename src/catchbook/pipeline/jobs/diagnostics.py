"""Gather the diagnostics in one table, and give the verdict that follows from them."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.diagnostics import diagnose
from catchbook.analyses.review.verdict import Evidence, judge
from catchbook.results.stock import StockResults
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.stock import Overrule


def main(job: Any) -> None:
    results = StockResults.of(job.params.task)
    table = pd.DataFrame(diagnose(results))
    write_table(Path(job.output.diagnostics), table)
    evidence = Evidence(
        results.base,
        results.advice,
        results.json("retrospective") if results.has_years else None,
        results.table("jitter/starts") if results.has("jitter") else None,
        results.settings["status"],
    )
    overrule = results.settings["overrule"]
    verdict = judge(evidence, overrule and Overrule(**overrule))
    write_json(Path(job.output.verdict), verdict.to_json())
    print(table["verdict"].value_counts().to_dict(), verdict.label)
