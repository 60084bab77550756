"""A whole catch at length and its K indices, as arrays over T years."""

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
        values = np.full((len(indices), catch.years.size), np.nan)
        cvs = np.full_like(values, np.nan)
        for row, name in enumerate(indices):
            series = table[table["index"] == name]
            columns = series["year"].to_numpy() - catch.years[0]
            values[row, columns] = series["value"]
            cvs[row, columns] = series["cv"]
        measured = None
        if (sizes := dataset.tables.get("sample_sizes")) is not None:
            by_year = sizes.groupby("year")["fish"].sum(min_count=1)
            measured = by_year.reindex(catch.years).to_numpy()
        return cls(
            catch=catch,
            index=values,
            index_cv=np.nan_to_num(cvs),
            growth_by_year=dataset.tables.get("growth_by_year"),
            measured=measured,
        )
