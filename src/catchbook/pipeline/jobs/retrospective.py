"""Compare the peels with the full fit."""

from catchbook.analyses.retrospective import retrospective
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.jobs.reading import run_of
from catchbook.pipeline.tasks import Task
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: Task, files: Files) -> None:
    full, *peels = map(run_of, files.inputs["runs"])
    summary, table = retrospective(full, peels)
    write_table(files.outputs["series"], table)
    write_json(files.outputs["summary"], summary)
    print(summary["mohns_rho"])
