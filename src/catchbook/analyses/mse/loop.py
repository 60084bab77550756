"""The closed loop: a procedure sets a catch limit, the true stock is fished, and data follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.analyses import advice, forecast
from catchbook.analyses.fitted import Fitted
from catchbook.analyses.mse.estimation_model import EstimationModel
from catchbook.analyses.mse.management_procedures import (
    ConstantCatch,
    IndexRatio,
    ManagementProcedure,
    ModelBased,
    PerfectInformation,
    Situation,
    harvest_control_rule,
)
from catchbook.analyses.mse.operating_model import OperatingModel
from catchbook.analyses.mse.simulated_data import SimulatedData
from catchbook.results.dataset import Dataset
from catchbook.settings.closed_loop import Trial
from catchbook.settings.section import validating_settings

COLUMNS = [
    "replicate",
    "year",
    "limit",
    "catch",
    "depletion",
    "estimate",
    "truth",
    "failed",
    "refit_limit",
    "refit_estimate",
]


@validating_settings
def simulate(
    base: Fitted, dataset: Dataset, true_fit: Fitted, trial: Trial, replicates: Sequence[int]
) -> pd.DataFrame:
    """A row for each replicate and managed year: its catch, and the depletion that this leaves.

    The procedure starts from `base` and its `dataset`, and the operating model from `true_fit`.
    Years count from the end of the data. The intermediate years come before the managed ones.
    """
    intermediate_catches = forecast.intermediate_catches(base, trial.projections)
    first_year = len(intermediate_catches) + 1
    last_year = len(intermediate_catches) + trial.years
    lag = trial.procedure.lag or first_year
    operating_model = OperatingModel(
        true_fit, trial.operating_model, trial.projections, replicates, last_year
    )
    data = SimulatedData(base, dataset, last_year, len(replicates), surveys_lead=lag > 1)
    procedure = _procedure(trial, base, data, operating_model, replicates)
    observed_into = data if procedure.READS_DATA else None

    limits = np.tile(intermediate_catches, (len(replicates), 1))
    for catch in limits.T:
        operating_model.fish(catch, observed_into)

    recent_catch = float(base.future(selectivity_years=1).recent_catch[0])
    limit = np.full(len(replicates), procedure.first_limit(recent_catch, intermediate_catches))
    rows = []
    for year in range(first_year, last_year + 1):
        row: dict[str, object] = {"replicate": replicates, "year": data.last_real_year + year}
        if procedure.is_due(years_managed=year - first_year):
            new_years = max(year - lag, 0)
            decision = procedure.advise(Situation(new_years, limits, limit))
            limit = procedure.next_limit(decision.catch, limit)
            row |= decision.columns
            if "estimate" in row:
                row["truth"] = operating_model.depletions[new_years]
        limits = np.column_stack([limits, limit])
        catch = operating_model.fish(operating_model.as_implemented(limit), observed_into)
        row |= {"limit": limit, "catch": catch, "depletion": operating_model.stock.depletion}
        rows.append(pd.DataFrame(row).reindex(columns=COLUMNS))
        base.progress(year / last_year)
    return pd.concat(rows).sort_values(["replicate", "year"])


def _procedure(
    trial: Trial,
    base: Fitted,
    data: SimulatedData,
    operating_model: OperatingModel,
    replicates: Sequence[int],
) -> ManagementProcedure:
    """Only perfect information is shown the operating model."""
    settings = trial.procedure
    if settings.estimator == "none":
        return ConstantCatch(settings)
    if settings.estimator == "index":
        return IndexRatio(settings, data)
    rule = harvest_control_rule(settings, trial.status)
    if settings.estimator == "truth":
        return PerfectInformation(settings, rule, true_stock=lambda: operating_model.stock)
    seed = base.seed if trial.projections_seed is None else trial.projections_seed
    first_page = replace(advice.included(base), seed=seed)
    estimation_model = EstimationModel(first_page, rule, trial.projections, replicates)
    return ModelBased(settings, data, estimation_model)
