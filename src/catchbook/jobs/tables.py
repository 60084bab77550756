"""Lay out a stock's tables: as CSV files to paste from, and as a list for the document."""

from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.stock_results import StockResults
from catchbook.storage import write_json
from catchbook.study_results import StudyResults
from catchbook.tables import write_table


def main(job: Any) -> None:
    task, folder = job.params.task, Path(job.output[0])
    results, tables = (StudyResults if "scenarios" in task else StockResults).of(task), {}
    for lay_out in import_module(task["module"]).TABLES:
        if table := lay_out(results):
            name = lay_out.__name__.replace("_", "-")
            write_table(folder / f"{name}.csv", pd.DataFrame(table.rows, columns=table.headings))
            tables[name] = asdict(table)
            print(name)
    write_json(folder / "tables.json", {"tables": tables})
