"""Result tables as CSV files that R and spreadsheets open safely."""

from io import BytesIO
from pathlib import Path

import pandas as pd

from catchbook.results.storage import write_text

# Columns that hold text, so that an index called "1" or "NA" comes back as it went.
TEXT_COLUMNS = ["index", "fleet", "gear", "period", "run", "scenario", "estimator", "option"]
TEXT_COLUMNS += ["label", "quantity", "unit", "component", "subject", "finding"]
TEXT_COLUMNS += ["operating_model", "procedure", "series", "cell"]

# A spreadsheet runs a cell that starts with one of these. An apostrophe keeps it text.
_FORMULA_START = r"^([=+\-@\t\r'])"


def write_table(path: Path, table: pd.DataFrame) -> None:
    write_text(path, table_text(table))


def table_text(table: pd.DataFrame, float_format: str | None = None) -> str:
    safe = table.copy()
    for position, kind in enumerate(table.dtypes):
        if isinstance(kind, pd.StringDtype):
            text = table.iloc[:, position]
            safe.isetitem(position, text.str.replace(_FORMULA_START, r"'\1", regex=True))
    safe.columns = safe.columns.astype(str).str.replace(_FORMULA_START, r"'\1", regex=True)
    return str(safe.to_csv(index=False, lineterminator="\n", float_format=float_format))


def read_table(path: Path | BytesIO) -> pd.DataFrame:
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(TEXT_COLUMNS, "str"),
        keep_default_na=False,
        na_values=[""],
    )
    for column in table.columns.intersection(TEXT_COLUMNS):
        table[column] = table[column].fillna("").str.removeprefix("'")
    return table
