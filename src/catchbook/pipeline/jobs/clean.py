"""Turn a run's data files into tidy tables."""

from catchbook import models
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.retrieve import locate
from catchbook.pipeline.tasks import ModelTask
from catchbook.results.storage import read_json
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: ModelTask, files: Files) -> None:
    retrieved = read_json(files.input("sources"))["files"]
    checksums = {file["name"]: file["sha256"] for file in retrieved}
    paths = {source.name: source.path for source in locate(checksums, files.config)}
    dataset = models.find(task.model).load("data").clean(task.settings, paths)
    dataset.write(files.outputs["data"])
    print(*(notice.text for notice in dataset.notices), sep="\n")
