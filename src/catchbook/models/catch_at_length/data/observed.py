"""The cleaned tables as arrays."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from catchbook.population.observations import IndexSeries
from catchbook.results.dataset import Dataset
from catchbook.units import NUMBER

ALL_LENGTHS = 0
"""The `length_bin` of fish that were not picked by their length. The bins count from 1."""
_NO_BINS = np.array([0.0, 1.0, 2.0])  # for a stock without lengths, whose equations still want some


def discards_of(fleet: str) -> str:
    return f"{fleet} discards"


@dataclass(frozen=True)
class Samples:
    """One gear's K samples of lengths, or of ages up to its own plus group."""

    years: np.ndarray
    sexes: np.ndarray
    length_bins: np.ndarray
    """The bin that each sample of ages is conditional on."""
    fish: np.ndarray  # (K, B)

    @classmethod
    def of(cls, rows: pd.DataFrame, axis: str) -> "Samples":
        bins = rows[axis].nunique()
        labels = rows[::bins].reindex(columns=["year", "sex", "length_bin"], fill_value=ALL_LENGTHS)
        years, sexes, length_bins = (labels[name].to_numpy() for name in labels)
        return cls(years, sexes, length_bins, rows["fish"].to_numpy(float).reshape(-1, bins))


@dataclass(frozen=True)
class Observed:
    """Arrays by year have one more than the catch has, for a survey that follows it."""

    years: np.ndarray  # (T,)
    fleets: dict[str, str]
    """Each fleet's gear."""
    removed: np.ndarray  # (T, F): for a fleet with retention, what it landed
    in_numbers: np.ndarray  # (T, F)
    edges: np.ndarray
    samples: dict[str, Samples]
    """Those of lengths."""
    aged: dict[str, Samples]
    indices: dict[str, IndexSeries]
    discards: pd.DataFrame
    """Those of the fleets with retention: fleet, year, value, unit and mortality."""
    mean_weights: pd.DataFrame
    """fleet, part, year and value."""
    growth_by_year: pd.DataFrame | None
    weight_by_year: np.ndarray | None  # (T, A)

    @property
    def midpoints(self) -> np.ndarray:
        return np.asarray(self.edges[:-1] + self.edges[1:]) / 2

    @property
    def index_years(self) -> np.ndarray:
        return np.append(self.years, self.years[-1] + 1)

    @property
    def discard_mortality(self) -> dict[str, float]:
        """That of each fleet with retention."""
        return dict(zip(self.discards["fleet"], self.discards["mortality"], strict=True))

    @property
    def gears(self) -> list[str]:
        """Those with a selectivity of their own. What a retention curve discards has none."""
        discarded = set(map(discards_of, self.discard_mortality))
        return [name for name in self.samples | self.aged if name not in discarded]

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
        tables = dataset.tables
        catch = tables["catch"]
        lengths = tables["length_samples"]
        years = catch["year"].unique()
        edges = np.union1d(lengths["lower"], lengths["upper"]) if len(lengths) else _NO_BINS
        indices = {}
        for name, rows in tables["indices"].groupby("index", sort=False):
            by_year = rows.set_index("year").reindex(np.append(years, years[-1] + 1))
            value, cv = (by_year[column].to_numpy(float) for column in ("value", "cv"))
            indices[name] = IndexSeries(value, cv, np.ones(value.size))
        weights = tables.get("weight_by_year")
        if weights is not None:
            weights = weights.pivot(index="year", columns="age", values="weight").to_numpy(float)
        return cls(
            years=years,
            fleets=dict(zip(catch["fleet"], catch["gear"], strict=True)),
            removed=catch["removed"].to_numpy(float).reshape(-1, years.size).T,
            in_numbers=catch["unit"].isin(NUMBER).to_numpy().reshape(-1, years.size).T,
            edges=edges,
            samples={
                name: Samples.of(rows, "lower")
                for name, rows in lengths.groupby("gear", sort=False)
            },
            aged={
                name: Samples.of(rows, "read_age")
                for name, rows in _table(dataset, "age_samples", "gear").groupby("gear", sort=False)
            },
            indices=indices,
            discards=_table(dataset, "discards", "fleet", "year", "mortality"),
            mean_weights=_table(dataset, "mean_weights", "fleet", "year"),
            growth_by_year=tables.get("growth_by_year"),
            weight_by_year=weights,
        )


def _table(dataset: Dataset, name: str, *columns: str) -> pd.DataFrame:
    return dataset.tables.get(name, pd.DataFrame(columns=list(columns)))
