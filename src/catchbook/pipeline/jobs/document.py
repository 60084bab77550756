"""Write a stock's Quarto document, and its line for the index page, and what they came from."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.documents.report import write_report
from catchbook.results.stock import StockResults
from catchbook.results.storage import fingerprint, write_json


def _provenance(task: dict[str, Any]) -> dict[str, Any]:
    kept = ("versions", "source_code", "renderer", "seed", "data_files", "text_files", "settings")
    return {"templates": fingerprint(task["templates"])} | {key: task[key] for key in kept}


def _advice(results: StockResults) -> dict[str, Any] | None:
    if not (advice := results.advice):
        return None
    trajectory = advice.yearly(advice.quantity)[["value", "lower", "upper"]]
    return {
        **advice.standing(results.settings["status"]),
        "method": advice.summary["method"],
        "trajectory": list(trajectory.itertuples()),
    }


def main(job: Any) -> None:
    results = StockResults.of(job.params.task)
    Path(job.output.images).mkdir(parents=True, exist_ok=True)
    write_json(Path(job.output.provenance), _provenance(job.params.task))
    warnings = write_report(
        results,
        job.params.task,
        Path(job.output.document),
        models.find(job.params.task["model"]).sections,
    )
    summary = results.base.summary
    quantity = results.status_quantity
    trajectory = results.base.yearly(quantity)[["value", "lower", "upper"]]
    write_json(
        Path(job.output.status),
        {
            **{key: results.settings[key] for key in ("name", "species", "model", "simulated")},
            **{key: summary.get(key) for key in ("converged", "last_year", "status_quantity")},
            "status": results.base.status,
            **results.base.estimate(quantity)[["lower", "upper"]],
            "interval_level": summary["interval_level"],
            **{key: results.settings["status"][key] for key in ("target", "limit")},
            "trajectory": list(trajectory.itertuples()),
            "verdict": results.verdict.to_json(),
            "advice": _advice(results),
            "warnings": warnings,
        },
    )
    print(*warnings, sep="\n")
