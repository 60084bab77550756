"""A fleet's discards by year: given as amounts or as rates, and perhaps not in every year."""

from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.tables.roles import Wanted
from catchbook.data.tables.stated_units import measure_of_unit
from catchbook.data.tables.user_table import IGNORED, UserTable
from catchbook.data.yearly_tables import read_removals
from catchbook.settings.tables import DiscardTable
from catchbook.wording import spans

_SAY_WHAT_RATE = (
    "A rate could be a share of the catch or of the landings: set `rate_of: catch` or "
    "`rate_of: landings`"
)
# Amounts below 1 that are under this share of the landings are probably rates.
_TINY_SHARE = 0.005


def read_discards(
    path: Path, settings: DiscardTable, fleet: str, landed: pd.Series
) -> tuple[pd.Series, UserTable]:
    """All that was discarded, dead or not: in `settings.unit`, or from rates in that of `landed`.

    `landed` has the fleet's landings in each year of the assessment.
    """
    observed, table = read_observed_discards(path, settings, fleet, landed)
    return _with_unobserved_years(table, observed, settings, fleet, landed), table


def read_observed_discards(
    path: Path, settings: DiscardTable, fleet: str, landed: pd.Series
) -> tuple[pd.Series, UserTable]:
    """As `read_discards`, for only the years that the table has."""
    table = UserTable(path, settings, "year, discards", fleet)
    unit = None if settings.rate_of else settings.unit
    records = read_removals(table, _wanted(settings), unit, "discards")
    observed = records.groupby("year")["amount"].sum()
    if settings.rate_of:
        if (repeated := records["year"][records["year"].duplicated()]).size:
            cause = f"{spans(repeated)} has several rates, which cannot be added up"
            raise table.heading_error(f"{cause}; choose one with `where`")
        observed = _from_rates(table, observed, settings.rate_of, landed)
    else:
        _warn_of_doubtful_amounts(table, observed, landed)
    return observed, table


def _wanted(settings: DiscardTable) -> Wanted:
    if settings.rate_of:
        measure = "share"
        demand = "`rate_of` asks for a rate"
    else:
        measure = measure_of_unit(str(settings.unit))
        demand = f"`discards.unit` says {settings.unit}"
    return Wanted(
        name="the rate of discarding" if settings.rate_of else "the discards",
        vocabulary="discards",
        subjects=("discards", "catch"),
        measures=(measure,),
        demand=demand,
        adds_up=not settings.rate_of,
        remedy_for_a_share=_SAY_WHAT_RATE,
    )


def _from_rates(table: UserTable, rates: pd.Series, rate_of: str, landed: pd.Series) -> pd.Series:
    if rate_of == "catch" and rates.max() >= 1:
        cause = (
            f"a share of the catch should be below 1 (found {rates.max():g} in {rates.idxmax()})"
        )
        raise table.heading_error(f"{cause}; if these are percentages, put % in the heading")
    if rates.median() > 1:
        table.warn(
            f"the discards are typically {rates.median():.3g} times the landings. If these are "
            "percentages, put % in the heading"
        )
    per_landed = rates / (1 - rates) if rate_of == "catch" else rates
    table.note(f"rates of the {rate_of} were turned into amounts by the landings")
    return (per_landed * landed).dropna()


def _warn_of_doubtful_amounts(table: UserTable, amounts: pd.Series, landed: pd.Series) -> None:
    if 0 < amounts.max() < 1 and amounts.mean() < _TINY_SHARE * landed.mean():
        table.warn(
            "every amount is below 1, and tiny beside the landings. If they are rates, say so "
            "with the setting rate_of"
        )
    beside = {table.meaning(column).subject for column in table.columns_read_as(IGNORED)}
    if "catch" in beside and "landings" not in beside and not table.given("value"):
        table.warn(
            "it has discards beside a catch. If that catch includes them and is given as the "
            "landings, they count twice. If not, name their column in the setting columns.value"
        )


def _with_unobserved_years(
    table: UserTable, observed: pd.Series, settings: DiscardTable, fleet: str, landed: pd.Series
) -> pd.Series:
    fished = landed[landed > 0]
    unobserved = fished.index.difference(observed.index)
    rule = settings.unobserved_years
    if unobserved.empty:
        return observed
    missing = f"no discards of {fleet} are given for {spans(unobserved)}"
    both = fished.index.intersection(observed.index)
    if rule is None:
        table.warn(
            f"{missing}. They are unknown, but were taken as none, which understates the catch. "
            "Choose zero, mean or nearest in the setting unobserved_years"
        )
    elif rule == "zero":
        table.note(f"{missing}: there were none")
    elif both.empty:
        raise table.heading_error(f"no year has both discards and landings, to give a {rule} rate")
    else:
        if rule == "mean":
            per_landed = observed[both].sum() / fished[both].sum()
        else:
            apart = np.abs(unobserved.to_numpy()[:, None] - both.to_numpy())
            nearest = apart == apart.min(axis=1, keepdims=True)
            per_landed = nearest @ (observed[both] / fished[both]).to_numpy() / nearest.sum(axis=1)
        table.note(f"{missing}: they follow the landings, at the {rule} observed rate")
        return pd.concat([observed, fished[unobserved] * per_landed]).sort_index()
    return observed
