"""What an analysis starts from: the base fit, and the means to set the model up again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.data.gauges import Gauge
from catchbook.inference.batch import derived_at, reported_at
from catchbook.inference.delta import Arrays
from catchbook.inference.search import draw_starts
from catchbook.protocol import Assessment, Future
from catchbook.results.names import seed_for
from catchbook.results.run import RunResult
from catchbook.results.storage import read_json, write_json
from catchbook.results.tables import read_table, write_table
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
    settings: Tree
    set_up: Callable[[Tree, int], Assessment]
    """(settings, peel) → the model on the same data."""
    result: RunResult
    seed: int
    progress: Callable[[float], None] = lambda _: None
    earlier: Mapping[str, Findings] = field(default_factory=dict)
    """The analyses that this one builds on."""
    peel: int = 0
    forecast_settings: Tree = field(default_factory=dict)
    """For the hindcast: the settings of the projections."""

    @cached_property
    def assessment(self) -> Assessment:
        return self.set_up(self.settings, self.peel)

    def peeled(self, result: RunResult, peel: int) -> "Fitted":
        return replace(self, settings=as_tuned(self.settings, result), result=result, peel=peel)

    @property
    def vector(self) -> np.ndarray:
        return self.result.parameters["value"].to_numpy()

    def random(self, *names: object) -> np.random.Generator:
        return np.random.default_rng(seed_for(self.seed, *names))

    def starts(self, assessment: Assessment, count: int, *names: object) -> np.ndarray:
        """Starts for a related fit: this fit's own estimates, and the model's usual starts."""
        space = assessment.problem.space
        usual = draw_starts(
            space, min(count - 1, assessment.MOST_STARTS), self.random("starts", *names)
        )
        return np.vstack([space.coordinates(self.vector), usual])

    def derived(self, vectors: np.ndarray) -> Arrays:
        return reported_at(self.assessment.problem, vectors)[1]

    def future(self, selectivity_years: int) -> Future:
        """The stock as this fit has it, as a batch of one."""
        return self.assessment.future(self.derived(self.vector[None]), selectivity_years)

    @cached_property
    def gauges(self) -> list[Gauge]:
        return self.assessment.gauges(self.vector, derived_at(self.assessment.problem, self.vector))
