"""The catch at age and the indices, as long tables of year, age, value and weight."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data import age_tables
from catchbook.data.yearly_tables import read_by_year, read_index, read_landings
from catchbook.errors import SettingError, each_of
from catchbook.results.notices import Notice
from catchbook.settings.tables import Landings, TableFile
from catchbook.units import conversion
from catchbook.wording import counted, spans

from ..settings.fleets import AT_AGE, FISHERY, TOTALS, IndexData
from ..settings.stock import Cleaning

_ANY_YEAR = range(10_000)


class Observations:
    def __init__(self, settings: Cleaning, files: Mapping[str, Path]) -> None:
        self.settings = settings
        self.files = files
        self.notices: list[Notice] = []
        self._extents: list[tuple[object, ...]] = []

    def extents(self) -> pd.DataFrame:
        """The years and ages that each table read so far spans, its missing values included."""
        columns = ["fleet", "first_year", "last_year", "first_age", "last_age", "plus_group"]
        return pd.DataFrame(self._extents, columns=columns)

    def catch(self) -> pd.DataFrame:
        fishery = self.settings.fishery
        source = fishery.numbers
        unit = self.settings.units.numbers
        numbers = self._noted(
            age_tables.read_catch_at_age(self.files[source.file], source, source.unit, FISHERY)
        )
        numbers = self._within_the_model(numbers, "the catch", (FISHERY, "numbers"))
        weights = self._weights(fishery.weights, numbers, (FISHERY, "weights"))
        is_plus_group = self.settings.plus_group and numbers.columns[-1] == self.settings.ages.last
        table = self._long(FISHERY, numbers * conversion(source.unit, unit), weights, is_plus_group)
        return table.assign(fleet=FISHERY, unit=unit)

    def surveys(self) -> pd.DataFrame:
        def table_of(name: str) -> pd.DataFrame:
            index = self.settings.indices[name]
            read = self._at_age if index.measures == AT_AGE else self._without_ages
            table = read(name, index)
            return table.assign(index=name)[["index", *table.columns]]

        return pd.concat(each_of(table_of, self.settings.indices), ignore_index=True)

    def _at_age(self, name: str, index: IndexData) -> pd.DataFrame:
        path = ("indices", name)
        values, is_headed_so, notices = age_tables.read_index_at_age(
            self.files[index.file], TableFile.taken_from(index), name
        )
        self.notices += notices
        values = self._within_the_model(values, name, path)
        is_plus_group = is_headed_so if index.plus_group is None else index.plus_group
        if values.columns[-1] == self.settings.ages.last:
            if index.plus_group not in (None, self.settings.plus_group):
                cause = "it reaches the stock's last age, so this should be as the stock's"
                raise SettingError((*path, "plus_group"), cause)
            is_plus_group = self.settings.plus_group
        weights = self._weights(index.weights, values, (*path, "weights"))
        return self._long(name, values, weights, is_plus_group).assign(unit="relative")

    def _without_ages(self, name: str, index: IndexData) -> pd.DataFrame:
        is_total = index.measures in TOTALS
        table = self._totals(name, index) if is_total else self._relative_index(name, index)
        weights = pd.Series(np.nan, table.index)
        if index.weights:
            wanted = age_tables.OBSERVATION_WEIGHT
            given = self._noted(read_by_year(self.files[index.weights.file], index.weights, wanted))
            weights = given.reindex(table.index)
            self._account_for_blanks(
                weights.to_frame(), table[["value"]], ("indices", name, "weights")
            )
        elif table["cv"].notna().any():
            remedy = "To use them, name that column as `weights`, and set `weights_are: cvs`."
            self.notices.append(Notice("warning", f"The CVs of {name} are not used. {remedy}"))
        first_age = [self.settings.ages.first]
        values = table[["value"]].set_axis(first_age, axis=1)
        rows = self._long(name, values, weights.to_frame(), is_plus_group=False)
        return rows.assign(age=np.nan, unit=self.settings.units.biomass if is_total else "relative")

    def _relative_index(self, name: str, index: IndexData) -> pd.DataFrame:
        source = TableFile.taken_from(index)
        read = read_index(self.files[index.file], source, None, _ANY_YEAR, False, name)
        return self._in_the_years(self._noted(read).set_index("year"), name, ("indices", name))

    def _totals(self, name: str, index: IndexData) -> pd.DataFrame:
        unit = self.settings.units.biomass
        source = Landings(**TableFile.taken_from(index).model_dump(), unit=index.unit or unit)
        rows, table = read_landings(self.files[index.file], source, fleet=name)
        self.notices += table.notices
        totals = rows.groupby("year")["weight"].sum() * conversion(source.unit, unit)
        values = totals[totals > 0].to_frame("value").assign(cv=np.nan)
        return self._in_the_years(values, name, ("indices", name), fewest=1)

    def _within_the_model(
        self, values: pd.DataFrame, name: str, path: tuple[str, ...]
    ) -> pd.DataFrame:
        """In the model's ages and years, with zeros as missing."""
        ages = self.settings.ages
        if too_young := [age for age in values if age < ages.first]:
            text = f"Age {spans(too_young)} of {name} is below the model's first, and was left out."
            self.notices.append(Notice("warning", text))
            values = values.drop(columns=too_young)
        if too_old := [age for age in values if age > ages.last]:
            if not self.settings.plus_group or ages.last not in values:
                raise SettingError(path, f"age {spans(too_old)} is beyond the model's last")
            self._note(f"The ages of {name} from {ages.last} on were pooled.")
            pooled = values.loc[:, ages.last :].sum(axis=1, min_count=1)
            values = values.drop(columns=too_old)
            values[ages.last] = pooled
        if zeros := int((values == 0).sum(axis=None)):
            self._note(f"A zero has no logarithm, so {name} lacks {counted(zeros, 'value')}.")
        return self._in_the_years(values.where(values > 0), name, path)

    def _in_the_years(
        self, values: pd.DataFrame, name: str, path: tuple[str, ...], fewest: int = 2
    ) -> pd.DataFrame:
        years = self.settings.years
        values = values.loc[years.first : years.last]
        if values.notna().any(axis=1).sum() < fewest:
            raise SettingError(
                path, f"{name} should have values in {counted(fewest, 'year')} or more"
            )
        return values

    def _weights(
        self, source: TableFile | None, values: pd.DataFrame, path: tuple[str, ...]
    ) -> pd.DataFrame:
        if source is None:
            return values * np.nan
        wanted = age_tables.OBSERVATION_WEIGHT
        given = self._noted(
            age_tables.read_biology(self.files[source.file], source, wanted, np.inf)
        )
        weights = given.reindex_like(values).where(values.notna())
        if (weights == 0).any(axis=None):
            year, age = (weights == 0).stack().idxmax()
            cause = (
                f"that of age {age} in {year} is 0; to drop an observation, leave its value blank"
            )
            raise SettingError(path, cause)
        self._account_for_blanks(weights, values, path)
        return weights

    def _account_for_blanks(
        self, weights: pd.DataFrame, values: pd.DataFrame, path: tuple[str, ...]
    ) -> None:
        weighted = weights.count().sum()
        observed = values.count().sum()
        if not weighted:
            raise SettingError(path, "it has no value for any of the observations")
        if blanks := observed - weighted:
            self._note(f"{'.'.join(path)} has no value for {blanks} of {observed} observations.")

    def _long(
        self, name: str, values: pd.DataFrame, weights: pd.DataFrame, is_plus_group: bool
    ) -> pd.DataFrame:
        years, ages = values.index, values.columns
        self._extents.append((name, years[0], years[-1], ages[0], ages[-1], bool(is_plus_group)))
        cells = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
        table = cells.to_frame(index=False).assign(
            value=values.to_numpy(float).ravel(), weight=weights.to_numpy(float).ravel()
        )
        return table.dropna(subset="value").reset_index(drop=True)

    def _noted(self, read: tuple[pd.DataFrame, list[Notice]]) -> pd.DataFrame:
        table, notices = read
        self.notices += notices
        return table

    def _note(self, text: str) -> None:
        self.notices.append(Notice("change", text))
