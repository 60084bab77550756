"""The operating model: the true stock of each replicate, which is fished and observed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catchbook.analyses import advice, forecast
from catchbook.analyses.fitted import Fitted
from catchbook.analyses.mse.simulated_data import SimulatedData
from catchbook.data.observation_model import ObservationModel
from catchbook.population.future import FutureStock
from catchbook.population.future.recruitment import AutocorrelatedRecruitment
from catchbook.protocol import Future
from catchbook.settings.analyses import Projections
from catchbook.settings.closed_loop import OperatingModelSettings
from catchbook.settings.status import Status

_SAMPLING_F = 1e-9  # a closed fishery is still sampled
_OF_UNFISHED = Status()


class OperatingModel:
    """Arrays have one value for each replicate.

    A replicate's random numbers depend only on its number and the year. So every procedure meets
    the same recruitment and errors, however the replicates are shared among jobs.
    """

    def __init__(
        self,
        fitted: Fitted,
        settings: OperatingModelSettings,
        design: Projections,
        replicates: Sequence[int],
        years: int,
        status: Status = _OF_UNFISHED,
    ) -> None:
        self._fitted = fitted
        self._settings = settings
        self._replicates = replicates
        self._years = years
        self._max_exploitation = design.max_exploitation
        self._year = 0
        self._status = status

        start, self._observation_models = self._conditioned(design)
        if settings.autocorrelation is not None and isinstance(start, FutureStock):
            start = replace(start, recruitment=AutocorrelatedRecruitment())  # the shocks carry it
        self._start = start
        self._catchabilities = self._catchabilities_in(start)
        self._shocks = self._normal_scores("recruitment")
        self.depletions = [forecast.status_of(start, status)]
        """The status by year from the last of the data, as that year's assessment defines it."""
        self.stock = start.after(None, self._recruitment_shocks)
        """At the start of the year that is next to be fished."""

    def as_implemented(self, limits: np.ndarray) -> np.ndarray:
        """What the fleets try to catch under these limits, with implementation error."""
        error = np.exp(self._settings.catch_sd * self._normal_scores("catch"))
        return np.asarray(limits * self._settings.catch_bias * error)

    def fish(self, wanted: np.ndarray, observed_into: SimulatedData | None) -> np.ndarray:
        """Take a year's catch, add its observations to the data, and move on. Returns the catch."""
        self._year += 1
        f = forecast.f_for(self.stock, wanted, self._max_exploitation)
        catch = self.stock.catch_at(f)
        self.depletions.append(forecast.status_of(self.stock, self._status, f))
        if observed_into:
            self._observe(f, observed_into)
        self._advance(f)
        return catch

    def _conditioned(self, design: Projections) -> tuple[Future, list[list[ObservationModel]]]:
        """Each replicate's stock in the last year of data, and the way that it is observed."""
        count = len(self._replicates)
        if "estimates" not in self._settings.errors:
            stock = forecast.fitted_stock(self._fitted, design)
            return stock.taken(np.zeros(count, int)), [self._fitted.observation_models] * count
        fitted = advice.included(self._fitted)
        draws = fitted.earlier["advice"].summary["draws"]
        picks = [fitted.random("draw", number).integers(draws) for number in self._replicates]
        return advice.drawn(fitted, design, np.array(picks))

    def _catchabilities_in(self, start: Future) -> list[list[np.ndarray | int]]:
        """By replicate and series: the q at which an index goes on from its fitted value."""
        catchabilities: list[list[np.ndarray | int]] = []
        by_replicate = zip(self._observation_models, self._available(start, None), strict=True)
        for models, available in by_replicate:
            catchabilities.append(
                [
                    1 if model.last_expected is None else model.last_expected / fish
                    for model, fish in zip(models, available, strict=True)
                ]
            )
        return catchabilities

    def _available(self, stock: Future, f: np.ndarray | None) -> list[list[np.ndarray]]:
        """By replicate and series: the expected values, before catchability."""
        timings = {model.timing for models in self._observation_models for model in models}
        numbers_at = {timing: stock.fish(f, timing) for timing in timings}
        sampled_catch = stock.fish(None if f is None else np.maximum(f, _SAMPLING_F), None)

        def numbers_met(model: ObservationModel) -> np.ndarray:
            is_catch_composition = model.total and model.timing is None
            return sampled_catch if is_catch_composition else numbers_at[model.timing]

        return [
            [(numbers_met(model)[row] @ model.per_fish) ** model.power for model in models]
            for row, models in enumerate(self._observation_models)
        ]

    def _observe(self, f: np.ndarray, data: SimulatedData) -> None:
        available = self._available(self.stock, f)
        for row, number in enumerate(self._replicates):
            series = zip(
                self._observation_models[row],
                self._catchabilities[row],
                available[row],
                strict=True,
            )
            for model, q, fish in series:
                values = model.observe(q * fish, self._observation_random(number, model))
                data.add(row, model, self._year, values)

    def _observation_random(
        self, replicate: int, model: ObservationModel
    ) -> np.random.Generator | None:
        if "observation" not in self._settings.errors:
            return None
        return self._fitted.random(replicate, self._year, model.table, *model.labels.values())

    def _advance(self, f: np.ndarray) -> None:
        rho = self._settings.autocorrelation or 0
        self._shocks = rho * self._shocks + np.sqrt(1 - rho**2) * self._normal_scores("recruitment")
        self.stock = self.stock.after(f, self._recruitment_shocks)
        if whole_shift := self._settings.selectivity_shift:
            share_shifted = min(2 * self._year / self._years, 1)
            spr_target = self._fitted.settings["fit"]["spr_target"]
            self.stock = self.stock.selecting(self._start, whole_shift * share_shifted, spr_target)

    @property
    def _recruitment_shocks(self) -> np.ndarray | None:
        return self._shocks if "recruitment" in self._settings.errors else None

    def _normal_scores(self, purpose: str) -> np.ndarray:
        randoms = (self._fitted.random(purpose, number, self._year) for number in self._replicates)
        return np.array([random.normal() for random in randoms])
