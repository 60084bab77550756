"""One estimator's fits to a chunk of simulated stocks."""

import pandas as pd

from catchbook.pipeline.jobs import Files, progress_reporter
from catchbook.pipeline.tasks import SimulatedStocksTask
from catchbook.pipeline.validation.trials import trial
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: SimulatedStocksTask, files: Files) -> None:
    numbers = task.stocks.numbers
    progress = progress_reporter(files.label)
    rows = []
    for done, number in enumerate(numbers, start=1):
        rows += list(trial(number, task.overrides, task.seed))
        progress(done / len(numbers))
    write_table(files.outputs["table"], pd.DataFrame(rows))
