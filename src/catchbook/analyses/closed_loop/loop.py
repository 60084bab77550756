"""The loop: each year a limit is set from the data, and the world answers with more."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchbook.analyses.closed_loop.procedures import Assessor, index_ratio, limited, rule_of
from catchbook.analyses.closed_loop.records import Records
from catchbook.analyses.closed_loop.world import TrueStocks
from catchbook.analyses.fitted import Fitted
from catchbook.results.dataset import Dataset
from catchbook.settings.analyses import Projections
from catchbook.settings.closed_loop import Procedure, World
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import Status


def simulate(
    base: Fitted, data: Dataset, true: Fitted, task: Tree, numbers: Sequence[int]
) -> pd.DataFrame:
    """A row for each replicate and year: its catch, and the depletion that this leaves."""
    procedure, design = Procedure(**task["procedure"]), Projections(**task["projections"])
    years, count, model = task["years"], len(numbers), base.assessment
    world = TrueStocks(true, World(**task["world"]), design, numbers, years)
    rule, kind = rule_of(procedure, Status(**task["status"])), procedure.estimator
    records = Records(data, base.gauges, model.carried_tables, years, count)
    assessor, recent = Assessor(base, rule, design, numbers), base.future(1).recent_catch[0]
    start = recent if procedure.catch is None or kind in ("model", "truth") else procedure.catch
    limit = np.full(count, start * (procedure.multiple if kind in ("index", "none") else 1))
    limits, rows = np.zeros((count, 0)), []
    for year in range(1, years + 1):
        estimate, truth, failed = np.full((3, count), np.nan)
        known = max(year - procedure.lag, 0)
        if kind != "none" and (year - 1) % (procedure.interval or 1) == 0:
            datasets = (records.dataset(n, known) for n in range(count))
            if kind == "truth":
                advised = rule(world.stock)
            elif kind == "index":
                last = records.last
                advised = limit * [index_ratio(each, last + known, last) for each in datasets]
            else:
                since = limits[:, known:]
                found = (
                    assessor.refitted(list(datasets), years - known, since)
                    if known
                    else assessor.first(since)
                )
                advised, estimate, truth = found.catch, found.depletion, world.depletions[known]
            limit, failed = limited(advised, limit, procedure.cap), 1.0 * ~np.isfinite(advised)
        limits = np.column_stack([limits, limit])
        catch = world.fish(limit, records if kind in ("model", "index") else None)
        row = {"replicate": numbers, "year": records.last + year, "limit": limit, "catch": catch}
        row |= {"depletion": world.stock.depletion, "estimate": estimate, "truth": truth}
        rows.append(pd.DataFrame(row | {"failed": failed}))
        base.progress(year / years)
    return pd.concat(rows).sort_values(["replicate", "year"])
