"""The catch curve's data: each gear's lengths and landings, pooled within periods."""

from collections.abc import Mapping
from pathlib import Path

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
from catchbook.units import conversion
from catchbook.wording import listed, spans

from ..settings.stock import Cleaning, GearData
from .checks import check
from .samples import Samples

__all__ = ["check", "clean", "facts"]

MOST_BINS = 200
ONE_PERIOD = "all"


def clean(settings: Tree, files: Mapping[str, Path]) -> Dataset:
    data = Cleaning.model_validate(settings)
    periods = list(data.periods) or [ONE_PERIOD]
    read = each_of(lambda name: _read(name, data, files), data.gears)
    records = [reading[0] for reading in read]
    require_one_type(
        {n: gear_records.length_type for n, gear_records in zip(data.gears, records, strict=True)}
    )
    rows = [_in_periods(gear_records.rows, gear_records.table, data) for gear_records in records]
    edges = model_edges(rows, data.bins)
    if edges.size > MOST_BINS + 1:
        raise SettingError("bins", f"the catch curve takes at most {MOST_BINS} bins; set `width`")
    frequencies = np.zeros((len(periods), len(rows), edges.size - 1))
    landed = np.zeros(frequencies.shape[:2])
    notices = []
    landing_years: set[frozenset[int]] = set()
    open_below = False
    for n, (name, gear) in enumerate(data.gears.items()):
        placed = place_in_bins(rows[n], edges)
        np.add.at(frequencies[:, n], (placed["period"], placed["bin"]), placed["amount"].to_numpy())
        if (placed["pooled"] & (placed["amount"] > 0)).any():
            records[n].table.note(
                f"fish outside {edges[0]:g} to {edges[-1]:g} joined the outer bins"
            )
        small = placed["open_below"] | (placed["pooled"] & (placed["bin"] == 0))
        open_below |= bool(placed.loc[small, "amount"].any())
        if not frequencies[:, n].any():
            raise records[n].table.heading_error(f"gear {name} has no fish in its sample")
        if len(records[n].stated_sizes):
            records[n].table.warn("this model takes its sample size from fit.sample_size, not here")
        notices += records[n].table.notices
        landed[:, n] = _landed(gear, data, *read[n][1:], notices, landing_years)
        for period in np.array(periods)[(landed[:, n] != 0) & ~frequencies[:, n].any(axis=1)]:
            cause = f"it has landings but no lengths in {period}; join that period to another"
            raise SettingError(("gears", name), cause)
    if not (landed != 0).any(axis=1).all():
        raise SettingError("gears", "in each period some gear should have landings")
    if len(landing_years) > 1:
        text = (
            "The gears' landings cover different years. A year that one lacks counts as no catch."
        )
        notices.append(Notice("warning", text))
    samples = Samples(periods, list(data.gears), edges, frequencies, landed, open_below)
    return Dataset(samples.to_tables(data.units.length), settled(notices))


def _read(
    name: str, data: Cleaning, files: Mapping[str, Path]
) -> tuple[LengthRecords, pd.DataFrame | None, UserTable | None]:
    gear = data.gears[name]
    return read_sample_and_landings(
        name, files, gear, gear.landings, data.units.length, data.length_type, needs_years=False
    )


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
    rows: pd.DataFrame | None,
    table: UserTable | None,
    notices: list[Notice],
    years: set[frozenset[int]],
) -> np.ndarray:
    """Tonnes by period. The years that a table covers are added to `years`."""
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
        role = (
            f"{landed:,.10g} t landed"
            if landed > 0
            else "a survey"
            if landed == 0
            else "the only gear"
        )
        lines.append(f"Gear {name}: frequencies summing to {fish:,.10g}; {role}")
    for period, sizes in zip(samples.periods, samples.frequencies.sum(axis=2), strict=True):
        if len(samples.periods) > 1:
            gears = zip(samples.gears, sizes, strict=True)
            lines.append(f"Fish in {period}: {', '.join(f'{n:,.10g} for {g}' for g, n in gears)}")
    return Facts(lines)
