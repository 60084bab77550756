"""Weights, maturity, M and the timing of spawning, as one table by year and age."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data import age_tables
from catchbook.data.tables.roles import Wanted
from catchbook.errors import SettingError
from catchbook.results.notices import Notice
from catchbook.settings.tables import TableFile, WeightTable
from catchbook.units import conversion
from catchbook.wording import spans

from ..settings.fleets import FISHERY, Shares, Weights
from ..settings.stock import Cleaning

_LARGEST_M = 20
_FORECAST_YEARS = 3  # a table may give the biology of so many years beyond the data
SettingPath = tuple[str, ...]


class Biology:
    """The stock's own tables must cover every year up to the last catch, and those of the catch
    must cover its years. Any later year repeats the last that was given."""

    def __init__(
        self, settings: Cleaning, files: Mapping[str, Path], years: range, catch_years: range
    ) -> None:
        self.settings = settings
        self.files = files
        self.model_years = years
        self.years = range(years.start, years.stop + _FORECAST_YEARS)
        self.catch_years = catch_years
        self.notices: list[Notice] = []

    def table(self) -> pd.DataFrame:
        columns = self._of_the_stock()
        columns |= self._of_the_catch(columns["stock_weight"])
        self._warn_of_weightless_spawners(columns["stock_weight"], columns["maturity"])
        cells = pd.MultiIndex.from_product(
            [self.years, self.settings.age_range], names=["year", "age"]
        )
        values = {name: wide.to_numpy(float).ravel() for name, wide in columns.items()}
        return cells.to_frame(index=False).assign(**values)

    def _of_the_stock(self) -> dict[str, pd.DataFrame]:
        settings = self.settings
        m_before = self._shares(settings.spawning_timing, ("spawning_timing",))
        f_before = settings.fishing_before_spawning
        columns = {
            "stock_weight": self._weights(settings.weight_at_age, ("weight_at_age",)),
            "maturity": self._shares(settings.maturity, ("maturity",), age_tables.MATURITY),
            "m_before_spawning": m_before,
            "f_before_spawning": m_before,
        }
        if f_before is not None:
            columns["f_before_spawning"] = self._shares(f_before, ("fishing_before_spawning",))
        if source := settings.mortality_table:
            path = ("natural_mortality",)
            columns["mortality"] = self._read(source, path, age_tables.MORTALITY, _LARGEST_M)
            if (columns["mortality"] == 0).any(axis=None):
                year, age = (columns["mortality"] == 0).stack().idxmax()
                raise SettingError(path, f"that of age {age} in {year} should be above 0")
        return columns

    def _of_the_catch(self, stock_weight: pd.DataFrame) -> dict[str, pd.DataFrame]:
        fishery = self.settings.fishery
        caught = landed = stock_weight
        if fishery.weight_at_age is not None:
            caught = landed = self._weights(fishery.weight_at_age, (FISHERY, "weight_at_age"))
        if fishery.landed_weight_at_age is not None:
            landed = self._weights(fishery.landed_weight_at_age, (FISHERY, "landed_weight_at_age"))
        share = self._shares(fishery.landed_share, (FISHERY, "landed_share"))
        return {"catch_weight": caught, "landed_share": share, "landed_weight": landed}

    def _shares(
        self, given: Shares, path: SettingPath, wanted: Wanted = age_tables.SHARE
    ) -> pd.DataFrame:
        if isinstance(given, TableFile):
            return self._read(given, path, wanted, largest=1)
        return self._every_year(given, path)

    def _weights(self, given: Weights, path: SettingPath) -> pd.DataFrame:
        if not isinstance(given, WeightTable):
            return self._every_year(given, path)
        wide, notices = age_tables.read_weights(self.files[given.file], given, least="zero")
        self.notices += notices
        if given.gaps:
            wide = self._with_gaps_filled(wide, given.gaps, path)
        return self._complete(wide, path) * conversion(given.unit, self.settings.units.weight)

    def _with_gaps_filled(self, wide: pd.DataFrame, how: str, path: SettingPath) -> pd.DataFrame:
        wide = wide.reindex(wide.index.union(self._needed_years(path)))
        wide = wide.where(wide > 0).dropna(axis=1, how="all")
        if (has_gap := wide.isna().any(axis=1)).any():
            years = spans(wide.index[has_gap])
            text = (
                f"Missing values of {'.'.join(path)} in {years} were filled with the age's {how}."
            )
            self.notices.append(Notice("change", text))
        if how == "mean":
            return wide.fillna(wide.mean())
        return wide.apply(lambda age: age.dropna().reindex(wide.index, method="nearest"))

    def _read(
        self, source: TableFile, path: SettingPath, wanted: Wanted, largest: float
    ) -> pd.DataFrame:
        wide, notices = age_tables.read_biology(self.files[source.file], source, wanted, largest)
        self.notices += notices
        return self._complete(wide, path)

    def _every_year(self, given: float | list[float], path: SettingPath) -> pd.DataFrame:
        ages = self.settings.age_range
        if isinstance(given, list) and len(given) != len(ages):
            needed = f"ages {ages[0]} to {ages[-1]} need {len(ages)}"
            raise SettingError(path, f"there are {len(given)} values, but {needed}")
        return pd.DataFrame(np.broadcast_to(given, (len(self.years), len(ages))), self.years, ages)

    def _needed_years(self, path: SettingPath) -> range:
        first = self.catch_years[0] if path[0] == FISHERY else self.years[0]
        return range(first, self.catch_years[-1] + 1)

    def _complete(self, wide: pd.DataFrame, path: SettingPath) -> pd.DataFrame:
        ages = self.settings.age_range
        name = ".".join(path)
        if absent := [age for age in ages if age not in wide]:
            raise SettingError(path, f"there is no value for age {spans(absent)}")
        if wide.columns[-1] > ages[-1] and self.settings.plus_group:
            text = f"In {name}, age {ages[-1]} stands for the whole plus group"
            self.notices.append(Notice("warning", f"{text}: older ages were left out."))
        wide = wide.reindex(index=self.years, columns=ages)
        incomplete = set(wide.index[wide.isna().any(axis=1)]) & set(self.model_years)
        if gaps := incomplete & set(self._needed_years(path)):
            remedy = ", or set `gaps`" if name.endswith("weight_at_age") else ""
            raise SettingError(path, f"values are missing in {spans(gaps)}; add them{remedy}")
        if incomplete and path[0] != FISHERY:
            text = f"In {spans(incomplete)}, {name} repeats that of the year before."
            self.notices.append(Notice("change", text))
        return wide

    def _warn_of_weightless_spawners(self, weight: pd.DataFrame, maturity: pd.DataFrame) -> None:
        if not (weight * maturity).any(axis=1)[: len(self.catch_years)].all():
            raise SettingError("maturity", "in some year, no fish that has a weight is mature")
        if (is_weightless := (weight == 0) & (maturity > 0)).any(axis=None):
            years = spans(weight.index[is_weightless.any(axis=1)])
            text = f"Some mature fish weigh nothing in {years}, so spawning biomass lacks them."
            self.notices.append(Notice("warning", text))
