"""The one distribution behind a document's first page, its projections and its closed loop."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from catchbook.analyses import ensemble
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.delta import Arrays, quantiles
from catchbook.inference.linear_draws import along_slopes, scattered
from catchbook.inference.optimum import polish
from catchbook.protocol import Assessment, Future
from catchbook.settings.overrides import Tree

_YEARLY = ("depletion", "dynamic_depletion", "spawning_biomass")
_AT_ONCE = 500


def run(fitted: Fitted, settings: Tree) -> Findings:
    """From the ensemble, if the model has one that it can use, or else from the fit alone."""
    found, tables, centre = fitted.earlier.get("ensemble"), {}, None
    method = "ensemble" if found and "parameter_draws" in found.tables else "fit"
    if method == "fit":
        assessment, problem = fitted.assessment, fitted.assessment.problem
        tolerance = assessment.fit_settings.gradient_tolerance
        mode = polish(problem, problem.space.coordinates(fitted.vector), tolerance)
        if not mode.converged:
            return Findings({"skipped": "the base run's curvature could not be found again"}, {})
        vectors = scattered(mode.vector, mode.covariance_root, ensemble.DRAWS, fitted.random())
        tables["parameter_draws"] = ensemble.parameter_table(assessment, vectors, 0)
        centre = mode.derived
    latest, yearly = [], []
    for member, assessment, derived in _batches(fitted, tables, centre):
        with np.errstate(all="ignore"):
            latest.append(
                pd.DataFrame({"member": member, **assessment.key_quantities(derived)})[1:]
            )
        yearly.append({name: derived[name][1:] for name in _YEARLY if name in derived})
    draws, level = pd.concat(latest, ignore_index=True), fitted.result.summary["interval_level"]
    series = []
    for name in yearly[0]:
        years = fitted.result.yearly(name)["value"]
        values = np.concatenate([each[name][:, : len(years)] for each in yearly])
        draws[name] = values[:, -1]
        rows = pd.DataFrame({"year": years.index, "quantity": name, **quantiles(values, level)})
        series.append(rows[years.notna().to_numpy()])
    estimates = pd.DataFrame(
        {"quantity": name, **quantiles(values.to_numpy(), level)}
        for name, values in draws.drop(columns="member").items()
    )
    tables |= {"draws": draws, "estimates": estimates}
    tables |= {"series": pd.concat(series)} if series else {}
    summary = {"method": method, "members": draws["member"].nunique(), "draws": len(draws)}
    return Findings(summary, tables)


def future(fitted: Fitted, selectivity_years: int) -> Future:
    """The stock in its last year, for each of the advice's draws in turn."""
    advice, stocks, done = fitted.earlier["advice"], [], 0
    for _, assessment, derived in _batches(fitted, advice.tables):
        own = advice.tables["draws"][done : done + len(derived["depletion"]) - 1]
        sizes = own["spawning_biomass"].to_numpy(), own["depletion"].to_numpy()
        stocks.append(assessment.future(derived, selectivity_years).anchored(*sizes))
        done += len(own)
    return stocks[0].joined(stocks[1:])


def _batches(
    fitted: Fitted, own: dict[str, pd.DataFrame], centre: Arrays | None = None
) -> Iterator[tuple[int, Assessment, Arrays]]:
    """Derived quantities, a few hundred draws at a time. Each batch starts with its mode."""
    tables = own if "parameter_draws" in own else fitted.earlier["ensemble"].tables
    for member, rows in tables["parameter_draws"].groupby("member"):
        assessment: Assessment | None = fitted.assessment
        if member:
            inputs = list(fitted.earlier["ensemble"].summary["design"]["inputs"])
            factors = tables["members"].set_index("member").loc[member, inputs]
            assessment = ensemble.member_of(fitted, factors)
        assert assessment
        vectors = rows.to_numpy(float)[:, 1:]
        for first in range(1, len(vectors), _AT_ONCE):
            batch = np.vstack([vectors[0], vectors[first : first + _AT_ONCE]])
            yield int(member), assessment, along_slopes(assessment.problem, batch, centre)
