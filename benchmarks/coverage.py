"""How often the 90% intervals hold the truth, in the six scenarios of the paper's study.

python benchmarks/coverage.py delta|posterior ESTIMATOR REPLICATES
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.analyses.simulation import Trials
from catchbook.inference.batch import Batch
from catchbook.inference.delta import interval
from catchbook.inference.refitting import log_errors
from catchbook.inference.sampling import sample
from catchbook.pipeline.project import Project

LEVEL = 0.9
# Far shorter chains than a document's, and enough for a 5% quantile to within a few percent.
SAMPLER = {"chains": 4, "warmup": 100, "draws": 100, "target_acceptance": 0.85, "max_tree_depth": 7}


def judged(derived: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {"depletion": derived["depletion"][:, -1], "r0": derived["r0"]}


def by_delta(trials: Trials) -> dict[str, np.ndarray]:
    """Lower, middle and upper for each replicate."""
    values, errors = log_errors(trials.problems, trials.fit(1, 1e-3), judged)
    bounds = {
        name: interval(values[name], values[name] * errors[name], LEVEL, "log") for name in values
    }
    return {
        name: np.column_stack([low, values[name], high]) for name, (low, high) in bounds.items()
    }


def by_posterior(trials: Trials) -> dict[str, np.ndarray]:
    trials = replace(
        trials, problems=[replace(each, stages=each.stages[:1]) for each in trials.problems]
    )
    modes, rows = trials.fit(1, 1e-3), []
    for problem, mode, root, seed in zip(
        trials.problems, modes.vectors, modes.covariance_roots, trials.seeds, strict=True
    ):
        space = problem.space
        draws = sample(problem, space.coordinates(mode), space.basis.T @ root, **SAMPLER, seed=seed)
        rows.append(
            judged(Batch([problem.inputs]).map(problem.derived, np.concatenate(draws.vectors)))
        )
    points = [(1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2]
    return {name: np.array([np.quantile(row[name], points) for row in rows]) for name in rows[0]}


method, estimator, replicates = sys.argv[1], sys.argv[2], range(1, int(sys.argv[3]) + 1)
project = Project(Path(__file__).resolve().parents[1])
study, tables = project.study("length-sra"), []
for name, scenario in list(study.scenarios.items())[:6]:
    drawn = Trials.draw(
        study.model.load("experiments"), scenario, estimator, project.settings.seed, replicates
    )
    for quantity, found in {"delta": by_delta, "posterior": by_posterior}[method](drawn).items():
        lower, middle, upper = found.T
        truth = drawn.truth[quantity]
        columns = {
            "covered": (lower <= truth) & (truth <= upper),
            "too_high": lower > truth,
            "too_low": upper < truth,
        }
        tables.append(
            pd.DataFrame(columns).assign(scenario=name, quantity=quantity, error=middle / truth - 1)
        )
table = pd.concat(tables)
shares = {"covered": "mean", "too_high": "mean", "too_low": "mean", "error": "median"}
print(method, estimator, f"{len(replicates)} replicates of each scenario")
print(table.groupby("quantity").agg(shares).round(3))
print(table.groupby(["quantity", "scenario"])["covered"].mean().unstack().round(2))
