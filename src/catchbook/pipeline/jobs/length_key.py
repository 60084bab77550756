"""Compute P(l|a)."""

from catchbook import models
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import ModelTask
from catchbook.results.dataset import Dataset
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: ModelTask, files: Files) -> None:
    dataset = Dataset.read(files.input("data"))
    table = models.find(task.model).load("data").length_key(task.settings, dataset)
    write_table(files.outputs["table"], table)
    print(f"{len(table)} probabilities")
