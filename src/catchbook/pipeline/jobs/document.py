"""Write a stock's Quarto document, and its line for the index page, and what they came from."""

from typing import Any

import pandas as pd

from catchbook import models
from catchbook.documents.report import write_report
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.contents import stock_results
from catchbook.pipeline.tasks import DocumentTask
from catchbook.results.stock import StockResults
from catchbook.results.storage import fingerprint, write_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


def _provenance(task: DocumentTask) -> dict[str, Any]:
    return {
        "templates": fingerprint(task.build.templates),
        "versions": task.build.versions,
        "source_code": task.stock.source_code,
        "renderer": task.build.renderer,
        "seed": task.build.seed,
        "data_files": task.stock.data_files,
        "text_files": task.stock.text_files,
        "settings": task.contents.settings,
    }


def _status(results: StockResults) -> dict[str, Any]:
    """The stock's line on the overview page."""
    summary = results.base.summary
    quantity = results.status_quantity
    trajectory = results.base.yearly(quantity)[["value", "lower", "upper"]]
    return {
        **{key: results.settings[key] for key in ("name", "species", "model", "simulated")},
        **{key: summary.get(key) for key in ("converged", "last_year")},
        "status_quantity": quantity,
        "status": summary[quantity],
        "unit": results.base.estimate(quantity).fillna("")["unit"],
        **results.base.estimate(quantity)[["lower", "upper"]],
        "interval_level": summary["interval_level"],
        **results.status_lines.lines,
        "trajectory": list(trajectory.itertuples()),
        "verdict": results.verdict.to_json(),
        "advice": _advice(results),
    }


def _advice(results: StockResults) -> dict[str, Any] | None:
    if not (advice := results.advice):
        return None
    trajectory = advice.yearly(advice.quantity)[["value", "lower", "upper"]]
    return {
        **advice.standing(results.status_lines.lines),
        "method": advice.summary["method"],
        "trajectory": list(trajectory.itertuples()),
    }


def _standard_graphs(results: StockResults) -> pd.DataFrame:
    units = results.base.summary["units"]
    table = results.standard_table.reset_index()
    return table.assign(number_unit=units.get("numbers"), biomass_unit=units.get("biomass"))


@validating_settings
def main(task: DocumentTask, files: Files) -> None:
    results = stock_results(task.contents)
    files.outputs["images"].mkdir(parents=True, exist_ok=True)
    write_json(files.outputs["provenance"], _provenance(task))
    sections = models.find(task.model).sections
    warnings = write_report(results, task.build, task.stock, files.outputs["document"], sections)
    write_json(files.outputs["status"], _status(results) | {"warnings": warnings})
    write_table(files.outputs["standard_graphs"], _standard_graphs(results))
    print(*warnings, sep="\n")
