"""The loop: each year a limit is set from the data, and the true stock answers with more."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.analyses import advice, forecast
from catchbook.analyses.closed_loop import procedures
from catchbook.analyses.closed_loop.assessor import Assessor
from catchbook.analyses.closed_loop.procedures import Decision
from catchbook.analyses.closed_loop.records import Records
from catchbook.analyses.closed_loop.world import TrueStocks
from catchbook.analyses.fitted import Fitted
from catchbook.results.dataset import Dataset
from catchbook.settings.analyses import Projections
from catchbook.settings.closed_loop import Procedure, World
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import Status

COLUMNS = ["replicate", "year", "limit", "catch", "depletion", "estimate", "truth", "failed"]
COLUMNS += ["refit_limit", "refit_estimate"]


def simulate(
    base: Fitted, data: Dataset, true: Fitted, task: Tree, numbers: Sequence[int]
) -> pd.DataFrame:
    """A row for each replicate and managed year: its catch, and the depletion that this leaves."""
    procedure = Procedure(**task["procedure"])
    design = Projections(**task["projections"])
    rule = procedures.rule_of(procedure, Status(**task["status"]))
    intermediate = forecast.intermediate_catches(base, design)
    first_year = len(intermediate) + 1  # years count from the end of the data
    last_year = len(intermediate) + task["years"]
    lag = procedure.lag or first_year

    stocks = TrueStocks(true, World(**task["world"]), design, numbers, last_year)
    carried = base.assessment.carried_tables
    records = Records(data, base.gauges, carried, last_year, len(numbers), surveys_lead=lag > 1)
    written_to = records if procedure.estimator in ("model", "index") else None
    if procedure.estimator == "model":
        page_one = replace(advice.included(base), seed=task.get("projections_seed", base.seed))
        assessor = Assessor(page_one, rule, design, numbers)

    def decide(year: int, limits: np.ndarray, last_limit: np.ndarray) -> Decision:
        new_years = max(year - lag, 0)
        if procedure.estimator == "truth":
            return Decision(rule(stocks.stock))
        if procedure.estimator == "index":
            return procedures.by_index(records, new_years, last_limit)
        decision = procedures.by_model(assessor, records, new_years, limits[:, new_years:])
        return replace(decision, record=decision.record | {"truth": stocks.depletions[new_years]})

    limits = np.tile(intermediate, (len(numbers), 1))
    for catch in limits.T:
        stocks.fish(catch, written_to)
    limit = np.full(len(numbers), _opening_limit(procedure, base, intermediate))
    rows = []
    for year in range(first_year, last_year + 1):
        row: Tree = {"replicate": numbers, "year": records.last + year}
        is_due = (year - first_year) % (procedure.interval or 1) == 0
        if is_due and procedure.estimator != "none":
            decision = decide(year, limits, limit)
            limit = procedures.limited(decision.catch, limit, procedure.cap)
            row |= decision.record | {"failed": 1.0 * np.isnan(decision.catch)}
        limits = np.column_stack([limits, limit])
        catch = stocks.fish(stocks.as_implemented(limit), written_to)
        row |= {"limit": limit, "catch": catch, "depletion": stocks.stock.depletion}
        rows.append(pd.DataFrame(row).reindex(columns=COLUMNS))
        base.progress(year / last_year)
    return pd.concat(rows).sort_values(["replicate", "year"])


def _opening_limit(procedure: Procedure, base: Fitted, intermediate: Sequence[float]) -> float:
    """The limit that is kept, or that the first decision changes."""
    recent_catch = float(base.future(1).recent_catch[0])
    if procedure.estimator in ("model", "truth"):
        return intermediate[-1] if intermediate else recent_catch
    return procedure.multiple * (recent_catch if procedure.catch is None else procedure.catch)
