"""Between tables by year and age, and the long tables that a dataset stores."""

from collections.abc import Mapping

import pandas as pd

from ..originals.archive import ByAge


def as_wide(matrix: ByAge) -> pd.DataFrame:
    """Years down and ages across."""
    table = pd.DataFrame.from_dict(matrix.rows, orient="index")
    return table.set_axis(table.columns + matrix.first_age, axis=1)


def as_long(
    wide: pd.DataFrame, value: str, down: str = "year", across: str = "age"
) -> pd.DataFrame:
    """A row for each cell."""
    return wide.rename_axis(index=down, columns=across).stack().rename(value).reset_index()


def stacked_by(column: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The tables one below another, with each one's name in `column`."""
    return pd.concat(tables, names=[column]).reset_index(column).reset_index(drop=True)
