"""Fit one run: the base, a peel or a sensitivity run."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook import models
from catchbook.analyses.fitting import fit
from catchbook.data.dataset import Dataset
from catchbook.settings.overrides import with_value
from catchbook.storage import read_json, write_json
from catchbook.tables import read_table


def main(job: Any) -> None:
    task = job.params.task
    settings = task["settings"]
    for path, factor in task["from_base"]:
        estimates = read_json(Path(job.input.base[0]))["estimated_settings"]
        estimate = next(each["value"] for each in estimates if each["setting"] == path)
        settings = with_value(settings, path, factor * estimate)
    dataset = Dataset.read(Path(job.input.data), job.input.lent)
    key = read_table(Path(job.input.length_key[0])) if job.input.length_key else pd.DataFrame()
    assessment = models.estimation(task["model"]).set_up(settings, dataset, key, task["peel"])
    result = fit(assessment, task["seed"])
    result.summary |= {"model": task["model"], "simulated": task["simulated"]}
    write_json(Path(job.output.settings), {"settings": settings, "peel": task["peel"]})
    result.write(Path(job.output.summary).parent)
    print({key: result.summary[key] for key in ("converged", "max_gradient", "objective")})
