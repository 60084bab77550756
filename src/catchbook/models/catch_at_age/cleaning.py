"""The catch-at-age model's data as tidy tables, from users' tables or an archive."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from catchbook.data.dataset import Dataset
from catchbook.data.sample_sizes import describe_sizes
from catchbook.models.biology.index_tables import describe_indices
from catchbook.models.catch_at_age.checks import FEWEST_YEARS, check
from catchbook.models.catch_at_age.fleet_settings import FISHERY
from catchbook.models.catch_at_age.settings import Cleaning
from catchbook.models.catch_at_age.sources import Sources
from catchbook.notices import settled
from catchbook.settings.overrides import Tree

__all__ = [
    "check",
    "clean",
    "describe",
    "largest_catch",
    "length_edges",
    "length_key",
    "most_peels",
]


def clean(settings: Tree, files: Mapping[str, Path]) -> Dataset:
    sources = Sources(Cleaning.model_validate(settings), files)
    indices, covariance = sources.indices()
    tables = {
        "catch": sources.catch_table(),
        "indices": indices,
        "index_covariance": covariance,
        "compositions": sources.compositions(),
        "weights": sources.weights(indices),
        "ageing_error": sources.ageing_error(),
        "weighings": sources.weighings(),
    }
    given = {name: table for name, table in tables.items() if table is not None}
    return Dataset(given, settled(sources.notices))


def length_key(settings: Tree, dataset: Dataset) -> pd.DataFrame:
    return pd.DataFrame()


def largest_catch(settings: Tree, dataset: Dataset) -> float:
    return float(dataset.tables["catch"]["catch"].max())


def length_edges(dataset: Dataset) -> list[float]:
    return []


def most_peels(dataset: Dataset) -> int:
    """A peel must leave a few years of the fishery's ages, and two values of some index."""
    ages = dataset.tables["compositions"]
    sampled = sorted(set(ages.loc[ages["fleet"] == FISHERY, "year"]))
    second_values = dataset.tables["indices"].groupby("index")["year"].nth(1)
    needed = max(second_values.min(), sampled[FEWEST_YEARS - 1])
    return int(dataset.tables["catch"]["year"].max() - needed)


def describe(dataset: Dataset) -> list[str]:
    catch = dataset.tables["catch"]
    lines = [
        f"Years: {catch['year'].min()} to {catch['year'].max()} ({len(catch)})",
        f"Total catch: {catch['catch'].sum():,.10g} {catch['unit'].iloc[0]}",
        *describe_indices(dataset.tables["indices"]),
    ]
    for name, rows in dataset.tables["compositions"].groupby("fleet", sort=False):
        sizes = rows.groupby("year")["sample_size"].first()
        mean_age = rows["age"] @ rows["proportion"] / len(sizes)
        sampled = f", sample sizes summing to {sizes.sum():,.10g}" * bool(sizes.any())
        lines.append(
            f"Ages of {name}: {rows['age'].min()} to {rows['age'].max()}+ in {len(sizes)} years, "
            f"with a mean of {mean_age:.6g}{sampled}"
        )
        lines += [f"Sample sizes of {name}: {describe_sizes(sizes.dropna())}"] * bool(sizes.any())
    for name, rows in dataset.tables["weights"].groupby("fleet", sort=False):
        lines.append(f"Mean weight of {name}: {rows['weight'].mean():.6g} {rows['unit'].iloc[0]}")
    return lines
