"""Length tables as samples: one for each gear, sex and year, in the model's bins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from catchbook.data.lengths.binning import model_edges, place_in_bins
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.lengths.records import LengthRecords
from catchbook.results.notices import Notice
from catchbook.settings.tables import Bins
from catchbook.wording import listed, spans

from ..settings.fleets import Fleet, Samples

UNSEXED, FEMALE, MALE = "unsexed", "female", "male"
UNKNOWN_SIZE = 1000.0
"""The most fish that a composition of unstated size can be worth."""
_MOST_BINS = 64
_SEXES = {
    **dict.fromkeys(("f", "fem", "female", "females"), FEMALE),
    **dict.fromkeys(("m", "male", "males"), MALE),
    **dict.fromkeys(("", "u", "i", "na", "unsexed", "unknown", "indeterminate"), UNSEXED),
}
Table = TypeVar("Table", Fleet, Samples)


@dataclass(frozen=True)
class Sampled:
    """One gear's rows of a table of lengths."""

    records: LengthRecords
    rows: pd.DataFrame
    counted: bool
    """Whether the amounts add up to the sample's size."""


def grouped_by_sex(settings: Table) -> Table:
    """The reader keeps one column apart, as the fleet. Here that column is the sex."""
    if not settings.sex_column:
        return settings
    return settings.model_copy(
        update={"columns": settings.columns | {"fleet": settings.sex_column}}
    )


def with_sexes(records: LengthRecords, settings: Fleet | Samples) -> LengthRecords:
    rows = records.rows
    if not settings.sex_column:
        return replace(records, rows=rows.assign(sex=UNSEXED))
    if unknown := sorted(set(rows["fleet"]) - set(_SEXES)):
        cause = f"column {settings.sex_column} holds {listed(unknown)}; it should hold F, M or U"
        raise records.table.heading_error(cause)
    return replace(records, rows=rows.assign(sex=rows["fleet"].map(_SEXES), fleet=""))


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
    if bins == Bins() and (merged := -(-(edges.size - 1) // _MOST_BINS)) > 1:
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
    totals = amounts.sum(axis=1).groupby("year").sum()
    sizes = gear.records.sample_sizes.reindex(totals.index).where(lambda size: size > 0)
    sizes = sizes.fillna(totals if gear.counted else UNKNOWN_SIZE)
    return _long(name, amounts.mul(sizes / totals, axis=0, level="year"), edges)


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
