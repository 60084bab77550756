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

from catchbook import models
from catchbook.analyses.simulation import Trials, evaluate
from catchbook.inference.engine import total
from catchbook.inference.problem import Space
from catchbook.inference.search import TOLERANCE, in_coordinates
from catchbook.pipeline.project import Project

project = Project(Path(__file__).resolve().parents[1])
study, seed = project.study("length-sra"), project.settings.seed
model, scenarios = models.experiments(study.model), list(study.scenarios.values())[:6]
BASELINE_REPLICATES = range(1, 21)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def batched() -> float:
    """Simulating, fitting, judging and deriving, with compilation. Returns seconds a fit."""
    began, tables = time.process_time(), []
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
    value, gradient = in_coordinates(space, vector, *compiled(vector, inputs))
    return (value, gradient) if np.isfinite(value) else (np.inf, 0 * point)


def baseline() -> float:
    """The search alone, after compilation, from the same starts. Returns seconds a fit."""
    spent, gaps, compiled = 0.0, [], None
    for scenario in scenarios:
        trials = Trials.draw(model, scenario, "published", seed, BASELINE_REPLICATES)
        starts = trials.starts(1, range(len(BASELINE_REPLICATES)))[:, 0]
        if compiled is None:
            compiled = jax.jit(jax.value_and_grad(total(trials.problems[0].terms)))
            compiled(trials.problems[0].space.offset, jax.device_put(trials.problems[0].inputs))
        for problem, point, ours in zip(
            trials.problems, starts, trials.fit(1, 1e-3).objectives, strict=True
        ):
            began = time.process_time()
            for inputs in map(jax.device_put, problem.stages):
                found = minimize(
                    objective, point, (compiled, problem.space, inputs), "BFGS", True, tol=TOLERANCE
                )
                point = found.x
            spent += time.process_time() - began
            gaps.append(ours - found.fun)
    gaps = np.array(gaps)
    print(f"Baseline: {1e3 * spent / gaps.size:.1f} ms a fit over {gaps.size}")
    print(
        f"Batched optimum better by 0.001 in {(gaps < -1e-3).sum()}, worse in {(gaps > 1e-3).sum()}"
    )
    print(f"Batched less baseline objective: mean {gaps.mean():+.4f}, largest {gaps.max():+.4f}")
    return spent / gaps.size


ours = batched()
print(f"Batched is {baseline() / ours:.1f} times as fast")
for first in range(201, 601, 100):
    for each in scenarios:
        evaluate(model, each, "published", seed, range(first, first + 100))
    print(f"Peak memory after replicate {first + 99}: {peak_megabytes():.0f} MB")
