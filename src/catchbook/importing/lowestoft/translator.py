"""A Lowestoft stock as catch at age, whose form is a set of defaults."""

from contextlib import suppress

import numpy as np
import pandas as pd

from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.lowestoft.keys import MEASURES, TOTAL_CATCH, TOTAL_LANDINGS
from catchbook.importing.lowestoft.reader import Lowestoft
from catchbook.importing.lowestoft.stock import UNITS, Stock
from catchbook.importing.lowestoft.tables import Survey
from catchbook.importing.results_beside import tabled_results
from catchbook.models.catch_at_age.settings.fleets import FISHERY
from catchbook.settings.overrides import Tree
from catchbook.wording import listed, percent, spans

_AGES_SIGMA = 0.25
_STEP_SD = 0.1
_UNKNOWN_CATCH_SIGMA = 0.3
_FLAT_SHARE = 0.1  # of the catch's weight, in the oldest ages that share one selectivity
_FOLLOWED = ("minAge", "maxAge", "maxAgePlusGroup", "fbarRange", "keyBiomassTreat")
_NOT_OF_ABUNDANCE = {"catch": "the catch", "fbar": "Fbar"}
_RECRUITMENT_YEARS = 10


def from_lowestoft(source: Lowestoft, draft: Draft) -> None:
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
    averaged = [age for age in stock.fbar_ages() or () if age in stock.ages]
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
    aged_stock.set_absolute_status(draft)
    aged_stock.set_references(draft, tabled_results(source.files["surveys"].parent, draft.left_out))
    draft.approximated += [
        UNITS,
        "The model is not SAM's. Recruitment follows Beverton and Holt's curve, with priors on "
        "steepness, around 0.73, and on R₀, around the mean; older fish have no process error.",
    ]
    stock.note_keys_not_followed()


class _Stock(Stock):
    def note_keys_not_followed(self) -> None:
        keys = self.keys
        unfollowed = [key for key in keys.changed() if key not in _FOLLOWED]
        if list(keys.ages) != list(self.ages) and (
            keys.file.has("minAge") or keys.file.has("maxAge")
        ):
            unfollowed += ["minAge", "maxAge"]
        if not keys.plus_groups[0]:
            unfollowed.append("maxAgePlusGroup of the catch")
        if unfollowed:
            self.draft.left_out.append(f"SAM's {listed(unfollowed, 100)}: not followed.")
        if "noScaledYears" in unfollowed:
            self.draft.left_out.append("SAM's estimated multipliers on the catch.")
            self.draft.caveats.append("SAM's multipliers on the catch were not imported.")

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

    def _catch(self) -> pd.Series:
        """The stated tonnes, or else numbers × weights. NaN where there is neither."""
        weight = self.catch_weights.where(self.catch_weights > 0)
        filled = weight.interpolate(limit_direction="both")
        products = (self.numbers * filled).sum(axis=1, min_count=1)
        products = products.where(products > 0)  # as in SAM, zeros are missing
        stated = self.tonnes("catch")
        if self.part == "landed":
            stated = self.tonnes("landed") + self.tonnes("discarded").fillna(0)
        landed = self._series(TOTAL_LANDINGS).fillna(self.tonnes("landed"))
        totals = (self._series(TOTAL_CATCH), self.tonnes("unaged"), landed / self._landed_share())
        for total in totals:
            stated = stated.fillna(total.mask(products > 0))
        stated = stated.where((stated > 0) | products.isna())
        if (apart := (stated / products - 1).abs().max()) > 0.05:
            self.draft.approximated.append(
                f"The catch is the stated tonnes, which differ from numbers × weights by up to "
                f"{percent(apart)}."
            )
        return stated.fillna(products)

    def _series(self, treatment: int) -> pd.Series:
        """The values of the series that have this keyBiomassTreat."""
        values = pd.Series(np.nan, self.years)
        for survey, its_treatment in zip(self.source.surveys, self.treatments, strict=True):
            if its_treatment == treatment:
                values = values.fillna(survey.values.iloc[:, 0].where(lambda value: value > 0))
        return values

    def _landed_share(self) -> pd.Series:
        """Of the catch's weight. A year without ages has that of the years around it."""
        share = pd.Series(np.nan, self.years)
        with suppress(KeyError):
            kept = self.numbers * self.table("landed share", gaps=True).clip(upper=1)
            part = "landed" if "landed weights" in self.source.tables else ""
            share = self._weighed(kept, part) / self._weighed(self.numbers)
        return share.interpolate(limit_direction="both").fillna(1)

    def _discards(self, catch: pd.Series) -> pd.Series:
        landed = self.tonnes("landed").fillna(catch * self._landed_share())
        return (catch - landed).clip(lower=0).fillna(0).where(lambda d: d > 1e-9 * catch, 0)

    def _weighed(self, numbers: pd.DataFrame, part: str = "") -> pd.Series:
        weight = self.table(f"{part} weights", gaps=True) if part else self.catch_weights
        return (numbers * weight).sum(axis=1, min_count=1)

    def fishery(self) -> Tree:
        draft = self.draft
        catch = self._catch()
        discards = self._discards(catch)
        if (partial := self.numbers.isna().any(axis=1) & self.numbers.any(axis=1)).any():
            years = spans(self.years[partial])
            draft.approximated.append(f"Ages that the catch lacks in {years} have no fish.")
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
        indices = {}
        for number, name in enumerate(self.names):
            survey = self.source.surveys[number]
            treatment = self.treatments[number]
            measures = None if treatment is None else MEASURES[treatment]
            if not self._is_index(name, measures) or not len(values := self._usable(name, survey)):
                continue
            index = {"timing": survey.timing, "sigma": "estimate"}
            if measures:
                indices[name] = index | self._without_ages(name, values, measures, spawning_timing)
                continue
            long = values.stack().dropna().rename_axis(["year", "age"]).rename("index")
            file = (
                aged_stock.table_file(f"{name}-index", values, self.draft)
                if values.columns.size > 1
                else self.draft.file(f"{name}-index", long.reset_index())
            )
            indices[name] = {"file": file, "at_age": True, "measures": "numbers", **index}
            if self.keys.plus_groups[number + 1] and values.columns[-1] < self.ages[-1]:
                indices[name]["plus_group"] = True
        return indices

    def _is_index(self, name: str, measures: str | None) -> bool:
        if measures in _NOT_OF_ABUNDANCE:
            what = _NOT_OF_ABUNDANCE[measures]
            self.draft.left_out.append(f"{name}, an index of {what}, which this model cannot fit.")
        elif measures == "total-landings":
            text = f"{name} gives the landings of years without ages, and discards come on top."
            self.draft.approximated.append(text)
        return measures not in (*_NOT_OF_ABUNDANCE, "total-catch", "total-landings")

    def _usable(self, name: str, survey: Survey) -> pd.DataFrame:
        values = survey.values
        left_out = self.draft.left_out
        if self.repeats_another(survey):
            left_out.append(f"{name}, which repeats another survey by weight.")
            return values[:0]
        if survey.has_ages:
            values = self.at_ages(name, values, self.ages)
        values = values.where(values > 0).dropna(how="all")
        if outside := [y for y in values.index if not self.years[0] <= y <= self.years[-1] + 1]:
            left_out.append(f"{name} in {spans(outside)}, outside the years of the catch.")
        if len(values := values.drop(index=outside)) < 2:
            left_out.append(f"{name}, which has fewer than two years that can be fitted.")
            return values[:0]
        seen = values.columns[values.notna().any()]
        return values.loc[:, seen[0] : seen[-1]]

    def _without_ages(self, name: str, values: pd.DataFrame, measures: str, timing: float) -> Tree:
        draft = self.draft
        index: Tree = {
            "file": aged_stock.table_file(
                f"{name}-index", values.set_axis(["index"], axis=1), draft
            )
        }
        if measures == "biomass":
            return index
        if measures == "numbers":
            return index | {"measures": "numbers"}
        if measures == "fishable-biomass":
            return index | {
                "timing": 0.5,
                "selectivity": FISHERY,
                "weight_at_age": aged_stock.weights(name, self.catch_weights, draft),
            }
        mature = self.table("stock weights", gaps=True) * self.table("maturity").clip(lower=1e-9)
        return index | {"timing": timing, "weight_at_age": aged_stock.weights(name, mature, draft)}
