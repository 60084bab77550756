"""One estimator's fits to a chunk of simulated stocks, or to one real stock."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.pipeline.jobs import progress_reporter
from catchbook.pipeline.jobs.retrieve import locate
from catchbook.pipeline.validation.trials import fit_imported, trial
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table


def main(job: Any) -> None:
    task = job.params.task
    seed = job.params.seed
    output = Path(job.output[0])
    if "files" in task:
        sources = locate(task["files"], job.config)
        result, official, caveats = fit_imported((s.path for s in sources), task["overrides"], seed)
        result.write(output)
        if official is not None:
            write_table(output / "official.csv", official)
        files = [{"name": s.name, "sha256": s.sha256, "credit": s.credit} for s in sources if s.url]
        write_json(output / "sources.json", {"files": files, "caveats": caveats})
        return
    numbers = range(int(job.wildcards.first), int(job.wildcards.last) + 1)
    rows = []
    progress = progress_reporter(f"{job.wildcards.estimator}, from stock {numbers[0]}")
    for done, number in enumerate(numbers, start=1):
        rows += list(trial(number, task["overrides"], seed))
        progress(done / len(numbers))
    write_table(output, pd.DataFrame(rows))
