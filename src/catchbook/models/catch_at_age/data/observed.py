"""The cleaned tables as arrays of T years by A ages."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from catchbook.population.observations import AgeSamples, IndexSeries
from catchbook.results.dataset import Dataset

from ..settings.fleets import STOCK


@dataclass(frozen=True)
class Observed:
    years: np.ndarray
    ages: np.ndarray
    catch: np.ndarray
    weights: dict[str, np.ndarray]
    indices: dict[str, IndexSeries] = field(default_factory=dict)
    samples: dict[str, AgeSamples] = field(default_factory=dict)
    ageing_error: np.ndarray | None = None
    weighings: pd.DataFrame | None = None

    def weight(self, fleet: str) -> np.ndarray:
        return self.weights.get(fleet, self.weights[STOCK])

    def first_year(self, fleet: str) -> int:
        """When an index's data begin; for the fishery, the first year."""
        if fleet not in self.indices:
            return int(self.years[0])
        seen = np.isfinite(self.indices[fleet].value) | self.samples[fleet].proportions.any(axis=1)
        return int(self.years[seen.argmax()])

    @classmethod
    def of(cls, dataset: Dataset) -> "Observed":
        tables = dataset.tables
        years, ages = tables["catch"]["year"].to_numpy(), np.unique(tables["weights"]["age"])

        def grid(rows: pd.DataFrame, value: str, across: str = "age") -> np.ndarray:
            wide = rows.pivot(index="year", columns=across, values=value)
            return wide.reindex(years, columns=ages if across == "age" else years).to_numpy(float)

        def yearly(rows: pd.DataFrame, column: str) -> np.ndarray:
            return rows.groupby("year")[column].first().reindex(years).to_numpy(float)

        def groups(table: str, by: str) -> dict[str, pd.DataFrame]:
            return dict(list(tables[table].groupby(by, sort=False))) if table in tables else {}

        covariances = {
            name: grid(rows, "covariance", "other_year")
            for name, rows in groups("index_covariance", "index").items()
        }
        indices = {
            name: IndexSeries(
                **{column: yearly(rows, column) for column in ("value", "cv", "weight")},
                covariance=covariances.get(name),
            )
            for name, rows in groups("indices", "index").items()
        }
        samples = {
            name: AgeSamples(
                np.nan_to_num(grid(rows, "proportion")),
                yearly(rows, "sample_size"),
                (int(rows["age"].min()), int(rows["age"].max())),
            )
            for name, rows in groups("compositions", "fleet").items()
        }
        errors = tables.get("ageing_error")
        return cls(
            years,
            ages,
            tables["catch"]["catch"].to_numpy(float),
            {name: grid(rows, "weight") for name, rows in groups("weights", "fleet").items()},
            indices,
            samples,
            None if errors is None else errors["probability"].to_numpy().reshape(ages.size, -1),
            tables.get("weighings"),
        )
