"""Set the steps of a bridge side by side, and list the revised data."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from catchbook.analyses.bridge.data_changes import revisions
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import GatherRunsTask
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.results.storage import read_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings
from catchbook.units import conversion

_COMPARED = ("depletion", "spawning_biomass")


class _Step(NamedTuple):
    labels: dict[str, object]
    run: RunResult


def _fitted_steps(folders: Iterable[Path]) -> Iterator[_Step]:
    """A step that could not be fitted alone joins its label to the next."""
    changes = []
    for folder in folders:
        record = read_json(folder / "step.json")
        changes.append(record["label"])
        if record["fitted"]:
            run = RunResult.read(folder)
            label = "; ".join(changes)
            yield _Step(
                {"run": folder.name, "label": label, "converged": run.summary["converged"]}, run
            )
            changes = []


def _status_row(step: _Step) -> dict[str, object]:
    summary = step.run.summary
    quantity = summary["status_quantity"]
    estimate = step.run.estimate(quantity)[["value", "lower", "upper"]].to_dict()
    return step.labels | {"year": summary.get("last_year"), "quantity": quantity, **estimate}


def _series_in(units: pd.Series, step: _Step) -> Iterator[pd.DataFrame]:
    """A step's series, in the units of the new assessment."""
    series = step.run.series
    for quantity, rows in series[series["quantity"].isin(_COMPARED)].groupby("quantity"):
        step_unit = rows["unit"].iloc[0]
        unit = units[quantity]
        factor = conversion(step_unit, unit) if step_unit and unit and step_unit != unit else 1
        yield rows[["year", "quantity"]].assign(
            **step.labels, value=factor * rows["value"], unit=unit
        )


@validating_settings
def main(task: GatherRunsTask, files: Files) -> None:
    steps = list(_fitted_steps(map(Path, task.labels)))
    units = steps[-1].run.series.groupby("quantity")["unit"].first()
    series = [table for step in steps for table in _series_in(units, step)]
    write_table(files.outputs["steps"], pd.DataFrame(map(_status_row, steps)))
    write_table(files.outputs["series"], pd.concat(series or [pd.DataFrame(columns=["year"])]))
    old = Dataset.read(files.input("old"))
    new = Dataset.read(files.input("new"))
    write_table(files.outputs["revisions"], revisions(old, new))
