"""A Lowestoft stock. Its files hold data alone, so the model's form is a set of defaults."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.lowestoft.reader import Lowestoft
from catchbook.importing.lowestoft.tables import Survey
from catchbook.importing.results_beside import tabled_results
from catchbook.models.catch_at_age.settings.fleets import FISHERY
from catchbook.settings.overrides import Tree
from catchbook.wording import listed, percent, spans

_AGES_SIGMA = 0.25
_STEP_SD = 0.1
_UNKNOWN_CATCH_SIGMA = 0.3
_FLAT_SHARE = 0.1  # of the catch's weight, in the oldest ages that share one selectivity
# The values of SAM's keyBiomassTreat.
_SPAWNERS = 0
_TOTAL_CATCH = (3, 4)
_ALL_FISH = 5

_RECRUITMENT_YEARS = 10


def from_lowestoft(source: Lowestoft, draft: Draft) -> None:
    draft.left_out += source.left_out
    stock = _Stock(source, draft)
    weight = stock.table("stock weights", gaps=True)
    maturity = stock.table("maturity")
    aged_stock.set_biology(draft, weight, stock.table("M"), maturity)
    natural, fishing = (stock.timing(f"{kind} before spawning") for kind in "MF")
    draft.set(
        "The shares of the year's M and F that come before spawning.",
        spawning_timing=natural,
        fishing_before_spawning=None if fishing == natural else fishing,
    )
    averaged = [int(age) for age in source.configuration.get("fbarRange", ()) if age in stock.ages]
    if len(averaged) != 2:
        caught = (stock.numbers * stock.catch_weights).sum().cumsum()
        averaged = [int(caught.index[caught >= p * caught.max()][0]) for p in (0.2, 0.8)]
        draft.approximated.append(
            f"F is the mean over ages {averaged[0]} to {averaged[1]}, which hold most of the catch."
        )
    draft.set("Reported F is the mean over these ages.", f_ages=averaged)
    draft.set(recruitment={"sigma": "estimate", **aged_stock.UNKNOWN_CURVE})
    indices = stock.indices(natural)
    aged_stock.set_fleets(
        draft, {FISHERY: stock.fishery()}, FISHERY, indices, source.files["surveys"]
    )
    draft.set(
        "Forecasts resample the recruits of these years, as ICES's do, and not the curve.",
        projections={"recruitment_years": stock.years[-_RECRUITMENT_YEARS:][[0, -1]].tolist()},
    )
    aged_stock.note_usual_targets(draft)
    aged_stock.set_references(draft, tabled_results(source.files["surveys"].parent))
    draft.approximated += [
        "The files state no units: numbers are taken as thousands, and weights as kg.",
        "The files define no model. Recruitment follows Beverton and Holt's curve, with priors on "
        "steepness, around 0.73, and on R₀, around the mean; older fish have no process error.",
    ]
    if source.configuration.get("noScaledYears", [0])[0]:
        draft.left_out.append("SAM's estimated multipliers on the catch.")
        draft.caveats.append("SAM's multipliers on the catch were not imported.")


class _Stock:
    def __init__(self, source: Lowestoft, draft: Draft) -> None:
        self.source = source
        self.draft = draft
        self.part = "catch" if "catch numbers" in source.tables else "landed"
        numbers = source.tables[f"{self.part} numbers"]
        self.years = numbers.index
        self.ages = numbers.columns
        self.numbers, self.catch_weights = self._removals()
        if self.numbers.any(axis=1).sum() < 3 or self.ages.size < 3:
            cause = "there should be a catch at three ages or more, in three years or more"
            raise InputError(source.files[f"{self.part} numbers"], "lines 3 and 4", cause)
        treatments = source.configuration.get("keyBiomassTreat", [])[1:]
        if len(treatments) != len(source.surveys):
            treatments = list(map(self._likely_treatment, source.surveys))
        self.treatments = treatments

    def _likely_treatment(self, survey: Survey) -> float:
        """SAM takes the weight of a catch without ages as one more survey of biomass."""
        seen = survey.values.index[survey.values.iloc[:, 0] > 0]
        unaged = seen.isin(self.years[~self.numbers.any(axis=1)]).all()
        named = re.search(r"catch(?! *(rate|per))|landings", survey.name, re.IGNORECASE)
        if survey.values.columns[0] >= 0 or not (unaged or named):
            return _SPAWNERS
        text = f"{survey.name} is taken for the catch's weight in years without ages, not an index."
        self.draft.approximated.append(text)
        return _TOTAL_CATCH[0]

    def table(self, role: str, gaps: bool = False) -> pd.DataFrame:
        """In the years and ages of the catch."""
        table = self.source.tables[role]
        path = self.source.files[role]
        for line, kind, present, needed in (
            (3, "year", table.index, self.years),
            (4, "age", table.columns, self.ages),
        ):
            if absent := set(needed) - set(present):
                cause = f"the catch has the {kind}s {spans(absent)}, which this table lacks"
                raise InputError(path, f"line {line}", cause)
        table = table.loc[self.years, self.ages]
        if not gaps and table.isna().any(axis=None):
            year, age = table.isna().stack().idxmax()
            raise InputError(path, f"the row of {year}", f"age {age} has no value")
        return table

    def _removals(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        tables = self.source.tables
        stated = f"{self.part} weights"
        numbers = self.table(f"{self.part} numbers", gaps=True)
        weight = self.table(stated if stated in tables else "landed weights", gaps=True)
        if self.part == "landed" and {"discarded numbers", "discarded weights"} <= set(tables):
            discarded, discard_weight = (
                self.table(f"discarded {kind}", gaps=True) for kind in ("numbers", "weights")
            )
            discarded = discarded.where(discard_weight > 0).fillna(0)
            whole = (numbers * weight).fillna(0) + discarded * discard_weight.fillna(0)
            numbers = numbers + discarded
            weight = (whole / numbers).where(discarded > 0, weight)
        if (partial := numbers.isna().any(axis=1) & numbers.any(axis=1)).any():
            years = spans(self.years[partial])
            self.draft.approximated.append(f"Ages that the catch lacks in {years} have no fish.")
        return numbers, weight

    def timing(self, role: str) -> float:
        if role not in self.source.tables:
            self.draft.approximated.append(f"No file gives the share of {role}, so it is 0.")
            return 0.0
        shares = self.table(role).to_numpy()
        maturity = self.table("maturity").to_numpy()
        if not np.ptp(shares):
            return float(shares[0, 0])
        self.draft.approximated.append(f"The share of {role} is its mean over the mature fish.")
        return float((shares * maturity).sum() / maturity.sum())

    def _tonnes(self, part: str) -> pd.Series:
        table = self.source.tables.get(f"{part} tonnes")
        return (pd.Series(dtype=float) if table is None else table.iloc[:, 0]).reindex(self.years)

    def _catch(self) -> pd.Series:
        """The stated tonnes, or else numbers × weights. NaN where there is neither."""
        weight = self.catch_weights.where(self.catch_weights > 0)
        filled = weight.interpolate(limit_direction="both")
        products = (self.numbers * filled).sum(axis=1, min_count=1)
        stated = self._tonnes("catch")
        if self.part == "landed":
            stated = self._tonnes("landed") + self._tonnes("discarded").fillna(0)
        totals = [
            survey.values.iloc[:, 0]
            for number, survey in enumerate(self.source.surveys)
            if self.treatments[number] in _TOTAL_CATCH
        ]
        for total in (*totals, self._tonnes("unaged")):
            stated = stated.fillna(total.reindex(self.years).mask(products > 0))
        stated = stated.where((stated > 0) | (products == 0))
        if (apart := (stated / products.where(products > 0) - 1).abs().max()) > 0.05:
            self.draft.approximated.append(
                f"The catch is the stated tonnes, which differ from numbers × weights by up to "
                f"{percent(apart)}."
            )
        return stated.fillna(products)

    def _discards(self, catch: pd.Series) -> pd.Series:
        landed = self._tonnes("landed")
        with suppress(KeyError):
            kept = self.numbers * self.table("landed share", gaps=True)
            landed = landed.fillna(
                catch * self._weighed(kept, "landed") / self._weighed(self.numbers)
            )
        return (catch - landed).clip(lower=0).fillna(0).where(lambda d: d > 1e-9 * catch, 0)

    def _weighed(self, numbers: pd.DataFrame, part: str = "") -> pd.Series:
        weight = self.table(f"{part} weights", gaps=True) if part else self.catch_weights
        return (numbers * weight).sum(axis=1, min_count=1)

    def fishery(self) -> Tree:
        draft = self.draft
        catch = self._catch()
        discards = self._discards(catch)
        unknown = self.years[catch.isna()].tolist()
        if unknown:
            text = (
                f"The catch of {spans(unknown)} is unknown. It is estimated, around its neighbours."
            )
            draft.approximated.append(text)
            draft.caveats.append(text)
        landed = catch.interpolate(limit_direction="both") - discards
        older = (self.numbers * self.catch_weights).sum()[::-1].cumsum()
        flat = int(older.index[older >= _FLAT_SHARE * older.max()][0])
        flat = max(min(flat, self.ages[-2]), self.ages[1])
        draft.approximated.append(
            f"Selectivity drifts from year to year, and is flat from age {flat}: free older ages "
            "can hide fish that no gear sees."
        )
        ages = aged_stock.aged("catch", self.numbers, None, draft) or {}
        return {
            "landings": aged_stock.tonnes("landings", landed, draft),
            "discards": aged_stock.tonnes("discards", discards, draft) if discards.any() else None,
            "sigma_by_year": dict.fromkeys(unknown, _UNKNOWN_CATCH_SIGMA) or None,
            "weight_at_age": aged_stock.weights("catch", self.catch_weights, draft),
            "compositions": ages | {"likelihood": "logistic", "sigma": _AGES_SIGMA},
            "selectivity": {
                "shape": "coefficients",
                "ages": [int(self.ages[0]), int(flat)],
                "yearly": True,
                "step_sd": _STEP_SD,
            },
        }

    def indices(self, spawning_timing: float) -> Tree:
        surveys = self.source.surveys
        indices = {}
        open_ended = self.source.configuration.get("maxAgePlusGroup", [])[1:]
        for number, name in enumerate(aged_stock.unique_names(survey.name for survey in surveys)):
            survey = surveys[number]
            treatment = self.treatments[number]
            if treatment in _TOTAL_CATCH or not len(values := self._usable(name, survey)):
                continue
            index = {"timing": survey.timing, "sigma": "estimate"}
            if values.columns[0] < 0:
                indices[name] = index | self._biomass(name, values, treatment, spawning_timing)
                continue
            long = values.stack().dropna().rename_axis(["year", "age"]).rename("index")
            file = (
                aged_stock.table_file(f"{name}-index", values, self.draft)
                if values.columns.size > 1
                else self.draft.file(f"{name}-index", long.reset_index())
            )
            indices[name] = {"file": file, "at_age": True, "measures": "numbers", **index}
            if len(open_ended) == len(surveys) and open_ended[number]:
                indices[name]["plus_group"] = True
        return indices

    def _usable(self, name: str, survey: Survey) -> pd.DataFrame:
        values = survey.values
        left_out = self.draft.left_out
        others = (other.name.lower() for other in self.source.surveys if other is not survey)
        stem = name.lower().removesuffix("biomass").rstrip(" _-")
        if values.columns[0] >= 0 and name.lower().endswith("biomass") and stem in others:
            left_out.append(f"{name}, which repeats another survey by weight.")
            return values[:0]
        if values.columns[0] >= 0:
            if young := [age for age in values if age < self.ages[0]]:
                left_out.append(f"Age {listed(young)} of {name}, below the catch's first.")
            if values.columns[-1] > self.ages[-1]:
                self.draft.approximated.append(f"{name} is pooled from age {self.ages[-1]}.")
            by_age = values.drop(columns=young).T
            values = (
                by_age.groupby(by_age.index.map(lambda a: min(a, self.ages[-1]))).sum(min_count=1).T
            )
        values = values.where(values > 0).dropna(how="all")
        if outside := [y for y in values.index if not self.years[0] <= y <= self.years[-1] + 1]:
            left_out.append(f"{name} in {spans(outside)}, outside the years of the catch.")
        if len(values := values.drop(index=outside)) < 2:
            left_out.append(f"{name}, which has fewer than two years that can be fitted.")
            return values[:0]
        seen = values.columns[values.notna().any()]
        return values.loc[:, seen[0] : seen[-1]]

    def _biomass(self, name: str, values: pd.DataFrame, treatment: float, timing: float) -> Tree:
        draft = self.draft
        index: Tree = {
            "file": aged_stock.table_file(
                f"{name}-index", values.set_axis(["index"], axis=1), draft
            )
        }
        if treatment == _ALL_FISH:
            return index
        if treatment > _SPAWNERS:
            return index | {
                "selectivity": FISHERY,
                "weight_at_age": aged_stock.weights(name, self.catch_weights, draft),
            }
        draft.approximated.append(f"{name} is taken to measure spawning biomass, at spawning.")
        mature = self.table("stock weights", gaps=True) * self.table("maturity").clip(lower=1e-9)
        return index | {"timing": timing, "weight_at_age": aged_stock.weights(name, mature, draft)}
