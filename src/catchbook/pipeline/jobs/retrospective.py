"""Compare the peels with the full fit."""

from pathlib import Path
from typing import Any

from catchbook.analyses.retrospective import retrospective
from catchbook.results.run import RunResult
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table


def main(job: Any) -> None:
    full, *peels = (RunResult.read(Path(summary).parent) for summary in job.input)
    summary, table = retrospective(full, peels)
    write_table(Path(job.output.series), table)
    write_json(Path(job.output.summary), summary)
    print(summary["mohns_rho"])
