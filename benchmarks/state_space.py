"""Processor time of the state-space model on North Sea cod 2015, from SAM's own files.

python benchmarks/state_space.py [FOLDER] [--unpinned]

The folder must hold the configuration too, which is published only as a script. The process keeps
to one core, as SAM does. Otherwise each compiled call is handed to another core and back.
"""

import argparse
import os
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

MIRROR = Path(__file__).resolve().parents[2] / "shared/data"
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "folder", nargs="?", type=Path, default=MIRROR / "field/lowestoft/north-sea-cod-2015"
)
parser.add_argument("--unpinned", action="store_true")
given = parser.parse_args()
if not given.unpinned:
    psutil.Process().cpu_affinity(psutil.Process().cpu_affinity()[:1])
os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}
os.environ["JAX_ENABLE_COMPILATION_CACHE"] = "false"

import pandas as pd  # noqa: E402

import catchbook  # noqa: E402
from catchbook.analyses.fitting import fit  # noqa: E402
from catchbook.data.files.published import Library  # noqa: E402
from catchbook.models.state_space.fitting.estimation import set_up  # noqa: E402
from catchbook.models.state_space.fitting.residuals import one_step_residuals  # noqa: E402
from catchbook.pipeline.stock_files import open_stock  # noqa: E402
from catchbook.results.dataset import Dataset  # noqa: E402
from catchbook.results.run import RunResult  # noqa: E402


def seconds(label: str, work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    median = sorted(times)[repeats // 2]
    print(f"{label}: {median:.2f} s", flush=True)
    return median


def converged_fit(
    settings: dict, data: Dataset, peel: int = 0, near: RunResult | None = None
) -> RunResult:
    result = fit(set_up(settings, data, peel), seed=1, near=near)
    assert result.summary["converged"]
    return result


def lengthened(data: Dataset, times: int) -> Dataset:
    """The same history, so many times over."""
    years = data.years[-1] - data.years[0] + 2
    shifts = [years * n for n in range(times)]
    tables = dict(data.tables)
    for name in ("catch", "indices_at_age", "biology"):
        rows = tables[name][tables[name]["year"] < data.years[0] + years]
        tables[name] = pd.concat(rows.assign(year=rows["year"] + shift) for shift in shifts)
    tables["extents"] = tables["extents"].assign(last_year=lambda t: t["last_year"] + shifts[-1])
    return Dataset(tables)


with TemporaryDirectory() as scratch:
    path = catchbook.import_stock(given.folder, scratch).path
    run = open_stock(path, Library(Path(scratch))).base
    settings = run.fitting.as_tree()
    cod = run.clean()

seconds(
    "A fit with all standard errors, compiling included", lambda: converged_fit(settings, cod), 1
)
usual = seconds("The same, once compiled", lambda: converged_fit(settings, cod))
base = converged_fit(settings, cod)
seconds("Five peels", lambda: [converged_fit(settings, cod, peel, base) for peel in range(1, 6)])
vector = base.parameters["value"].to_numpy()
seconds("One-step-ahead residuals", lambda: one_step_residuals(set_up(settings, cod), vector))
long = lengthened(cod, 10)
converged_fit(settings, long)
ratio = seconds("Ten times the years, once compiled", lambda: converged_fit(settings, long)) / usual
print(f"That is {ratio:.1f} times as long")
