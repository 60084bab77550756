"""Simulation-evaluation: fit data from a known stock, and measure the errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.inference.batch import derived_of_each
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem
from catchbook.inference.refitting import Refits, refit
from catchbook.inference.search import draw_starts
from catchbook.protocol import Experiments
from catchbook.results.names import seed_for
from catchbook.settings.overrides import Tree

_RETRY_STARTS = 8


def generators(seeds: Sequence[int]) -> list[np.random.Generator]:
    return list(map(np.random.default_rng, seeds))


@dataclass(frozen=True)
class Trials:
    """Some replicates of one scenario, for one estimator."""

    problems: list[Problem]
    truth: Arrays
    seeds: list[int]

    @classmethod
    def draw(
        cls,
        model: Experiments,
        scenario: Tree,
        estimator: str,
        seed: int,
        replicates: Sequence[int],
    ) -> "Trials":
        seeds = [seed_for(seed, "simulation", scenario["draws"], n) for n in replicates]
        return cls(*model.trials(scenario, estimator, generators(seeds)), seeds)

    def starts(self, count: int, rows: Sequence[int]) -> np.ndarray:
        return np.array(
            [
                draw_starts(
                    self.problems[n].space, count, np.random.default_rng([self.seeds[n], 1])
                )
                for n in rows
            ]
        )

    @np.errstate(all="ignore")
    def fit(self, starts: int, gradient_tolerance: float) -> Refits:
        refits = refit(
            self.problems, self.starts(starts, range(len(self.seeds))), gradient_tolerance
        )
        if failed := np.flatnonzero(~refits.converged).tolist():
            more = self.starts(starts + _RETRY_STARTS, failed)[:, starts:]
            again = refit(self.problems, more, gradient_tolerance, only=failed)
            for name, rows in vars(refits).items():
                rows[failed] = getattr(again, name)
        return refits

    def derived(self, refits: Refits) -> Arrays:
        return derived_of_each(self.problems, refits.vectors)


def shown_years(count: int) -> np.ndarray:
    """The years whose selectivity is kept, from 0: four spread out, and the last four."""
    return np.union1d(np.linspace(0, count - 1, 6)[:4].round().astype(int), np.arange(count)[-4:])


def evaluate(
    model: Experiments,
    scenario: Tree,
    estimator: str,
    seed: int,
    replicates: Sequence[int],
    starts: int = 1,
) -> tuple[pd.DataFrame, pd.DataFrame, Trials, Refits]:
    """Each replicate's relative errors, its selectivity beside the true one, and the fits."""
    trials = Trials.draw(model, scenario, estimator, seed, replicates)
    refits = trials.fit(starts, scenario["assumed"]["fit"]["gradient_tolerance"])
    with np.errstate(all="ignore"):
        estimates = dict(model.outcomes(scenario, estimator, trials.derived(refits)))
    selectivity = estimates.pop("selectivity")
    errors = pd.concat(
        pd.DataFrame(
            {
                "replicate": replicates,
                "quantity": name,
                "relative_error": values / trials.truth[name] - 1,
                "converged": refits.converged,
            }
        )
        for name, values in estimates.items()
    )
    years = shown_years(selectivity.shape[1])
    ages = scenario["truth"]["ages"]["first"] + np.arange(selectivity.shape[2])
    kept = np.array(replicates)[refits.converged]
    cells = pd.MultiIndex.from_product([kept, years + 1, ages], names=["replicate", "year", "age"])
    curves = cells.to_frame(index=False).assign(
        estimate=selectivity[refits.converged][:, years].ravel().round(5),
        truth=trials.truth["selectivity"][refits.converged][:, years].ravel().round(5),
    )
    return errors.sort_values("replicate", kind="stable"), curves, trials, refits
