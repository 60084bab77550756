"""How many fish stand behind a composition."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchbook.data.tables.user_table import UserTable
from catchbook.results.notices import Notice
from catchbook.wording import listed

FEW_FISH = 100
_TRACEABLE = 50


def fish_behind(amounts: np.ndarray, counted: bool) -> np.ndarray:
    """The number of fish behind each row of `amounts` (samples, bins), or NaN if it is not known.

    Whole counts give their total. Otherwise only a tiny sample can be detected: shares that are all
    whole multiples of 1/n come from n fish, however they were scaled.
    """
    totals = amounts.sum(axis=1)
    if counted and np.allclose(amounts, amounts.round()):
        return np.asarray(totals)
    sizes = np.full(totals.size, np.nan)
    shares = amounts / np.where(totals > 0, totals, np.nan)[:, None]
    for size in range(_TRACEABLE - 1, 0, -1):
        sizes[(abs(size * shares - (size * shares).round()) < 2e-3).all(axis=1)] = size
    return sizes


def stated_sizes(
    table: UserTable, column: int, samples: Sequence[np.ndarray], required: np.ndarray | None = None
) -> pd.Series:
    """By sample. `samples` has each row's year, and then its other labels.

    A long table may repeat a sample's size on each of its rows, or give it on only one.
    """
    given = pd.Series(table.numbers([column], gaps=required is None)[:, 0])
    first = given.groupby(list(samples)).transform("first")
    is_faulty = (given < 0) | (first.isna() & (False if required is None else required))
    table.refuse(is_faulty.to_numpy(), [column], "a sample size should be a number, 0 or more")
    differs = given.notna() & (given != first) & (True if required is None else required)
    table.refuse(differs.to_numpy(), [column], "a year should have one sample size")
    return given.groupby(list(samples)).first()


def few_fish_warning(fleet: str, sizes: pd.Series, fewest: int = FEW_FISH) -> list[Notice]:
    if (few := sizes[(sizes > 0) & (sizes < fewest)]).empty:
        return []
    years = listed(f"{year} ({size:,.0f} fish)" for year, size in few.items())
    text = (
        f"Fewer than {fewest} fish were sampled for {fleet} in {years}. They stand for the whole "
        "year, and can decide the result: add fish, or leave such a sample out."
    )
    return [Notice("warning", text)]


def describe_sizes(sizes: pd.Series) -> str:
    """Every year's size, for `check`."""
    return ", ".join(f"{size:,.0f} in {year}" for year, size in sizes.items())
