"""The fit to each kind of observation, and each fleet's curves, as rows of the matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from catchbook.data.tables.vocabulary import FEMALE, MALE, UNSEXED
from catchbook.inference.delta import Arrays
from catchbook.model_parts.integrated.sample_fits import SampleFits, curve_rows, single_rows
from catchbook.settings.overrides import Tree

from ..data.observed import Observed, Samples
from ..settings.stock import Assumptions
from .assembly import Assembled
from .life_history import midpoints_of

_NARROW = 0.5
"""Ages from at most this share of the population's bins are shown as conditional on length."""


@dataclass(frozen=True)
class FitRows:
    settings: Assumptions
    observed: Observed
    assembled: Assembled
    details: Arrays

    @cached_property
    def _years(self) -> np.ndarray:
        return self.observed.years[: self.assembled.outlook.last + 1]

    @cached_property
    def _samples(self) -> list[SampleFits]:
        kinds = {"length": self.observed.lengths, "age": self.observed.ages}
        return [self._sample_fits(axis, samples) for axis, samples in kinds.items() if samples]

    def francis_weights(self) -> list[Tree]:
        return [weight for fits in self._samples for weight in fits.francis_weights()]

    def rows(self) -> Iterator[pd.DataFrame]:
        for fits in self._samples:
            yield from fits.rows()
        yield from self._discards()
        yield from self._mean_sizes()
        yield from self._curves()

    def _sample_fits(self, axis: str, samples: Samples) -> SampleFits:
        term = f"{axis}s"
        compositions = getattr(self.assembled.problem.inputs, term).compositions
        sizes = self.details[f"effective_sizes:{term}"][:, None, None]
        labels = samples.labels.assign(gear=_gears(samples.labels))
        if axis == "age":
            labels["length"] = self._conditioning_lengths(labels)
        is_fitted = (labels["year"] <= self._years[-1]).to_numpy()[:, None]
        sample, sex = np.nonzero(
            is_fitted & (compositions.pooling.by_sex(samples.fish).sum(axis=2) > 0)
        )
        labels = labels.iloc[sample]
        return SampleFits(
            axis=axis,
            labels=labels.assign(
                sex=np.where(labels["sexes"] == UNSEXED, UNSEXED, np.array([FEMALE, MALE])[sex])
            ).filter(["gear", "sex", "year", "length"]),
            bins=midpoints_of(samples.edges) if axis == "length" else np.floor(samples.edges),
            observed=(sizes * compositions.observed)[sample, sex],
            predicted=(sizes * self.details[f"expected:{term}"])[sample, sex],
        )

    def _conditioning_lengths(self, labels: pd.DataFrame) -> np.ndarray:
        ages = self.assembled.problem.inputs.ages.samples
        in_range = ages.ranges.T[ages.length_range]
        middle = in_range @ midpoints_of(self.settings.population_bins) / in_range.sum(axis=1)
        return np.where(in_range.mean(axis=1) <= _NARROW, middle, np.nan)

    def _single(
        self, name: str, term: str, labels: pd.DataFrame, is_chosen: pd.Series
    ) -> pd.DataFrame:
        rows = self.observed.tables[term]
        is_kept = (is_chosen & (rows["year"] <= self._years[-1])).to_numpy()
        errors = getattr(self.assembled.problem.inputs, term).errors
        sd = self.details[f"sd:{term}"] * np.where(errors.is_lognormal, errors.observed, 1)
        return single_rows(
            name,
            labels.assign(year=rows["year"])[is_kept],
            observed=errors.observed[is_kept],
            predicted=self.details[f"expected:{term}"][is_kept],
            sd_of=sd[is_kept],
        )

    def _discards(self) -> Iterator[pd.DataFrame]:
        if (rows := self.observed.tables.get("discards")) is None:
            return
        units = {}
        for name, fleet in self.settings.fleets.items():
            if fleet.discards and fleet.catch:
                by_measure = {
                    "share": "share",
                    "numbers": "thousands",
                    "catch-unit": fleet.catch.unit,
                }
                units[name] = by_measure[fleet.discards.measures]
        labels = rows[["fleet"]].assign(unit=rows["fleet"].map(units))
        yield self._single("discards", "discards", labels, rows["value"].notna())

    def _mean_sizes(self) -> Iterator[pd.DataFrame]:
        if (rows := self.observed.tables.get("mean_sizes")) is None:
            return
        for measure, unit in (("weight", "kg"), ("length", "cm")):
            labels = pd.DataFrame({"fleet": _gears(rows), "unit": unit})
            yield self._single(f"mean_{measure}", "mean_sizes", labels, rows["measure"] == measure)

    def _curves(self) -> Iterator[pd.DataFrame]:
        """Those of the first year, the last, and each in which a curve changes."""
        lengths = "length", midpoints_of(self.settings.population_bins)
        ages = "age", np.arange(self.settings.oldest_age + 1)
        for name, fleet in self.settings.fleets.items():
            stated = [
                ("selectivity", "at_length", lengths, fleet.length_selectivity.parameters),
                ("selectivity_at_age", "at_age", ages, fleet.age_selectivity.parameters),
                ("retention", "retention", lengths, fleet.retention),
                ("discard_mortality", "discard_mortality", lengths, fleet.discard_mortality),
            ]
            for quantity, array, axis, parameters in stated:
                if parameters:
                    curves = self.details[array][self.assembled.curves[name][: self._years.size]]
                    changes = np.append(True, (curves[1:] != curves[:-1]).any(axis=(1, 2)))
                    changes[-1] = True
                    yield from curve_rows(
                        quantity, name, self._years[changes], *axis, curves[changes]
                    )


def _gears(rows: pd.DataFrame) -> pd.Series:
    return rows["fleet"].where(rows["part"] != "discarded", rows["fleet"] + " discards")
