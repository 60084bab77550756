"""Read the other assessments that a stock is compared with."""

from pathlib import Path
from typing import Any

from catchbook.data.references import read_references
from catchbook.pipeline.jobs.retrieve import described, locate
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.references import Reference, Spawners


def main(job: Any) -> None:
    task = job.params.task
    folder = Path(job.output[0])
    sources = locate(task["files"], job.config)
    series, notes, notices = read_references(
        {name: Reference.model_validate(each) for name, each in task["settings"].items()},
        {source.name: source.path for source in sources},
        Spawners(*task["spawners"]),
    )
    write_table(folder / "series.csv", series)
    readings = [notice.text for notice in notices if notice.kind == "reading"]
    summary = {"notes": notes, "files": described(sources), "readings": readings}
    write_json(folder / "summary.json", summary)
    print(*(notice.text for notice in notices), sep="\n")
