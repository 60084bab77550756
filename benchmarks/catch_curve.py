"""The cost of one gradient and of one start on the yellowfin base model, after compilation.

python benchmarks/catch_curve.py
"""

import os
import timeit
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}

import jax
import numpy as np

from catchbook.inference.batch import LANES
from catchbook.inference.compiler import jit
from catchbook.inference.engine import total
from catchbook.inference.newton import Surface
from catchbook.inference.search import descend, draw_starts
from catchbook.pipeline.project import Project

plan = Project(Path(__file__).resolve().parents[1]).plan("yellowfin")
settings = plan.base.fitting.as_tree()
data = plan.dataset(plan.base)
problem = plan.model.load("fitting").set_up(settings, data).problem
starts = draw_starts(problem.space, settings["fit"]["starts"], np.random.default_rng(1))
single = jit(jax.value_and_grad(total(problem.terms)))
inputs = jax.device_put(problem.inputs)
batched = Surface(problem, problem.inputs).evaluate

for label, action, calls, each in (
    ("A gradient alone", lambda: jax.device_get(single(problem.space.offset, inputs)), 200, 1),
    ("A gradient in a batch", lambda: batched(starts[:LANES], np.arange(LANES)), 20, LANES),
    ("A start in a batch", lambda: descend(problem, starts), 1, len(starts)),
):
    action()
    seconds = np.median(timeit.repeat(action, number=calls, repeat=5)) / calls / each
    print(f"{label}: {1e3 * seconds:.3g} ms")
