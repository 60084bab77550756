"""Gather the diagnostics in one table."""

from pathlib import Path
from typing import Any

import pandas as pd

from catchbook.analyses.diagnostics import diagnose
from catchbook.results.stock import StockResults
from catchbook.results.tables import write_table


def main(job: Any) -> None:
    table = pd.DataFrame(diagnose(StockResults.of(job.params.task)))
    write_table(Path(job.output[0]), table)
    print(table["verdict"].value_counts().to_dict())
