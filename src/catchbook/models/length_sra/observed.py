"""Length-SRA's cleaned tables as arrays, and back."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.data.catch_at_length import CatchAtLength
from catchbook.data.dataset import Dataset


@dataclass(frozen=True)
class Observed:
    catch: CatchAtLength
    index: np.ndarray  # (K, T), NaN where there is none
    index_cv: np.ndarray  # (K, T), 0 where there is none
    growth_by_year: pd.DataFrame | None

    @classmethod
    def of(cls, dataset: Dataset, indices: Sequence[str] = ()) -> "Observed":
        catch = CatchAtLength.from_table(dataset.tables["catch_at_length"])
        table = dataset.tables["indices"]
        value, cv = np.full((2, len(indices), catch.years.size), np.nan)
        for row, name in enumerate(indices):
            own = table[table["index"] == name]
            columns = own["year"].to_numpy() - catch.years[0]
            value[row, columns], cv[row, columns] = own["value"], own["cv"]
        return cls(catch, value, np.nan_to_num(cv), dataset.tables.get("growth_by_year"))


def key_table(key: np.ndarray, ages: np.ndarray, catch: CatchAtLength) -> pd.DataFrame:
    """P(l|a) of shape (T or 1, A, L) as a long table. The year is empty if growth is constant."""
    years = catch.years if len(key) > 1 else [np.nan]
    cells = pd.MultiIndex.from_product(
        [years, ages, catch.midpoints], names=["year", "age", "length"]
    )
    return cells.to_frame(index=False).assign(probability=key.ravel())


def key_array(table: pd.DataFrame, catch: CatchAtLength) -> np.ndarray:
    return table["probability"].to_numpy().reshape(-1, table["age"].nunique(), catch.midpoints.size)
