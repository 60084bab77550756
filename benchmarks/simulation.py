"""Processor time and memory of the study's fits, beside one SciPy BFGS fit at a time.

python benchmarks/simulation.py
"""

import os
import resource
import time
from collections.abc import Callable
from pathlib import Path

# One thread and nothing compiled beforehand, set before JAX starts.
os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PJRT_NPROC": "1"}
os.environ.pop("JAX_COMPILATION_CACHE_DIR", None)

import jax
import numpy as np
import pandas as pd
from scipy.optimize import minimize

from catchbook.analyses.studies.simulation import Trials, evaluate
from catchbook.inference.compiler import jit
from catchbook.inference.engine import total
from catchbook.inference.problem import Space
from catchbook.inference.refitting import refit
from catchbook.inference.search import TOLERANCE
from catchbook.pipeline.project import Project

project = Project(Path(__file__).resolve().parents[1])
study = project.study("length-sra")
seed = project.settings.seed
model = study.model.load("experiments")
scenarios = list(study.scenarios.values())[:6]
COMPARED_REPLICATES = range(1, 101)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def batched() -> float:
    """Simulating, fitting, judging and deriving, with compilation. Returns seconds a fit."""
    began = time.process_time()
    tables = []
    for chunk in study.settings.chunks.values():
        tables += [evaluate(model, each, "published", seed, chunk)[0] for each in scenarios]
        print(f"Peak memory after replicate {chunk[-1]}: {peak_megabytes():.0f} MB")
    fits = pd.concat(tables).query("quantity == 'r0'")
    each = (time.process_time() - began) / len(fits)
    print(
        f"Batched: {1e3 * each:.1f} ms a fit over {len(fits)}; {fits['converged'].sum()} converged"
    )
    return each


def objective(point: np.ndarray, compiled: Callable, space: Space, inputs: object) -> tuple:
    vector = space.vector(point)
    value, gradient = space.score(vector, *compiled(vector, inputs))
    return (value, gradient) if np.isfinite(value) else (np.inf, 0 * point)


def side_by_side() -> tuple[float, float]:
    """Seconds a fit for the search alone, after compilation: batched, and by SciPy."""
    spent = np.zeros(2)
    gaps = []
    compiled = None
    for scenario in scenarios:
        trials = Trials.draw(model, scenario, "published", seed, COMPARED_REPLICATES)
        starts = trials.starts(1, range(len(COMPARED_REPLICATES)))
        if compiled is None:
            compiled = jit(jax.value_and_grad(total(trials.problems[0].terms)))
            compiled(trials.problems[0].space.offset, jax.device_put(trials.problems[0].inputs))
        began = time.process_time()
        ours = refit(trials.problems, starts, TOLERANCE, judge=False).objectives
        between = time.process_time()
        for problem, point, batched in zip(trials.problems, starts[:, 0], ours, strict=True):
            for inputs in map(jax.device_put, problem.stages):
                arguments = compiled, problem.space, inputs
                found = minimize(objective, point, arguments, "BFGS", True, tol=TOLERANCE)
                point = found.x
            gaps.append(batched - found.fun)
        spent += between - began, time.process_time() - between
    gaps = np.array(gaps)
    print(f"Of {gaps.size} optima, batched is better in {(gaps < -1e-3).sum()}", end=" ")
    print(f"and worse in {(gaps > 1e-3).sum()}; mean difference {gaps.mean():+.3f}")
    return tuple(spent / gaps.size)


whole = batched()
search, baseline = side_by_side()
print(f"The search alone: batched {1e3 * search:.1f} ms, SciPy {1e3 * baseline:.1f} ms")
print(
    f"Ratios: {baseline / search:.1f} search for search; {baseline / whole:.1f} against the whole"
)
for first in range(201, 401, 100):
    for each in scenarios:
        evaluate(model, each, "published", seed, range(first, first + 100))
    print(f"Peak memory after replicate {first + 99}: {peak_megabytes():.0f} MB")
