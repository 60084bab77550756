"""The time of each reference fit after compilation, with its Hessian, errors and result tables.

python benchmarks/catch_at_age.py
"""

import os
import time
from pathlib import Path
from tempfile import TemporaryDirectory

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np

import catchbook
from catchbook.analyses.fitting import fit
from catchbook.pipeline.project import Project

project = Project(Path(__file__).resolve().parents[1])
scratch = TemporaryDirectory()
keys = (key for key in project.library.manifest.tree if "/north-sea-cod-2017/" in key)
files = [project.library.source(f"published:{key}", Path()).path for key in keys]
cod = catchbook.import_stock(files[0].parent, scratch.name, "catch-at-age").path.stem
for plan, name in [
    (Project(Path(scratch.name)).plan(cod), "base"),
    *((project.plan("hake-age"), run) for run in ("base", "blocks", "annual", "bicubic")),
    (project.plan("pollock"), "base"),
]:
    stock = plan.name
    seconds = []
    settings = plan.run(name).fitting.as_tree()
    data = plan.dataset(plan.run(name))
    for seed in range(4):
        start = time.perf_counter()
        result = fit(plan.model.load("fitting").set_up(settings, data), seed)
        seconds.append(time.perf_counter() - start)
        assert result.summary["converged"]
    print(
        f"{stock} {name}: {result.parameters['estimated'].sum()} parameters, "
        f"{np.median(seconds[1:]):.2f} s ({seconds[0]:.0f} s with compilation)"
    )
