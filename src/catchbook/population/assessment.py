"""What the assessments of all models with years do alike."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from catchbook.inference.batch import Batch
from catchbook.inference.delta import quantiles
from catchbook.inference.problem import Terms
from catchbook.protocol import Assessment


class YearlyAssessment(Assessment):
    """Its derived quantities include `depletion` and `spawning_biomass` by year."""

    years: np.ndarray

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        draws = Batch([self.problem.inputs]).map(_status_series(self.problem.derived), vectors)
        level = self.fit_settings.interval_level
        tables = (
            pd.DataFrame({"year": self.years, "quantity": name, **quantiles(values, level)})
            for name, values in draws.items()
        )
        return {"series": pd.concat(tables)}


@cache
def _status_series(derived: Terms) -> Terms:
    """Just the series that the posterior is summarised for, to spare memory over many draws."""

    def series(vector: Any, inputs: Any) -> dict[str, Any]:
        found = derived(vector, inputs)
        return {name: found[name] for name in ("depletion", "spawning_biomass")}

    return series
