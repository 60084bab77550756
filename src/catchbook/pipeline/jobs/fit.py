"""Fit one run: the base, a peel or a sensitivity run."""

from pathlib import Path
from typing import Any

from catchbook.pipeline.fitting import fit_run
from catchbook.results.dataset import Dataset
from catchbook.results.storage import read_json, write_json


def main(job: Any) -> None:
    task = job.params.task
    dataset = Dataset.read(Path(job.input.data), job.input.lent, job.input.length_key)
    result, settings = fit_run(task, dataset, lambda: read_json(Path(job.input.base[0])))
    write_json(Path(job.output.settings), {"settings": settings, "peel": task["peel"]})
    result.write(Path(job.output.summary).parent)
    print({key: result.summary[key] for key in ("converged", "max_gradient", "objective")})
