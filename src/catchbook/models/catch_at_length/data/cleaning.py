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
from catchbook.settings.overrides import Tree
from catchbook.settings.tables import Bins
from catchbook.wording import listed

from ..settings.stock import ARCHIVE_FLEET, Assumptions, OwnCleaning
from .checks import check
from .observed import Observed
from .removals import Fishery
from .samples import sample_table, whole_catch_samples
from .weights import removed_weight

__all__ = ["check", "clean", "facts"]

FEWEST_YEARS = 3


def clean(settings: Tree, files: Mapping[str, Path]) -> Dataset:
    data = OwnCleaning.model_validate(settings)
    notices = list[Notice]()
    fishery = Fishery(data, files)
    given = Indices()
    if data.catch:
        fishery.read()
        years = fishery.years()
        bins = data.bins
        whole = []
        catch = fishery.catch_table(years, notices)
    else:
        known, given = (
            from_archive(data, files, notices) if data.archive else from_simulator(data, notices)
        )
        years = range(known.years[0], known.years[-1] + 1)
        bins = Bins(edges=known.edges.tolist())
        labels = {"year": known.years, "fleet": ARCHIVE_FLEET, "gear": ARCHIVE_FLEET}
        catch = pd.DataFrame(labels).assign(removed=known.numbers.sum(1), unit=data.units.numbers)
        whole = [whole_catch_samples(ARCHIVE_FLEET, known)]
    if (fished := catch.loc[catch["removed"] > 0, "year"].nunique()) < FEWEST_YEARS:
        raise SettingError(
            "archive" if data.archive else "catch",
            f"there is catch in {fished} year(s), but this model follows cohorts through time and "
            f"needs at least {FEWEST_YEARS}. Add earlier years, or use `model: catch-curve`",
        )

    reach = range(years.start, years.stop + 1)
    spans = dict.fromkeys(fishery.gears, years)
    for name, index in data.indices.items():
        if index.lengths:
            fishery.samples(name, index.lengths, ("indices", name))
            spans[name] = reach
    require_one_type({name: gear.records.length_type for name, gear in fishery.gears.items()})
    sampled = [sample_table(fishery.gears, spans, bins, notices)] if fishery.gears else []
    notices += [notice for table in fishery.tables for notice in table.notices]
    tables = {
        "catch": catch,
        "length_samples": pd.concat(whole + sampled),
        "indices": index_table(
            data.indices, given, files, reach, data.units, notices, not data.simulation
        ),
    }
    return Dataset(tables | optional_tables(data, files, years, notices), settled(notices))


def facts(settings: Tree, dataset: Dataset) -> Facts:
    assumed = Assumptions.model_validate(settings)
    observed = Observed.of(dataset)
    years = observed.years
    edges = observed.edges
    unit = assumed.units.length
    totals = dataset.tables["catch"].groupby(["fleet", "unit"], sort=False)["removed"].sum()
    lines = [
        f"Years: {years[0]} to {years[-1]} ({years.size})",
        f"Bins: {edges.size - 1}, from {edges[0]:g} to {edges[-1]:g} {unit}",
        *(f"Removed by {name}: {total:,.10g} {its_unit}" for (name, its_unit), total in totals.items()),
        *(
            f"Lengths of {name}: {np.unique(samples.years).size} years from {samples.years.min()} to "
            f"{samples.years.max()}, {listed(dict.fromkeys(samples.sexes))}, with sample sizes summing "
            f"to {samples.fish.sum():,.0f}"
            for name, samples in observed.samples.items()
        ),
        *describe_indices(dataset.tables["indices"]),
    ]
    sampled = np.unique(
        np.concatenate([samples.years for samples in observed.samples.values()])
    )
    enough = max(sampled[:FEWEST_YEARS][-1], years[observed.removed.any(axis=1)][FEWEST_YEARS - 1])
    largest = removed_weight(assumed, observed).sum(axis=1).max()
    return Facts(lines, max(int(years[-1] - enough), 0), largest, edges.tolist())
