"""One estimator's trials on one real stock's model, or on its real data."""

import pandas as pd

from catchbook.pipeline.jobs import Files, progress_reporter
from catchbook.pipeline.jobs.retrieve import locate
from catchbook.pipeline.tasks import TrialsTask
from catchbook.pipeline.validation.test_bed import operating_model, real_trial, simulated_trial
from catchbook.results.tables import write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: TrialsTask, files: Files) -> None:
    model = operating_model(source.path for source in locate(task.files, files.config))
    trial = simulated_trial if task.is_simulated else real_trial
    progress = progress_reporter(files.label)
    rows = []
    for done, number in enumerate(task.numbers, start=1):
        rows += trial(model, number, task.overrides, task.seed)
        progress(done / len(task.numbers))
    write_table(files.outputs["table"], pd.DataFrame(rows))
