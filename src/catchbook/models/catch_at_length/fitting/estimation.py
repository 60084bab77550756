"""The catch-at-length model set up on a stock's data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import derived_at
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.model_parts.assessment import AgeStructuredAssessment, with_deviations_for
from catchbook.population.future import FutureStock
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE
from catchbook.settings.section import validating_settings

from ..data.observed import Observed
from ..data.weights import mean_weights, removed_weight
from ..settings.stock import Assumptions
from ..study.replicates import redrawn
from .assembly import Assembled, assemble
from .change import tuned
from .defaults import with_defaults
from .observation_models import observation_models
from .results import Report, details_at, index_fit, key_quantities


@dataclass(frozen=True)
class CatchAtLengthModel(AgeStructuredAssessment):
    settings: Assumptions
    observed: Observed
    years: np.ndarray
    assembled: Assembled
    problem: Problem
    changes: dict[str, float]
    """The estimated sd of each fleet's steps in selectivity."""
    MOST_STARTS: ClassVar[int] = 1

    @property
    def profiled(self) -> dict[str, str]:
        spreads = self.settings.life_history_sd
        estimated = [name for name in ("natural_mortality", "linf") if getattr(spreads, name)]
        return {"r0": "log_r0", **{name: f"score:{name}" for name in estimated}}

    def key_quantities(self, derived: Arrays) -> Arrays:
        return key_quantities(derived, self.settings, self.assembled.outlook.last)

    def predict_indices(self, vector: np.ndarray, recruits: Sequence[float] = ()) -> pd.DataFrame:
        """Beyond a peel the catch is known. Recruits that are not given stay at their mean."""
        inputs = self.problem.inputs
        population = inputs.population
        years = self.observed.index_years
        later_years = years[self.assembled.outlook.last + 1 :].tolist()
        recruits_by_year = dict(zip(later_years, recruits, strict=False))
        cohorts = np.arange(years[-1] - population.varying.size, years[-1]) + 1
        population = replace(
            population,
            fleets=population.fleets._replace(catch=self.observed.removed),
            last=np.array(self.years.size - 1),
            varying=np.maximum(population.varying, np.isin(cohorts, list(recruits_by_year))),
        )
        replay = replace(self.problem, stages=(inputs._replace(population=population),))
        derived = dict(
            derived_at(replay, with_deviations_for(recruits_by_year, years, replay, vector))
        )
        # Catchability is a function of the fitted years, one of which the replay fishes anew.
        fit = derived_at(self.problem, vector)
        for name in self.settings.indices:
            q_ratio = fit[f"q:{name}"] / derived[f"q:{name}"]
            derived[f"predicted_index:{name}"] = q_ratio * derived[f"predicted_index:{name}"]
        return index_fit(self.observed, years, derived)

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        at_fit = {**derived_at(self.problem, vector), **details_at(self.problem, vector)}
        drawn = (redrawn(self.problem.inputs, at_fit, random) for random in generators)
        return [replace(self.problem, stages=(inputs,)) for inputs in drawn]

    def catch_at_length(self) -> CatchAtLength:
        observed = self.observed
        caught = removed_weight(self.settings, observed) / mean_weights(self.settings, observed)
        numbers = np.zeros((self.years.size, observed.midpoints.size))
        for gear, totals in zip(observed.fleets.values(), caught.T, strict=True):
            if not (samples := observed.samples.get(gear)):
                continue
            fish = (self.years[:, None] == samples.years) @ samples.fish
            numbers += fish * (totals / np.maximum(fish.sum(axis=1), 1e-300))[:, None]
        return CatchAtLength(self.years, observed.edges, numbers)

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStock:
        return self.assembled.outlook.future(
            derived, selectivity_years, self.settings.fit.spr_target
        )

    def observation_models(self, vector: np.ndarray, derived: Arrays) -> list[ObservationModel]:
        return list(observation_models(self.observed, self.assembled, vector, derived))

    @property
    def carried_tables(self) -> dict[str, int]:
        return {"growth_by_year": 1, "weight_by_year": 1}

    def on_data(self, dataset: Dataset, peel: int) -> "CatchAtLengthModel":
        observed = Observed.of(dataset)
        assembled = assemble(self.settings, observed, peel)
        return CatchAtLengthModel(
            self.settings, observed, observed.years, assembled, assembled.problem, self.changes
        )

    def report(self, optimum: Optimum) -> RunResult:
        result = Report(self.settings, self.observed, self.assembled, optimum).result()
        result.summary["tuned_settings"] = [
            {"setting": ["selectivity", name, "change"], "value": change}
            for name, change in self.changes.items()
        ]
        return result


@validating_settings
def set_up(settings: Assumptions, dataset: Dataset, peel: int = 0) -> CatchAtLengthModel:
    observed = Observed.of(dataset)
    settings = with_defaults(settings, observed)
    assembled = assemble(settings, observed, peel)
    changing = {
        name: number
        for number, name in enumerate(observed.gears)
        if settings.selectivity[name].change == ESTIMATE
    }
    problem = assembled.problem
    changes: dict[str, float] = {}
    if changing or settings.life_history == "estimated":
        problem, changes = tuned(problem, changing)
    assembled = assembled._replace(problem=problem)
    return CatchAtLengthModel(settings, observed, observed.years, assembled, problem, changes)
