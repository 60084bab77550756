"""The one distribution behind a document's first page, its projections and its closed loop."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from catchbook.analyses import ensemble, forecast
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.data.gauges import Gauge
from catchbook.errors import InputError
from catchbook.inference.delta import Arrays, quantiles
from catchbook.inference.linear_draws import along_slopes, scattered
from catchbook.inference.optimum import polish
from catchbook.protocol import Assessment, Future
from catchbook.settings.analyses import Projections
from catchbook.settings.overrides import Tree

_YEARLY = ("depletion", "dynamic_depletion", "spawning_biomass")
_AT_ONCE = 500


def run(fitted: Fitted, settings: Tree) -> Findings:
    """From the ensemble, if the model has one that it can use, or else from the fit alone."""
    found = fitted.earlier.get("ensemble")
    tables = {}
    centre = None
    method = "ensemble" if found and "parameter_draws" in found.tables else "fit"
    if method == "fit":
        assessment = fitted.assessment
        problem = fitted.assessment.problem
        tolerance = assessment.fit_settings.gradient_tolerance
        mode = polish(problem, problem.space.coordinates(fitted.vector), tolerance)
        if not mode.converged:
            return Findings({"skipped": "the base run's curvature could not be found again"}, {})
        vectors = scattered(mode.vector, mode.covariance_root, ensemble.DRAWS, fitted.random())
        tables["parameter_draws"] = ensemble.parameter_table(assessment, vectors, 0)
        centre = mode.derived
    latest = []
    yearly = []
    for batch in _batches(fitted, tables, centre):
        derived = batch.derived
        assessment = batch.assessment
        member = batch.member
        with np.errstate(all="ignore"):
            latest.append(
                pd.DataFrame({"member": member, **assessment.key_quantities(derived)})[1:]
            )
        yearly.append({name: derived[name][1:] for name in _YEARLY if name in derived})
    draws = pd.concat(latest, ignore_index=True)
    level = fitted.result.summary["interval_level"]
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


def included(fitted: Fitted) -> Fitted:
    """The fit with its advice among its `earlier` analyses."""
    findings = fitted.earlier.get("advice") or run(fitted, {})
    if "skipped" in findings.summary:
        raise InputError("closed_loop", "", f"there is no advice: {findings.summary['skipped']}")
    return replace(fitted, earlier={**fitted.earlier, "advice": findings})


def future(fitted: Fitted, design: Projections) -> Future:
    """The stock in its last year, for each of the advice's draws in turn."""
    batches = _batches(fitted, fitted.earlier["advice"].tables)
    stocks = [batch.future(fitted, design) for batch in batches]
    return stocks[0].joined(stocks[1:])


def drawn(
    fitted: Fitted, design: Projections, picks: np.ndarray
) -> tuple[Future, list[list[Gauge]]]:
    """The same for the draws of these numbers, and how each one would be observed."""
    found = {}
    for batch in _batches(fitted, fitted.earlier["advice"].tables):
        if wanted := {int(n) for n in picks - batch.offset if 0 <= n < batch.size}:
            stock = batch.future(fitted, design)
            for n in wanted:
                derived = {name: own[n + 1] for name, own in batch.derived.items()}
                gauges = batch.assessment.gauges(batch.vectors[n + 1], derived)
                found[batch.offset + n] = stock.taken(np.array([n])), gauges
    stocks, own_gauges = zip(*(found[n] for n in picks.tolist()), strict=True)
    return stocks[0].joined(stocks[1:]), list(own_gauges)


@dataclass
class _Batch:
    """A few hundred draws of one member, after its mode. It is set up only when it is used."""

    member: int
    offset: int
    """How many draws come before it."""
    vectors: np.ndarray
    set_up: Callable[[], Assessment | None]
    centre: Arrays | None

    @property
    def size(self) -> int:
        return len(self.vectors) - 1

    @cached_property
    def assessment(self) -> Assessment:
        found = self.set_up()
        assert found
        return found

    @cached_property
    def derived(self) -> Arrays:
        return along_slopes(self.assessment.problem, self.vectors, self.centre)

    def future(self, fitted: Fitted, design: Projections) -> Future:
        reported = fitted.earlier["advice"].tables["draws"][self.offset : self.offset + self.size]
        draws = forecast.Draws(
            self.assessment,
            self.derived,
            forecast.deviation_errors(fitted.result),
            reported["spawning_biomass"].to_numpy(),
            reported["depletion"].to_numpy(),
        )
        return forecast.drawn_stock(draws, design)


def _batches(
    fitted: Fitted, own: dict[str, pd.DataFrame], centre: Arrays | None = None
) -> Iterator[_Batch]:
    tables = own if "parameter_draws" in own else fitted.earlier["ensemble"].tables

    def set_up(member: int) -> Assessment | None:
        if not member:
            return fitted.assessment
        inputs = list(fitted.earlier["ensemble"].summary["design"]["inputs"])
        return ensemble.member_of(fitted, tables["members"].set_index("member").loc[member, inputs])

    offset = 0
    for member, rows in tables["parameter_draws"].groupby("member"):
        vectors = rows.to_numpy(float)[:, 1:]
        for first in range(1, len(vectors), _AT_ONCE):
            batch = np.vstack([vectors[0], vectors[first : first + _AT_ONCE]])
            yield _Batch(int(member), offset, batch, partial(set_up, int(member)), centre)
            offset += len(batch) - 1
