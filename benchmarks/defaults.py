"""Catch at length's defaults, chosen with each real stock left out in turn.

python benchmarks/defaults.py TRIALS.csv [--stocks 5] [--seed 7]

Each candidate is fitted to every real stock, and to so many simulated from it. For each real stock,
the candidate and the model error with the best interval score on the others are then judged on
that one. Trials that the file already holds are not repeated.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from statistics import NormalDist

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd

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


def trials(source: str, files: dict, numbers: range, candidate: str, seed: int) -> pd.DataFrame:
    model = operating_model(each.path for each in locate(files, {}))
    overrides = {"model": "catch-at-length"} | CANDIDATES[candidate]
    rows = real_trial(model, 0, overrides, seed)
    for number in numbers:
        rows += simulated_trial(model, number, overrides, seed)
    table = pd.DataFrame(rows).query("quantity == 'depletion'")
    return table.assign(source=source, candidate=candidate)


def with_model_error(table: pd.DataFrame, log_sd: float) -> pd.DataFrame:
    """It moves no estimate, so another in place of the default needs no new fit."""
    sds = NormalDist().inv_cdf((1 + LEVEL) / 2)
    own_variance = (np.log(table["upper"] / table["value"]) / sds) ** 2 - MODEL_ERROR**2
    factor = np.exp(sds * np.sqrt(own_variance + log_sd**2))
    value = table["value"]
    return table.assign(model_error=log_sd, lower=value / factor, upper=value * factor)


def interval_score(table: pd.DataFrame) -> pd.Series:
    """Gneiting and Raftery's, in logs: the width, and a penalty for how far the truth lies out."""
    lower, upper, truth = (np.log(table[column]) for column in ("lower", "upper", "truth"))
    outside = (lower - truth).clip(lower=0) + (truth - upper).clip(lower=0)
    return upper - lower + 2 / (1 - LEVEL) * outside


def left_out(table: pd.DataFrame) -> pd.DataFrame:
    """Each real stock's fit by the candidate that does best without it."""
    chosen = []
    for source in table["source"].unique():
        others = table[table["source"] != source]
        best = others.groupby(CHOICE)["score"].mean().idxmin()
        own = table[(table["source"] == source) & table["is_real"]]
        chosen.append(own[(own[CHOICE] == best).all(axis=1)])
    return pd.concat(chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=Path)
    parser.add_argument("--stocks", type=int, default=5)
    parser.add_argument("--seed", type=int, default=7)
    given = parser.parse_args()

    runs = ValidationPlan(Project(Path()).library).runs_with_estimates
    numbers = in_turns(list(runs), given.stocks * len(runs))
    table = pd.read_csv(given.trials) if given.trials.exists() else pd.DataFrame()
    done = set(zip(table.get("source", ()), table.get("candidate", ()), strict=True))
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        jobs = [
            pool.submit(trials, source, files, numbers[source], candidate, given.seed)
            for candidate in CANDIDATES
            for source, files in runs.items()
            if (source, candidate) not in done
        ]
        for job in as_completed(jobs):
            table = pd.concat([table, job.result()], ignore_index=True)
            table.to_csv(given.trials, index=False)

    table = pd.concat([with_model_error(table, sd) for sd in MODEL_ERRORS], ignore_index=True)
    table = with_errors(table).assign(score=interval_score, is_real=table["stock"] == 0)
    keys = ["is_real", *CHOICE]
    scores = scores_of(table, *keys).join(table.groupby(keys)["score"].mean())
    print(scores.sort_index().round(2).to_string())
    columns = ["source", *CHOICE, "truth", "value", "lower", "upper", "error"]
    print(left_out(table)[columns].round(2).to_string(index=False))


if __name__ == "__main__":
    main()
