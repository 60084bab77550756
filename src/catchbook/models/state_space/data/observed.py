"""The cleaned tables as arrays by year and age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.results.dataset import Dataset

from ..settings.fleets import FISHERY


@dataclass(frozen=True)
class Series:
    """One fleet's observations, (years, its ages). One without ages has the stock's first age."""

    ages: range
    values: np.ndarray
    """NaN where missing."""
    last_row: int
    """That of its last year, counted from the first of the data."""
    weights: np.ndarray
    """NaN where there is none."""
    is_tabled: np.ndarray
    """(years,): whether the year lies within its table, be its values missing or not."""
    is_plus_group: bool


@dataclass(frozen=True)
class Observed:
    years: np.ndarray
    ages: range
    series: dict[str, Series]
    """The catch's, and then each index's."""
    biology: dict[str, np.ndarray]
    """By the columns of that table. It may run beyond `years`, and is NaN where none was given."""

    @classmethod
    def of(cls, dataset: Dataset) -> "Observed":
        biology = dataset.tables["biology"]
        catch = dataset.tables["catch"]
        surveys = dataset.tables["indices_at_age"]
        seen = pd.concat([catch, surveys])["year"]
        years = np.arange(seen.min(), seen.max() + 1)
        ages = range(biology["age"].min(), biology["age"].max() + 1)
        biology_years = np.arange(years[0], max(biology["year"].max(), years[-1]) + 1)
        fleets = [(FISHERY, catch), *surveys.groupby("index", sort=False)]
        extents = dataset.tables["extents"].set_index("fleet")
        return cls(
            years=years,
            ages=ages,
            series={name: _series(rows, extents.loc[name], years) for name, rows in fleets},
            biology={
                name: _matrix(biology, name, biology_years, ages)
                for name in biology.columns.drop(["year", "age"])
            },
        )


def carried(by_year: np.ndarray) -> np.ndarray:
    """Biology in which a year without values repeats the one before, or else the one after."""
    return np.array(pd.DataFrame(by_year).ffill().bfill(), float, order="C")


def _series(rows: pd.DataFrame, extent: pd.Series, years: np.ndarray) -> Series:
    ages = range(extent["first_age"], extent["last_age"] + 1)
    rows = rows.assign(age=rows["age"].astype(float).fillna(ages[0]))
    return Series(
        ages=ages,
        values=_matrix(rows[rows["value"] > 0], "value", years, ages),  # an MSE may close a fishery
        last_row=int(rows["year"].max() - years[0]),
        weights=_matrix(rows, "weight", years, ages),
        is_tabled=(years >= extent["first_year"]) & (years <= extent["last_year"]),
        is_plus_group=bool(extent["plus_group"]),
    )


def _matrix(rows: pd.DataFrame, column: str, years: np.ndarray, ages: range) -> np.ndarray:
    matrix = np.full((years.size, len(ages)), np.nan)
    row = rows["year"].to_numpy(int) - years[0]
    age = rows["age"].to_numpy(int) - ages[0]
    is_inside = (row >= 0) & (row < years.size)
    matrix[row[is_inside], age[is_inside]] = rows[column].to_numpy(float)[is_inside]
    return matrix
