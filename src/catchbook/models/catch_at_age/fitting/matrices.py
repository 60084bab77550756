"""A catch-at-age fit's quantities by year and age, as one long table."""

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays
from catchbook.model_parts.result_tables import MATRIX_COLUMNS, matrix_rows

from ..data.observed import Observed
from ..equations.dynamics import Inputs
from ..settings.stock import Assumptions


def matrix_table(
    settings: Assumptions, observed: Observed, inputs: Inputs, years: np.ndarray, values: Arrays
) -> pd.DataFrame:
    def rows(fleet: str, is_shown: np.ndarray, ages: np.ndarray, matrices: Arrays) -> pd.DataFrame:
        shown = {name: np.asarray(matrix)[is_shown] for name, matrix in matrices.items()}
        tables = matrix_rows(shown, observed.years[is_shown], "age", ages, settings.units.numbers)
        return pd.concat(tables).assign(fleet=fleet)

    is_fitted = observed.years <= years[-1]
    tables = [rows("", is_fitted, observed.ages, {"numbers_at_age": values["numbers_at_age"]})]
    for name in settings.selectivities:
        is_active = is_fitted & (observed.years >= observed.first_year(name))
        selectivity = {"selectivity": values[f"selectivity:{name}"]}
        tables.append(rows(name, is_active, observed.ages, selectivity))
    for name, composition in settings.compositions.items():
        youngest, oldest = composition.ages or observed.samples[name].ages
        is_sampled = np.asarray(inputs.ages[name].sizes > 0)
        ages = np.arange(youngest, oldest + 1)
        tables.append(rows(name, is_sampled, ages, _composition_fit(name, inputs, values)))
    for name, survey in inputs.indices_at_age.items():
        ages = observed.ages[np.isfinite(observed.at_age[name]).any(axis=0)]
        if ages.size > 1:
            tables.append(rows(name, survey.fitted, ages, _survey_fit(name, inputs, values)))
    if model := inputs.weight_model:
        weight_years = np.arange(model.first_year, years[-1] + 2)
        weights = {"modelled_weight": values["modelled_weight"][: weight_years.size]}
        (table,) = matrix_rows(weights, weight_years, "age", np.array(model.ages))
        tables.append(table.assign(fleet="", unit=settings.units.weight))
    return pd.concat(tables).assign(length=np.nan)[[*MATRIX_COLUMNS, "fleet"]]


def _composition_fit(name: str, inputs: Inputs, values: Arrays) -> Arrays:
    predicted = values[f"proportions:{name}"]
    return {
        "observed_proportion": np.asarray(inputs.ages[name].observed),
        "predicted_proportion": predicted,
        "age_residual": inputs.ages[name].standardised_residuals(predicted),
    }


def _survey_fit(name: str, inputs: Inputs, values: Arrays) -> Arrays:
    """A survey at age, shown as a composition. Its selectivity is its q over their mean."""
    observed = np.asarray(inputs.indices_at_age[name].observed)
    used = np.asarray(inputs.indices_at_age[name].used)
    predicted = values[f"predicted_at_age:{name}"]
    residuals = np.log(observed / predicted) / values[f"sigma_at_age:{name}"]
    q = values[f"q_at_age:{name}"]

    def as_shares(numbers: np.ndarray) -> np.ndarray:
        return np.asarray(numbers * used / (numbers * used).sum(axis=1, keepdims=True))

    return {
        "observed_proportion": as_shares(observed),
        "predicted_proportion": as_shares(predicted),
        "age_residual": np.where(used, residuals, np.nan),
        "selectivity": np.broadcast_to(q / q.mean(), used.shape),
    }
