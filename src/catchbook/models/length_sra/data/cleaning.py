"""Length-SRA's data as tidy tables, from users' tables, an archive or the simulator."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.binning import fixed_edges, model_edges, place_in_bins
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.fleet_tables import Measures
from catchbook.data.lengths.fleets import earlier_fishing, read_catch
from catchbook.data.sample_sizes import describe_sizes
from catchbook.data.yearly_tables import read_growth
from catchbook.errors import SettingError
from catchbook.population.growth import weight_at_length
from catchbook.population.index_tables import describe_indices, index_table, most_peels
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice, settled
from catchbook.settings.overrides import Tree
from catchbook.settings.tables import Bins
from catchbook.wording import listed, spans

from ..equations.life_history import length_at_age, life_history
from ..originals.archive import read_dat
from ..settings.stock import Assumptions, Cleaning
from ..study.simulator import simulate
from .checks import check
from .length_key import length_key
from .observed import Observed

__all__ = ["check", "clean", "facts", "length_key"]

FEWEST_YEARS = 3
Indices = dict[str, pd.DataFrame]


def clean(settings: Tree, files: Mapping[str, Path]) -> Dataset:
    data = Cleaning.model_validate(settings)
    notices: list[Notice] = []
    indices: Indices = {}
    sampled = pd.DataFrame()
    if data.archive:
        catch, indices = _from_archive(data, files, notices)
    elif data.simulation:
        catch, indices = _from_simulator(data, notices)
    else:
        relation = data.length_weight
        weight_at = partial(weight_at_length, relation=relation) if relation else None
        units, usual = data.units, data.usual_growth
        shape = (usual.linf, usual.cv) if usual else None
        measures = Measures(
            units.length, units.numbers, units.biomass, weight_at, data.length_type, shape
        )
        catch, sampled, notices = read_catch(data.catch, files, data.bins, data.years, measures)
    catch_years = catch.years[catch.numbers.any(axis=1)]
    if catch_years.size < FEWEST_YEARS:
        raise SettingError(
            "archive" if data.archive else "catch",
            f"there is catch in {catch_years.size} year(s), but Length-SRA follows cohorts through "
            f"time and needs at least {FEWEST_YEARS}, ideally a generation. Add earlier years, "
            "or use `model: catch-curve`",
        )
    if closed := np.setdiff1d(catch.years, catch_years).tolist():
        notices.append(Notice("change", f"Nothing was caught in {listed(closed)}: a closure."))

    years = range(catch.years[0], catch.years[-1] + 1)
    tables = {
        "catch_at_length": catch.to_table(data.units.numbers, data.units.length),
        "indices": index_table(
            data.indices, indices, files, years, data.units, notices, convert=not data.simulation
        ),
    }
    if growth := data.growth_by_year:
        first_age = data.first_age or 0
        tables["growth_by_year"], read = read_growth(
            files[growth.file], growth, years, first_age, data.units.length
        )
        notices += read
    if len(sampled):
        tables["sample_sizes"] = sampled
    return Dataset(tables, settled(notices))


def _from_archive(
    data: Cleaning, files: Mapping[str, Path], notices: list[Notice]
) -> tuple[CatchAtLength, Indices]:
    assert data.archive
    dat = read_dat(files[data.archive.dat])
    years, edges, numbers = np.array(dat.years), np.array(dat.edges), np.array(dat.catch)
    changes = [
        f"The bin labels are midpoints, so the edges run from {edges[0]:g} to {edges[-1]:g} "
        f"{data.units.length}; the outer bins are open-ended."
    ]
    shift = 0 if data.archive.first_year is None else data.archive.first_year - years[0]
    if shift:
        changes.append(
            f"Years {years[0]}–{years[-1]} became {years[0] + shift}–{years[-1] + shift}."
        )
    if data.archive.fecundity == "maturity":
        changes.append("The file's fecundity at age was read as a maturity ogive, without weight.")
    years += shift
    kept = (years >= (data.years.first or years[0])) & (years <= (data.years.last or years[-1]))
    if not kept.all():
        changes.append(f"Year {spans(years[~kept])} was left out.")
        landed, file = pd.Series(numbers.sum(axis=1), years), files[data.archive.dat].name
        notices += earlier_fishing(landed, data.years.first or years[0], file)
    if data.bins != Bins():
        bins = pd.DataFrame(
            {"lower": edges[:-1], "upper": edges[1:], "amount": numbers.sum(axis=0)}
        )
        bins = bins.assign(open_below=False, open_above=False)
        edges = model_edges([bins], data.bins)
        numbers = numbers @ np.eye(edges.size - 1)[place_in_bins(bins, edges)["bin"]]
        changes.append(f"The {len(bins)} bins were regrouped into {edges.size - 1}.")
    notices += [Notice("change", text) for text in changes]
    index = pd.DataFrame({"year": list(dat.index), "value": list(dat.index.values()), "cv": np.nan})
    index["year"] += shift
    index = index[index["year"].isin(years[kept])].sort_values("year")
    indices = {name: index for name, settings in data.indices.items() if not settings.file}
    return CatchAtLength(years[kept], edges, numbers[kept]), indices


def _from_simulator(data: Cleaning, notices: list[Notice]) -> tuple[CatchAtLength, Indices]:
    assert data.simulation and data.truth
    random = np.random.default_rng(data.simulation.seed)
    observed, truth = simulate(data.truth, data.simulation, fixed_edges(data.bins), random)
    text = (
        f"These are simulated data, from a stock with R₀ = {truth.r0:.4g} {data.units.numbers} and "
        f"a true final depletion of {truth.depletion[-1]:.3g}."
    )
    notices.append(Notice("change", text))
    return observed.catch, {
        name: pd.DataFrame({"year": observed.catch.years, "value": values, "cv": np.nan})
        for name, values in zip(data.truth.indices, observed.index, strict=True)
    }


def facts(settings: Tree, dataset: Dataset) -> Facts:
    table, catch = dataset.tables["catch_at_length"], Observed.of(dataset).catch
    length_unit, widths = table["length_unit"].iloc[0], np.unique(np.diff(catch.edges).round(9))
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
    assumed, indices = Assumptions.model_validate(settings), dataset.tables["indices"]
    lengths = length_at_age(assumed, catch.years[:1], None)[0][0]
    weights = np.interp(catch.midpoints, lengths, life_history(assumed, catch.years[:1]).weight[0])
    enough_catch = catch.years[catch.numbers.any(axis=1)][FEWEST_YEARS - 1]
    peels, largest = (
        most_peels(indices, enough_catch, catch.years[-1]),
        (catch.numbers @ weights).max(),
    )
    return Facts([*lines, *describe_indices(indices)], peels, largest, catch.edges.tolist())
