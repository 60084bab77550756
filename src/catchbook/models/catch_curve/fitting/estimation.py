"""The catch curve set up on a stock's samples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.inference.batch import Batch
from catchbook.inference.delta import Arrays, quantiles
from catchbook.inference.linear_draws import thinned
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.protocol import Assessment
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.section import validating_settings

from ..data.samples import Samples
from ..equations.grid import model_grid
from ..equations.objective import LEADING, derived_quantities, objective_terms
from ..settings.stock import Assumptions
from .priors import inputs_and_space
from .results import reference_points, report

_LOOSE_SHARE_SD = 0.3
_CURVE_DRAWS = 1000
_REFERENCE_DRAWS = 200


@dataclass(frozen=True)
class CatchCurve(Assessment):
    settings: Assumptions
    samples: Samples
    problem: Problem

    @property
    def profiled(self) -> dict[str, str]:
        return {"linf": "z_linf", "mk": "z_mk"}

    def _derived(self, vectors: np.ndarray) -> Arrays:
        return Batch([self.problem.inputs]).map(derived_quantities, vectors)

    def report(self, optimum: Optimum) -> RunResult:
        return report(self.settings, self.samples, self.problem.inputs, optimum)

    def key_quantities(self, derived: Arrays) -> Arrays:
        latest = {name: derived[name][..., -1] for name in ("spr", "f_over_m", "ypr")}
        return {**latest, **{name: derived[name] for name in LEADING}}

    def draw_tables(self, vectors: np.ndarray) -> dict[str, pd.DataFrame]:
        level = self.fit_settings.interval_level
        derived = self._derived(thinned(vectors, _CURVE_DRAWS))
        cells = self.samples.cells().drop(columns="period").drop_duplicates()
        shapes = derived["selectivity"] / derived["selectivity"].max(axis=2, keepdims=True)
        shapes = model_grid(self.settings, self.samples).at(self.samples.midpoints, shapes)
        count = len(shapes)
        points = pd.DataFrame(
            reference_points(
                self.settings,
                self.problem.inputs,
                {name: values[n] for name, values in derived.items()},
            )
            for n in thinned(np.arange(count), _REFERENCE_DRAWS)
        )
        rows = [
            {
                "quantity": name,
                "share_solved": factors.notna().mean(),
                **quantiles(factors.dropna() if factors.notna().any() else factors, level),
            }
            for name, factors in points.items()
        ]
        return {
            "selectivity": cells.assign(**quantiles(shapes.reshape(count, -1), level)),
            "reference_points": pd.DataFrame(rows),
        }

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """New counts around the expected ones. The priors and catch shares stay as they are."""
        derived = self._derived(vector[None])
        problems = []
        mean = derived["expected"][0]
        phi = derived["dispersion"][0]
        for random in generators:
            counts = random.negative_binomial(phi, phi / (phi + mean)).astype(float)
            stages = (
                replace(stage, counts=counts, sample_sizes=counts.sum(axis=2))
                for stage in self.problem.stages
            )
            problems.append(replace(self.problem, stages=tuple(stages)))
        return problems


@validating_settings
def set_up(settings: Assumptions, dataset: Dataset, peel: int = 0) -> CatchCurve:
    return assemble(settings, Samples.of(dataset))


def assemble(settings: Assumptions, samples: Samples) -> CatchCurve:
    inputs, space = inputs_and_space(settings, samples)
    # Held tightly from the start, the catch shares drag selectivity away from the lengths.
    loose: Any = np.array(max(_LOOSE_SHARE_SD, settings.fit.catch_share_sd))
    stages = replace(inputs, share_sd=loose), inputs
    return CatchCurve(
        settings, samples, Problem(objective_terms, derived_quantities, stages, space)
    )
