"""A Lowestoft stock as the state-space model: SAM's, by its configuration or its defaults."""

import re

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.lowestoft.key_settings import KeySettings
from catchbook.importing.lowestoft.keys import MEASURES, TOTAL_CATCH, TOTAL_LANDINGS
from catchbook.importing.lowestoft.reader import Lowestoft
from catchbook.importing.lowestoft.stock import UNITS, Stock
from catchbook.importing.results_beside import tabled_results
from catchbook.settings.overrides import Tree
from catchbook.wording import listed, spans

_BIOLOGY = ("stock weights", "M", "maturity", "M before spawning", "F before spawning")
_TWO_STANDARD_ERRORS = 0.9545
_OF_WEIGHTS = re.compile(r"cv|var|weight|[-_.]w\.", re.IGNORECASE)
_TIMED = ("biomass", "numbers")


def from_lowestoft(source: Lowestoft, draft: Draft) -> None:
    stock = _StateSpaceStock(source, draft)
    settings = stock.settings
    indices = stock.indices()
    stock.set_biology()
    draft.set("Fbar is the mean F over these ages.", f_ages=stock.f_ages())
    draft.set(
        "Each entry of a list is an age, or a range of ages, with a parameter of its own.",
        fishing_process=settings.fishing_process(),
        numbers_process=settings.numbers_process(),
        recruitment=settings.recruitment(stock.model_years),
    )
    draft.set(
        "Observation weights are in no SAM file. If a script set any, name their table as "
        "`weights`, here or in an index.",
        fishery=stock.fishery(),
    )
    draft.set(indices=indices)
    draft.set(
        "Nor are fixed parameters. Hold any here, by their names in the results.",
        fixed=settings.fixed,
    )
    aged_stock.set_absolute_status(draft)
    draft.set(
        "Like SAM's, intervals are ± 2 standard errors and take M as known.",
        fit={"interval_level": _TWO_STANDARD_ERRORS},
        ensemble=False,
    )
    aged_stock.set_references(draft, tabled_results(source.files["surveys"].parent, draft.left_out))
    settings.note_what_is_lacking()
    draft.approximated.append(UNITS)
    if source.sam.path is None:
        draft.approximated.append("The files define no model, so it has SAM's defaults.")
    elif any(stock.keys.by_fleet("fixVarToWeight", 0, one_for_all=True)):
        text = "fixVarToWeight is set, so SAM's script probably gave weights. None were imported."
        draft.left_out.append(text)
        draft.caveats.append(text)
    elif suspects := [name for name in source.unread if _OF_WEIGHTS.search(name)]:
        text = "may hold weights that SAM's script gave to observations. None were imported."
        draft.caveats.append(f"{listed(suspects, 4)} {text}")


class _StateSpaceStock(Stock):
    def __init__(self, source: Lowestoft, draft: Draft) -> None:
        super().__init__(source, draft)
        self.settings = KeySettings(self.keys, draft)
        caught = self.years[self.numbers.any(axis=1)]
        self.catch_years = range(caught[0], caught[-1] + 1)
        self.model_years = self.catch_years
        """They grow as surveys are added."""
        tables = [source.tables[role] for role in _BIOLOGY if role in source.tables]
        self._described_years = range(
            max(table.index[0] for table in tables),
            max(min(table.index[-1] for table in tables), self.catch_years[-1] + 1) + 1,
        )

    def set_biology(self) -> None:
        ages = self.keys.ages
        has_plus_group = self.keys.plus_groups[0]
        self.draft.set(
            "The units of this file and of the results. Biomass is numbers × weight: here, t.",
            units={"numbers": "thousands", "weight": "kg"},
        )
        self.draft.set(ages={"first": int(ages[0]), "last": int(ages[-1])})
        self.draft.set(plus_group=None if has_plus_group else False)
        weight = self._filled("stock weights", self._biology("stock weights", gaps=True))
        self.draft.set(
            "The stock's biology.",
            weight_at_age=self._weights("stock", weight),
            natural_mortality=self._values("natural-mortality", self._biology("M")),
            maturity=self._values("maturity", self._biology("maturity")),
        )
        self.draft.set(
            "The shares of the year's M and F that come before spawning.",
            spawning_timing=self._before_spawning("M"),
            fishing_before_spawning=self._before_spawning("F"),
        )

    def f_ages(self) -> list[int]:
        if given := self.fbar_ages():
            return given
        shares = self.numbers.sum() / self.numbers.sum().sum()
        youngest = int(shares.index[shares.cumsum() >= 0.25][0])
        oldest = int(shares.index[shares[::-1].cumsum()[::-1] >= 0.25][-1])
        averaged = np.clip([youngest, oldest], self.keys.ages[0], self.keys.ages[-1]).tolist()
        self.draft.approximated.append(
            f"Fbar is over ages {averaged[0]} to {averaged[1]}, the middle half of the catch."
        )
        return list(averaged)

    def fishery(self) -> Tree:
        numbers = self.at_ages("the catch", self.numbers, self.keys.ages)
        numbers = numbers.where(numbers > 0)
        if unknown := self.years[
            ~self.numbers.any(axis=1) & (self.years < self.catch_years.stop)
        ].tolist():
            self.draft.approximated.append(
                f"The catch at age of {spans(unknown)} is missing or zero, so it is estimated."
            )
        ages = numbers.columns.tolist()
        seen = [age for age in ages if age in self.settings.fished and numbers[age].any()]
        if not seen:
            raise self.keys.file.error("keyLogFsta", "gives no age of the catch an F")
        catch_weight = self._of_the_catch("catch weights", self.catch_weights)
        return {
            "numbers": {"file": self._file("catch-numbers", numbers), "unit": "thousands"},
            "weight_at_age": self._weights("catch", catch_weight),
            **self._landings(catch_weight),
            **self.settings.observation_error(0, "the catch", ages, seen, self.catch_years),
            "multipliers": self.settings.multipliers(ages, self.catch_years),
        }

    def indices(self) -> Tree:
        indices = {}
        for number, name in enumerate(self.names):
            if len(values := self._usable(number, name)):
                self._add_years(values)
                indices[name] = self._index(number, name, values)
        if all(index.get("measures", "").startswith("total-") for index in indices.values()):
            cause = "no index of abundance can be fitted, and one is needed"
            raise InputError(self.source.files["surveys"], "indices", cause)
        return indices | self._stated_tonnes()

    def _usable(self, number: int, name: str) -> pd.DataFrame:
        survey = self.source.surveys[number]
        values = survey.values
        left_out = self.draft.left_out
        if self.source.sam.path is None and self.repeats_another(survey):
            left_out.append(f"{name}, which repeats another survey by weight.")
            return values[:0]
        if survey.has_ages:
            values = self.at_ages(name, values, self.keys.ages)
        values = values.where(values > 0)
        is_described = values.index.isin(self._described_years)
        if outside := values.index[~is_described & values.any(axis=1)].tolist():
            left_out.append(f"{name} in {spans(outside)}, outside the years of the biology.")
        values = values[is_described]
        is_total = self.treatments[number] in (TOTAL_CATCH, TOTAL_LANDINGS)
        if values.any(axis=1).sum() < (1 if is_total else 2):
            left_out.append(f"{name}, which has fewer than two years that can be fitted.")
            return values[:0]
        return values

    def _index(self, number: int, name: str, values: pd.DataFrame) -> Tree:
        fleet = number + 1
        timing = self.source.surveys[number].timing
        seen_years = values.index[values.any(axis=1)]
        years = range(seen_years[0], seen_years[-1] + 1)
        if (treatment := self.treatments[number]) is not None:
            measures = MEASURES[treatment]
            heading = "catch" if measures.startswith("total-") else "index"
            return {
                "file": self._file(f"{name}-index", values.dropna().set_axis([heading], axis=1)),
                "measures": measures,
                "timing": timing if measures in _TIMED else None,
                **self.settings.series_without_ages(fleet, name, measures, years),
            }
        ages = values.columns.tolist()
        seen = [age for age in ages if values[age].any()]
        is_plus_group = self.keys.plus_groups[fleet]
        reaches_the_last_age = ages[-1] == self.keys.ages[-1]
        if reaches_the_last_age and is_plus_group != self.keys.plus_groups[0]:
            text = f"The last age of {name} is the stock's, so its maxAgePlusGroup is the catch's."
            self.draft.approximated.append(text)
        if len(ages) == 1:  # a table with one column of values could be of anything
            values = values.set_axis(["index"], axis=1).assign(age=ages[0])[["age", "index"]]
        return {
            "file": self._file(f"{name}-index", values),
            "timing": timing,
            "plus_group": True if is_plus_group and not reaches_the_last_age else None,
            **self.settings.catchability(fleet, name, ages),
            **self.settings.observation_error(fleet, name, ages, seen, years),
        }

    def _stated_tonnes(self) -> Tree:
        """SAM reads no file of tonnes. Without its configuration, they fill the catch's gaps."""
        has_series = {TOTAL_CATCH, TOTAL_LANDINGS} & set(self.treatments)
        is_open = ~self.numbers.any(axis=1) & (self.source.sam.path is None and not has_series)
        series = {}
        for part, measures in (("catch", "catch"), ("unaged", "catch"), ("landed", "landings")):
            tonnes = self.tonnes(part)
            tonnes = tonnes[is_open & (tonnes > 0) & tonnes.index.isin(self._described_years)]
            if len(tonnes):
                is_open[tonnes.index] = False
                self._add_years(tonnes.to_frame())
                file = self._file(f"{part}-tonnes", tonnes.to_frame("catch"))
                series[f"Stated {part} tonnes"] = {"file": file, "measures": f"total-{measures}"}
                text = (
                    f"In {spans(tonnes.index)}, which have no ages, the stated tonnes are fitted."
                )
                self.draft.approximated.append(text)
        tables = self.source.tables
        for name in (self.source.files[role].name for role in tables if role.endswith("tonnes")):
            years = " in the years with ages" if series else ""
            self.draft.left_out.append(
                f"{name}{years}: the model fits numbers at age, as SAM does."
            )
        return series

    def _add_years(self, values: pd.DataFrame) -> None:
        seen = values.index[values.any(axis=1)]
        years = self.model_years
        self.model_years = range(min(years[0], seen[0]), max(years[-1], seen[-1]) + 1)

    def _landings(self, catch_weight: pd.DataFrame) -> Tree:
        tables = self.source.tables
        if self.part == "landed" or "landed numbers" in tables:
            share = tables["landed numbers"].reindex_like(self.numbers) / self.numbers
        elif "landed share" in tables:
            share = self.covering("landed share", self.catch_years, self.ages, gaps=True)
        else:
            return {}
        share = self._of_the_catch("", share.clip(upper=1), otherwise=1)
        weight = catch_weight
        if "landed weights" in tables:
            given = self.covering("landed weights", self.catch_years, self.ages, gaps=True)
            weight = given.reindex_like(catch_weight).fillna(catch_weight)
        return {
            "landed_share": self._values("landed-share", share)
            if (share < 1).any(axis=None)
            else None,
            "landed_weight_at_age": None
            if np.allclose(weight, catch_weight)
            else self._weights("landed", weight),
        }

    def _of_the_catch(self, role: str, table: pd.DataFrame, otherwise: float = 0) -> pd.DataFrame:
        """At the model's ages. A plus group has the mean of its ages, weighted by the catch."""
        ages = self.keys.ages
        table = self._filled(role, table.reindex(self.years.intersection(self.model_years)))
        if self.ages[-1] > ages[-1]:
            pooled = self.numbers.loc[table.index, ages[-1] :]
            mean = (table.loc[:, ages[-1] :] * pooled).sum(axis=1) / pooled.sum(axis=1)
            table[ages[-1]] = mean.fillna(table[ages[-1]])
        return table.reindex(columns=ages).fillna(otherwise)

    def _biology(self, role: str, gaps: bool = False) -> pd.DataFrame:
        needed = range(self.model_years[0], self.catch_years.stop)
        table = self.covering(role, needed, self.keys.ages, gaps)
        return table.loc[self.model_years[0] :]

    def _filled(self, role: str, table: pd.DataFrame) -> pd.DataFrame:
        gaps = table.isna().any(axis=1) & table.index.isin(self.years[self.numbers.any(axis=1)])
        if role and gaps.any():
            text = f"Missing {role} in {spans(table.index[gaps])} are interpolated."
            self.draft.approximated.append(text)
        filled = table.interpolate(limit_direction="both")
        return filled.ffill(axis=1).fillna(0) if role == "stock weights" else filled

    def _before_spawning(self, kind: str) -> object:
        role = f"{kind} before spawning"
        if role not in self.source.tables:
            self.draft.approximated.append(f"No file gives the share of {role}, so it is 0.")
            return 0
        return self._values(role.replace(" ", "-").lower(), self._biology(role))

    def _values(self, name: str, table: pd.DataFrame) -> object:
        """A number or a list where that says it all, and otherwise a table."""
        if table.isna().any(axis=None) or np.ptp(table, axis=0).any():
            return {"file": self._file(name, table)}
        row = table.iloc[0].to_numpy(float)
        return row if np.ptp(row) else float(row[0])

    def _weights(self, name: str, table: pd.DataFrame) -> Tree:
        return {"file": self._file(f"{name}-weights", table), "unit": "kg"}

    def _file(self, name: str, table: pd.DataFrame) -> str:
        return aged_stock.table_file(name, table, self.draft)
