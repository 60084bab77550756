"""Years of a series that seem to be in another unit, such as kg among tonnes."""

import numpy as np
import pandas as pd

from catchbook.data.tables.user_table import UserTable
from catchbook.wording import spans

_SLIPS = {1e3: "a thousand", 1e6: "a million"}
# No other year may lie in the gap, and put right the years must join up within a factor of four.
_SMALLEST_GAP = 30
_LEEWAY = 4
_FEWEST_YEARS = 3
_TRIFLING = 0.02


def warn_of_unit_slips(table: UserTable, by_year: pd.Series, what: str) -> None:
    """Warn if the years fall into two groups about a thousand or a million times apart."""
    series = by_year[by_year > 0].sort_index()
    if len(series) < _FEWEST_YEARS:
        return
    ordered = np.sort(series.to_numpy())
    gaps = ordered[1:] / ordered[:-1]
    if gaps.max() < _SMALLEST_GAP:
        return
    is_large = series.to_numpy() > ordered[gaps.argmax()]
    if np.median(series.to_numpy()[_beside(~is_large) & is_large]) < _TRIFLING * series.max():
        return  # a young fishery's first tonnes are erratic, and too small to matter
    steps = np.abs(np.diff(np.log(series.to_numpy())))[is_large[1:] != is_large[:-1]]
    for factor, in_words in _SLIPS.items():
        if abs(np.median(steps) - np.log(factor)) < np.log(_LEEWAY):
            are_few = 2 * is_large.sum() <= is_large.size
            years = spans(series.index[is_large == are_few])
            size = f"{in_words} times" if are_few else f"{in_words}th of"
            table.warn(
                f"in {years}, {what} are about {size} those of the other years. Check that every "
                "year is in the same unit"
            )


def _beside(years: np.ndarray) -> np.ndarray:
    """The years just before or after any of these."""
    return np.append(years[1:], False) | np.append(False, years[:-1])
