"""Read the other assessments that a stock is compared with."""

from catchbook.data.references import read_references
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.retrieve import described, locate
from catchbook.pipeline.tasks import ReferencesTask
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: ReferencesTask, files: Files) -> None:
    folder = files.outputs["folder"]
    sources = locate(task.files, files.config)
    paths = {source.name: source.path for source in sources}
    series, notes, notices = read_references(task.references, paths, task.spawners)
    write_table(folder / "series.csv", series)
    readings = [notice.text for notice in notices if notice.kind == "reading"]
    summary = {"notes": notes, "files": described(sources), "readings": readings}
    write_json(folder / "summary.json", summary)
    print(*(notice.text for notice in notices), sep="\n")
