"""Real Stock Synthesis stocks, imported and fitted: how near they come, and what that costs.

python benchmarks/synthesis.py [FOLDER ...] [--posterior]

Each stock has a new process on one core, with nothing compiled. It is fitted from the control
file's starting values, without its par file. `--posterior` also samples, for a stock whose
reference is a posterior median.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}
os.environ["JAX_ENABLE_COMPILATION_CACHE"] = "false"

import pandas as pd
import psutil

import catchbook
from catchbook.analyses import posterior
from catchbook.data.files.published import Library
from catchbook.pipeline.fitting import start_from
from catchbook.pipeline.stock_files import open_stock
from catchbook.results.run import RunResult
from catchbook.settings.yaml_file import YamlFile

MIRROR = Path(__file__).resolve().parents[2] / "shared/data/field/ss3"
SAMPLER = {"chains": 2, "warmup": 200, "draws": 300, "target_acceptance": 0.85, "max_tree_depth": 7}


def official_series(path: Path) -> pd.DataFrame:
    reference = next(iter(YamlFile.read(path).tree["references"].values()))
    return pd.read_csv(path.parent / reference["file"]).set_index("year")


def gaps(series: pd.DataFrame, official: pd.DataFrame) -> str:
    """`series` has columns year, quantity and value."""
    ratios = series.pivot(index="year", columns="quantity", values="value") / official - 1
    spawning = ratios["spawning_biomass"].dropna()
    found = f"spawning series {spawning.abs().median():.2%} (last year {spawning.iloc[-1]:+.2%})"
    depletion = ratios["depletion"].dropna()
    return f"{found}, depletion {depletion.iloc[-1]:+.2%}" if len(depletion) else found


def sampled(path: Path, result: RunResult) -> pd.DataFrame:
    run = open_stock(path, Library(path.parent)).base
    findings = posterior.run(
        start_from("ss3", run.fitting.as_tree(), run.clean(), result, 1), SAMPLER
    )
    print(
        {
            key: value
            for key, value in findings.summary.items()
            if not isinstance(value, list | dict)
        }
    )
    return findings.tables["series"].rename(columns={"median": "value"})


def measure(folder: Path, scratch: Path, samples: bool) -> None:
    ignored = shutil.ignore_patterns("*.par", "*.sso", "ss_summary*")
    inputs = shutil.copytree(folder, scratch / "in" / folder.name, ignore=ignored)
    began = time.perf_counter()
    path = catchbook.import_stock(inputs, scratch / "fitted").path
    result = catchbook.fit(path)
    seconds = time.perf_counter() - began
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    assert result.summary["converged"]

    whole = catchbook.import_stock(folder, scratch / "whole")
    official = official_series(whole.path)
    free = result.parameters["estimated"].sum()
    print(f"{folder.name}: {free} parameters, {seconds:.0f} s, {memory:.1f} GB")
    print(f"  {whole.agreement.verdict if whole.agreement else whole.unchecked_because}")
    print(f"  Fitted: {gaps(result.series, official)}", flush=True)
    if samples:
        print(f"  Posterior median: {gaps(sampled(path, result), official)}")


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folders", nargs="*", type=Path)
parser.add_argument("--posterior", action="store_true")
given = parser.parse_args()
psutil.Process().cpu_affinity(psutil.Process().cpu_affinity()[:1])
if len(given.folders) == 1:
    with TemporaryDirectory() as temporary:
        measure(given.folders[0], Path(temporary), given.posterior)
else:
    for each in given.folders or sorted(filter(Path.is_dir, MIRROR.iterdir())):
        options = ["--posterior"] * given.posterior
        subprocess.run([sys.executable, __file__, each, *options], check=True)
