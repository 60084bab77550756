"""The cleaned tables as arrays of T years by A ages."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from catchbook.population.observations import AgeSamples, IndexSeries
from catchbook.results.dataset import Dataset

from ..settings.fleets import FISHERY, STOCK


@dataclass(frozen=True)
class Observed:
    years: np.ndarray
    """Those of the catch, and one more if `surveyed_after`."""
    ages: np.ndarray
    catches: dict[str, np.ndarray]
    weights: dict[str, np.ndarray]
    indices: dict[str, IndexSeries] = field(default_factory=dict)
    samples: dict[str, AgeSamples] = field(default_factory=dict)
    ageing_error: np.ndarray | None = None
    weighings: pd.DataFrame | None = None
    at_age: dict[str, np.ndarray] = field(default_factory=dict)
    """Indices by year and age, NaN where there is no value."""
    biology: dict[str, np.ndarray] = field(default_factory=dict)
    surveyed_after: bool = False
    open_ended: frozenset[str] = frozenset()
    """The indices at age whose tables head their oldest age as a plus group."""

    @property
    def catch(self) -> np.ndarray:
        return np.asarray(sum(self.catches.values()))

    @property
    def catch_years(self) -> np.ndarray:
        return self.years[: self.years.size - self.surveyed_after]

    def weight(self, fleet: str) -> np.ndarray:
        return self.weights.get(fleet, self.weights[STOCK])

    def carried_past(self, fitted: int) -> "Observed":
        """With the last fitted year's biology in the next, as in files that end there."""
        rows = np.arange(self.years.size)
        rows[rows == fitted] = fitted - 1
        return replace(
            self,
            weights={name: by_year[rows] for name, by_year in self.weights.items()},
            biology={name: by_year[rows] for name, by_year in self.biology.items()},
        )

    def first_year(self, fleet: str) -> int:
        """When its data begin; for the main fishery, the first year."""
        if fleet == FISHERY:
            return int(self.years[0])
        if fleet not in self.indices:
            return int(self.years[(self.catches[fleet] > 0).argmax()])
        seen = np.isfinite(self.indices[fleet].value) | self.samples[fleet].proportions.any(axis=1)
        return int(self.years[seen.argmax()])

    @classmethod
    def of(cls, dataset: Dataset) -> "Observed":
        tables = dataset.tables
        caught = tables["catch"]["year"]
        ages = np.unique(tables["weights"]["age"])
        last = max(tables[name]["year"].max() for name in ("catch", "indices", "compositions"))
        years = np.arange(caught.min(), last + 1)

        def grid(rows: pd.DataFrame, value: str, across: str = "age") -> np.ndarray:
            wide = rows.pivot(index="year", columns=across, values=value)
            return wide.reindex(years, columns=ages if across == "age" else years).to_numpy(float)

        def carried_on(rows: pd.DataFrame, value: str) -> np.ndarray:
            return grid(rows, value)[np.minimum(years, caught.max()) - years[0]]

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
        catches = groups("catch", "fleet")
        weights = groups("weights", "fleet")
        at_age = groups("indices_at_age", "index")
        biology = groups("biology", "quantity")
        return cls(
            years=years,
            ages=ages,
            catches={name: np.nan_to_num(yearly(rows, "catch")) for name, rows in catches.items()},
            weights={name: carried_on(rows, "weight") for name, rows in weights.items()},
            indices=indices,
            samples=samples,
            ageing_error=_as_matrix(tables.get("ageing_error"), ages.size),
            weighings=tables.get("weighings"),
            at_age={name: grid(rows, "value") for name, rows in at_age.items()},
            biology={name: carried_on(rows, "value") for name, rows in biology.items()},
            surveyed_after=bool(last > caught.max()),
            open_ended=frozenset(name for name, rows in at_age.items() if _has_plus_group(rows)),
        )


def _as_matrix(ageing_error: pd.DataFrame | None, ages: int) -> np.ndarray | None:
    if ageing_error is None:
        return None
    return np.asarray(ageing_error["probability"]).reshape(ages, -1)


def _has_plus_group(rows: pd.DataFrame) -> bool:
    return "plus_group" in rows and bool((rows["plus_group"] == 1).any())
