"""The sex of each row of a table of lengths, and fish that were too small to sex."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from catchbook.data.files.cells import is_missing
from catchbook.data.tables import headings
from catchbook.data.tables.meanings import sex_named
from catchbook.data.tables.user_table import UserTable
from catchbook.data.tables.vocabulary import UNSEXED
from catchbook.wording import listed, spans

# Unsexed fish are taken to be the small ones if most lie below nearly all of the sexed.
_MOST = 0.5
_SMALLEST_SEXED = 0.05
# The largest gap between the two cumulative distributions that still passes as chance.
_UNLIKE = 0.5
_FEWEST_FISH = 30


def read_sexes(table: UserTable, column: int, codes: Mapping[str, str]) -> np.ndarray:
    """Each row's sex. Numbers need `codes`: 1 is male in some programs and female in others."""
    cells, positions = table.distinct(column)
    stated = {headings.plain(code): sex for code, sex in codes.items()}
    texts = [headings.plain(cell) for cell in cells]
    sexes = [
        stated.get(text) or (UNSEXED if is_missing(cell) else sex_named(headings.simplified(cell)))
        for cell, text in zip(cells, texts, strict=True)
    ]
    unknown = [text for text, sex in zip(texts, sexes, strict=True) if sex is None]
    if {"f", "h"} <= set(texts) and "h" not in stated:
        unknown.append("h")  # beside F it is no hembra, and may be a hermaphrodite
    if unknown:
        raise table.heading_error(
            f"column {table.heading(column)} holds {listed(sorted(unknown))}; it should hold F, M "
            f"or U. Say what these mean in `sex_codes`, as in {{{min(unknown)}: male}}"
        )
    return np.array(sexes, object)[positions]


def with_unsexed_settled(table: UserTable, amounts: pd.DataFrame, rule: str | None) -> pd.DataFrame:
    """`amounts` has a row for each sex and year, and a column for each bin.

    A sex's sample is fitted as all of its fish, which holds only if sexing did not go by size.
    """
    sexes = amounts.index.get_level_values("sex")
    years = amounts.index.get_level_values("year")
    is_unsexed = sexes == UNSEXED
    is_mixed = years.isin(years[is_unsexed]) & years.isin(years[~is_unsexed])
    if rule == "apart" or not is_mixed.any():
        return amounts
    unsexed = amounts[is_mixed & is_unsexed].sum()
    sexed = amounts[is_mixed & ~is_unsexed].sum()
    if rule is None and not _went_by_size(table, unsexed, sexed):
        return amounts
    table.note(
        f"the sexes were pooled in {spans(years[is_mixed])}, since size decided which fish were "
        "sexed, and so neither sex's fish are a sample of all its lengths"
    )
    pooled = pd.concat({UNSEXED: amounts[is_mixed].groupby("year").sum()}, names=["sex"])
    return pd.concat([amounts[~is_mixed], pooled]).sort_index()


def _went_by_size(table: UserTable, unsexed: pd.Series, sexed: pd.Series) -> bool:
    """Both are numbers by bin. Where it is in doubt, the user is warned."""
    if min(unsexed.sum(), sexed.sum()) < _FEWEST_FISH:
        return False
    unsexed_below = unsexed.cumsum() / unsexed.sum()
    sexed_below = sexed.cumsum() / sexed.sum()
    if (unsexed_below[sexed_below <= _SMALLEST_SEXED] > _MOST).any():
        return True
    if (unsexed_below - sexed_below).abs().max() > _UNLIKE:
        table.warn(
            "its unsexed fish differ much in size from the sexed, but were fitted as a sample of "
            "their own. If size decided which fish were sexed, give the setting unsexed as pooled, "
            "and otherwise as apart"
        )
    return False
