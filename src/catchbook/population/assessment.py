"""What the assessments of all models with years do alike."""

import numpy as np
import pandas as pd

from catchbook.inference.batch import reported_at
from catchbook.inference.delta import quantiles
from catchbook.protocol import Assessment

_DRAWS_AT_ONCE = 128


class YearlyAssessment(Assessment):
    """Its derived quantities include `depletion` and `spawning_biomass` by year."""

    years: np.ndarray

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        names, pieces = ("depletion", "spawning_biomass"), []
        for first in range(0, len(vectors), _DRAWS_AT_ONCE):
            derived = reported_at(self.problem, vectors[first : first + _DRAWS_AT_ONCE])[1]
            pieces.append([derived[name][:, : self.years.size] for name in names])
        draws = dict(zip(names, np.concatenate(pieces, axis=1), strict=True))
        level = self.fit_settings.interval_level
        tables = (
            pd.DataFrame({"year": self.years, "quantity": name, **quantiles(values, level)})
            for name, values in draws.items()
        )
        return {"series": pd.concat(tables)}
