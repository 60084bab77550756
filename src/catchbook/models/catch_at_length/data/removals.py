"""What each fleet removed each year, in weight or in numbers, and the lengths that go with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from catchbook.data.discards import read_discards, read_observed_discards
from catchbook.data.lengths import fleet_tables
from catchbook.data.lengths.fleets import earlier_fishing
from catchbook.data.lengths.raising import (
    check_kind_of_values,
    compare_with_landings,
    raising_groups,
)
from catchbook.data.lengths.records import read_lengths
from catchbook.data.tables.user_table import UserTable
from catchbook.data.yearly_tables import read_landings
from catchbook.errors import InputError, SettingError, each_of
from catchbook.model_parts.lengths.sources import measures_of
from catchbook.results.notices import Notice
from catchbook.settings import limits
from catchbook.settings.population.life_history import Units
from catchbook.units import NUMBER, conversion
from catchbook.wording import spans

from ..settings.fleets import Discards, Fleet, Samples
from ..settings.stock import OwnCleaning
from .observed import discards_of
from .samples import Sampled


@dataclass(frozen=True)
class Series:
    """One fleet's removals: by year, the columns removed and unit."""

    fleet: str
    gear: str
    rows: pd.DataFrame
    table: UserTable
    closed_years: list[int] | None
    """None if any year may be absent."""


@dataclass
class Fishery:
    """Everything that the fleets' tables hold, as it is read."""

    data: OwnCleaning
    files: Mapping[str, Path]
    series: list[Series] = field(default_factory=list)
    gears: dict[str, Sampled] = field(default_factory=dict)
    tables: list[UserTable] = field(default_factory=list)
    observed_discards: list[pd.DataFrame] = field(default_factory=list)
    """Those of the fleets with retention."""

    def read(self) -> None:
        each_of(lambda name: self._fleet(name, self.data.catch[name]), self.data.catch)
        fleets = {removals.fleet for removals in self.series}
        for name, fleet in self.data.catch.items():
            has_its_own = (
                fleet.ages or fleet.mean_weights or (fleet.discards and fleet.discards.retention)
            )
            if has_its_own and name not in fleets:
                cause = "its table of lengths holds several fleets; part them with `where`"
                raise SettingError(("catch", name), cause)
        for removals in self.series:
            if removals.gear not in fleets:
                cause = (
                    f"the table of {removals.gear} holds several fleets, so {removals.fleet} "
                    "cannot share its selectivity; part them with `where`"
                )
                raise SettingError("catch", cause)

    def samples(self, name: str, settings: Samples, path: tuple[str, ...]) -> None:
        """The lengths of a survey, or of discards."""
        data = self.data
        file = self.files[settings.file]
        if name in self.gears:
            raise SettingError(path, f"a fleet is called {name} too; rename one of them")
        records = read_lengths(file, settings, data.units.length, data.length_type, owner=name)
        if records.rows["fleet"].nunique() > 1:
            cause = "it holds several fleets; choose one with `where`, or pool them with `sum_over`"
            raise records.table.heading_error(cause)
        self.gears[name] = Sampled(records, records.rows, settings.unsexed)
        self.tables.append(records.table)

    def _fleet(self, name: str, settings: Fleet) -> None:
        first = len(self.series)
        if settings.file:
            self._sampled_fleet(name, settings)
        else:
            assert settings.landings
            given = settings.landings
            weights, table = read_landings(self.files[given.file], given, fleet=name)
            self.tables.append(table)
            rows = _converted(weights.groupby("year")["weight"].sum(), given.unit, self.data.units)
            closed = settings.closed_years
            self.series.append(Series(name, settings.selectivity_of or name, rows, table, closed))
        if settings.discards:
            landed = pd.concat(removals.rows for removals in self.series[first:]).dropna()
            self._discards(name, settings.selectivity_of or name, settings.discards, landed)

    def _sampled_fleet(self, name: str, settings: Fleet) -> None:
        units = self.data.units
        landings = settings.landings
        records, weights, table = fleet_tables.read_sample_and_landings(
            name, self.files, settings, landings, units.length, self.data.length_type
        )
        landed = pd.DataFrame(columns=["year", "fleet", "weight"]) if weights is None else weights
        fleet = fleet_tables.Fleet(name, settings, records, landed, table)
        self.tables += filter(None, [records.table, table])
        for group_name, rows, weight in raising_groups(fleet, records.rows):
            totals = rows.groupby("year")["amount"].sum()
            if not settings.sex_column:
                check_kind_of_values(fleet, totals[totals > 0].to_numpy(), totals.index[totals > 0])
            removed = _converted(weight, landings.unit if landings else units.biomass, units)
            if settings.values == "numbers":
                if landings:
                    compare_with_landings(fleet, rows, weight, measures_of(self.data))
                numbers = _converted(totals, settings.unit or "", units)
                unsampled = removed.drop(totals.index[totals > 0], errors="ignore")
                removed = pd.concat([numbers.drop(unsampled.index, errors="ignore"), unsampled])
            else:
                # Lengths show that there was a catch, so its size must be given.
                removed = removed.reindex(removed.index.union(totals.index[totals > 0]))
            self.series.append(
                Series(group_name, group_name, removed, fleet.total_table, settings.closed_years)
            )
            self.gears[group_name] = Sampled(records, rows, settings.unsexed)

    def _discards(self, fleet: str, gear: str, settings: Discards, landed: pd.DataFrame) -> None:
        """`landed` has the fleet's removals and their unit, by year."""
        span = self.data.years
        by_year = landed.groupby(level=0)["removed"].sum().loc[span.first : span.last]
        read = read_observed_discards if settings.retention else read_discards
        amounts, table = read(self.files[settings.file], settings, fleet, by_year)
        self.tables.append(table)
        follows_landings = settings.rate_of or settings.unobserved_years not in (None, "zero")
        if follows_landings and landed["unit"].nunique() > 1:
            cause = (
                f"the landings of {fleet} are in weight and in numbers, so no rate fits them all"
            )
            raise table.heading_error(cause)
        unit = landed["unit"].iloc[0] if settings.rate_of else settings.unit
        name = discards_of(fleet)
        if settings.lengths:
            self.samples(name, settings.lengths, ("catch", fleet, "discards"))
        if settings.retention:
            observed = _converted(
                _fitted_discards(amounts, by_year, table), str(unit), self.data.units
            )
            rows = observed.rename(columns={"removed": "value"}).rename_axis("year").reset_index()
            rows.insert(0, "fleet", fleet)
            self.observed_discards.append(rows.assign(mortality=settings.mortality))
            return
        dead = _converted(amounts * settings.mortality, str(unit), self.data.units)
        self.series.append(Series(name, name if settings.lengths else gear, dead, table, None))

    def years(self) -> range:
        landed = [removals for removals in self.series if removals.closed_years is not None]
        seen = [year for removals in landed for year in removals.rows.index]
        closed = [year for removals in landed for year in removals.closed_years or ()]
        span = self.data.years
        first = min(seen) if span.first is None else span.first
        last = max(seen + closed) if span.last is None else span.last
        if not 0 <= last - first < limits.YEARS:
            raise SettingError("years", f"{first} to {last} should be 1 to {limits.YEARS} years")
        return range(first, last + 1)

    def catch_table(self, years: range, notices: list[Notice]) -> pd.DataFrame:
        """Columns year, fleet, gear, removed and unit, for every fleet in every year."""
        return pd.concat(each_of(lambda removals: _complete(removals, years, notices), self.series))


def _fitted_discards(amounts: pd.Series, landed: pd.Series, table: UserTable) -> pd.Series:
    """Their error is lognormal, and they follow from the fishing that lands the catch."""
    has_landings = amounts.index.isin(landed.index[landed > 0])
    if not (is_fitted := has_landings & (amounts > 0)).any():
        raise table.heading_error("no year has both landings and discards above 0")
    if not has_landings.all():
        table.warn(f"{spans(amounts.index[~has_landings])} were left out, having no landings")
    if len(zeros := amounts.index[has_landings & ~is_fitted]):
        table.warn(
            f"the zeros of {spans(zeros)} have no logarithm, so the model predicts discards in "
            "those years. If they began later, give a small amount and a retention block"
        )
    return amounts[is_fitted]


def _converted(amounts: pd.Series, unit: str, units: Units) -> pd.DataFrame:
    model_unit = units.numbers if unit in NUMBER else units.biomass
    return pd.DataFrame(
        {"removed": amounts.astype(float) * conversion(unit, model_unit), "unit": model_unit}
    )


def _complete(series: Series, years: range, notices: list[Notice]) -> pd.DataFrame:
    rows = series.rows
    table = series.table
    path = series.table.sheet.path
    removed = rows["removed"]
    closed = series.closed_years
    if outside := sorted(set(rows.index) - set(years)):
        table.note(f"{spans(outside)} were left out, being outside {years[0]} to {years[-1]}")
        notices += earlier_fishing(removed, years[0], path.name)
    if caught := sorted(set(closed or ()) & set(removed.index[removed != 0])):
        cause = "there is catch, but `closed_years` says none"
        raise InputError(path, f"year {spans(caught)}", cause)
    absent = sorted(set(years) - set(removed.dropna().index) - set(closed or ()))
    if closed is not None and (missing := [year for year in absent if year >= rows.index.min()]):
        raise InputError(
            path,
            f"year {spans(missing)}",
            f"this is missing for {series.fleet}. Add it, list it in `closed_years` if nothing was "
            "caught, or shorten the assessment with `years`",
        )
    if absent and closed is not None:  # of discards, their reader has spoken
        text = f"Nothing is given for {series.fleet} in {spans(absent)}, so none was removed then."
        notices.append(Notice("warning", text))
    whole = rows.reindex(years).fillna({"removed": 0, "unit": rows["unit"].dropna().iloc[0]})
    labels = {"year": years, "fleet": series.fleet, "gear": series.gear}
    return pd.DataFrame(labels | {name: whole[name].to_numpy() for name in whole})
