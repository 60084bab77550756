"""Some replicates of one procedure in one world."""

from pathlib import Path
from typing import Any

from catchbook.analyses.closed_loop.loop import simulate
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.errors import InputError
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.jobs import progress_reporter
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.results.storage import read_json
from catchbook.results.tables import write_table


def main(job: Any) -> None:
    task = job.params.task
    given = job.input
    named = job.wildcards

    def fitted(summary: str, dataset: Dataset, **more: Any) -> Fitted:
        folder = Path(summary).parent
        if not (run := RunResult.read(folder)).summary["converged"]:
            raise InputError(
                summary, "", "this run did not converge, so it cannot start a closed loop"
            )
        settings = read_json(folder / "settings.json")["settings"]
        return start_from(task["model"], settings, dataset, run, task["seed"], **more)

    dataset = Dataset.read(Path(given.data), given.lent)
    earlier = {Path(each).name: Findings.read(Path(each)) for each in given.earlier}
    progress = progress_reporter(f"{named.stock}, {named.procedure}")
    base = fitted(given.base, dataset, earlier=earlier, progress=progress)
    true = base
    if str(given.true_base) != str(given.base):
        true = fitted(given.true_base, Dataset.read(Path(given.true_data), given.true_lent))
    numbers = range(int(named.first), int(named.last) + 1)
    write_table(Path(job.output[0]), simulate(base, dataset, true, task, numbers))
