"""The analysis `leave_out`: the fit without each index of abundance in turn."""

from typing import cast

import pandas as pd

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.fitting import fit
from catchbook.results.names import seed_for
from catchbook.settings.overrides import Tree

from ..settings.fleets import TOTALS
from .estimation import StateSpace
from .results import HEADLINE

COLUMNS = ["index", "converged", "year", "quantity", "value", "lower", "upper", "unit"]


def run(fitted: Fitted, settings: Tree) -> Findings:
    model = cast(StateSpace, fitted.assessment)
    names = [name for name, index in model.settings.indices.items() if index.measures not in TOTALS]
    if len(names) < 2:
        return Findings({"skipped": "there is only one index"}, {})
    base = fitted.result.yearly("spawning_biomass")
    tables = []
    runs = {}
    for done, name in enumerate(names, start=1):
        result = fit(model.without(name), seed_for(fitted.seed, name))
        converged = result.summary["converged"]
        series = result.series[result.series["quantity"].isin(HEADLINE)]
        tables.append(series.assign(index=name, converged=converged)[COLUMNS])
        last_year = result.summary["last_year"]
        full_fit = base.loc[last_year]
        spawning = result.summary["spawning_biomass"]
        runs[name] = {
            "converged": converged,
            "last_year": last_year,
            "spawning_change": spawning / full_fit["value"] - 1,
            "is_inside": bool(full_fit["lower"] <= spawning <= full_fit["upper"]),
        }
        fitted.progress(done / len(names))
    return Findings({"indices": runs}, {"series": pd.concat(tables)})
