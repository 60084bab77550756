"""The closed loop: a procedure sets a catch limit, the true stock is fished, and data follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.analyses import advice, forecast
from catchbook.analyses.fitted import Fitted
from catchbook.analyses.ices import scenarios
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
from catchbook.settings.status import Status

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
    seed = base.seed if trial.projections_seed is None else trial.projections_seed
    intermediate_catches = _intermediate_catches(replace(base, seed=seed), trial)
    first_year = len(intermediate_catches) + 1
    last_year = len(intermediate_catches) + trial.years
    lag = trial.procedure.lag or first_year
    operating_model = OperatingModel(
        true_fit, trial.operating_model, trial.projections, replicates, last_year, trial.status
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
        status = forecast.status_of(operating_model.stock, trial.status)
        row |= {"limit": limit, "catch": catch, "depletion": status}
        rows.append(pd.DataFrame(row).reindex(columns=COLUMNS))
        base.progress(year / last_year)
    table = pd.concat(rows).sort_values(["replicate", "year"])
    return _in_absolute_terms(table, base, trial.status) if trial.status.is_absolute else table


def _intermediate_catches(base: Fitted, trial: Trial) -> list[float]:
    design = trial.projections
    if not trial.status.is_absolute or design.intermediate_catches is not None:
        return forecast.intermediate_catches(base, design)
    years, _ = scenarios.to_advised_year(advice.included(base), design)
    return [year.median_catch for year in years]


def _in_absolute_terms(table: pd.DataFrame, base: Fitted, status: Status) -> pd.DataFrame:
    """Without a Blim, the risk is that of falling below the lowest spawning biomass on record."""
    lowest = base.result.yearly("spawning_biomass")["value"].min()
    table = table.rename(columns={"depletion": status.quantity})
    return table.assign(risk_line=status.blim or lowest)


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
    rule = harvest_control_rule(settings, trial.status, trial.projections.max_exploitation)
    if settings.estimator == "truth":
        return PerfectInformation(settings, rule, true_stock=lambda: operating_model.stock)
    seed = base.seed if trial.projections_seed is None else trial.projections_seed
    first_page = replace(advice.included(base), seed=seed)
    estimation_model = EstimationModel(
        first_page, rule, trial.projections, replicates, trial.status
    )
    return ModelBased(settings, data, estimation_model)
