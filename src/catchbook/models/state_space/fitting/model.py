"""The settings, the data and the problem that they make, which every later step starts from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from catchbook.inference.compiler import QUICK, jit
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem, Terms

from ..data.observed import Observed
from ..equations.inputs import Fleet, Inputs
from ..equations.objective import fitted_values
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from .design import Design


@dataclass(frozen=True)
class Model:
    settings: Assumptions
    observed: Observed
    design: Design
    last_rows: Mapping[str, int]
    """Each fleet's last fitted year, counted from the first of the data. −1 leaves it out."""
    problem: Problem

    @property
    def inputs(self) -> Inputs:
        return self.problem.inputs

    @property
    def fleets(self) -> dict[str, Fleet]:
        return {fleet.name: fleet for fleet in self.inputs.observations.fleets}

    @property
    def last_row(self) -> int:
        return int(self.inputs.is_modelled.sum()) - 1

    @property
    def last_catch_row(self) -> int:
        return self.last_rows[FISHERY]

    def is_counted(self, fleet: str) -> np.ndarray:
        """(years, the fleet's ages)."""
        return np.asarray(self.inputs.observations.is_counted[:, self.fleets[fleet].place] > 0)

    def fitted_values(self, vector: np.ndarray) -> Arrays:
        """With each fleet's own part of the matrices, as `<name>:<fleet>`."""
        assert self.problem.random_effects
        function = _compiled(self.problem.random_effects.of_the_vector(fitted_values))
        values = {name: np.asarray(value) for name, value in function(vector, self.inputs).items()}
        for name, fleet in self.fleets.items():
            values[f"predicted:{name}"] = np.exp(values["log_predicted"][:, fleet.place])
            values[f"sd:{name}"] = values["sd"][:, fleet.place]
        return values


@cache
def _compiled(function: Terms) -> Terms:
    return jit(function, QUICK)
