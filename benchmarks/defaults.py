"""Catch at length's defaults, chosen with each real stock left out in turn.

python benchmarks/defaults.py TRIALS.csv [--stocks 5] [--seed 7]

Each candidate is fitted to every real stock, and to so many simulated from it. For each real stock,
the candidate with the best interval score on the others is then judged on that one. Trials that
the file already holds are not repeated.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd

from catchbook.pipeline.jobs.retrieve import locate
from catchbook.pipeline.project import Project
from catchbook.pipeline.validation.plan import ValidationPlan
from catchbook.pipeline.validation.test_bed import operating_model, real_trial, simulated_trial
from catchbook.results.validation import scores_of, with_errors

CANDIDATES = {
    "defaults": {},
    "misfit 0.15": {"lasting_misfit": 0.15},
    "misfit 0.6": {"lasting_misfit": 0.6},
    "life history estimated": {"life_history": "estimated"},
    "independent recruits": {"recruitment_autocorrelation": 0},
}
LEVEL = 0.9


def trials(source: str, files: dict, numbers: range, candidate: str, seed: int) -> pd.DataFrame:
    model = operating_model(each.path for each in locate(files, {}))
    overrides = {"model": "catch-at-length"} | CANDIDATES[candidate]
    rows = real_trial(model, 0, overrides, seed)
    for number in numbers:
        rows += simulated_trial(model, number, overrides, seed)
    table = pd.DataFrame(rows).query("quantity == 'depletion'")
    return table.assign(source=source, candidate=candidate)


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
        best = others.groupby("candidate")["score"].mean().idxmin()
        own = table[(table["source"] == source) & table["is_real"]]
        chosen.append(own[own["candidate"] == best])
    return pd.concat(chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=Path)
    parser.add_argument("--stocks", type=int, default=5)
    parser.add_argument("--seed", type=int, default=7)
    given = parser.parse_args()

    runs = ValidationPlan(Project(Path()).library).runs_with_estimates
    numbers = range(1, given.stocks * len(runs) + 1)
    table = pd.read_csv(given.trials) if given.trials.exists() else pd.DataFrame()
    done = set(zip(table.get("source", ()), table.get("candidate", ()), strict=True))
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        jobs = [
            pool.submit(trials, source, files, numbers[turn :: len(runs)], candidate, given.seed)
            for candidate in CANDIDATES
            for turn, (source, files) in enumerate(runs.items())
            if (source, candidate) not in done
        ]
        for job in as_completed(jobs):
            table = pd.concat([table, job.result()], ignore_index=True)
            table.to_csv(given.trials, index=False)

    table = with_errors(table).assign(score=interval_score, is_real=table["stock"] == 0)
    scores = scores_of(table, "is_real", "candidate")
    print(scores.join(table.groupby(["is_real", "candidate"])["score"].mean()).round(2).to_string())
    columns = ["source", "candidate", "truth", "value", "lower", "upper", "error"]
    print(left_out(table)[columns].round(2).to_string(index=False))


if __name__ == "__main__":
    main()
