"""What an analyst would choose a model by: DIC, residuals and retrospective bias."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from catchbook.analyses.studies.simulation import Trials, generators
from catchbook.inference.batch import Batch
from catchbook.inference.problem import Problem
from catchbook.inference.refitting import Refits
from catchbook.protocol import Choices
from catchbook.settings.overrides import Tree

_STEP = 0.01  # in standard errors


def deviance_information(
    problem: Problem, vector: np.ndarray, root: np.ndarray, is_data: Callable[[str], bool]
) -> dict[str, float]:
    """DIC under the normal approximation to the posterior, whose covariance is root · rootᵀ.

    The effective number of parameters is the mean deviance less that at the mode: half the sum of
    the deviance's second derivatives along the columns of `root`. If the deviance is taken as
    twice the whole objective, penalties included, that is simply the number of parameters.
    """
    points = np.vstack([vector, vector + _STEP * root.T, vector - _STEP * root.T])
    terms = Batch([problem.inputs]).map(problem.terms, points)
    deviance = 2 * sum(
        (values for name, values in terms.items() if is_data(name)), np.zeros(len(points))
    )
    effective = (deviance[1:] - deviance[0]).sum() / (2 * _STEP**2)
    return {
        "dic": deviance[0] + 2 * effective,
        "effective_parameters": effective,
        "penalised_dic": 2 * sum(values[0] for values in terms.values()) + 2 * root.shape[1],
        "parameters": root.shape[1],
    }


def retrospective_bias(differences: np.ndarray) -> dict[str, np.ndarray]:
    """From each peel's relative difference in its last year, as (peels, replicates)."""
    mean = differences.mean(axis=0)
    absolute = np.abs(differences).mean(axis=0)
    return {"mu_1": mean, "mu_2": absolute, "omega": np.hypot(mean, absolute)}


def statistics(
    model: Choices,
    scenario: Tree,
    estimator: str,
    replicates: Sequence[int],
    trials: Trials,
    refits: Refits,
) -> pd.DataFrame:
    """A row for each replicate and statistic. It has no value where a fit behind it failed."""
    derived = trials.derived(refits)
    rows = {}
    for n in np.flatnonzero(refits.converged):
        problem = trials.problems[n]
        of_replicate = {name: values[n] for name, values in derived.items()}
        dic = deviance_information(
            problem, refits.vectors[n], refits.covariance_roots[n], model.is_data
        )
        rows[n] = dic | model.misfits(problem, of_replicate)
    differences = []
    tolerance = scenario["assumed"]["fit"]["gradient_tolerance"]
    for peel in range(1, scenario["peels"] + 1):
        problems = model.peeled(scenario, estimator, generators(trials.seeds), peel)
        peeled = Trials(problems, trials.truth, trials.seeds)
        fits = peeled.fit(1, tolerance)
        ratio = peeled.derived(fits)["spawning_biomass"] / derived["spawning_biomass"]
        differences.append(
            np.where(fits.converged & refits.converged, ratio[:, -1 - peel] - 1, np.nan)
        )
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(range(len(replicates)))
    table = table.assign(**retrospective_bias(np.array(differences)), replicate=replicates)
    return table.melt("replicate", var_name="quantity").sort_values("replicate", kind="stable")
