"""How many fish stand behind a composition."""

import numpy as np
import pandas as pd

from catchbook.results.notices import Notice
from catchbook.wording import listed

FEW_FISH = 100
_TRACEABLE = 50


def fish_behind(amounts: np.ndarray, counted: bool) -> np.ndarray:
    """For each row: its total if it is a count, or else NaN unless it betrays a tiny sample.

    Shares that are all whole multiples of 1/n come from n fish, however they were scaled.
    """
    totals = amounts.sum(axis=1)
    if counted and np.allclose(amounts, amounts.round()):
        return np.asarray(totals)
    sizes = np.full(totals.size, np.nan)
    shares = amounts / np.where(totals > 0, totals, np.nan)[:, None]
    for size in range(_TRACEABLE - 1, 0, -1):
        sizes[(abs(size * shares - (size * shares).round()) < 2e-3).all(axis=1)] = size
    return sizes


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
