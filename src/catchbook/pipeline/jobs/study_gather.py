"""Join a study's chunks, and summarise them."""

from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.study_summary import (
    summarise_errors,
    summarise_selectivity,
    summarise_statistics,
)
from catchbook.results.tables import read_table, write_table


def main(job: Any) -> None:
    chunks = [Path(folder) for folder in job.input]
    errors = pd.concat(read_table(chunk / "errors.csv") for chunk in chunks)
    selectivity = [
        summarise_selectivity(pd.concat(read_table(chunk / "selectivity.csv") for chunk in own))
        for _, own in groupby(chunks, key=lambda chunk: chunk.parent)
    ]
    write_table(Path(job.output.errors), _in_order(errors))
    write_table(Path(job.output.summary), summarise_errors(errors))
    write_table(Path(job.output.selectivity), pd.concat(selectivity))
    files = [file for chunk in chunks if (file := chunk / "statistics.csv").exists()]
    columns = ["scenario", "estimator", "replicate", "quantity", "value"]
    statistics = pd.concat(map(read_table, files)) if files else pd.DataFrame(columns=columns)
    write_table(Path(job.output.statistics), _in_order(statistics))
    write_table(Path(job.output.choice), summarise_statistics(statistics))
    print(f"{len(chunks)} chunks")


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    """In the order of the settings and then of the replicates, however they were chunked."""
    order = table.groupby(["estimator", "scenario"], sort=False).ngroup().to_numpy()
    return table.iloc[order.argsort(kind="stable")]
