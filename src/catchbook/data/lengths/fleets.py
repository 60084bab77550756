"""Fleets' length records, raised to their landings and summed into one catch at length."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data import sample_sizes
from catchbook.data.lengths.binning import model_edges, place_in_bins
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.fleet_tables import Fleet, Measures, read_fleet
from catchbook.data.lengths.length_types import require_one_type
from catchbook.data.lengths.raising import numbers_caught, raising_groups
from catchbook.errors import SettingError, each_of
from catchbook.results.notices import Notice
from catchbook.settings import limits
from catchbook.settings.tables import Bins, CatchTable, Years
from catchbook.wording import listed, spans


def read_catch(
    tables: Mapping[str, CatchTable],
    files: Mapping[str, Path],
    bins: Bins,
    span: Years,
    measures: Measures,
) -> tuple[CatchAtLength, pd.DataFrame, list[Notice]]:
    """The catch, the fish measured by fleet and year where that is known, and the notices."""
    fleets = each_of(lambda name: read_fleet(name, tables[name], files, measures), tables)
    require_one_type({fleet.name: fleet.records.length_type for fleet in fleets})
    years = _years(fleets, span)
    rows = [fleet.records.rows[fleet.records.rows["year"].isin(years)] for fleet in fleets]
    edges = model_edges(rows, bins)
    numbers = np.zeros((years.size, edges.size - 1))
    notices = []
    measured = [pd.DataFrame({"fleet": [], "year": [], "fish": []})]
    for fleet, fleet_rows in zip(fleets, rows, strict=True):
        table = fleet.records.table
        placed = place_in_bins(fleet_rows, edges)
        table.note(f"read as fleet {fleet.name}, with layout {fleet.records.layout}")
        if (placed["pooled"] & (placed["amount"] > 0)).any():
            table.note(f"fish outside {edges[0]:g} to {edges[-1]:g} joined the outer bins")
        if fleet.records.layout != "fish" and set(fleet_rows["lower"]) != set(edges[:-1]):
            table.note(
                f"its {fleet_rows['lower'].nunique()} bins became the model's {edges.size - 1}"
            )
        for name, part, landed in raising_groups(fleet, placed):
            numbers += numbers_caught(
                fleet, name, part, landed.reindex(years), edges.size - 1, measures
            )
            sizes = _sample_sizes(fleet, fleet_rows[fleet_rows["fleet"].isin(part["fleet"])])
            notices += sample_sizes.few_fish_warning(name, sizes)
            measured.append(pd.DataFrame({"fleet": name, "year": sizes.index, "fish": sizes}))
        notices += left_out(fleet, years)
        notices += table.notices + (fleet.landings_table.notices if fleet.landings_table else [])
    if len(fleets) > 1:
        notices.append(Notice("change", f"Fleets {listed(tables)} were summed."))
    sampled = pd.concat(measured, ignore_index=True).astype({"fleet": str, "year": int})
    return CatchAtLength(years.to_numpy(), edges, numbers), sampled, notices


def _sample_sizes(fleet: Fleet, rows: pd.DataFrame) -> pd.Series:
    amounts = rows.pivot_table("amount", "year", "lower", "sum", fill_value=0)
    if fleet.records.layout == "fish":
        amounts = amounts.sum(axis=1).to_frame()
    counted = fleet.records.are_counts
    sizes = pd.Series(sample_sizes.fish_behind(amounts.to_numpy(), counted), amounts.index)
    stated = fleet.records.sizes_of(rows).groupby("year").sum().reindex(sizes.index)
    return (sizes.fillna(stated) if counted else stated.fillna(sizes)).dropna()


def left_out(fleet: Fleet, years: pd.Index) -> list[Notice]:
    """Say which years each file loses, and warn if that hides earlier fishing."""
    lengths = fleet.records.rows.groupby("year")["amount"].sum()
    landed = fleet.landings.groupby("year")["weight"].sum()
    for table, series in ((fleet.records.table, lengths), (fleet.landings_table, landed)):
        if table and len(outside := series.index.difference(years)):
            table.note(f"{spans(outside)} were left out, being outside {years[0]} to {years[-1]}")
    if idle := sorted(set(fleet.settings.closed_years) - set(years)):
        fleet.records.table.idle("closed_years", f"no year of the assessment is {spans(idle)}")
    file = fleet.total_table.sheet.path.name
    if (landed[landed.index < years[0]] > 0).any() and fleet.landings_table:
        return earlier_fishing(landed, years[0], fleet.landings_table.sheet.path.name)
    if fleet.settings.values == "numbers":
        return earlier_fishing(lengths, years[0], file)
    return earlier_fishing(lengths, years[0], fleet.records.table.sheet.path.name, "fish sampled")


def earlier_fishing(catch: pd.Series, first: int, file: str, what: str = "catch") -> list[Notice]:
    """A warning if some of a yearly `catch` comes before the first year that is assessed."""
    if (earlier := catch[(catch.index < first) & (catch > 0)]).empty:
        return []
    text = (
        f"The stock was fished before the first year, {first}: years.first drops "
        f"{spans(earlier.index)}, {100 * earlier.sum() / catch.sum():.3g}% of the {what} in "
        f"{file}. The model knows nothing of that fishing, so it may misjudge how depleted the "
        "stock is."
    )
    return [Notice("warning", text)]


def _years(fleets: list[Fleet], span: Years) -> pd.Index:
    seen = pd.concat(
        table["year"] for fleet in fleets for table in (fleet.records.rows, fleet.landings)
    )
    closed = [year for fleet in fleets for year in fleet.settings.closed_years]
    first = seen.min() if span.first is None else span.first
    last = max([seen.max(), *closed]) if span.last is None else span.last
    sampled = any(fleet.records.rows["year"].between(first, last).any() for fleet in fleets)
    if not sampled or last - first >= limits.YEARS:
        cause = f"{first} to {last} should hold some lengths, and at most {limits.YEARS} years"
        raise SettingError("years", cause)
    return pd.Index(np.arange(first, last + 1))
