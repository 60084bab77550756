"""The catch curve's data: each gear's lengths and landings, pooled within periods."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.data.lengths.binning import model_edges, place_in_bins
from catchbook.data.lengths.fleet_tables import read_sample_and_landings
from catchbook.data.lengths.length_types import require_one_type
from catchbook.data.lengths.records import LengthRecords
from catchbook.data.tables.user_table import NO_YEAR, UserTable
from catchbook.errors import SettingError, each_of
from catchbook.protocol import Facts
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice, settled
from catchbook.settings.overrides import Tree
from catchbook.settings.section import validating_settings
from catchbook.units import conversion
from catchbook.wording import listed, spans

from ..settings.stock import Cleaning, GearData
from .checks import check
from .samples import Samples

__all__ = ["check", "clean", "facts"]

MOST_BINS = 200
ONE_PERIOD = "all"
_UNEQUAL_YEARS = (
    "The gears' landings cover different years. A year that one lacks counts as no catch."
)


class _GearTables(NamedTuple):
    lengths: LengthRecords
    landings: pd.DataFrame | None
    landings_table: UserTable | None


@validating_settings
def clean(settings: Cleaning, files: Mapping[str, Path]) -> Dataset:
    periods = list(settings.periods) or [ONE_PERIOD]
    gears = list(settings.gears)
    gear_tables = each_of(lambda name: _read(name, settings, files), gears)
    lengths = [tables.lengths for tables in gear_tables]
    require_one_type({name: lengths[n].length_type for n, name in enumerate(gears)})
    rows = [_in_periods(records.rows, records.table, settings) for records in lengths]
    edges = model_edges(rows, settings.bins)
    if edges.size > MOST_BINS + 1:
        raise SettingError("bins", f"the catch curve takes at most {MOST_BINS} bins; set `width`")

    frequencies = np.zeros((len(periods), len(gears), edges.size - 1))
    landed = np.zeros((len(periods), len(gears)))
    notices: list[Notice] = []
    landing_years: set[frozenset[int]] = set()
    open_below = False
    for n, (name, gear) in enumerate(settings.gears.items()):
        placed = place_in_bins(rows[n], edges)
        frequencies[:, n] = _frequencies(name, lengths[n], placed, edges, len(periods))
        open_below |= _has_fish_below_first_bin(placed)
        notices += lengths[n].table.notices
        landed[:, n] = _landed(gear, settings, gear_tables[n], notices, landing_years)
        for period in np.array(periods)[(landed[:, n] != 0) & ~frequencies[:, n].any(axis=1)]:
            cause = f"it has landings but no lengths in {period}; join that period to another"
            raise SettingError(("gears", name), cause)
    if not (landed != 0).any(axis=1).all():
        raise SettingError("gears", "in each period some gear should have landings")
    if len(landing_years) > 1:
        notices.append(Notice("warning", _UNEQUAL_YEARS))
    samples = Samples(periods, gears, edges, frequencies, landed, open_below)
    return Dataset(samples.to_tables(settings.units.length), settled(notices))


def _read(name: str, data: Cleaning, files: Mapping[str, Path]) -> _GearTables:
    gear = data.gears[name]
    tables = read_sample_and_landings(
        name, files, gear, gear.landings, data.units.length, data.length_type, needs_years=False
    )
    return _GearTables(*tables)


def _frequencies(
    gear: str, records: LengthRecords, placed: pd.DataFrame, edges: np.ndarray, periods: int
) -> np.ndarray:
    """One gear's length frequencies (periods, bins)."""
    frequencies = np.zeros((periods, edges.size - 1))
    np.add.at(frequencies, (placed["period"], placed["bin"]), placed["amount"].to_numpy())
    if (placed["pooled"] & (placed["amount"] > 0)).any():
        records.table.note(f"fish outside {edges[0]:g} to {edges[-1]:g} joined the outer bins")
    if not frequencies.any():
        raise records.table.heading_error(f"gear {gear} has no fish in its sample")
    if len(records.stated_sizes):
        records.table.warn("this model takes its sample size from fit.sample_size, not here")
    return frequencies


def _has_fish_below_first_bin(placed: pd.DataFrame) -> bool:
    is_below = placed["open_below"] | (placed["pooled"] & (placed["bin"] == 0))
    return bool(placed.loc[is_below, "amount"].any())


def _in_periods(rows: pd.DataFrame, table: UserTable, data: Cleaning) -> pd.DataFrame:
    """The rows that fall in a period, with its position."""
    years = rows["year"]
    if (years == NO_YEAR).all() and len(data.periods) > 1:
        raise table.heading_error("`periods` needs a year column, and there is none")
    if not data.periods or (years == NO_YEAR).all():
        if years.nunique() > 1:
            table.note(f"{years.min()} to {years.max()} were pooled as one steady state")
        return rows.assign(period=0)
    period = np.select(
        [years.between(*span) for span in data.periods.values()], range(len(data.periods)), -1
    )
    if (period < 0).all():
        raise table.heading_error("none of its years is in `periods`")
    if (period < 0).any():
        table.note(f"year {spans(years[period < 0])} is in no period and was left out")
    return rows.assign(period=period)[period >= 0]


def _landed(
    gear: GearData,
    data: Cleaning,
    tables: _GearTables,
    notices: list[Notice],
    years: set[frozenset[int]],
) -> np.ndarray:
    """Tonnes by period. The years that a table covers are added to `years`."""
    rows = tables.landings
    table = tables.landings_table
    if isinstance(gear.landed, dict):
        return np.array([gear.landed[period] for period in data.periods])
    if gear.landings is None or rows is None or table is None:
        return np.array(np.nan if gear.landed is None else gear.landed)
    if rows["fleet"].nunique() != 1 and len(data.gears) > 1:
        cause = "it should hold one gear's landings; choose it with `where`, or set `sum_over`"
        raise table.heading_error(cause)
    rows = _in_periods(rows, table, data)
    notices += [
        notice
        for notice in table.notices
        if not gear.landings.where or "only the" not in notice.text
    ]
    if absent := [name for n, name in enumerate(data.periods) if n not in set(rows["period"])]:
        raise table.heading_error(f"there are no landings in {listed(absent)}; if none, enter 0")
    years.add(frozenset(rows["year"]))
    totals = np.bincount(rows["period"], rows["weight"], max(len(data.periods), 1))
    return totals * conversion(gear.landings.unit, "t")


def facts(settings: Tree, dataset: Dataset) -> Facts:
    samples = Samples.of(dataset)
    unit = dataset.tables["length_frequencies"]["length_unit"].iloc[0]
    lines = [
        f"Periods: {listed(samples.periods)}",
        f"Bins: {samples.midpoints.size}, from {samples.edges[0]:g} to "
        f"{samples.edges[-1]:g} {unit}",
    ]
    for name, fish, landed in zip(
        samples.gears, samples.frequencies.sum(axis=(0, 2)), samples.landed.sum(axis=0), strict=True
    ):
        if landed > 0:
            role = f"{landed:,.10g} t landed"
        elif landed == 0:
            role = "a survey"
        else:
            role = "the only gear"
        lines.append(f"Gear {name}: frequencies summing to {fish:,.10g}; {role}")
    for period, sizes in zip(samples.periods, samples.frequencies.sum(axis=2), strict=True):
        if len(samples.periods) > 1:
            gears = zip(samples.gears, sizes, strict=True)
            lines.append(f"Fish in {period}: {', '.join(f'{n:,.10g} for {g}' for g, n in gears)}")
    return Facts(lines)
