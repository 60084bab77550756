"""The catch-at-length model's data as tidy tables."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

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
from catchbook.settings.tables import Bins
from catchbook.wording import listed

from ..settings.stock import ARCHIVE_FLEET, Assumptions, OwnCleaning
from .checks import check
from .observed import LengthSamples, Observed
from .removals import Fishery
from .samples import sample_table, whole_catch_samples
from .weights import removed_weight

__all__ = ["check", "clean", "facts"]

FEWEST_YEARS = 3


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
        if settings.archive:
            at_length, given_indices = from_archive(settings, files, notices)
        else:
            at_length, given_indices = from_simulator(settings, notices)
        years = range(at_length.years[0], at_length.years[-1] + 1)
        bins = Bins(edges=at_length.edges.tolist())
        labels = {"year": at_length.years, "fleet": ARCHIVE_FLEET, "gear": ARCHIVE_FLEET}
        catch = pd.DataFrame(labels)
        catch = catch.assign(removed=at_length.numbers.sum(1), unit=settings.units.numbers)
        whole_catch = [whole_catch_samples(ARCHIVE_FLEET, at_length)]
    _require_enough_years(catch, "archive" if settings.archive else "catch")

    reach = range(years.start, years.stop + 1)
    spans = dict.fromkeys(fishery.gears, years)
    for name, index in settings.indices.items():
        if index.lengths:
            fishery.samples(name, index.lengths, ("indices", name))
            spans[name] = reach
    require_one_type({name: gear.records.length_type for name, gear in fishery.gears.items()})
    sampled = [sample_table(fishery.gears, spans, bins, notices)] if fishery.gears else []
    notices += [notice for table in fishery.tables for notice in table.notices]
    tables = {
        "catch": catch,
        "length_samples": pd.concat(whole_catch + sampled),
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
    return Dataset(tables | optional_tables(settings, files, years, notices), settled(notices))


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
    totals = dataset.tables["catch"].groupby(["fleet", "unit"], sort=False)["removed"].sum()
    lines = [
        f"Years: {years[0]} to {years[-1]} ({years.size})",
        f"Bins: {edges.size - 1}, from {edges[0]:g} to {edges[-1]:g} {unit}",
        *(
            f"Removed by {name}: {total:,.10g} {its_unit}"
            for (name, its_unit), total in totals.items()
        ),
        *(
            f"Lengths of {name}: {_describe_samples(samples)}"
            for name, samples in observed.samples.items()
        ),
        *describe_indices(dataset.tables["indices"]),
    ]
    sampled = np.unique(np.concatenate([samples.years for samples in observed.samples.values()]))
    enough = max(sampled[:FEWEST_YEARS][-1], years[observed.removed.any(axis=1)][FEWEST_YEARS - 1])
    largest = removed_weight(settings, observed).sum(axis=1).max()
    return Facts(lines, max(int(years[-1] - enough), 0), largest, edges.tolist())


def _describe_samples(samples: LengthSamples) -> str:
    years = np.unique(samples.years)
    sexes = listed(dict.fromkeys(samples.sexes))
    return (
        f"{years.size} years from {years[0]} to {years[-1]}, {sexes}, "
        f"with sample sizes summing to {samples.fish.sum():,.0f}"
    )
