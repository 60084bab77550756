"""What the assessments of all models with years do alike."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchbook.inference.batch import derived_at, derived_at_each
from catchbook.inference.delta import quantiles
from catchbook.inference.problem import Problem
from catchbook.protocol import Assessment

_DRAWS_AT_ONCE = 128


class YearlyAssessment(Assessment):
    """Its derived quantities include `depletion` and `spawning_biomass` by year."""

    years: np.ndarray

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        draws: dict[str, list[np.ndarray]] = {"depletion": [], "spawning_biomass": []}
        for first in range(0, len(vectors), _DRAWS_AT_ONCE):
            derived = derived_at_each(self.problem, vectors[first : first + _DRAWS_AT_ONCE])
            for name, batches in draws.items():
                batches.append(derived[name][:, : self.years.size])
        level = self.fit_settings.interval_level
        tables = []
        for name, batches in draws.items():
            intervals = quantiles(np.concatenate(batches), level)
            tables.append(pd.DataFrame({"year": self.years, "quantity": name, **intervals}))
        return {"series": pd.concat(tables)}


class AgeStructuredAssessment(YearlyAssessment):
    """Its `future` is a `FutureStock`, whose recruits can go into its hindcast."""

    @abstractmethod
    def predict_indices(self, vector: np.ndarray, recruits: Sequence[float] = ()) -> pd.DataFrame:
        """`recruits` are those of the years that follow the peel's last catch, in order."""


def with_deviations_for(
    recruits: dict[int, float], years: np.ndarray, problem: Problem, vector: np.ndarray
) -> np.ndarray:
    """The vector whose parameters `deviation:<year>` give these recruits in these years."""
    vector = vector.copy()
    for year, wanted in recruits.items():  # in order, since each year class may parent the next
        derived = derived_at(problem, vector)
        fitted = np.append(derived["recruitment"], derived.get("next_recruitment", []))
        position = problem.space.position(f"deviation:{year}")
        vector[position] += np.log(wanted / fitted[year - years[0]])
    return vector
