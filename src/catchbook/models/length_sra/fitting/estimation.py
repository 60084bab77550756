"""Length-SRA set up on a stock's data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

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
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.lengths.simulator import resampled
from catchbook.population.future import FutureStock
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.section import validating_settings

from ..data.length_key import key_array, length_key
from ..equations.reference_points import future
from ..settings.stock import Assumptions
from .assembly import problem_of
from .observation_models import observation_models
from .results import at_length, bin_weights, index_fit, report


@dataclass(frozen=True)
class LengthSra(AgeStructuredAssessment):
    settings: Assumptions
    observed: Observed
    years: np.ndarray
    fitted_years: int
    problem: Problem

    @property
    def posterior_problem(self) -> Problem:
        # Inflating σR offsets the shrinkage of a mode. Integrating over deviations that wide, with
        # a bias correction made for σR, would multiply the stock; so sample the first stage.
        return replace(self.problem, stages=self.problem.stages[:1])

    @property
    def blended_year_classes(self) -> tuple[str, list[str]]:
        names = self.problem.space.column("name").tolist()
        return "log_r0", [name for name in names if name.startswith("deviation:")]

    @property
    def profiled(self) -> dict[str, str]:
        return {"r0": "log_r0", "kappa": "log_kappa"}

    def key_quantities(self, derived: Arrays) -> Arrays:
        last = self.fitted_years - 1
        return {
            "r0": derived["r0"],
            "kappa": derived["kappa"],
            "q": derived["q"][..., 0],
            **{name: derived[name][..., last] for name in ("depletion", "spawning_biomass", "spr")},
        }

    def predict_indices(self, vector: np.ndarray, recruits: Sequence[float] = ()) -> pd.DataFrame:
        # The later catches are known; q still comes from the peel's own index values alone.
        inputs = replace(self.problem.inputs, catch=self.observed.catch.numbers)
        replay = replace(self.problem, stages=(inputs,))
        recruits_by_year = dict(
            zip(self.years[self.fitted_years :].tolist(), recruits, strict=False)
        )
        values = derived_at(
            replay, with_deviations_for(recruits_by_year, self.years, replay, vector)
        )
        return index_fit(self.settings, self.observed, self.observed.catch.years.size, values)

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """The catch is a sample of what the fit removes, and each index varies around the fit."""
        inputs = self.problem.inputs
        observed = self.observed
        derived = derived_at(self.problem, vector)
        key = np.asarray(inputs.length_key)
        cells = at_length(inputs, derived["numbers_at_age"])
        removed = cells["numbers_at_length"] * cells["exploitation_at_length"]
        sizes = np.full(len(removed), np.nan) if observed.measured is None else observed.measured
        problems = []
        for random in generators:
            errors = np.exp(random.normal(0, np.sqrt(derived["index_variance"])))
            index = np.where(np.isnan(observed.index), np.nan, derived["predicted_index"] * errors)
            catch = replace(observed.catch, numbers=resampled(removed, sizes, random))
            drawn = assemble(self.settings, replace(observed, catch=catch, index=index), key)
            problems.append(replace(drawn.problem, space=self.problem.space))
        return problems

    def catch_at_length(self) -> CatchAtLength:
        return self.observed.catch

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStock:
        return future(
            self.problem.inputs,
            derived,
            self.fitted_years,
            selectivity_years,
            self.settings.fit.spr_target,
            bin_weights(self.settings, self.observed),
        )

    def observation_models(self, vector: np.ndarray, derived: Arrays) -> list[ObservationModel]:
        return observation_models(
            list(self.settings.indices), self.observed, self.problem.inputs, derived
        )

    @property
    def carried_tables(self) -> dict[str, int]:
        return {"growth_by_year": 1}

    def on_data(self, dataset: Dataset, peel: int) -> "LengthSra":
        observed = Observed.of(dataset, list(self.settings.indices))
        key = np.asarray(self.problem.inputs.length_key)
        if len(key) > 1:
            key = key[np.arange(observed.catch.years.size).clip(max=len(key) - 1)]
        return assemble(self.settings, observed, key, peel)

    def report(self, optimum: Optimum) -> RunResult:
        return report(self.settings, self.observed, self.fitted_years, self.problem, optimum)


@validating_settings
def set_up(settings: Assumptions, dataset: Dataset, peel: int = 0) -> LengthSra:
    observed = Observed.of(dataset, list(settings.indices))
    key = length_key(settings, dataset) if dataset.length_key is None else dataset.length_key
    return assemble(settings, observed, key_array(key, observed.catch), peel)


def assemble(
    settings: Assumptions, observed: Observed, key: np.ndarray, peel: int = 0
) -> LengthSra:
    settings = settings.as_estimated()
    fitted_years = observed.catch.years.size - peel
    problem = problem_of(settings, observed, key, fitted_years)
    return LengthSra(settings, observed, observed.catch.years, fitted_years, problem)
