"""Whether integrating recruitment out, by Laplace's method, helps the `smoothed` estimator.

python benchmarks/laplace.py REPLICATES

The marginal for R₀ is the profile plus half the log determinant of the Hessian of the other
parameters. Its minimum comes from a parabola through five values of R₀.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from catchbook.analyses.studies.simulation import Trials
from catchbook.inference.refitting import Refits, refit
from catchbook.pipeline.project import Project

TUNING_SEED = 777
SHIFTS = np.linspace(-0.15, 0.25, 5)


def at_r0(trials: Trials, mode: Refits, shifts: np.ndarray) -> Refits:
    fixed = [
        replace(problem, space=problem.space.fixing("log_r0", log_r0))
        for problem, log_r0 in zip(trials.problems, mode.vectors[:, 0] + shifts, strict=True)
    ]
    return refit(fixed, fixed[0].space.coordinates(mode.vectors)[:, None], 1e-3)


def marginal(found: Refits) -> np.ndarray:
    roots = np.nan_to_num(found.covariance_roots)
    log_covariance = np.linalg.slogdet(roots.swapaxes(1, 2) @ roots)[1]
    return np.where(found.converged, found.objectives - log_covariance / 2, np.nan)


study = Project(Path(__file__).resolve().parents[1]).study("length-sra")
model = study.model.load("experiments")
rows = []
for name, scenario in list(study.scenarios.items())[:6]:
    trials = Trials.draw(model, scenario, "smoothed", TUNING_SEED, range(1, int(sys.argv[1]) + 1))
    mode = trials.fit(1, 1e-3)
    heights = np.array([marginal(at_r0(trials, mode, shift)) for shift in SHIFTS])
    usable = np.isfinite(heights).all(axis=0)
    curvature, slope, _ = np.polyfit(SHIFTS, np.where(usable, heights, SHIFTS[:, None] ** 2), 2)
    for method, found in (
        ("mode", mode),
        ("laplace", at_r0(trials, mode, -slope / (2 * curvature))),
    ):
        estimates = model.outcomes(scenario, "smoothed", trials.derived(found))
        for quantity in ("r0", "depletion", "yield_target", "u_target"):
            errors = (estimates[quantity] / trials.truth[quantity] - 1)[usable]
            rows.append((quantity, method, name, np.nanmedian(errors)))
table = pd.DataFrame(rows, columns=["quantity", "method", "scenario", "median_error"])
print(table.pivot_table("median_error", ["quantity", "method"], "scenario").round(2))
