"""The fit to each kind of observation, and each gear's curves, as rows of the matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays
from catchbook.model_parts.integrated.sample_fits import SampleFits, curve_rows, single_rows
from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.settings.overrides import Tree

from ..data.observed import Observed
from ..equations.objective import Inputs
from ..settings.stock import Assumptions
from .assembly import Assembled
from .change import drift_of

_SHOWN_AS = {"discards": "discards", "mean_weights": "mean_weight"}


@dataclass(frozen=True)
class FitRows:
    settings: Assumptions
    observed: Observed
    assembled: Assembled
    details: Arrays

    @property
    def _inputs(self) -> Inputs:
        return self.assembled.problem.inputs

    @cached_property
    def _years(self) -> np.ndarray:
        return self.observed.years[: self.assembled.outlook.last + 1]

    @cached_property
    def _samples(self) -> list[SampleFits]:
        return [self._sample_fits(kind) for kind in self._inputs.compositions]

    def francis_weights(self) -> list[Tree]:
        return [weight for fits in self._samples for weight in fits.francis_weights()]

    def rows(self) -> Iterator[pd.DataFrame]:
        yield from self._curves()
        for fits in self._samples:
            yield from fits.rows()
        for kind in self._inputs.yearly_values:
            yield self._yearly_values(kind)

    def sampling_errors(self, kind: str) -> dict[str, dict[str, float]]:
        """Of each gear's median sample of `lengths` or of `ages`."""
        if kind not in self._inputs.compositions:
            return {}
        effective = self.details[f"effective_sizes:{kind}"]
        sizes = {
            "sample_size": self._inputs.compositions[kind].samples.fish.sum(axis=1),
            "effective_size": effective,
            "effective_size_of_mean": 1 / (1 / effective + self.details[f"mean_sd:{kind}"] ** 2),
        }
        gears = self.assembled.sample_labels[kind]["gear"]
        medians = pd.DataFrame(sizes).groupby(gears, sort=False).median()
        weights = pd.Series(self._inputs.compositions[kind].samples.weighting.weights)
        medians["weight"] = weights.groupby(gears, sort=False).max()
        drift = drift_of(self._inputs)
        changes = {self.observed.gears[gear]: float(drift.sd[gear]) for gear in drift.gear}
        medians["change"] = [changes.get(gear, 0.0) for gear in medians.index]
        return dict(medians.to_dict("index"))

    def _sample_fits(self, kind: str) -> SampleFits:
        samples = self._inputs.compositions[kind].samples
        labels = self.assembled.sample_labels[kind]
        lengths = np.append(np.nan, self.observed.midpoints)[labels["length_bin"]]
        is_fitted = labels["is_fitted"].to_numpy()
        sizes = self.details[f"effective_sizes:{kind}"][:, None]
        observed = samples.fish / samples.fish.sum(axis=1, keepdims=True)
        return SampleFits(
            axis=kind.removesuffix("s"),
            labels=labels[["gear", "sex", "year"]].assign(length=lengths)[is_fitted],
            bins=np.asarray(samples.midpoints),
            observed=(sizes * observed)[is_fitted],
            predicted=(sizes * self.details[f"predicted:{kind}"])[is_fitted],
        )

    def _yearly_values(self, kind: str) -> pd.DataFrame:
        values = self._inputs.yearly_values[kind].values
        fleets = np.array(values.weighting.names)[values.weighting.fleet]
        is_fitted = values.weighting.weights > 0
        return single_rows(
            _SHOWN_AS[kind],
            getattr(self.observed, kind)[["year", "unit"]].assign(fleet=fleets)[is_fitted],
            observed=np.asarray(values.observed)[is_fitted],
            predicted=self.details[f"predicted:{kind}"][is_fitted],
            sd_of=(self.details[f"sd:{kind}"] * np.asarray(values.observed))[is_fitted],
        )

    def _curves(self) -> Iterator[pd.DataFrame]:
        years = self._years
        lengths = "length", self.observed.midpoints
        ages = "age", ages_of(self.settings)
        is_by_age = self._inputs.population.gears.selectivities.is_by_age

        def of(owner: str, array: str) -> np.ndarray:
            return self.details[array][self.assembled.curves[owner][: years.size]]

        for number, gear in enumerate(self.observed.gears):
            by_age = is_by_age is not None and is_by_age[number]
            curves = of(gear, "at_age" if by_age else "at_length")
            curves = curves / curves.max(axis=(1, 2), keepdims=True)
            quantity, axis = ("selectivity_at_age", ages) if by_age else ("selectivity", lengths)
            yield from curve_rows(quantity, gear, years, *axis, curves)
        for fleet in self.observed.discard_mortality:
            kept = of(fleet, "retention")
            dying = np.broadcast_to(of(fleet, "discard_mortality"), kept.shape)
            yield from curve_rows("retention", fleet, years, *lengths, kept)
            yield from curve_rows("discard_mortality", fleet, years, *lengths, dying)
