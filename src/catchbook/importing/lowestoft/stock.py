"""What any model takes from a Lowestoft stock: its ages, its removals, and what its series are."""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from catchbook.errors import InputError
from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.lowestoft.keys import MEASURES, SPAWNERS, TOTAL_CATCH, Keys
from catchbook.importing.lowestoft.reader import Lowestoft
from catchbook.importing.lowestoft.tables import Survey
from catchbook.wording import counted, listed, spans

UNITS = "The files state no units: numbers are taken as thousands, and weights as kg."
_BIOLOGY = ("stock weights", "M", "maturity")


class Stock:
    def __init__(self, source: Lowestoft, draft: Draft) -> None:
        self.source = source
        self.draft = draft
        draft.left_out += source.left_out
        self.part = "catch" if "catch numbers" in source.tables else "landed"
        numbers = source.tables[f"{self.part} numbers"]
        self.years = numbers.index
        self.ages = numbers.columns
        self.numbers, self.catch_weights = self._removals()
        if self.numbers.any(axis=1).sum() < 3 or self.ages.size < 3:
            cause = "there should be a catch at three ages or more, in three years or more"
            raise InputError(source.files[f"{self.part} numbers"], "lines 3 and 4", cause)
        self.names = aged_stock.unique_names(survey.name for survey in source.surveys)
        model_ages = self._model_ages()
        fleet_ages: list[list[int] | None] = [_within(self.ages, model_ages)]
        for survey in source.surveys:
            fleet_ages.append(
                _within(survey.values.columns, model_ages) if survey.has_ages else None
            )
        self.keys = Keys(source.sam, model_ages, fleet_ages)
        self.treatments = self._treatments()
        """Each survey's keyBiomassTreat, or None if it has ages."""
        self._note_further_fleets()

    def table(self, role: str, gaps: bool = False) -> pd.DataFrame:
        """In the years and ages of the catch."""
        return self.covering(role, self.years, self.ages, gaps).loc[self.years]

    def covering(
        self, role: str, years: Collection[int], ages: Sequence[int], gaps: bool = False
    ) -> pd.DataFrame:
        """At these ages, in these years and any others that it has."""
        table = self.source.tables[role]
        path = self.source.files[role]
        for line, kind, present, needed in (
            (3, "year", table.index, years),
            (4, "age", table.columns, ages),
        ):
            if absent := set(needed) - set(present):
                cause = f"the catch has the {kind}s {spans(absent)}, which this table lacks"
                raise InputError(path, f"line {line}", cause)
        is_missing = table.loc[list(years), list(ages)].isna()
        if not gaps and is_missing.any(axis=None):
            year, age = is_missing.stack().idxmax()
            raise InputError(path, f"the row of {year}", f"age {age} has no value")
        return table[list(ages)]

    def tonnes(self, part: str) -> pd.Series:
        """Where nothing is said of discards, the landed tonnes are those of the catch."""
        tables = self.source.tables
        tells_of_discards = any(role.startswith("discarded") for role in tables)
        tells_of_discards |= "landed share" in tables and (tables["landed share"] < 1).any(
            axis=None
        )
        if part == "catch" and "catch tonnes" not in tables and not tells_of_discards:
            part = "landed"
        table = tables.get(f"{part} tonnes")
        return (pd.Series(dtype=float) if table is None else table.iloc[:, 0]).reindex(self.years)

    def fbar_ages(self) -> list[int] | None:
        """None if the configuration does not say."""
        file = self.keys.file
        if not (given := file.wholes("fbarRange", 2, "the first and the last age")[:2]):
            return None
        if not self.keys.ages[0] <= given[0] <= given[1] <= self.keys.ages[-1]:
            raise file.error("fbarRange", f"should be two of the ages {spans(self.keys.ages)}")
        return given

    def repeats_another(self, survey: Survey) -> bool:
        """Whether it is another survey's fish again, by weight."""
        name = survey.name.lower()
        others = (other.name.lower() for other in self.source.surveys if other is not survey)
        stem = name.removesuffix("biomass").rstrip(" _-")
        return survey.has_ages and name.endswith("biomass") and stem in others

    def at_ages(self, name: str, values: pd.DataFrame, ages: Sequence[int]) -> pd.DataFrame:
        """Without the younger ages, and with the older ones pooled in the last."""
        if young := [age for age in values if age < ages[0]]:
            self.draft.left_out.append(f"Age {listed(young)} of {name}, below the model's first.")
        if values.columns[-1] > ages[-1]:
            self.draft.approximated.append(f"{name} is pooled from age {ages[-1]}.")
        by_age = values.drop(columns=young).T
        return by_age.groupby(by_age.index.map(lambda age: min(age, ages[-1]))).sum(min_count=1).T

    def _model_ages(self) -> range:
        """Those of the configuration, or else of any fleet as far as the biology reaches."""
        file = self.source.sam
        surveyed = [age for one in self.source.surveys if one.has_ages for age in one.values]
        described = set.intersection(*(set(self.source.tables[role]) for role in _BIOLOGY))
        youngest = min([self.ages[0], *described.intersection(surveyed)])
        first = next(iter(file.wholes("minAge")), youngest)
        last = next(iter(file.wholes("maxAge")), self.ages[-1])
        for key, age in (("minAge", first), ("maxAge", last)):
            if file.has(key) and age not in described:
                raise file.error(key, f"is {age}, but the biology has the ages {spans(described)}")
        if len(_within(self.ages, range(first, last + 1))) < 2:
            key = "maxAge" if file.has("maxAge") else "minAge"
            raise file.error(key, f"leaves under two of the catch's ages, {spans(self.ages)}")
        return range(first, last + 1)

    def _removals(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        tables = self.source.tables
        stated = f"{self.part} weights"
        numbers = self.table(f"{self.part} numbers", gaps=True)
        caught = numbers.index[numbers.any(axis=1)]  # a last row may only stand for a survey's year
        weight_role = stated if stated in tables else "landed weights"
        weight = self.covering(weight_role, caught, self.ages, gaps=True).reindex(self.years)
        if self.part == "landed" and {"discarded numbers", "discarded weights"} <= set(tables):
            discarded, discard_weight = (
                self.table(f"discarded {kind}", gaps=True) for kind in ("numbers", "weights")
            )
            discarded = discarded.where(discard_weight > 0).fillna(0)
            whole = (numbers * weight).fillna(0) + discarded * discard_weight.fillna(0)
            numbers = numbers + discarded
            weight = (whole / numbers).where(discarded > 0, weight)
        return numbers, weight

    def _treatments(self) -> list[int | None]:
        file = self.keys.file
        given = self.keys.by_fleet("keyBiomassTreat", -1)[1:]
        treatments: list[int | None] = []
        for name, survey, code in zip(self.names, self.source.surveys, given, strict=True):
            if not survey.has_ages and code >= 0 and code not in MEASURES:
                cause = f"is {code:g} for {name}, but should be one of {listed(MEASURES)}"
                raise file.error("keyBiomassTreat", cause)
            if survey.has_ages and code >= 0:
                self.draft.left_out.append(f"keyBiomassTreat for {name}, which has ages.")
            stated = int(code) if code >= 0 else None
            if not survey.has_ages and stated is None:
                stated = self._likely_treatment(name, survey)
            treatments.append(None if survey.has_ages else stated)
        return treatments

    def _likely_treatment(self, name: str, survey: Survey) -> int:
        """SAM takes the weight of a catch without ages as one more survey of biomass."""
        seen = survey.values.index[survey.values.iloc[:, 0] > 0]
        unaged = seen.isin(self.years[~self.numbers.any(axis=1)]).all()
        named = re.search(r"catch(?! *(rate|per))|landings", survey.name, re.IGNORECASE)
        if unaged or named:
            text = f"{name} is taken for the catch's weight in years without ages, not an index."
        else:
            text = f"{name} has no ages, and is taken to measure spawning biomass, at spawning."
        self.draft.approximated.append(text)
        return TOTAL_CATCH if unaged or named else SPAWNERS

    def _note_further_fleets(self) -> None:
        file = self.keys.file
        if any(max(row) >= 0 for row in file.matrix("keyLogFsta")[1:]):
            cause = "has several catch fleets, which cannot be fitted; add their catches together"
            raise file.error("keyLogFsta", cause)
        if (further := self.keys.further_fleets) and file.path:
            first = len(self.keys.fleet_ages) + 1
            text = (
                f"Fleet {listed(range(first, first + further))} of {file.path.name}, such as tags: "
                f"the data have only the catch and {counted(first - 2, 'survey')}."
            )
            self.draft.left_out.append(text)
            self.draft.caveats.append(f"Left out: {text[0].lower()}{text[1:]}")


def _within(ages: Sequence[int], model_ages: range) -> list[int]:
    """Older ages count as the last."""
    return sorted({min(int(age), model_ages[-1]) for age in ages if age >= model_ages[0]})
