"""The data of a stock with Stock Synthesis's conventions, as tidy tables."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.errors import SettingError, each_of
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice, settled
from catchbook.settings import limits
from catchbook.settings.section import validating_settings
from catchbook.settings.tables import TableFile
from catchbook.wording import spans

from ..settings.fleets import OF_ABUNDANCE, FleetFiles
from ..settings.stock import Cleaning
from .checks import check, facts
from .columns import ANY, ANY_OR_BLANK, MONTH, NON_NEGATIVE, POSITIVE, WHOLE, NamedColumns
from .samples import OF_A_SAMPLE, OF_AGES, PARTS, read_samples

__all__ = ["check", "clean", "facts"]

STOCK = "the stock"
SPAWNING = "spawning output"
"""Beside the fleets' names, in the table of weights."""
_ANY_YEAR = range(10_000)


@validating_settings
def clean(settings: Cleaning, files: Mapping[str, Path]) -> Dataset:
    return _Reader(settings, files).dataset()


class _Reader:
    def __init__(self, settings: Cleaning, files: Mapping[str, Path]) -> None:
        self.settings = settings
        self.files = files
        self.sources: list[NamedColumns] = []
        self.tables: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self.notices: list[Notice] = []
        self.years = _ANY_YEAR

    def dataset(self) -> Dataset:
        settings = self.settings
        self._catch()
        each_of(lambda name: self._observations(name, settings.fleets[name]), settings.fleets)
        if settings.ageing_errors:
            self._ageing_errors(settings.ageing_errors)
        if settings.environment:
            self._environment(settings.environment)
        weights = {name: fleet.weight_at_age for name, fleet in settings.fleets.items()}
        weights |= {STOCK: settings.weight_at_age, SPAWNING: settings.spawning_output}
        for name, table in weights.items():
            if table:
                self._weights(name, table)
        notices = [notice for source in self.sources for notice in source.finished()]
        tables = {name: pd.concat(parts, ignore_index=True) for name, parts in self.tables.items()}
        tables.setdefault("indices", pd.DataFrame(columns=["index", "year", "value", "cv", "unit"]))
        return Dataset(tables, settled([*notices, *self.notices]))

    def _open(self, table: TableFile, owner: str = "", key: str = "year") -> NamedColumns:
        self.sources.append(NamedColumns(self.files, table, owner, key))
        return self.sources[-1]

    def _catch(self) -> None:
        """It sets the years, unless the settings do. A year that a fleet lacks has no catch."""
        span = self.settings.years
        allowed = range(span.first or 0, (span.last or _ANY_YEAR[-1]) + 1)
        by_fleet = {}
        for name, fleet in self.settings.fleets.items():
            if fleet.catch:
                source = self._open(fleet.catch, name)
                rows = source.read(allowed, catch=NON_NEGATIVE, se=POSITIVE)
                source.refuse(rows["year"].duplicated(), "year", "this is duplicated")
                by_fleet[name] = rows.set_index("year")
        given = pd.concat(by_fleet.values()).index
        first = given.min() if span.first is None else span.first
        last = given.max() if span.last is None else span.last
        if not 2 <= last - first < limits.YEARS:
            raise SettingError("years", f"{first} to {last} should be 3 to {limits.YEARS} years")
        self.years = range(first, last + 1)
        for name, rows in by_fleet.items():
            if absent := set(self.years) - set(rows.index):
                text = f"Nothing is given for {name} in {spans(absent)}, so none was caught then."
                self.notices.append(Notice("warning", text))
            whole = rows.reindex(self.years).fillna({"catch": 0, "se": 1}).rename_axis("year")
            self.tables["catch"].append(_labelled(whole.reset_index(), fleet=name))

    def _observations(self, name: str, fleet: FleetFiles) -> None:
        years = self.years
        if fleet.index:
            rows = self._open(fleet.index, name).read(years, month=MONTH, value=ANY, se=POSITIVE)
            rows = rows.assign(cv=np.nan, unit="relative")
            rows["is_of_abundance"] = fleet.measures in OF_ABUNDANCE
            self.tables["indices"].append(_labelled(rows, index=name))
        if fleet.discards:
            rows = self._open(fleet.discards, name).read(years, value=NON_NEGATIVE, se=POSITIVE)
            self.tables["discards"].append(_labelled(rows, fleet=name))
        if fleet.mean_sizes:
            rows = self._open(fleet.mean_sizes, name).read(
                years,
                month=MONTH,
                part=PARTS,
                measure=("weight", "length"),
                value=POSITIVE,
                cv=POSITIVE,
            )
            self.tables["mean_sizes"].append(_labelled(rows, fleet=name))
        if fleet.lengths:
            self._samples("length", name, fleet.lengths)
        if fleet.ages:
            self._samples("age", name, fleet.ages)
        if fleet.sizes_at_age:
            rows = self._open(fleet.sizes_at_age, name).read(
                years,
                month=MONTH,
                sex=("unsexed", "female", "male"),
                part=PARTS,
                error=WHOLE,
                read_age=NON_NEGATIVE,
                mean_length=POSITIVE,
                fish=POSITIVE,
            )
            self.tables["sizes_at_age"].append(_labelled(rows, fleet=name))

    def _samples(self, kind: str, name: str, table: TableFile) -> None:
        labels, axis = (
            (OF_A_SAMPLE | OF_AGES, "read_age") if kind == "age" else (OF_A_SAMPLE, "lower")
        )
        source = self._open(table, name)
        rows = read_samples(source, self.years, self.settings.sexes, labels, axis)
        earlier = self.tables[f"{kind}_samples"]
        if earlier and set(earlier[0][axis]) != set(rows[axis]):
            raise source.table.heading_error(f"every fleet's {kind}s should have the same bins")
        earlier.append(_labelled(rows, fleet=name))

    def _ageing_errors(self, table: TableFile) -> None:
        source = self._open(table, key="age")
        rows = source.read(error=WHOLE, age=WHOLE, mean=ANY_OR_BLANK, sd=ANY_OR_BLANK)
        source.refuse(rows["sd"] < 0, "sd", "this should be 0 or more")
        ages = list(range(self.settings.oldest_age + 1))
        is_whole = rows.groupby("error")["age"].transform(lambda its: sorted(its) == ages)
        source.refuse(is_whole == 0, "age", f"each error needs each age from 0 to {ages[-1]}, once")
        self.tables["ageing_errors"].append(rows.sort_values(["error", "age"]))

    def _environment(self, table: TableFile) -> None:
        source = self._open(table)
        years = source.read(_ANY_YEAR)
        source.refuse(years["year"].duplicated(), "year", "this is duplicated")
        wide = years.join(source.rest("the environmental series", ANY_OR_BLANK))
        self.tables["environment"].append(wide.melt("year", var_name="series").dropna())

    def _weights(self, name: str, table: TableFile) -> None:
        source = self._open(table, name)
        sexes = ("female", "male")[: 1 if name == SPAWNING else self.settings.sexes]
        labels = source.read(_ANY_YEAR, sex=sexes)
        values = source.rest("the value at each age", NON_NEGATIVE)
        ages = range(self.settings.oldest_age + 1)
        if list(values.columns) != list(map(str, ages)):
            raise source.table.heading_error(
                f"there should be a column for each age, 0 to {ages[-1]}"
            )
        source.refuse(labels.duplicated(), "year", "this is duplicated")
        for sex in sexes:
            if absent := set(self.years) - set(labels["year"][labels["sex"] == sex]):
                raise source.table.heading_error(f"{sex}s have no row for {spans(absent)}")
        wide = labels.join(values.set_axis(ages, axis=1))[labels["year"].isin(self.years)]
        rows = wide.melt(["year", "sex"], var_name="age").astype({"age": int})
        self.tables["weights"].append(_labelled(rows, fleet=name))


def _labelled(rows: pd.DataFrame, **label: str) -> pd.DataFrame:
    return rows.assign(**label)[[*label, *rows.columns]]
