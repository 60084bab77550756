"""The cleaned tables as arrays."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from catchbook.population.observations import IndexSeries
from catchbook.results.dataset import Dataset
from catchbook.units import NUMBER


@dataclass(frozen=True)
class LengthSamples:
    """One gear's K samples."""

    years: np.ndarray
    sexes: np.ndarray
    fish: np.ndarray  # (K, L)


@dataclass(frozen=True)
class Observed:
    """Arrays by year have one more than the catch has, for a survey that follows it."""

    years: np.ndarray  # (T,)
    fleets: dict[str, str]
    """Each fleet's gear."""
    removed: np.ndarray  # (T, F)
    in_numbers: np.ndarray  # (T, F)
    edges: np.ndarray
    samples: dict[str, LengthSamples]
    indices: dict[str, IndexSeries]
    growth_by_year: pd.DataFrame | None

    @property
    def midpoints(self) -> np.ndarray:
        return np.asarray(self.edges[:-1] + self.edges[1:]) / 2

    @property
    def index_years(self) -> np.ndarray:
        return np.append(self.years, self.years[-1] + 1)

    def carried_past(self, last: int) -> "Observed":
        """With the growth of the year `last` in the next, as in files that end there."""
        if (growth := self.growth_by_year) is None:
            return self
        following = growth[growth["year"] == last].assign(year=last + 1)
        return replace(
            self, growth_by_year=pd.concat([growth[growth["year"] != last + 1], following])
        )

    @classmethod
    def of(cls, dataset: Dataset) -> "Observed":
        catch = dataset.tables["catch"]
        lengths = dataset.tables["length_samples"]
        years = catch["year"].unique()
        edges = np.union1d(lengths["lower"], lengths["upper"])
        bins = edges.size - 1
        samples = {}
        indices = {}
        for name, rows in lengths.groupby("gear", sort=False):
            sample_years, sexes = (rows[column].to_numpy()[::bins] for column in ("year", "sex"))
            fish = rows["fish"].to_numpy(float).reshape(-1, bins)
            samples[name] = LengthSamples(sample_years, sexes, fish)
        for name, rows in dataset.tables["indices"].groupby("index", sort=False):
            by_year = rows.set_index("year").reindex(np.append(years, years[-1] + 1))
            value, cv = (by_year[column].to_numpy(float) for column in ("value", "cv"))
            indices[name] = IndexSeries(value, cv, np.ones(value.size))
        return cls(
            years=years,
            fleets=dict(zip(catch["fleet"], catch["gear"], strict=True)),
            removed=catch["removed"].to_numpy(float).reshape(-1, years.size).T,
            in_numbers=catch["unit"].isin(NUMBER).to_numpy().reshape(-1, years.size).T,
            edges=edges,
            samples=samples,
            indices=indices,
            growth_by_year=dataset.tables.get("growth_by_year"),
        )
