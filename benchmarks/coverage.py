"""How often each model's advice holds the truth, on the validation's simulated stocks.

python benchmarks/coverage.py MODEL [--stocks 200] [--seed 1] [--posterior] [--record]

`--record` writes the model's coverage.json, which its documents quote.
Choose methods on other seeds.
"""

import argparse
import os
from collections.abc import Iterator
from dataclasses import replace

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd
import simulated_files

from catchbook import models
from catchbook.analyses import advice, ensemble, posterior
from catchbook.analyses.operating_model import simulate
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.stock_files import StockFile
from catchbook.pipeline.validation.trials import fit_unchecked, read_unchecked, written
from catchbook.results.names import seed_for
from catchbook.results.storage import write_json

FILES = {"catch-at-age": simulated_files.by_age, "catch-curve": simulated_files.last_lengths}
EVENTS = (0.2, 0.5, 0.8)
# Fewer members and far shorter chains than a document's. The added noise can only cost coverage.
MEMBERS = 16
SAMPLER = {"chains": 2, "warmup": 100, "draws": 150, "target_acceptance": 0.85, "max_tree_depth": 6}


def distributions(file: StockFile, seed: int, sampled: bool) -> dict[str, pd.DataFrame]:
    """Each method's draws. The last is the one that documents use."""
    stock, dataset = file.base.settings, read_unchecked(file)
    base, found = fit_unchecked(file, seed, dataset), {}
    if not base.summary["converged"]:
        return found
    settings = stock.for_fitting().model_dump(mode="json")
    fitted = start_from(file.model.name, settings, dataset, base, seed)
    if sampled:
        found["posterior"] = posterior.run(fitted, SAMPLER).tables["draws"]
    bases = {"fit": {}}
    if stock.basis_of("advice"):
        design = stock.ensemble_design().model_dump(mode="json") | {"members": MEMBERS}
        bases["ensemble"] = {"ensemble": ensemble.run(fitted, design)}
    for method, earlier in bases.items():
        own = advice.run(replace(fitted, earlier=earlier), {})
        if "skipped" in own.summary:
            return {}
        found[method] = own.tables["draws"]
    if "projections" in stock.analyses:
        last = advice.future(replace(fitted, earlier=earlier | {"advice": own}), 2)
        shocks = fitted.random("next").standard_normal(last.depletion.size)
        found[method]["next_depletion"] = last.after(None, shocks).depletion
    return found


def trials(model: str, count: int, seed: int, sampled: bool) -> Iterator[dict]:
    for number in range(1, count + 1):
        random = np.random.default_rng(seed_for(seed, "validation", number))
        stock = simulate(random)
        tables, settings = FILES.get(model, simulated_files.by_length)(stock, random)
        truths = stock.truth | {name: stock.hidden[name] for name in ("spr", "next_depletion")}
        with written(tables, settings | {"model": model}) as file:
            found = distributions(file, seed_for(seed, "starts", number), sampled)
        for method, draws in found.items():
            for name in filter(draws.__contains__, truths):
                rank, error = (
                    (draws[name] < truths[name]).mean(),
                    draws[name].median() / truths[name],
                )
                yield {"method": method, "quantity": name, "rank": rank, "error": error - 1}


parser = argparse.ArgumentParser()
parser.add_argument("model")
parser.add_argument("--stocks", type=int, default=200)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--posterior", action="store_true")
parser.add_argument("--record", action="store_true")
given = parser.parse_args()

table = pd.DataFrame(trials(given.model, given.stocks, given.seed, given.posterior))
table["coverage"] = table["rank"].between(0.05, 0.95)
table = table.assign(**{f"{p:.0%}": table["rank"] < p for p in EVENTS}, size=table["error"].abs())
groups = table.drop(columns="rank").groupby(["method", "quantity"], sort=False)
scores = groups.mean().assign(error=groups["error"].median(), size=groups["size"].median())
print(given.model, scores.assign(stocks=groups.size()).round(3).to_string(), sep="\n")
if given.record:
    method = table["method"].iloc[-1]
    own, model = scores.loc[method].round(3), models.find(given.model)
    fit = model.load("definition").SETTINGS.model_fields["fit"].default
    record = {
        "method": method,
        "fit": fit.model_dump(include={"estimator"}) if given.model == models.DEFAULT else {},
        "stocks": int(groups.size()[method].iloc[0]),
        "coverage": own["coverage"].to_dict(),
        "bias": own["error"].to_dict(),
        "events": own[[f"{p:.0%}" for p in EVENTS]].to_dict("index"),
    }
    write_json(model.folder / "coverage.json", record)
