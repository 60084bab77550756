"""The catch-at-age model's data as tidy tables, from users' tables or an archive."""

from collections.abc import Mapping
from pathlib import Path

from catchbook.data.sample_sizes import describe_sizes
from catchbook.model_parts.index_tables import describe_indices, most_peels
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import settled
from catchbook.settings.overrides import Tree
from catchbook.settings.section import validating_settings

from ..settings.fleets import FISHERY
from ..settings.stock import Cleaning
from . import weights_at_age
from .checks import FEWEST_YEARS, check
from .sources import Sources

__all__ = ["check", "clean", "facts"]


@validating_settings
def clean(settings: Cleaning, files: Mapping[str, Path]) -> Dataset:
    sources = Sources(settings, files)
    at_age = sources.indices_at_age()
    indices, covariance = sources.indices(at_age)
    tables = {
        "catch": sources.catch_table(),
        "indices": indices,
        "index_covariance": covariance,
        "indices_at_age": at_age,
        "biology": sources.biology(),
        "compositions": sources.compositions(),
        "weights": weights_at_age.weights(sources, indices),
        "ageing_error": sources.ageing_error(),
        "weighings": weights_at_age.weighings(sources),
    }
    given = {name: table for name, table in tables.items() if table is not None}
    return Dataset(given, settled(sources.notices))


def facts(settings: Tree, dataset: Dataset) -> Facts:
    by_fleet = dataset.tables["catch"]
    catch = by_fleet.groupby(["year", "unit"], as_index=False)["catch"].sum()
    lines = [
        f"Years: {catch['year'].min()} to {catch['year'].max()} ({len(catch)})",
        f"Total catch: {catch['catch'].sum():,.10g} {catch['unit'].iloc[0]}",
        *describe_indices(dataset.tables["indices"]),
    ]
    for name, rows in by_fleet.groupby("fleet", sort=False):
        if by_fleet["fleet"].nunique() > 1 or rows["discards"].any():
            totals = (
                f"{rows['catch'].sum():,.10g}, of which discards {rows['discards'].sum():,.10g}"
            )
            lines.append(f"Catch of {name}: {totals}")
    for name, rows in dataset.tables["compositions"].groupby("fleet", sort=False):
        sizes = rows.groupby("year")["sample_size"].first()
        mean_age = rows["age"] @ rows["proportion"] / len(sizes)
        ages_line = (
            f"Ages of {name}: {rows['age'].min()} to {rows['age'].max()}+ in {len(sizes)} years, "
            f"with a mean of {mean_age:.6g}"
        )
        if sizes.any():
            lines.append(f"{ages_line}, sample sizes summing to {sizes.sum():,.10g}")
            lines.append(f"Sample sizes of {name}: {describe_sizes(sizes.dropna())}")
        else:
            lines.append(ages_line)
    for name, rows in dataset.tables["weights"].groupby("fleet", sort=False):
        lines.append(f"Mean weight of {name}: {rows['weight'].mean():.6g} {rows['unit'].iloc[0]}")
    ages = dataset.tables["compositions"]
    aged = sorted(set(ages.loc[ages["fleet"] == FISHERY, "year"]))
    peels = most_peels(dataset.tables["indices"], aged[FEWEST_YEARS - 1], catch["year"].max())
    return Facts(lines, peels, catch["catch"].max())
