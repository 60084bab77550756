"""The cleaned tables as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.results.dataset import Dataset

_OF_A_CELL = ("is_male", "lower", "read_age", "fish")


class Samples(NamedTuple):
    labels: pd.DataFrame
    """A row for each of the N samples."""
    edges: np.ndarray
    """The lower ones of the B bins."""
    fish: np.ndarray  # (N, S, B)


@dataclass(frozen=True)
class Observed:
    tables: dict[str, pd.DataFrame]
    sexes: int

    @classmethod
    def of(cls, dataset: Dataset, sexes: int) -> "Observed":
        return cls({name: rows for name, rows in dataset.tables.items() if len(rows)}, sexes)

    @cached_property
    def years(self) -> np.ndarray:
        return np.unique(self.tables["catch"]["year"])

    @cached_property
    def fishing_fleets(self) -> list[str]:
        return list(self.tables["catch"]["fleet"].unique())

    def catch(self, column: str) -> np.ndarray:
        """(T, F)."""
        wide = self.tables["catch"].pivot(index="year", columns="fleet", values=column)
        return np.asarray(wide[self.fishing_fleets].to_numpy(float))

    @property
    def environment(self) -> dict[tuple[str, int], float]:
        if "environment" not in self.tables:
            return {}
        return dict(self.tables["environment"].set_index(["series", "year"])["value"].items())

    def weights(self, name: str) -> np.ndarray | None:
        """(T + 1, sexes, A), with the last year's again in the year after it."""
        table = self.tables.get("weights")
        if table is None or (rows := table[table["fleet"] == name]).empty:
            return None
        values = rows.sort_values(["year", "sex", "age"])["value"].to_numpy(float)
        by_year = values.reshape(self.years.size, rows["sex"].nunique(), -1)
        return np.concatenate([by_year, by_year[-1:]])

    @cached_property
    def lengths(self) -> Samples | None:
        return self._samples("length_samples", "lower")

    @cached_property
    def ages(self) -> Samples | None:
        return self._samples("age_samples", "read_age")

    def _samples(self, table: str, axis: str) -> Samples | None:
        if (rows := self.tables.get(table)) is None:
            return None
        identity = ["fleet", "year", "sample"]
        sample = rows.groupby(identity, sort=False).ngroup().to_numpy()
        edges, column = np.unique(rows[axis], return_inverse=True)
        fish = np.zeros((sample.max() + 1, self.sexes, edges.size))
        fish[sample, rows["is_male"].to_numpy(int), column] = rows["fish"]
        labels = rows.drop_duplicates(identity).drop(columns=list(_OF_A_CELL), errors="ignore")
        return Samples(labels.reset_index(drop=True), edges.astype(float), fish)
