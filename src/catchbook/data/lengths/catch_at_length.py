"""Numbers by year and length bin."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class CatchAtLength:
    years: np.ndarray  # (T,)
    edges: np.ndarray  # (L + 1,)
    numbers: np.ndarray  # (T, L)

    @property
    def midpoints(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def to_table(self, number_unit: str, length_unit: str) -> pd.DataFrame:
        years = self.years.size
        return pd.DataFrame(
            {
                "year": np.repeat(self.years, self.midpoints.size),
                "length": np.tile(self.midpoints, years),
                "lower": np.tile(self.edges[:-1], years),
                "upper": np.tile(self.edges[1:], years),
                "length_unit": length_unit,
                "catch": self.numbers.ravel(),
                "unit": number_unit,
            }
        )

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "CatchAtLength":
        years = table["year"].unique()
        edges = np.append(table["lower"].unique(), table["upper"].iloc[-1]).astype(float)
        return cls(years, edges, table["catch"].to_numpy(float).reshape(years.size, -1))
