"""The catch curve's cleaned tables as arrays. Shapes use P periods, G gears and B bins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.results.dataset import Dataset


@dataclass(frozen=True)
class Samples:
    periods: list[str]
    gears: list[str]
    edges: np.ndarray  # (B + 1,)
    frequencies: np.ndarray  # (P, G, B)
    landed: np.ndarray  # (P, G), in tonnes; 0 for a survey, NaN for a lone gear without landings
    open_below: bool = False
    """The first bin also holds all smaller fish."""

    @property
    def midpoints(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def cells(self) -> pd.DataFrame:
        names = ["period", "gear", "length"]
        return pd.MultiIndex.from_product(
            [self.periods, self.gears, self.midpoints], names=names
        ).to_frame(index=False)

    def to_tables(self, length_unit: str) -> dict[str, pd.DataFrame]:
        lengths = self.cells().assign(
            lower=np.tile(self.edges[:-1], self.landed.size),
            upper=np.tile(self.edges[1:], self.landed.size),
            open_below=self.open_below,
            length_unit=length_unit,
            frequency=self.frequencies.ravel(),
        )
        lengths["open_below"] &= lengths["lower"] == self.edges[0]
        landings = (
            lengths[["period", "gear"]]
            .drop_duplicates()
            .assign(landed=self.landed.ravel(), unit="t")
        )
        return {"length_frequencies": lengths, "landings": landings}

    @classmethod
    def of(cls, dataset: Dataset) -> "Samples":
        table = dataset.tables["length_frequencies"]
        periods, gears = (table[name].unique().tolist() for name in ("period", "gear"))
        return cls(
            periods,
            gears,
            np.append(table["lower"].unique(), table["upper"].iloc[-1]).astype(float),
            table["frequency"].to_numpy(float).reshape(len(periods), len(gears), -1),
            dataset.tables["landings"]["landed"].to_numpy(float).reshape(len(periods), -1),
            bool("open_below" in table and table["open_below"].any()),
        )
