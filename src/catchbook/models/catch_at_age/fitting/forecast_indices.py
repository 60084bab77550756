"""A peel's forecast of the indices, in the years that it did not see."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.inference.batch import derived_at
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem
from catchbook.population.parts import floats
from catchbook.population.reference_points import LARGEST_F

from ..data.observed import Observed
from ..equations.dynamics import Inputs
from ..settings.stock import Assumptions

_CATCH_ITERATIONS = 40


def forecast_indices(
    settings: Assumptions,
    observed: Observed,
    problem: Problem,
    vector: np.ndarray,
    recruits: Sequence[float],
) -> pd.DataFrame:
    """A row for each index and year, and for each age of an index at age."""
    fit = derived_at(problem, vector)
    replay = _replayed(observed, problem, vector, fit, recruits)
    tables = []
    for name, index in settings.indices.items():
        skipped = (observed.indices[name].weight == 0) | np.isin(observed.years, index.skip_years)
        # Catchability is a function of the fitted years, one of which the replay fishes anew.
        if index.at_age:
            has_values = np.isfinite(observed.at_age[name]).any(axis=0)
            ages = observed.ages[has_values]
            values = observed.at_age[name][:, has_values]
            q_ratio = fit[f"q_at_age:{name}"] / replay[f"q_at_age:{name}"]
            predicted = q_ratio * replay[f"predicted_at_age:{name}"]
        else:
            ages = np.array([np.nan])
            values = observed.indices[name].value[:, None]
            predicted = fit[f"q:{name}"] / replay[f"q:{name}"] * replay[f"predicted_index:{name}"]
        columns = {
            "index": name,
            "year": np.repeat(observed.years, ages.size),
            "age": np.tile(ages, observed.years.size),
            "observed": np.where(skipped[:, None], np.nan, values).ravel(),
            "predicted": predicted.ravel(),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _replayed(
    observed: Observed, problem: Problem, vector: np.ndarray, fit: Arrays, recruits: Sequence[float]
) -> Arrays:
    """Beyond the peel F takes the known catch. Recruits that are not given stay at their level."""
    inputs: Inputs = problem.inputs
    recruitment = fit["recruitment"].copy()
    later = recruitment[inputs.last + 1 :]
    later[: len(recruits)] = recruits[: later.size]
    vector = vector.copy()
    vector[inputs.recruits.yearly] = np.log(recruitment)
    inputs = replace(
        inputs,
        recruits=replace(inputs.recruits, kept=floats(np.ones_like(recruitment))),
        surveyed_only=floats(observed.years > observed.catch_years[-1]),
    )
    replay = replace(problem, stages=(inputs,))
    derived = derived_at(replay, vector)
    for _ in range(_CATCH_ITERATIONS):
        for name, catch in inputs.catches.items():
            years = np.flatnonzero(catch.observed * (1 - catch.used))
            shortfall = np.log(catch.observed[years] / derived[f"removals:{name}"][years])
            positions = catch.positions.start + years
            vector[positions] = np.minimum(vector[positions] + shortfall, np.log(LARGEST_F))
        derived = derived_at(replay, vector)
    return derived
