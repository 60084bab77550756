"""The analysis `residuals`: one-step-ahead residuals, and process residuals."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import jax
import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.random_effects.laplace import Laplace
from catchbook.inference.random_effects.one_step import NUDGE, OneStepAhead
from catchbook.population.parts import floats
from catchbook.settings.overrides import Tree

from ..equations.inputs import Inputs, StatePrior
from ..settings.fleets import AT_AGE, FISHERY
from .model import Model

_FIRST_YEAR_SD = 10.0
_STEP = 1e-5  # in standard errors


def run(fitted: Fitted, settings: Tree) -> Findings:
    model = cast(Model, fitted.assessment)
    one_step = one_step_residuals(model, fitted.vector)
    process = process_residuals(model, fitted.vector, fitted.random())
    residuals = one_step["residual"]
    summary = {"count": residuals.count(), "mean": residuals.mean(), "sd": residuals.std()}
    return Findings(summary, {"one_step": one_step, "process": process})


def one_step_residuals(model: Model, vector: np.ndarray) -> pd.DataFrame:
    """In the order of year, fleet and age."""
    given = model.inputs.observations
    labels = list(_labels_of_columns(model))
    stepper = OneStepAhead(model.problem.with_states_of(vector), vector)
    is_counted = np.zeros_like(given.is_counted)
    on_device = jax.device_put(model.inputs)
    rows = []
    for row in range(model.last_row + 1):
        year_inputs = _up_to(row, model.inputs, on_device, is_counted)
        stepper.continue_from(year_inputs)
        for column in np.flatnonzero(given.is_counted[row]):
            is_counted = is_counted.copy()
            is_counted[row, column] = 1
            nudged = given.log_observed.copy()
            nudged[row, column] += NUDGE
            seen = replace(year_inputs.observations, is_counted=is_counted)
            residual = stepper.residual(
                replace(year_inputs, observations=seen),
                replace(year_inputs, observations=replace(seen, log_observed=nudged)),
            )
            rows.append((model.observed.years[row], *labels[column], residual))
    table = pd.DataFrame(rows, columns=["year", "fleet", "age", "residual"])
    return table.astype({"age": "Int64"})


def _labels_of_columns(model: Model) -> Iterator[tuple[str, int | None]]:
    for name, fleet in model.fleets.items():
        has_ages = name == FISHERY or fleet.measures == AT_AGE
        yield from ((name, age if has_ages else None) for age in model.observed.series[name].ages)


def _up_to(row: int, inputs: Inputs, on_device: Inputs, is_counted: np.ndarray) -> Inputs:
    """With the years after this one dropped. A flat prior on the first could predict nothing."""
    rows = np.arange(inputs.is_modelled.size)[:, None]
    prior = StatePrior(
        mean=inputs.prior.mean * (rows > 0),
        sd=np.where(rows > 0, inputs.prior.sd, _FIRST_YEAR_SD),
        is_used=floats((rows == 0) | (rows > row)),
    )
    seen = replace(on_device.observations, is_counted=is_counted, is_missing=0 * is_counted)
    is_modelled = floats(rows[:, 0] <= row)
    return jax.device_put(
        replace(on_device, observations=seen, is_modelled=is_modelled, prior=prior)
    )


def process_residuals(
    model: Model, vector: np.ndarray, random: np.random.Generator
) -> pd.DataFrame:
    """One draw of the process errors given the data. Their modes would be shrunk and correlated."""
    laplace = Laplace(model.problem.with_states_of(vector), model.inputs)
    mode = laplace.mode(vector)
    assert mode  # the fit converged
    moved = mode.vector.copy()
    scores = random.standard_normal((mode.factor.layout.size, 1))
    moved[laplace.states] += _STEP * mode.factor.scatter(scores)[:, 0]
    at_mode = model.fitted_values(mode.vector)
    nearby = model.fitted_values(moved)
    years = model.observed.years[1 : model.last_row + 1]
    ages_of = {
        "numbers": list(model.observed.ages),
        "fishing": [state.ages[0] for state in model.design.f_states],
    }
    tables = []
    for process, ages in ages_of.items():
        key = f"{process}_scores"
        drawn = at_mode[key] + (nearby[key] - at_mode[key]) / _STEP
        cells = pd.MultiIndex.from_product(
            [[process], years, ages], names=["process", "year", "age"]
        )
        tables.append(cells.to_frame(index=False).assign(residual=drawn[: years.size].ravel()))
    return pd.concat(tables)
