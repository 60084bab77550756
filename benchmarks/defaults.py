"""Catch at length's defaults, chosen with each real stock left out in turn.

python benchmarks/defaults.py TRIALS.csv [--stocks 5] [--seed 7]

Each candidate is fitted to every real stock, and to so many simulated from it. For each real stock,
the candidate that does best on the others is then judged on that one. Best is taken in two ways:
by the error of the estimates, and by the score of the intervals. Either way that score chooses the
model error. Trials that the file already holds are not repeated.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import NormalDist

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd

from catchbook.inference.delta import interval
from catchbook.models.catch_at_length.fitting.defaults import MODEL_ERROR
from catchbook.pipeline.jobs.retrieve import locate
from catchbook.pipeline.project import Project
from catchbook.pipeline.validation.plan import ValidationPlan, in_turns
from catchbook.pipeline.validation.test_bed import operating_model, real_trial, simulated_trial
from catchbook.results.validation import scores_of, with_errors

CANDIDATES = {
    "defaults": {},
    "misfit 0.15": {"lasting_misfit": 0.15},
    "misfit 0.6": {"lasting_misfit": 0.6},
    "life history estimated": {"life_history": "estimated"},
    "independent recruits": {"recruitment_autocorrelation": 0},
}
MODEL_ERRORS = (0.0, 0.1, 0.2, 0.3, 0.4)
LEVEL = 0.9
CHOICE = ["candidate", "model_error"]
CRITERIA = ["log_error", "interval_score"]


def trials(source: str, files: dict, numbers: list[int], candidate: str, seed: int) -> pd.DataFrame:
    """Number 0 is the real stock."""
    model = operating_model(each.path for each in locate(files, {}))
    overrides = {"model": "catch-at-length"} | CANDIDATES[candidate]
    rows = []
    for number in numbers:
        trial = simulated_trial if number else real_trial
        rows += trial(model, number, overrides, seed)
    table = pd.DataFrame(rows).query("quantity == 'depletion'")
    return table.assign(source=source, candidate=candidate)


def all_trials(path: Path, stocks_each: int, seed: int) -> pd.DataFrame:
    runs = ValidationPlan(Project(Path()).library).runs_with_estimates
    numbers = in_turns(list(runs), stocks_each * len(runs))
    labels = ["source", "candidate", "stock"]
    tables = [pd.read_csv(path)] if path.exists() else []
    done = {row for table in tables for row in table[labels].itertuples(index=False, name=None)}
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        jobs = []
        for candidate, (source, files) in product(CANDIDATES, runs.items()):
            if left := [n for n in (0, *numbers[source]) if (source, candidate, n) not in done]:
                jobs.append(pool.submit(trials, source, files, left, candidate, seed))
        for job in as_completed(jobs):
            tables.append(job.result())
            pd.concat(tables).to_csv(path, index=False)
    return pd.concat(tables, ignore_index=True)


def with_model_error(table: pd.DataFrame, log_sd: float) -> pd.DataFrame:
    """It moves no estimate, so another in place of the default needs no new fit."""
    sds = NormalDist().inv_cdf((1 + LEVEL) / 2)
    own_variance = (np.log(table["upper"] / table["value"]) / sds) ** 2 - MODEL_ERROR**2
    error = table["value"] * np.sqrt(own_variance + log_sd**2)
    lower, upper = interval(table["value"].to_numpy(), error.to_numpy(), LEVEL, "log")
    return table.assign(model_error=log_sd, lower=lower, upper=upper)


def interval_score(table: pd.DataFrame) -> pd.Series:
    """Gneiting and Raftery's, in logs: the width, and a penalty for how far the truth lies out."""
    lower, upper, truth = (np.log(table[column]) for column in ("lower", "upper", "truth"))
    outside = (lower - truth).clip(lower=0) + (truth - upper).clip(lower=0)
    return upper - lower + 2 / (1 - LEVEL) * outside


def left_out(table: pd.DataFrame, criterion: str) -> pd.DataFrame:
    """Each real stock's fit by the candidate that does best without it."""
    chosen = []
    for source in table["source"].unique():
        others = table[table["source"] != source]
        means = others.groupby(CHOICE)[CRITERIA].mean()
        best = means.sort_values([criterion, "interval_score"]).index[0]
        own = table[(table["source"] == source) & table["is_real"]]
        chosen.append(own.set_index(CHOICE).loc[[best]].reset_index())
    return pd.concat(chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=Path)
    parser.add_argument("--stocks", type=int, default=5)
    parser.add_argument("--seed", type=int, default=7)
    given = parser.parse_args()

    fitted = all_trials(given.trials, given.stocks, given.seed)
    table = pd.concat([with_model_error(fitted, sd) for sd in MODEL_ERRORS], ignore_index=True)
    table = with_errors(table).assign(
        log_error=abs(np.log(table["value"] / table["truth"])),
        interval_score=interval_score,
        is_real=table["stock"] == 0,
    )
    keys = ["is_real", *CHOICE]
    scores = scores_of(table, *keys).join(table.groupby(keys)[CRITERIA].mean())
    print(scores.sort_index().round(2).to_string())
    columns = ["source", *CHOICE, "truth", "value", "lower", "upper", "error"]
    for criterion in CRITERIA:
        chosen = left_out(table, criterion)
        print(f"\nBy {criterion}, the median error is {chosen['error'].abs().median():.0%}")
        print(chosen[columns].round(2).to_string(index=False))


if __name__ == "__main__":
    main()
