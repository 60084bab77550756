"""The catch-at-length model's data as tidy tables."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.aged_fish import AgeRecords, read_aged_fish
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.length_types import require_one_type
from catchbook.errors import SettingError
from catchbook.model_parts.index_tables import describe_indices, index_table
from catchbook.model_parts.lengths.sources import (
    Indices,
    from_archive,
    from_simulator,
    optional_tables,
)
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice, settled
from catchbook.settings.section import validating_settings
from catchbook.settings.tables import AgeSampleTable, Bins
from catchbook.wording import listed, spans

from ..settings.stock import ARCHIVE_FLEET, Assumptions, OwnCleaning
from .age_samples import age_sample_table
from .checks import check
from .observed import Observed, Samples
from .removals import Fishery
from .samples import sample_table, whole_catch_samples
from .weights import mean_weight_rows, removed_weight, weight_table

__all__ = ["check", "clean", "facts"]

FEWEST_YEARS = 3
_NO_LENGTHS = pd.DataFrame(columns=["gear", "sex", "year", "lower", "upper", "fish"])


@validating_settings
def clean(settings: OwnCleaning, files: Mapping[str, Path]) -> Dataset:
    notices = list[Notice]()
    fishery = Fishery(settings, files)
    given_indices = Indices()
    if settings.catch:
        fishery.read()
        years = fishery.years()
        bins = settings.bins
        whole_catch = []
        catch = fishery.catch_table(years, notices)
    else:
        at_length, given_indices = (
            from_archive(settings, files, notices)
            if settings.archive
            else from_simulator(settings, notices)
        )
        years = range(at_length.years[0], at_length.years[-1] + 1)
        bins = Bins(edges=at_length.edges.tolist())
        catch = _whole_catch(at_length, settings.units.numbers)
        whole_catch = [whole_catch_samples(ARCHIVE_FLEET, at_length)]
    _require_enough_years(catch, "archive" if settings.archive else "catch")

    reach = range(years.start, years.stop + 1)
    for name, index in settings.indices.items():
        if index.lengths:
            fishery.samples(name, index.lengths, ("indices", name))
    sampled_years = dict.fromkeys(fishery.gears, years)
    sampled_years |= {name: reach for name, index in settings.indices.items() if index.lengths}
    aged = _aged_fish(settings, files, fishery)
    sampled = [sample_table(fishery.gears, sampled_years, bins, notices)] if fishery.gears else []
    lengths = pd.concat([*whole_catch, *sampled] or [_NO_LENGTHS])
    optional = {
        "age_samples": [
            _age_samples(name, *read, years if name in settings.catch else reach, lengths, settings)
            for name, read in aged.items()
        ],
        "discards": [rows[rows["year"].isin(years)] for rows in fishery.observed_discards],
        "mean_weights": list(_mean_weights(settings, files, years, notices)),
        "weight_by_year": list(_yearly_weights(settings, files, years, notices)),
    }
    for table in [*fishery.tables, *(fish.table for _, fish in aged.values())]:
        notices += table.notices
    tables = {
        "catch": catch,
        "length_samples": lengths,
        "indices": index_table(
            settings.indices,
            given_indices,
            files,
            reach,
            settings.units,
            notices,
            not settings.simulation,
        ),
    }
    tables |= {name: pd.concat(parts) for name, parts in optional.items() if parts}
    return Dataset(tables | optional_tables(settings, files, years, notices), settled(notices))


def _whole_catch(at_length: CatchAtLength, unit: str) -> pd.DataFrame:
    labels = {"year": at_length.years, "fleet": ARCHIVE_FLEET, "gear": ARCHIVE_FLEET}
    return pd.DataFrame(labels).assign(removed=at_length.numbers.sum(axis=1), unit=unit)


def _aged_fish(
    settings: OwnCleaning, files: Mapping[str, Path], fishery: Fishery
) -> dict[str, tuple[AgeSampleTable, AgeRecords]]:
    tables = {name: fleet.ages for name, fleet in settings.catch.items() if fleet.ages}
    for name, index in settings.indices.items():
        if index.ages and name in settings.catch:
            raise SettingError(
                ("indices", name), f"a fleet is called {name} too; rename one of them"
            )
        if index.ages:
            tables[name] = index.ages
    measured = settings.units.length, settings.length_type
    aged = {
        name: (table, read_aged_fish(files[table.file], table, *measured, owner=name))
        for name, table in tables.items()
    }
    types = {name: gear.records.length_type for name, gear in fishery.gears.items()}
    require_one_type(
        types | {f"{name}'s ages": fish.length_type for name, (_, fish) in aged.items()}
    )
    return aged


def _age_samples(
    name: str,
    table: AgeSampleTable,
    fish: AgeRecords,
    years: range,
    lengths: pd.DataFrame,
    settings: OwnCleaning,
) -> pd.DataFrame:
    assert settings.ages
    has_lengths = (lengths["gear"] == name).any()
    edges = np.union1d(lengths["lower"], lengths["upper"]) if has_lengths else None
    return age_sample_table(name, fish, table, years, settings.ages, edges)


def _yearly_weights(
    settings: OwnCleaning, files: Mapping[str, Path], years: range, notices: list[Notice]
) -> Iterator[pd.DataFrame]:
    if (table := settings.weight_by_year) and settings.ages:
        unit = settings.units.weight
        yield weight_table(files[table.file], table, years, settings.ages, unit, notices)


def _mean_weights(
    settings: OwnCleaning, files: Mapping[str, Path], years: range, notices: list[Notice]
) -> Iterator[pd.DataFrame]:
    unit = settings.units.weight
    for name, fleet in settings.catch.items():
        of_discards = fleet.discards.mean_weights if fleet.discards else None
        for part, table in {"retained": fleet.mean_weights, "discarded": of_discards}.items():
            if table:
                rows = mean_weight_rows(files[table.file], table, years, unit, notices)
                yield rows.assign(fleet=name, part=part, unit=unit)[
                    ["fleet", "part", *rows, "unit"]
                ]


def _require_enough_years(catch: pd.DataFrame, setting: str) -> None:
    if (fished := catch.loc[catch["removed"] > 0, "year"].nunique()) < FEWEST_YEARS:
        raise SettingError(
            setting,
            f"there is catch in {fished} year(s), but this model follows cohorts through time and "
            f"needs at least {FEWEST_YEARS}. Add earlier years, or use `model: catch-curve`",
        )


@validating_settings
def facts(settings: Assumptions, dataset: Dataset) -> Facts:
    observed = Observed.of(dataset)
    years = observed.years
    edges = observed.edges
    unit = settings.units.length
    has_lengths = bool(observed.samples)
    totals = dataset.tables["catch"].groupby(["fleet", "unit"], sort=False)["removed"].sum()
    lines = [
        f"Years: {years[0]} to {years[-1]} ({years.size})",
        *([f"Bins: {edges.size - 1}, from {edges[0]:g} to {edges[-1]:g} {unit}"] * has_lengths),
        *(
            f"Removed by {name}: {total:,.10g} {its_unit}"
            for (name, its_unit), total in totals.items()
        ),
        *(
            f"Lengths of {name}: {_describe_samples(samples)}"
            for name, samples in observed.samples.items()
        ),
        *(
            f"Ages of {name}: {_describe_samples(samples)}"
            for name, samples in observed.aged.items()
        ),
        *(
            f"{label} of {name}: {spans(rows['year'])}"
            for label, table in {
                "Discards": observed.discards,
                "Mean weights": observed.mean_weights,
            }.items()
            for name, rows in table.groupby("fleet", sort=False)
        ),
        *describe_indices(dataset.tables["indices"]),
    ]
    all_samples = [*observed.samples.values(), *observed.aged.values()]
    sampled = np.unique(np.concatenate([samples.years for samples in all_samples]))
    enough = max(sampled[:FEWEST_YEARS][-1], years[observed.removed.any(axis=1)][FEWEST_YEARS - 1])
    largest = removed_weight(settings, observed).sum(axis=1).max()
    return Facts(lines, max(int(years[-1] - enough), 0), largest, edges.tolist() * has_lengths)


def _describe_samples(samples: Samples) -> str:
    years = np.unique(samples.years)
    sexes = listed(dict.fromkeys(samples.sexes))
    return (
        f"{years.size} years from {years[0]} to {years[-1]}, {sexes}, "
        f"{'conditional on length, ' * bool(samples.length_bins.any())}"
        f"with sample sizes summing to {samples.fish.sum():,.0f}"
    )
