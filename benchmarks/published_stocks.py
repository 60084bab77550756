"""Hake and jack mackerel by catch at length, under the changes that explain their results.

python benchmarks/published_stocks.py OFFICIAL.csv

The file has the official hake recruits of age 0, in columns year, quantity and value.
"""

import os
import sys
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np
import pandas as pd

from catchbook.pipeline.project import Project
from catchbook.pipeline.runs import RunMaker
from catchbook.pipeline.validation.trials import fit_unchecked
from catchbook.settings.overrides import merged
from catchbook.settings.yaml_file import YamlFile

NEW = {"model": "catch-at-length", "lasting_misfit": 0}
GROWTH = dict.fromkeys(("linf", "k", "cv", "t0", "cv_young"), 0)
RUNS = {
    "Length-SRA": {},
    "Length-SRA, strict catch": {"fit": {"catch_penalty": 100}},
    "Length-SRA, smoothed": {"fit": {"estimator": "smoothed"}},
    "catch at length": NEW,
    "growth as given": NEW | {"life_history_sd": GROWTH},
    "M as given": NEW | {"life_history_sd": {"natural_mortality": 0}},
    "no dome": NEW | {"selectivity": {"fishery": {"domed": False}}},
    "no prior on q": NEW | {"indices": {"survey": {"q_prior": {"median": 1, "log_sd": 10}}}},
    "index error estimated": NEW | {"indices": {"survey": {"sigma": "estimate"}}},
}

project = Project(Path(__file__).resolve().parents[1])
official = pd.read_csv(sys.argv[1]).query("quantity == 'recruitment'").set_index("year")["value"]
for stock in ("hake", "jack-mackerel"):
    given = YamlFile.read(project.stock_files[stock])
    for label, change in RUNS.items():
        maker = RunMaker([YamlFile(given.path, merged(given.tree, change), {})], project.library)
        result = fit_unchecked(maker.base, 1)
        shown = ("converged", "spawning_biomass", "q", "linf", "k", "cv", "natural_mortality")
        words = [f"{key} {result.summary[key]:.3g}" for key in shown if key in result.summary]
        words.append(
            "depletion {value:.2f} ({lower:.2f}–{upper:.2f})".format(**result.estimate("depletion"))
        )
        if stock == "hake":
            classes = result.yearly("recruitment")["value"].rename(lambda year: year - 1)
            ours, theirs = (np.log(each.loc[1976:2010]) for each in (classes, official))
            words.append(f"correlation {ours.corr(theirs):.2f}")
        print(f"{stock}, {label}: {', '.join(words)}", flush=True)
