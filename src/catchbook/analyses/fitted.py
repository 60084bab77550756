"""What an analysis starts from: the base fit, and the means to set the model up again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.observation_model import ObservationModel
from catchbook.inference.batch import derived_at, derived_at_each
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum, polish
from catchbook.inference.search import draw_starts
from catchbook.protocol import Assessment, Future
from catchbook.results.names import seed_for
from catchbook.results.run import RunResult
from catchbook.results.storage import read_json, write_json
from catchbook.results.tables import read_table, write_table
from catchbook.settings.analyses import Projections
from catchbook.settings.overrides import Tree, with_value


@dataclass(frozen=True)
class Findings:
    """An analysis's files: `summary.json`, and CSV tables by name."""

    summary: Tree
    tables: dict[str, pd.DataFrame]

    def write(self, folder: Path) -> None:
        for name, table in self.tables.items():
            write_table(folder / f"{name}.csv", table)
        write_json(folder / "summary.json", self.summary)

    @classmethod
    def read(cls, folder: Path) -> "Findings":
        tables = {path.stem: read_table(path) for path in sorted(folder.glob("*.csv"))}
        return cls(read_json(folder / "summary.json"), tables)


def as_tuned(settings: Tree, result: RunResult) -> Tree:
    """The settings with the weights and sds that a fit tuned, so that others hold them."""
    for tuned in result.summary.get("tuned_settings", ()):
        settings = with_value(settings, tuned["setting"], tuned["value"])
    return settings


@dataclass(frozen=True)
class Fitted:
    """A fit, with what it takes to set its model up again on other settings or fewer years."""

    settings: Tree
    """The model's assumptions, as plain data, so that an analysis can override any of them."""
    set_up: Callable[[Tree, int], Assessment]
    """(settings, peel) → the model on the same data."""
    result: RunResult
    seed: int
    progress: Callable[[float], None] = lambda _: None
    earlier: Mapping[str, Findings] = field(default_factory=dict)
    """The analyses that this one builds on."""
    peel: int = 0
    forecast_settings: Projections = field(default_factory=Projections)
    """How the hindcast steps beyond a peel. A model's own hindcast finds them here too."""

    @cached_property
    def assessment(self) -> Assessment:
        return self.set_up(self.settings, self.peel)

    def peeled(self, result: RunResult, peel: int) -> "Fitted":
        return replace(self, settings=as_tuned(self.settings, result), result=result, peel=peel)

    @property
    def vector(self) -> np.ndarray:
        return self.result.parameters["value"].to_numpy()

    @cached_property
    def optimum(self) -> Optimum:
        """The fit with its covariance, which stored results do not hold."""
        problem = self.assessment.problem.with_states_of(self.vector)
        tolerance = self.assessment.fit_settings.gradient_tolerance
        return polish(problem, problem.space.coordinates(self.vector), tolerance)

    def random(self, *names: object) -> np.random.Generator:
        """A generator that depends on the seed and these names, and not on any earlier draw."""
        return np.random.default_rng(seed_for(self.seed, *names))

    def starts(self, assessment: Assessment, count: int, *names: object) -> np.ndarray:
        """Starts for a related fit: this fit's own estimates, and the model's usual starts."""
        space = assessment.problem.space
        usual_count = min(count - 1, assessment.MOST_STARTS)
        usual = draw_starts(space, usual_count, self.random("starts", *names))
        return np.vstack([space.coordinates(self.vector), usual])

    def derived(self, vectors: np.ndarray) -> Arrays:
        return derived_at_each(self.assessment.problem, vectors)

    def future(self, selectivity_years: int) -> Future:
        """The stock as this fit has it, as a batch of one."""
        return self.assessment.future(self.derived(self.vector[None]), selectivity_years)

    @cached_property
    def observation_models(self) -> list[ObservationModel]:
        derived = derived_at(self.assessment.problem, self.vector)
        return self.assessment.observation_models(self.vector, derived)
