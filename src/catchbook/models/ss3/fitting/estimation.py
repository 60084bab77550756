"""The model with Stock Synthesis's conventions, set up on a stock's data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import derived_at, evaluated
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.model_parts.assessment import AgeStructuredAssessment, with_deviations_for
from catchbook.population.future import FutureStock
from catchbook.population.parts import floats
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.section import validating_settings

from ..data.observed import Observed
from ..equations.derived import details
from ..settings.stock import Assumptions
from ..study.replicates import redrawn
from .assembly import Assembled, assemble
from .observation_models import observation_models
from .phases import at_the_last_phase
from .results import Report, index_fit, key_quantities

_PROFILED = {
    "r0": "recruitment.parameters.log_r0",
    "natural_mortality": "biology.females.natural_mortality",
}


@dataclass(frozen=True)
class SynthesisModel(AgeStructuredAssessment):
    settings: Assumptions
    observed: Observed
    years: np.ndarray
    assembled: Assembled
    problem: Problem
    MOST_STARTS: ClassVar[int] = 1

    @property
    def posterior_problem(self) -> Problem:
        inputs = self.problem.inputs
        sampled = inputs._replace(weights=inputs.weights | {"is_sampled": floats(1)})
        return replace(self.problem, stages=(sampled,))

    @property
    def profiled(self) -> Mapping[str, str]:
        return {
            key: name
            for key, name in _PROFILED.items()
            if name in self.assembled.registry.positions
        }

    def key_quantities(self, derived: Arrays) -> Arrays:
        return key_quantities(derived, self.assembled.outlook.last)

    def predict_indices(self, vector: np.ndarray, recruits: Sequence[float] = ()) -> pd.DataFrame:
        """A peel goes on taking the known catch."""
        later_years = self.years[self.assembled.outlook.last + 1 :].tolist()
        given = dict(zip(later_years, recruits, strict=False))
        vector = with_deviations_for(given, self.years, self.problem, vector)
        return index_fit(self.settings, self.observed, derived_at(self.problem, vector))

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        at_fit = evaluated(details, self.problem.inputs, vector)
        drawn = (redrawn(self.problem.inputs, at_fit, random) for random in generators)
        return [replace(self.problem, stages=(inputs,)) for inputs in drawn]

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStock:
        return self.assembled.outlook.future(
            derived, selectivity_years, self.settings.fit.spr_target
        )

    def observation_models(self, vector: np.ndarray, derived: Arrays) -> list[ObservationModel]:
        return list(observation_models(self.observed, self.problem.inputs, vector, derived))

    @property
    def carried_tables(self) -> Mapping[str, int]:
        return {"weights": 1}

    def on_data(self, dataset: Dataset, peel: int) -> "SynthesisModel":
        return set_up(self.settings, dataset, peel)

    def report(self, optimum: Optimum) -> RunResult:
        return Report(self.settings, self.observed, self.assembled, optimum).result()


@validating_settings
def set_up(settings: Assumptions, dataset: Dataset, peel: int = 0) -> SynthesisModel:
    observed = Observed.of(dataset, settings.biology.sexes)
    assembled = assemble(settings, observed, peel)
    problem = assembled.problem
    if settings.fit.follows_phases:
        phases = [entry.phase or 0 for entry in assembled.registry.entries]
        problem = at_the_last_phase(problem, phases)
    return SynthesisModel(settings, observed, observed.years, assembled, problem)
