"""Join a study's chunks, and summarise them."""

from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.study_summary import summarise_errors, summarise_selectivity
from catchbook.tables import read_table, write_table


def main(job: Any) -> None:
    chunks = [Path(folder) for folder in job.input]
    errors = pd.concat(read_table(chunk / "errors.csv") for chunk in chunks)
    selectivity = [
        summarise_selectivity(pd.concat(read_table(chunk / "selectivity.csv") for chunk in own))
        for _, own in groupby(chunks, key=lambda chunk: chunk.parent)
    ]
    # In the order of the settings and then of the replicates, however they were chunked.
    order = errors.groupby(["estimator", "scenario"], sort=False).ngroup().to_numpy()
    write_table(Path(job.output.errors), errors.iloc[order.argsort(kind="stable")])
    write_table(Path(job.output.summary), summarise_errors(errors))
    write_table(Path(job.output.selectivity), pd.concat(selectivity))
    print(f"{len(chunks)} chunks")
