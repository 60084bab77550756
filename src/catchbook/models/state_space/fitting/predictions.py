"""What a fit expects of the data: beyond a peel, and in data simulated from it."""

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


def redrawn(model: Model, values: Arrays, random: np.random.Generator) -> Inputs:
    """`values` are a fit's `fitted_values`."""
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
