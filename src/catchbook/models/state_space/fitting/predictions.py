"""What a fit expects of the data: beyond a peel, and in data simulated from it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays
from catchbook.inference.random_effects.laplace import Laplace

from ..equations.inputs import Inputs
from ..settings.fleets import AT_AGE, TOTALS
from .model import Model


def of_indices(model: Model, vector: np.ndarray) -> pd.DataFrame:
    """In a year that was peeled, the states are those that the processes predict."""
    inputs = model.inputs
    every_year = replace(
        inputs,
        is_modelled=np.ones_like(inputs.is_modelled),
        prior=replace(inputs.prior, is_used=np.zeros_like(inputs.prior.is_used)),
    )
    mode = Laplace(model.problem.with_states_of(vector), every_year).mode(vector)
    values = model.fitted_values(mode.vector if mode else vector * np.nan)
    tables = []
    for name, index in model.settings.indices.items():
        series = model.observed.series[name]
        ages = series.ages if index.measures == AT_AGE else [np.nan]
        cells = pd.MultiIndex.from_product([model.observed.years, ages], names=["year", "age"])
        predicted = values[f"predicted:{name}"]
        if index.measures not in TOTALS:
            columns = {"observed": series.values.ravel(), "predicted": predicted.ravel()}
            tables.append(cells.to_frame(index=False).assign(index=name, **columns))
    return pd.concat(tables, ignore_index=True)


def redrawn(
    model: Model, vector: np.ndarray, generators: Sequence[np.random.Generator]
) -> Iterator[Inputs]:
    """New data for the self-test. The last year's states stay, so that their truth is known.

    The earlier ones are drawn given those and the real data. Their mode would be smoother than the
    processes that the model assumes.
    """
    laplace = Laplace(model.problem.with_states_of(vector), model.inputs)
    mode = laplace.mode(vector)
    assert mode  # only a fit that converged is tested
    for random in generators:
        scores = random.standard_normal((mode.factor.layout.size, 1))
        truth = mode.vector.copy()
        truth[laplace.states] += mode.factor.scatter_around(model.last_row, scores)[:, 0]
        yield _observed(model, model.fitted_values(truth), random)


def _observed(model: Model, values: Arrays, random: np.random.Generator) -> Inputs:
    given = model.inputs.observations
    shape = given.log_observed.shape
    scores = random.standard_normal(shape)
    if given.tail_share is not None:
        is_in_the_tail = random.random(shape) < given.tail_share
        scores = np.where(is_in_the_tail, random.standard_t(3, shape), scores)
    for fleet in given.fleets:
        if (correlation := values.get(f"correlation:{fleet.name}")) is not None:
            scores[:, fleet.place] = scores[:, fleet.place] @ np.linalg.cholesky(correlation).T
    drawn = np.where(given.is_counted, values["log_predicted"] + values["sd"] * scores, 0)
    return replace(model.inputs, observations=replace(given, log_observed=drawn))
