"""Length tables as samples: one for each gear, sex and year, in the model's bins."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.data.lengths.binning import model_edges, place_in_bins
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.records import LengthRecords
from catchbook.data.lengths.sexes import with_unsexed_settled
from catchbook.data.tables.vocabulary import FEMALE, MALE, UNSEXED
from catchbook.results.notices import Notice
from catchbook.settings.tables import Bins
from catchbook.wording import spans

__all__ = ["FEMALE", "MALE", "UNSEXED", "Sampled", "sample_table", "whole_catch_samples"]

UNKNOWN_SIZE = 1000.0
"""The most fish that a composition of unstated size can be worth."""
_MOST_BINS = 64


@dataclass(frozen=True)
class Sampled:
    """One gear's rows of a table of lengths."""

    records: LengthRecords
    rows: pd.DataFrame
    unsexed: str | None
    """How its unsexed fish are fitted, if the settings say."""


def sample_table(
    gears: Mapping[str, Sampled], years: Mapping[str, range], bins: Bins, notices: list[Notice]
) -> pd.DataFrame:
    """Columns gear, sex, year, lower, upper and fish. A sample's fish add up to its size."""
    kept = {}
    for name, gear in gears.items():
        inside = gear.rows["year"].isin(years[name])
        kept[name] = gear.rows[inside]
        if not kept[name]["amount"].any():
            cause = f"there are no fish for {name} in {years[name][0]} to {years[name][-1]}"
            raise gear.records.table.heading_error(cause)
        if not inside.all():
            outside = spans(gear.rows.loc[~inside, "year"])
            gear.records.table.note(f"{outside} were left out, being outside the catch years")
    edges = model_edges(list(kept.values()), bins)
    merged = math.ceil((edges.size - 1) / _MOST_BINS)
    if bins == Bins() and merged > 1:
        notices.append(Notice("change", f"The {edges.size - 1} bins were joined in {merged}s."))
        edges = np.append(edges[:-1:merged], edges[-1])
    return pd.concat(_binned(name, gears[name], rows, edges) for name, rows in kept.items())


def _binned(name: str, gear: Sampled, rows: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    placed = place_in_bins(rows, edges)
    if (placed["pooled"] & (placed["amount"] > 0)).any():
        gear.records.table.note(f"fish outside {edges[0]:g} to {edges[-1]:g} joined the outer bins")
    amounts = placed.pivot_table("amount", ["sex", "year"], "bin", "sum", fill_value=0)
    amounts = amounts.reindex(columns=range(edges.size - 1), fill_value=0)
    amounts = amounts[amounts.sum(axis=1) > 0]
    fish = _as_fish(amounts, gear.records.sizes_of(rows), gear.records.are_counts)
    return _long(name, with_unsexed_settled(gear.records.table, fish, gear.unsexed), edges)


def _as_fish(amounts: pd.DataFrame, stated: pd.Series, are_counts: bool) -> pd.DataFrame:
    """Scaled so that each year's add up to its sample size."""
    by_sex = amounts.sum(axis=1)
    if _sums_to_a_whole(by_sex) and (stated.reindex(by_sex.index) > 0).all():
        return amounts.mul(stated.reindex(by_sex.index) / by_sex, axis=0)  # each sex its own
    totals = by_sex.groupby("year").sum()
    sizes = stated.groupby("year").sum().reindex(totals.index).where(lambda size: size > 0)
    sizes = sizes.fillna(totals if are_counts else UNKNOWN_SIZE)
    return amounts.mul(sizes / totals, axis=0, level="year")


def _sums_to_a_whole(totals: pd.Series) -> bool:
    return any(np.allclose(totals, whole, rtol=0.03) for whole in (1, 100))


def whole_catch_samples(name: str, catch: CatchAtLength) -> pd.DataFrame:
    fished = catch.numbers.any(axis=1)
    numbers = catch.numbers[fished]
    labels = pd.MultiIndex.from_product([[UNSEXED], catch.years[fished]], names=["sex", "year"])
    fish = UNKNOWN_SIZE * numbers / numbers.sum(axis=1, keepdims=True)
    return _long(name, pd.DataFrame(fish, labels), catch.edges)


def _long(name: str, fish: pd.DataFrame, edges: Sequence[float] | np.ndarray) -> pd.DataFrame:
    samples, bins = fish.shape
    return pd.DataFrame(
        {
            "gear": name,
            **{key: fish.index.get_level_values(key).repeat(bins) for key in ("sex", "year")},
            "lower": np.tile(edges[:-1], samples),
            "upper": np.tile(edges[1:], samples),
            "fish": fish.to_numpy(float).ravel(),
        }
    )
