"""Data from an archive or the simulator, and the tables that any source can add."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.binning import fixed_edges, model_edges, place_in_bins
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.fleet_tables import Measures
from catchbook.data.lengths.fleets import earlier_fishing
from catchbook.data.yearly_tables import read_growth
from catchbook.population.growth import weight_at_length
from catchbook.population.lengths.archive import read_dat
from catchbook.population.lengths.settings import Cleaning
from catchbook.population.lengths.simulator import simulate
from catchbook.results.notices import Notice
from catchbook.settings.tables import Bins
from catchbook.wording import spans

Indices = dict[str, pd.DataFrame]


def from_archive(
    data: Cleaning, files: Mapping[str, Path], notices: list[Notice]
) -> tuple[CatchAtLength, Indices]:
    assert data.archive
    dat = read_dat(files[data.archive.dat])
    years = np.array(dat.years)
    edges = np.array(dat.edges)
    numbers = np.array(dat.catch)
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
        landed = pd.Series(numbers.sum(axis=1), years)
        file = files[data.archive.dat].name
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


def from_simulator(data: Cleaning, notices: list[Notice]) -> tuple[CatchAtLength, Indices]:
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


def measures_of(data: Cleaning) -> Measures:
    relation = data.length_weight
    units = data.units
    usual = data.usual_growth
    weight_at = partial(weight_at_length, relation=relation) if relation else None
    shape = (usual.linf, usual.cv) if usual else None
    return Measures(units.length, units.numbers, units.biomass, weight_at, data.length_type, shape)


def optional_tables(
    data: Cleaning, files: Mapping[str, Path], years: range, notices: list[Notice]
) -> dict[str, pd.DataFrame]:
    tables = {}
    if growth := data.growth_by_year:
        tables["growth_by_year"], read = read_growth(
            files[growth.file], growth, years, data.first_age or 0, data.units.length
        )
        notices += read
    return tables
