"""A whole catch at length and its indices, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.results.dataset import Dataset


@dataclass(frozen=True)
class Observed:
    catch: CatchAtLength
    index: np.ndarray  # (K, T), NaN where there is none
    index_cv: np.ndarray  # (K, T), 0 where there is none
    growth_by_year: pd.DataFrame | None
    measured: np.ndarray | None = None
    """(T,): the fish behind each year's lengths. NaN where that is not known."""

    @classmethod
    def of(cls, dataset: Dataset, indices: Sequence[str] = ()) -> "Observed":
        catch = CatchAtLength.from_table(dataset.tables["catch_at_length"])
        table = dataset.tables["indices"]
        value, cv = np.full((2, len(indices), catch.years.size), np.nan)
        for row, name in enumerate(indices):
            own = table[table["index"] == name]
            columns = own["year"].to_numpy() - catch.years[0]
            value[row, columns] = own["value"]
            cv[row, columns] = own["cv"]
        sizes, growth = (dataset.tables.get(name) for name in ("sample_sizes", "growth_by_year"))
        if sizes is not None:
            sizes = sizes.groupby("year")["fish"].sum(min_count=1).reindex(catch.years).to_numpy()
        return cls(catch, value, np.nan_to_num(cv), growth, sizes)
