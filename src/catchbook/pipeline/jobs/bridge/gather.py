"""Set the steps of a bridge side by side, and list the revised data."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.bridge.data_changes import revisions
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.results.storage import read_json
from catchbook.results.tables import write_table
from catchbook.units import conversion

_COMPARED = ("depletion", "spawning_biomass")


def main(job: Any) -> None:
    runs = list[tuple[str, str, RunResult]]()
    labels = []
    for folder in map(Path, job.input.steps):
        record = read_json(folder / "step.json")
        labels.append(record["label"])
        if record["fitted"]:
            runs.append((folder.name, "; ".join(labels), RunResult.read(folder)))
            labels = []
    units = runs[-1][2].series.groupby("quantity")["unit"].first()
    rows = []
    series = []
    for name, label, run in runs:
        summary = run.summary
        quantity = run.summary["status_quantity"]
        step = {"run": name, "label": label, "converged": summary["converged"]}
        estimate = run.estimate(quantity)[["value", "lower", "upper"]].to_dict()
        rows.append(step | {"year": summary.get("last_year"), "quantity": quantity, **estimate})
        for compared, own in run.series[run.series["quantity"].isin(_COMPARED)].groupby("quantity"):
            given = own["unit"].iloc[0]
            unit = units[compared]
            factor = conversion(given, unit) if given and unit and given != unit else 1
            series.append(
                own[["year", "quantity"]].assign(**step, value=factor * own["value"], unit=unit)
            )
    write_table(Path(job.output.steps), pd.DataFrame(rows))
    write_table(Path(job.output.series), pd.concat(series or [pd.DataFrame(columns=["year"])]))
    old, new = (Dataset.read(Path(job.input[side])) for side in ("old", "new"))
    write_table(Path(job.output.revisions), revisions(old, new))
