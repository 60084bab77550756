"""Data from an archive or the simulator, and the tables that any source can add."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.lengths.archive import DatFile, read_dat
from catchbook.data.lengths.binning import fixed_edges, model_edges, place_in_bins
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.fleet_tables import Measures
from catchbook.data.lengths.fleets import earlier_fishing
from catchbook.data.yearly_tables import read_growth
from catchbook.model_parts.lengths.settings import Cleaning
from catchbook.model_parts.lengths.simulator import simulate
from catchbook.population.growth import weight_at_length
from catchbook.results.notices import Notice
from catchbook.settings.tables import Bins
from catchbook.wording import spans

Indices = dict[str, pd.DataFrame]


def from_archive(
    data: Cleaning, files: Mapping[str, Path], notices: list[Notice]
) -> tuple[CatchAtLength, Indices]:
    """The catch and index of a .dat file, in the years and bins of the settings."""
    assert data.archive
    path = files[data.archive.dat]
    dat = read_dat(path)
    first_year = data.archive.first_year
    shift = 0 if first_year is None else first_year - dat.years[0]
    catch = CatchAtLength(np.array(dat.years) + shift, np.array(dat.edges), np.array(dat.catch))
    changes = list(_how_it_was_read(data, dat, shift))

    years = catch.years
    first_kept = data.years.first or years[0]
    is_kept = (years >= first_kept) & (years <= (data.years.last or years[-1]))
    if not is_kept.all():
        changes.append(f"Year {spans(years[~is_kept])} was left out.")
        landed = pd.Series(catch.numbers.sum(axis=1), years)
        notices += earlier_fishing(landed, first_kept, path.name)
    if data.bins != Bins():
        catch = _regrouped(catch, data.bins)
        changes.append(f"The {len(dat.edges) - 1} bins were regrouped into {catch.edges.size - 1}.")
    notices += [Notice("change", text) for text in changes]

    index = pd.DataFrame({"year": list(dat.index), "value": list(dat.index.values()), "cv": np.nan})
    index["year"] += shift
    index = index[index["year"].isin(years[is_kept])].sort_values("year")
    indices = {name: index for name, settings in data.indices.items() if not settings.file}
    return CatchAtLength(years[is_kept], catch.edges, catch.numbers[is_kept]), indices


def _how_it_was_read(data: Cleaning, dat: DatFile, shift: int) -> Iterator[str]:
    yield (
        f"The bin labels are midpoints, so the edges run from {dat.edges[0]:g} to "
        f"{dat.edges[-1]:g} {data.units.length}; the outer bins are open-ended."
    )
    if shift:
        first = dat.years[0]
        last = dat.years[-1]
        yield f"Years {first}–{last} became {first + shift}–{last + shift}."
    if data.archive and data.archive.fecundity == "maturity":
        yield "The file's fecundity at age was read as a maturity ogive, without weight."


def _regrouped(catch: CatchAtLength, settings: Bins) -> CatchAtLength:
    bins = pd.DataFrame(
        {
            "lower": catch.edges[:-1],
            "upper": catch.edges[1:],
            "amount": catch.numbers.sum(axis=0),
            "open_below": False,
            "open_above": False,
        }
    )
    edges = model_edges([bins], settings)
    old_to_new = np.eye(edges.size - 1)[place_in_bins(bins, edges)["bin"]]
    return CatchAtLength(catch.years, edges, catch.numbers @ old_to_new)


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
        tables["growth_by_year"], reading_notices = read_growth(
            files[growth.file], growth, years, data.first_age or 0, data.units.length
        )
        notices += reading_notices
    return tables
