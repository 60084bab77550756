"""Render a document in one format."""

from catchbook.documents.rendering import render
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import RenderTask
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: RenderTask, files: Files) -> None:
    render(files.input("document"), files.outputs["report"], task.renderer)
