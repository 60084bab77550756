"""Join a study's chunks, and summarise them."""

from itertools import groupby

import pandas as pd

from catchbook.analyses.studies.summary import (
    summarise_errors,
    summarise_selectivity,
    summarise_statistics,
)
from catchbook.pipeline.jobs import Files
from catchbook.pipeline.tasks import Task
from catchbook.results.tables import read_table, write_table
from catchbook.settings.section import validating_settings


@validating_settings
def main(task: Task, files: Files) -> None:
    chunks = files.inputs["chunks"]
    errors = pd.concat(read_table(chunk / "errors.csv") for chunk in chunks)
    selectivity = [
        summarise_selectivity(
            pd.concat(read_table(chunk / "selectivity.csv") for chunk in of_estimator)
        )
        for _, of_estimator in groupby(chunks, key=lambda chunk: chunk.parent)
    ]
    write_table(files.outputs["errors"], _in_order(errors))
    write_table(files.outputs["summary"], summarise_errors(errors))
    write_table(files.outputs["selectivity"], pd.concat(selectivity))
    stored = [file for chunk in chunks if (file := chunk / "statistics.csv").exists()]
    columns = ["scenario", "estimator", "replicate", "quantity", "value"]
    statistics = pd.concat(map(read_table, stored)) if stored else pd.DataFrame(columns=columns)
    write_table(files.outputs["statistics"], _in_order(statistics))
    write_table(files.outputs["choice"], summarise_statistics(statistics))
    print(f"{len(chunks)} chunks")


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    """In the order of the settings and then of the replicates, however they were chunked."""
    order = table.groupby(["estimator", "scenario"], sort=False).ngroup().to_numpy()
    return table.iloc[order.argsort(kind="stable")]
