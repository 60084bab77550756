"""How often each model's advice holds the truth, and what its verdicts are worth.

python benchmarks/coverage.py MODEL [--stocks 200] [--seed 1] [--posterior] [--record]

The stocks are the validation's. `--record` writes the model's coverage.json, which its documents
quote for as long as its code stays the same. Choose methods and rules on other seeds.
"""

import argparse
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd
import simulated_files

from catchbook import models
from catchbook.analyses import advice, ensemble, forecast, jitter, posterior
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.retrospective import retrospective
from catchbook.analyses.review import coverage, verdict
from catchbook.analyses.studies.operating_model import simulate
from catchbook.pipeline.coverage_record import RECORD, estimator_digest
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.runs import Run
from catchbook.pipeline.validation.trials import fit_unchecked, written
from catchbook.results.advice import Advice
from catchbook.results.dataset import Dataset
from catchbook.results.names import seed_for
from catchbook.results.storage import write_json
from catchbook.results.verdict import REJECTED

FILES = {
    "catch-at-age": simulated_files.by_age,
    "state-space": simulated_files.numbers_at_age,
    "catch-curve": simulated_files.last_lengths,
}
EVENTS = (0.2, 0.5, 0.8)
# Fewer members, starts and draws than a document's. The added noise can only cost coverage.
MEMBERS = 16
JITTERED_STARTS = 8
SAMPLER = {"chains": 2, "warmup": 100, "draws": 150, "target_acceptance": 0.85, "max_tree_depth": 6}


@dataclass(frozen=True)
class Trial:
    draws: dict[str, pd.DataFrame]
    """By method. The last is the one that documents use."""
    verdict: str
    traits: dict[str, float]


def assess(run: Run, seed: int, sampled: bool) -> Trial:
    stock = run.settings
    dataset = run.clean()
    base = fit_unchecked(run, seed, dataset)
    settings = run.fitting.as_tree()
    traits = coverage.traits(settings, base, dataset)
    if not base.summary["converged"]:
        return Trial({}, REJECTED, traits)
    fitted = start_from(run.model.name, settings, dataset, base, seed)
    draws = {"posterior": posterior.run(fitted, SAMPLER).tables["draws"]} if sampled else {}
    if stock.basis_of("advice"):
        if not stock.has_future:  # the catch curve, whose docs show what its ensemble adds
            draws["fit"] = advice.run(fitted, {}).tables["draws"]
        design = stock.ensemble_design().model_dump(mode="json") | {
            "members": MEMBERS if stock.has_future else stock.ensemble.members
        }
        fitted = replace(fitted, earlier={"ensemble": ensemble.run(fitted, design)})
    advised = advice.run(fitted, {})
    if "skipped" in advised.summary:
        return Trial({}, REJECTED, traits)
    method = "ensemble" if fitted.earlier else "fit"
    draws[method] = advised.tables["draws"]
    if "projections" in stock.analyses and not stock.status.is_absolute:
        fitted = replace(fitted, earlier={**fitted.earlier, "advice": advised})
        last = advice.future(fitted, stock.projections)
        shocks = forecast.recruitment_shocks(
            fitted.random, stock.projections, len(draws[method]), 0
        )
        draws[method]["next_depletion"] = last.after(None, shocks[0]).depletion
    return Trial(draws, verdict_on(run, dataset, fitted, advised), traits)


def verdict_on(run: Run, dataset: Dataset, fitted: Fitted, advised: Findings) -> str:
    stock = run.settings
    base = fitted.result
    tables = advised.tables
    pattern = None
    if not base.series.empty:
        numbers = range(1, stock.retrospective.peels + 1)
        peels = [fit_unchecked(run, fitted.seed, dataset, peel) for peel in numbers]
        pattern = retrospective(base, peels)[0]
    quantity = base.summary["status_quantity"]
    series = tables.get("series", base.series)
    evidence = verdict.Evidence(
        base,
        Advice(quantity, advised.summary, tables["draws"], tables["estimates"], series),
        pattern,
        jitter.run(fitted, {"starts": JITTERED_STARTS}).tables["starts"],
        stock.status,
    )
    return verdict.judge(evidence).verdict


def trial_and_truths(model: str, seed: int, sampled: bool, number: int) -> tuple[Trial, dict]:
    random = np.random.default_rng(seed_for(seed, "validation", number))
    stock = simulate(random)
    tables, settings = FILES.get(model, simulated_files.by_length)(stock, random)
    truths = stock.truth | {name: stock.hidden[name] for name in ("spr", "next_depletion")}
    if "f_ages" in settings:
        truths["fishing_mortality"] = simulated_files.true_fbar(stock)
    with written(tables, settings | {"model": model}) as run:
        return assess(run, seed_for(seed, "starts", number), sampled), truths


def errors_of(trial: Trial, truths: dict) -> Iterator[dict]:
    for method, draws in trial.draws.items():
        for name in filter(draws.__contains__, truths):
            rank = (draws[name] < truths[name]).mean()
            error = draws[name].median() / truths[name] - 1
            yield {
                "method": method,
                "quantity": name,
                "verdict": trial.verdict,
                "coverage": 0.05 <= rank <= 0.95,
                **{f"{p:.0%}": rank < p for p in EVENTS},
                "width": draws[name].quantile(0.95) - draws[name].quantile(0.05),
                "bias": error,
                "typical_error": abs(error),
            }


def scores_by(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    groups = table.groupby(list(columns), sort=False)
    shares = groups[["coverage", *(f"{p:.0%}" for p in EVENTS)]].mean()
    return shares.join(groups[["bias", "typical_error", "width"]].median()).assign(
        stocks=groups.size()
    )


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("model")
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--posterior", action="store_true")
    parser.add_argument("--record", action="store_true")
    given = parser.parse_args()
    if given.record and given.model == models.FOR_IMPORTED_LENGTHS:
        parser.error("this model's record is from the test bed: run benchmarks/record_test_bed.py")
    return given


def main() -> None:
    given = arguments()
    model = models.find(given.model)
    code = estimator_digest(model)
    assess_stock = partial(trial_and_truths, given.model, given.seed, given.posterior)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        assessed = list(pool.map(assess_stock, range(1, given.stocks + 1)))
    table = pd.DataFrame(row for trial, truths in assessed for row in errors_of(trial, truths))
    method = table["method"].iloc[-1]
    scores = scores_by(table, "method", "quantity").round(3)
    by_verdict = scores_by(table[table["method"] == method], "verdict", "quantity").round(3)
    counts = pd.Series([trial.verdict for trial, _ in assessed]).value_counts()
    print(given.model, scores.to_string(), counts.to_string(), by_verdict.to_string(), sep="\n\n")
    if given.record:
        method_scores = scores.loc[method]
        traits = pd.DataFrame(trial.traits for trial, _ in assessed)
        fit = model.load("definition").SETTINGS.model_fields["fit"].default
        record = {
            "code": code,
            "method": method,
            "fit": fit.model_dump(include={"estimator"}) if given.model == models.DEFAULT else {},
            "ranges": {name: [round(v.min(), 2), round(v.max(), 2)] for name, v in traits.items()},
            "stocks": int(method_scores["stocks"].iloc[0]),
            "coverage": method_scores["coverage"].to_dict(),
            "bias": method_scores["bias"].to_dict(),
            "events": method_scores[[f"{p:.0%}" for p in EVENTS]].to_dict("index"),
            "verdicts": counts.to_dict(),
            "typical_error": {
                name: by_verdict.loc[name, "typical_error"].to_dict()
                for name in by_verdict.index.unique("verdict")
            },
        }
        write_json(model.folder / RECORD, record)


if __name__ == "__main__":
    main()
