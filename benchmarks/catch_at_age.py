"""The time of each reference fit after compilation, with its Hessian, errors and result tables.

python benchmarks/catch_at_age.py
"""

import os
import time
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import numpy as np

from catchbook.analyses.fitting import fit
from catchbook.pipeline.project import Project

project = Project(Path(__file__).resolve().parents[1])
for stock, name in [
    *(("hake-age", run) for run in ("base", "blocks", "annual", "bicubic")),
    ("pollock", "base"),
]:
    plan, seconds = project.plan(stock), []
    settings, data = plan.parts(plan.run(name))["fitting"], plan.dataset(plan.run(name))
    for seed in range(4):
        start = time.perf_counter()
        result = fit(plan.model.load("fitting").set_up(settings, data), seed)
        seconds.append(time.perf_counter() - start)
        assert result.summary["converged"]
    print(
        f"{stock} {name}: {result.parameters['estimated'].sum()} parameters, "
        f"{np.median(seconds[1:]):.2f} s ({seconds[0]:.0f} s with compilation)"
    )
