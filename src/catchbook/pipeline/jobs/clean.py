"""Turn a run's data files into tidy tables."""

from pathlib import Path
from typing import Any

from catchbook import models
from catchbook.pipeline.jobs.retrieve import locate
from catchbook.results.storage import read_json


def main(job: Any) -> None:
    task = job.params.task
    checksums = {file["name"]: file["sha256"] for file in read_json(Path(job.input[0]))["files"]}
    files = {source.name: source.path for source in locate(checksums, job.config)}
    dataset = models.find(task["model"]).load("data").clean(task["settings"], files)
    dataset.write(Path(job.output[0]))
    print(*(notice.text for notice in dataset.notices), sep="\n")
