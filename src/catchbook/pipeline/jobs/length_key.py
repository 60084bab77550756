"""Compute P(l|a)."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.results.dataset import Dataset
from catchbook.results.tables import write_table


def main(job: Any) -> None:
    task = job.params.task
    dataset = Dataset.read(Path(job.input.data))
    table = models.find(task["model"]).load("data").length_key(task["settings"], dataset)
    write_table(Path(job.output[0]), table)
    print(f"{len(table)} probabilities")
