"""Aged fish as samples: one for each gear, sex and year, and perhaps for each bin of length."""

import numpy as np
import pandas as pd

from catchbook.data.aged_fish import AgeRecords
from catchbook.data.lengths.sexes import with_unsexed_settled
from catchbook.data.tables.user_table import UserTable
from catchbook.settings.population.life_history import Ages
from catchbook.settings.tables import AgeSampleTable
from catchbook.wording import listed, spans

from .observed import ALL_LENGTHS
from .samples import UNKNOWN_SIZE

_SLACK = 1e-7
_ENOUGH_LENGTHS = 5  # distinct ones, to tell how coarsely they were recorded


def age_sample_table(
    name: str,
    records: AgeRecords,
    settings: AgeSampleTable,
    years: range,
    ages: Ages,
    edges: np.ndarray | None,
) -> pd.DataFrame:
    """Columns gear, sex, year, length_bin, read_age and fish. The oldest age is a plus group.

    `edges` are those of the length bins, if the gear has a sample of lengths.
    """
    table = records.table
    rows = _within(table, records.rows, name, years, ages)
    read_ages = range(ages.first, rows["age"].max() + 1)
    if len(read_ages) < 2:
        raise table.heading_error(
            f"every fish is of age {ages.first}, which says nothing of others"
        )
    if _is_conditional(table, rows, settings, has_length_samples=edges is not None):
        assert edges is not None
        rows = _in_length_bins(table, rows, edges)
    else:
        rows = rows.assign(length_bin=ALL_LENGTHS)
    amounts = rows.pivot_table("amount", ["sex", "year", "length_bin"], "age", "sum", fill_value=0)
    amounts = amounts.reindex(columns=read_ages, fill_value=0)
    fish = _as_fish(table, amounts[amounts.sum(axis=1) > 0], records.sizes)
    if (rows["length_bin"] == ALL_LENGTHS).all():
        settled = with_unsexed_settled(table, fish.droplevel("length_bin"), settings.unsexed)
        fish = settled.assign(length_bin=ALL_LENGTHS).set_index("length_bin", append=True)
    cells = fish.rename_axis(columns="read_age").stack().rename("fish").reset_index()
    return cells.assign(gear=name)[["gear", *cells.columns]].astype(
        {"read_age": int, "fish": float}
    )


def _within(
    table: UserTable, rows: pd.DataFrame, name: str, years: range, ages: Ages
) -> pd.DataFrame:
    inside = rows["year"].isin(years)
    if not rows.loc[inside, "amount"].any():
        raise table.heading_error(f"no fish of {name} were aged in {years[0]} to {years[-1]}")
    if not inside.all():
        table.note(
            f"{spans(rows.loc[~inside, 'year'])} were left out, being outside the catch years"
        )
    rows = rows[inside]
    seen = rows.loc[rows["amount"] > 0, "age"]
    if young := sorted(set(seen[seen < ages.first])):
        cause = f"there are fish of age {listed(young)}, below the model's first age, {ages.first}"
        raise table.heading_error(f"{cause}; lower `ages.first`, or leave them out")
    if seen.max() > ages.last:
        table.note(f"ages above {ages.last} were added to that plus group")
    return rows[rows["age"] >= ages.first].assign(age=rows["age"].clip(upper=ages.last))


def _is_conditional(
    table: UserTable, rows: pd.DataFrame, settings: AgeSampleTable, has_length_samples: bool
) -> bool:
    has_lengths = "lower" in rows
    if settings.conditional and not (has_lengths and has_length_samples):
        raise table.heading_error(
            "ages that are `conditional` need a column of lengths, and the gear's table of lengths"
        )
    if settings.conditional is None and has_lengths and not has_length_samples:
        table.warn(
            "the gear has no table of lengths, so its aged fish were taken as a random sample. "
            "That is wrong if they were picked by length: give the gear's lengths too, or "
            "confirm it with the setting conditional as false"
        )
    return has_lengths and has_length_samples and settings.conditional is not False


def _in_length_bins(table: UserTable, rows: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    if (unmeasured := rows.loc[rows["lower"].isna(), "amount"].sum()) > 0:
        table.note(f"{unmeasured:,.0f} aged fish without a length were left out")
    rows = rows[rows["lower"].notna() & (rows["amount"] > 0)]
    if rows.empty:
        raise table.heading_error("no aged fish has a length")
    inner = edges[1:-1]
    first = np.searchsorted(inner, rows["lower"] + _SLACK)
    last = np.searchsorted(inner, np.maximum(rows["upper"] - _SLACK, rows["lower"] + _SLACK))
    steps = np.diff(np.unique(rows["lower"]))
    is_coarse = steps.size >= _ENOUGH_LENGTHS and steps.min() > np.median(np.diff(edges)) + _SLACK
    if is_coarse or (first != last).any():
        raise table.heading_error(
            "its bins of length do not each lie within one of the model's; set `bins` to edges "
            "that both tables share"
        )
    if not edges[0] / 2 < np.median(rows["lower"]) < 2 * edges[-1]:
        typical = f"a typical aged fish is {np.median(rows['lower']):g}"
        cause = f"{typical}, but the lengths run from {edges[0]:g} to {edges[-1]:g}"
        raise table.heading_error(f"{cause}; check `length_unit`")
    return rows.assign(length_bin=first + 1)


def _as_fish(table: UserTable, amounts: pd.DataFrame, stated: pd.Series) -> pd.DataFrame:
    """Scaled so that each year's add up to its sample size."""
    by_sample = amounts.sum(axis=1)
    are_shares = any(np.allclose(by_sample, whole, rtol=0.03) for whole in (1, 100))
    are_counts = np.allclose(amounts, amounts.round())
    is_conditional = amounts.index.get_level_values("length_bin").max() > ALL_LENGTHS
    if is_conditional and are_shares and not are_counts:
        raise table.heading_error("these are shares at each length; give the numbers of fish aged")
    totals = by_sample.groupby("year").sum()
    sizes = stated.reindex(totals.index).where(lambda size: size > 0)
    if not are_counts and sizes.isna().any():
        table.warn(
            "it holds no counts, so how many fish were aged is not known. Add a column of sample "
            "sizes, or count the fish"
        )
    sizes = sizes.fillna(totals if are_counts else UNKNOWN_SIZE)
    return amounts.mul(sizes / totals, axis=0, level="year")
