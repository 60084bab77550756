"""Write the page that links to every document."""

from catchbook.documents.overview import write_overview
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import IndexTask
from catchbook.results.storage import read_json
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: IndexTask, files: Files) -> None:
    stocks = {status.parent.name: read_json(status) for status in files.inputs["status"]}
    write_overview(files.outputs["page"], stocks, task.study_titles, task.formats)
    print(*stocks, sep="\n")
