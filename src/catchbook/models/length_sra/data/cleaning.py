"""Length-SRA's data as tidy tables, from users' tables, an archive or the simulator."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.fleets import read_catch
from catchbook.data.sample_sizes import describe_sizes
from catchbook.errors import SettingError
from catchbook.model_parts.index_tables import describe_indices, index_table, most_peels
from catchbook.model_parts.lengths.life_history import rough_weights
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.lengths.settings import Cleaning
from catchbook.model_parts.lengths.sources import (
    Indices,
    from_archive,
    from_simulator,
    measures_of,
    optional_tables,
)
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice, settled
from catchbook.settings.section import validating_settings
from catchbook.wording import listed

from ..settings.stock import Assumptions
from .checks import check
from .length_key import length_key

__all__ = ["check", "clean", "facts", "length_key"]

FEWEST_YEARS = 3


@validating_settings
def clean(settings: Cleaning, files: Mapping[str, Path]) -> Dataset:
    notices: list[Notice] = []
    indices: Indices = {}
    sampled = pd.DataFrame()
    if settings.archive:
        catch, indices = from_archive(settings, files, notices)
    elif settings.simulation:
        catch, indices = from_simulator(settings, notices)
    else:
        measures = measures_of(settings)
        catch, sampled, notices = read_catch(
            settings.catch, files, settings.bins, settings.years, measures
        )
    catch_years = catch.years[catch.numbers.any(axis=1)]
    if catch_years.size < FEWEST_YEARS:
        raise SettingError(
            "archive" if settings.archive else "catch",
            f"there is catch in {catch_years.size} year(s), but Length-SRA follows cohorts through "
            f"time and needs at least {FEWEST_YEARS}, ideally a generation. Add earlier years, "
            "or use `model: catch-curve`",
        )
    if closed := np.setdiff1d(catch.years, catch_years).tolist():
        notices.append(Notice("change", f"Nothing was caught in {listed(closed)}: a closure."))

    years = range(catch.years[0], catch.years[-1] + 1)
    tables = {
        "catch_at_length": catch.to_table(settings.units.numbers, settings.units.length),
        "indices": index_table(
            settings.indices,
            indices,
            files,
            years,
            settings.units,
            notices,
            convert=not settings.simulation,
        ),
    }
    tables |= optional_tables(settings, files, years, notices)
    if len(sampled):
        tables["sample_sizes"] = sampled
    return Dataset(tables, settled(notices))


@validating_settings
def facts(settings: Assumptions, dataset: Dataset) -> Facts:
    table = dataset.tables["catch_at_length"]
    catch = Observed.of(dataset).catch
    length_unit = table["length_unit"].iloc[0]
    widths = np.unique(np.diff(catch.edges).round(9))
    lines = [
        f"Years: {catch.years[0]} to {catch.years[-1]} ({catch.years.size})",
        f"Bins: {catch.midpoints.size}, from {catch.edges[0]:g} to {catch.edges[-1]:g} "
        f"{length_unit}, of width {listed(f'{width:g}' for width in widths)} {length_unit}",
        f"Total catch: {catch.numbers.sum():,.10g} {table['unit'].iloc[0]}",
    ]
    if (sampled := dataset.tables.get("sample_sizes")) is not None:
        lines += [
            f"Fish measured for {name}: {describe_sizes(rows.set_index('year')['fish'])}"
            for name, rows in sampled.groupby("fleet", sort=False)
        ]
    indices = dataset.tables["indices"]
    weights = rough_weights(settings, catch.midpoints)
    enough_catch = catch.years[catch.numbers.any(axis=1)][FEWEST_YEARS - 1]
    peels = most_peels(indices, enough_catch, catch.years[-1])
    largest = (catch.numbers @ weights).max()
    return Facts([*lines, *describe_indices(indices)], peels, largest, catch.edges.tolist())
