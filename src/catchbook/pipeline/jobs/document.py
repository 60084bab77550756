"""Write a stock's Quarto document, and its line for the index page."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.documents.report import write_report
from catchbook.results.stock import StockResults
from catchbook.results.storage import write_json


def main(job: Any) -> None:
    results = StockResults.of(job.params.task)
    warnings = write_report(
        results,
        job.params.task,
        Path(job.output.document),
        models.find(job.params.task["model"]).sections,
    )
    summary = results.base.summary
    write_json(
        Path(job.output.status),
        {
            **{key: results.settings[key] for key in ("name", "species", "model", "simulated")},
            **{key: summary.get(key) for key in ("converged", "last_year", "status_quantity")},
            "status": results.base.status,
            "warnings": warnings,
        },
    )
    print(*warnings, sep="\n")
