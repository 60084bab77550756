"""What the quirks do, as changes to the shared parts. With none switched on, nothing here acts."""

from dataclasses import replace
from typing import Any

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.population.compositions import AgeCompositions
from catchbook.population.indices import UNFITTED_WEIGHT
from catchbook.population.parts import floats
from catchbook.population.selectivity_design import Design, step_weight

from ..equations.dynamics import Inputs
from ..settings.fleets import IndexAssumptions, Selectivity
from ..settings.stock import Assumptions
from .quirks import CompositionQuirks


class QuirkyDesign(Design):
    settings: Selectivity

    def starts(self) -> list[int]:
        first, *changes = super().starts()
        return [first, *(year + self.settings.quirks.delayed_changes for year in changes)]

    def points(self, axis: np.ndarray, over: int | None = None) -> np.ndarray:
        return super().points(axis, 1 if self.settings.quirks.yearly_length_range else over)

    def linear(self) -> tuple[np.ndarray, list[Parameter]]:
        basis, parameters = super().linear()
        if self._holds_young:
            basis = basis * (self.span.ages >= self.first_own_age)[:, None]
            parameters = [replace(parameter, free=True) for parameter in parameters]
        return basis, parameters

    def weights(self, used: np.ndarray, size: int) -> dict[str, Any]:
        weights = super().weights(used, size)
        quirks = self.settings.quirks
        if self._holds_young:
            weights["level"] = quirks.young_ages_at_one
        if quirks.first_step_from_one:
            first = self.span.years[:, None] == self.span.first
            weights["first_step"] = step_weight(self.settings.step_sd) * first * self.walking
        return weights

    @property
    def _holds_young(self) -> bool:
        return bool(
            self.settings.quirks.young_ages_at_one and self.first_own_age > self.span.ages[0]
        )


def index_weights(settings: IndexAssumptions, weights: np.ndarray) -> np.ndarray:
    counted = settings.quirks.unfitted_years_count and settings.error != "covariance"
    return weights + UNFITTED_WEIGHT if counted else weights


def applied(settings: Assumptions, inputs: Inputs) -> Inputs:
    recruits = inputs.recruits
    model = inputs.weight_model
    if settings.recruitment.quirks.flat_initial_ages:
        recruits = replace(recruits, initial_shape=floats(np.zeros_like(recruits.initial_shape)))
    if model and settings.weight_model and settings.weight_model.quirks.mean_curve_fitted:
        model = replace(model, mean_curve_fitted=floats(1))
    return replace(
        inputs,
        recruits=recruits,
        indices={
            name: replace(inputs.indices[name], log_offset=floats(given.quirks.log_offset))
            for name, given in settings.indices.items()
            if not given.at_age
        },
        ages={n: _ages(given.quirks, inputs.ages[n]) for n, given in settings.compositions.items()},
        weight_model=model,
        constants=floats(not settings.quirks.no_constants),
        offset=floats(settings.quirks.objective_offset),
    )


def _ages(quirks: CompositionQuirks, ages: AgeCompositions) -> AgeCompositions:
    return replace(
        ages,
        sizes=floats(np.floor(ages.sizes)) if quirks.whole_sample_sizes else ages.sizes,
        weight=floats(ages.weight * (2 if quirks.doubled and ages.pooling is not None else 1)),
        log_offset=floats(quirks.log_offset),
        timing=None if quirks.as_catch else ages.timing,
    )


def fishable_weight(settings: Assumptions, catch: np.ndarray, stock: np.ndarray) -> np.ndarray:
    return stock if settings.quirks.fishable_at_stock_weight else catch
