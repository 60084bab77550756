"""The state-space model set up on a stock's data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.population.future.states import FutureStates
from catchbook.protocol import Assessment
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.analyses import Projections
from catchbook.settings.section import validating_settings

from ..data.observed import Observed
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from . import forecast, predictions
from .assembly import problem_of
from .design import design_of
from .model import Model
from .observation_models import observation_models
from .results import HEADLINE, report


@dataclass(frozen=True)
class StateSpace(Model, Assessment):
    MOST_STARTS = 2

    @property
    def profiled(self) -> dict[str, str]:
        position = int(self.inputs.profiled_q)
        return {"q": self.problem.space.parameters[position].name} if position >= 0 else {}

    def key_quantities(self, derived: Arrays) -> Arrays:
        return {name: derived[name][..., self.last_row] for name in HEADLINE} | {"q": derived["q"]}

    def report(self, optimum: Optimum) -> RunResult:
        return report(self, optimum)

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        drawn = predictions.redrawn(self, vector, generators)
        return [replace(self.problem, stages=(inputs,)) for inputs in drawn]

    def predict_indices(self, vector: np.ndarray) -> pd.DataFrame:
        return predictions.of_indices(self, vector)

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStates:
        return self.future_by(Projections(selectivity_years=selectivity_years), derived)

    def future_by(self, design: Projections, derived: Arrays) -> FutureStates:
        return forecast.future(self, design, derived)

    def observation_models(self, vector: np.ndarray, derived: Arrays) -> list[ObservationModel]:
        return list(observation_models(self, vector, derived))

    @property
    def carried_tables(self) -> dict[str, int]:
        return {"biology": forecast.BIOLOGY_YEARS}

    def on_data(self, dataset: Dataset, peel: int) -> "StateSpace":
        """This peel hides the years that are yet to come, and so spares a series that has ended."""
        observed = Observed.of(dataset)
        end_of_catch = observed.series[FISHERY].last_row
        last_rows = {
            name: min(series.last_row, max(series.last_row, end_of_catch) - peel)
            for name, series in observed.series.items()
        }
        return assemble(self.settings, observed, last_rows)

    def without(self, index: str) -> "StateSpace":
        return assemble(self.settings, self.observed, {**self.last_rows, index: -1})


@validating_settings
def set_up(settings: Assumptions, dataset: Dataset, peel: int = 0) -> StateSpace:
    """A peel drops each fleet's own last years, so a survey stays as far ahead of the catch."""
    observed = Observed.of(dataset)
    last_rows = {name: series.last_row - peel for name, series in observed.series.items()}
    return assemble(settings, observed, last_rows)


def assemble(settings: Assumptions, observed: Observed, last_rows: Mapping[str, int]) -> StateSpace:
    design = design_of(settings, observed)
    problem = problem_of(settings, observed, design, last_rows)
    return StateSpace(settings, observed, design, last_rows, problem)
