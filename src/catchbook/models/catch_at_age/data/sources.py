"""Each series from the user's table, or else from the archive, fitted to the model's frame."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from catchbook.data import age_tables
from catchbook.data.discards import read_discards
from catchbook.data.lengths.fleets import earlier_fishing
from catchbook.data.yearly_tables import read_landings
from catchbook.errors import SettingError, each_of
from catchbook.model_parts.index_tables import index_table
from catchbook.results.notices import Notice
from catchbook.settings.overrides import SettingPath
from catchbook.settings.tables import DiscardTable, Landings, TableFile
from catchbook.units import conversion
from catchbook.wording import listed, spans

from ..originals.archive import Archived
from ..originals.layouts import read_archive
from ..settings.fleets import FISHERY, FisheryData, FleetData
from ..settings.stock import Cleaning
from .reshaping import as_long, as_wide, stacked_by

Series = TypeVar("Series")
_ROW_SUM_SLACK = 0.02
_LARGEST_M = 10


def _checked_covariance(matrix: pd.DataFrame, years: pd.Series, path: SettingPath) -> pd.DataFrame:
    """The matrix for these years, if it is one that a multivariate normal can have."""
    if missing := sorted(set(years) - set(matrix.index)):
        raise SettingError(path, f"the matrix has no row for {listed(missing)}")
    matrix = matrix.loc[years.to_numpy(), years.to_numpy()]
    if not np.allclose(matrix, matrix.T, rtol=1e-4, atol=1e-8 * matrix.max().max()):
        raise SettingError(path, "the matrix should be symmetric")
    if len(matrix) and np.linalg.eigvalsh(matrix)[0] <= 0:
        raise SettingError(path, "the matrix is not positive definite; is it rounded?")
    return matrix


class Sources:
    def __init__(self, data: Cleaning, files: Mapping[str, Path]) -> None:
        self.data = data
        self.files = files
        self.notices: list[Notice] = []
        self.archive = read_archive(data.archive, files.__getitem__) if data.archive else Archived()
        self.fisheries: dict[str, FisheryData] = {FISHERY: data.fishery, **data.fleets}
        self.fleets: dict[str, FleetData] = {**self.fisheries, **data.indices}
        self.ages = range(data.ages.first, data.ages.last + 1)
        catch = self._catch(FISHERY)
        self.all_catch = catch
        first = data.years.first or catch.index[0]
        last = data.years.last or catch.index[-1]
        self.years = range(first, last + 1)
        if not self.years:
            raise SettingError("years", "the last year should come after the first")
        if missing := [year for year in self.years if year not in catch.index]:
            cause = f"there is no catch for {listed(missing)}; add it, or list it in `closed_years`"
            raise SettingError((FISHERY, "landings"), cause)
        if dropped := [year for year in catch.index if year not in self.years]:
            given = (
                data.fishery.landings.file
                if data.fishery.landings
                else data.archive and data.archive.dat
            )
            file = files[str(given)].name
            self.note(f"All data of {spans(dropped)} were left out, with their catch in {file}.")
            self.notices += earlier_fishing(catch, first, file)

    def note(self, text: str) -> None:
        self.notices.append(Notice("change", text))

    def from_archive(self, series: Series | None, path: SettingPath) -> Series:
        """A series of the archive, which must be there since the setting at `path` is not given."""
        if not series:
            lacking = ", as the archive has no such series" if self.data.archive else ""
            raise SettingError(path, f"this setting is required{lacking}")
        return series

    def _weighed(self, name: str, given: Landings) -> pd.Series:
        rows, table = read_landings(self.files[given.file], given, fleet=name)
        self.notices += table.notices
        return self._in_biomass_unit(rows.groupby("year")["weight"].sum(), given.unit, "landings")

    def _in_biomass_unit(self, amounts: pd.Series, given: str, what: str) -> pd.Series:
        if given != (unit := self.data.units.biomass):
            self.note(f"The {what} were converted from {given} to {unit}.")
        return amounts * conversion(given, unit)

    def _dead_discards(self, name: str, given: DiscardTable, landed: pd.Series) -> pd.Series:
        amounts, table = read_discards(self.files[given.file], given, name, landed[self.years])
        self.notices += table.notices
        if given.unit and not given.rate_of:
            amounts = self._in_biomass_unit(amounts, given.unit, "discards")
        return amounts * given.mortality

    def _catch(self, name: str) -> pd.Series:
        fishery = self.fisheries[name]
        path = self.data.path_of(name)
        if fishery.landings is None:
            catch = pd.Series(self.from_archive(self.archive.catch, (*path, "landings")))
        else:
            catch = self._weighed(name, fishery.landings)
        if fished := [year for year in fishery.closed_years if catch.get(year)]:
            raise SettingError((*path, "closed_years"), f"there is catch in {listed(fished)}")
        return catch.reindex(sorted({*catch.index, *fishery.closed_years}), fill_value=0.0)

    def catch_table(self) -> pd.DataFrame:
        """Each fleet's removals. `discards` are the dead among them."""
        tables = {}
        for name, fishery in self.fisheries.items():
            landed = self.all_catch if name == FISHERY else self._catch(name)
            if missing := [year for year in self.years if year not in landed.index]:
                cause = f"there is no catch for {spans(missing)}; add it, or list `closed_years`"
                raise SettingError(self.data.path_of(name, "landings"), cause)
            dead = pd.Series(0.0, self.years)
            if fishery.discards:
                dead = self._dead_discards(name, fishery.discards, landed)
            fished = {*landed.index[landed > 0], *dead.index[dead > 0]}
            if beyond := fished - set(self.all_catch.index):
                cause = f"the fishery has no landings for {spans(beyond)}; add them, even if 0"
                raise SettingError(self.data.path_of(name), cause)
            dead = dead.reindex(self.years, fill_value=0.0)
            removed = landed.reindex(self.years) + dead
            tables[name] = pd.DataFrame({"year": self.years, "catch": removed, "discards": dead})
        table = stacked_by("fleet", tables).assign(unit=self.data.units.biomass)
        total = table.groupby("year")["catch"].sum()
        if closed := total.index[total == 0].tolist():
            self.note(f"Nothing was caught in {listed(closed)}: a closure.")
        return table[["year", "catch", "unit", "fleet", "discards"]]

    def _with_catch(self, and_next_year: bool) -> range:
        """A survey may follow the last catch, unless its years outside the catch are dropped."""
        last = self.all_catch.index[-1] + 1 if and_next_year else self.all_catch.index[-1]
        return range(self.all_catch.index[0], last + 1)

    @property
    def _reach(self) -> range:
        """The assessment's years, and the next one too if no later catch was dropped."""
        ends_with_the_catch = self.years[-1] == self.all_catch.index[-1]
        last = self.years[-1] + 1 if ends_with_the_catch else self.years[-1]
        return range(self.years[0], last + 1)

    def _within_years(
        self, wide: pd.DataFrame, name: str, drop: bool, path: SettingPath
    ) -> pd.DataFrame:
        allowed = self._with_catch(name in self.data.indices and not drop)
        if outside := [year for year in wide.index if year not in allowed]:
            if not drop:
                cause = f"there is no catch data for {listed(outside)}; set `outside_years: drop`"
                raise SettingError(path, f"{cause} to leave those ages out")
            self.note(f"The {name} ages of {listed(outside)} had no catch data: left out.")
        return wide[wide.index.isin(self._reach) & wide.index.isin(allowed)]

    def indices_at_age(self) -> pd.DataFrame | None:
        tables = {}
        for name, index in self.data.indices.items():
            if not (index.at_age and index.file):
                continue
            path = self.data.path_of(name, "file")
            wide, is_open, read = age_tables.read_index_at_age(self.files[index.file], index, name)
            self.notices += read
            wide = self._within_years(wide, name, bool(index.outside_years), path)
            if strays := [age for age in wide if age not in self.ages]:
                raise SettingError(
                    path, f"the model has no age {listed(strays)}; pool or remove it"
                )
            if zeros := int((wide == 0).sum(axis=None)):
                self.note(f"{zeros} zeros of {name} have no logarithm, and are not fitted.")
            if not len(table := as_long(wide[wide > 0], "value").dropna()):
                raise SettingError(path, "there is no value in the years of the assessment")
            if is_open:
                table["plus_group"] = (table["age"] == wide.columns[-1]).astype(float)
                self.note(f"Age {wide.columns[-1]} of {name} is a plus group, as its label says.")
            tables[name] = table
        return stacked_by("index", tables) if tables else None

    def biology(self) -> pd.DataFrame | None:
        """M and maturity, where they are given by year."""
        given = {
            "natural_mortality": (self.data.mortality_table, age_tables.MORTALITY, _LARGEST_M),
            "maturity_by_year": (self.data.maturity_by_year, age_tables.MATURITY, 1),
        }
        tables = {}
        for name, (setting, wanted, largest) in given.items():
            if setting is None:
                continue
            wide, read = age_tables.read_biology(self.files[setting.file], setting, wanted, largest)
            self.notices += read
            wide = wide.reindex(self.years, columns=self.ages)
            faulty = wide.isna() | ((wide == 0) & (name == "natural_mortality"))
            if faulty.any(axis=None):
                year, age = faulty.stack().idxmax()
                raise SettingError(name, f"the table has no value for age {age} in {year}")
            tables[name.removesuffix("_by_year")] = as_long(wide, "value")
        return stacked_by("quantity", tables) if tables else None

    def indices(self, at_age: pd.DataFrame | None) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        """The indices, and their covariances. Those also give the yearly CVs."""
        settings = self.data.indices
        archived = {
            name: pd.DataFrame(
                self.from_archive(self.archive.indices.get(name), self.data.path_of(name, "file"))
            )
            for name, index in settings.items()
            if not index.file
        }
        table = pd.concat(each_of(lambda name: self._index(name, archived, at_age), settings))
        table = table[table["year"].isin(self._reach)].reset_index(drop=True)
        table = table.reindex(columns=["index", "year", "value", "cv", "weight", "unit"])
        table["weight"] = table["weight"].fillna(1.0)
        relative = [name for name, index in settings.items() if not index.unit]
        table.loc[table["index"].isin(relative), "unit"] = "relative"
        covariances = {}
        for name, index in settings.items():
            if (matrix := self._covariance(name, archived)) is None:
                continue
            rows = table[table["index"] == name]
            matrix = _checked_covariance(
                matrix, rows["year"], self.data.path_of(name, "covariance")
            )
            if index.unit and len(rows):
                matrix *= conversion(index.unit, rows["unit"].iloc[0]) ** 2
            table.loc[rows.index, "cv"] = np.sqrt(np.diag(matrix)) / rows["value"]
            covariances[name] = as_long((matrix + matrix.T) / 2, "covariance", across="other_year")
        return table, stacked_by("index", covariances) if covariances else None

    def _index(
        self, name: str, archived: Mapping[str, pd.DataFrame], at_age: pd.DataFrame | None
    ) -> pd.DataFrame:
        """One index by year. An index at age is summed over its ages."""
        index = self.data.indices[name]
        if index.at_age and at_age is not None:
            sums = at_age[at_age["index"] == name].groupby("year", as_index=False)["value"].sum()
            return sums.assign(index=name, cv=np.nan, unit=index.unit or "relative")
        years = self._with_catch(not index.outside_years)
        units = self.data.units
        return index_table({name: index}, archived, self.files, years, units, self.notices)

    def _covariance(self, name: str, archived: Mapping[str, pd.DataFrame]) -> pd.DataFrame | None:
        """The covariance between an index's years, from the user's table or else the archive."""
        if table := self.data.indices[name].covariance:
            matrix, notices = age_tables.read_covariance(self.files[table.file], table)
            self.notices += notices
            return matrix
        if name in archived and name in self.archive.covariances:
            years = archived[name]["year"].to_numpy()
            return pd.DataFrame(self.archive.covariances[name], years, years)
        return None

    def compositions(self) -> pd.DataFrame:
        tables = {}
        for name, fleet in self.fleets.items():
            if (given := fleet.compositions) is None:
                continue
            path = self.data.path_of(name, "compositions", "file")
            if given.file:
                wide, sizes, read = age_tables.read_compositions(
                    self.files[given.file], given, given.blanks == "zero", name
                )
                self.notices += read
            else:
                wide = as_wide(self.from_archive(self.archive.compositions.get(name), path))
                sizes = pd.Series(self.archive.sample_sizes.get(name, np.nan), wide.index)
            wide = self._within_years(wide, name, bool(given.outside_years), path)
            wide = self._within_ages(wide, name, path)
            empty = (wide.sum(axis=1) == 0) | (sizes[wide.index] == 0)
            if empty.any():
                self.note(f"No {name} fish were aged in {listed(wide.index[empty])}.")
            if empty.all():
                raise SettingError(path, "no fish were aged in the years of the assessment")
            table = as_long(wide[~empty].div(wide[~empty].sum(axis=1), axis=0), "proportion")
            tables[name] = table.assign(sample_size=table["year"].map(sizes).astype(float))
        return stacked_by("fleet", tables)

    def _within_ages(self, wide: pd.DataFrame, name: str, path: SettingPath) -> pd.DataFrame:
        first = self.ages[0]
        last = self.ages[-1]
        young = wide.columns[wide.columns < first]
        old = wide.columns[wide.columns > last]
        if wide[young].any(axis=None):
            cause = f"there are fish of age {listed(young)}, below the model's first age, {first}"
            raise SettingError(path, f"{cause}; lower `ages.first`, and see `compositions.ages`")
        if old.size:
            self.note(f"The {name} ages above {last} were added to that plus group.")
        pooled = wide.drop(columns=young).T.groupby(lambda age: min(age, last)).sum().T
        if pooled.columns.size < 2:
            raise SettingError(path, f"fewer than two of its ages lie from {first} to {last}")
        return pooled

    def ageing_error(self) -> pd.DataFrame | None:
        setting = self.data.ageing_error
        path = ("ageing_error",)
        if setting is None:
            return None
        if isinstance(setting, TableFile):
            matrix, read = age_tables.read_ageing_error(self.files[setting.file], setting)
            self.notices += read
        else:
            matrix = as_wide(self.from_archive(self.archive.ageing_error, path))
        if missing := [age for age in self.ages if age not in matrix.index or age not in matrix]:
            raise SettingError(path, f"age {listed(missing)} should have a row and a column")
        matrix = matrix.loc[list(self.ages)]
        totals = matrix.sum(axis=1)
        if (faulty := totals[(totals - 1).abs() > _ROW_SUM_SLACK]).size:
            cause = f"true age {faulty.index[0]} sums to {faulty.iloc[0]:.3g}, not to 1"
            raise SettingError(path, f"{cause}; true ages should run down, and read ages across")
        pooled = matrix.T.groupby(lambda age: np.clip(age, self.ages[0], self.ages[-1])).sum().T
        return as_long(pooled.div(totals, axis=0), "probability", "age", "read_age")
