"""The advice distribution: the one set of draws behind the first page, the projections and an MSE.

Its draws come from the life-history ensemble, if the model has one that it can use. Otherwise they
are drawn around the base fit.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from catchbook.analyses import ensemble, forecast
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.data.observation_model import ObservationModel
from catchbook.errors import InputError
from catchbook.inference.delta import Arrays, quantiles
from catchbook.inference.linear_draws import along_slopes, scattered
from catchbook.protocol import Assessment, Future
from catchbook.results.run import RunResult
from catchbook.settings.analyses import Projections
from catchbook.settings.overrides import Tree

_YEARLY = ("depletion", "dynamic_depletion", "spawning_biomass")
_IN_STANDARD_GRAPHS = ("recruitment", "fishing_mortality")
_AT_ONCE = 500
_WITHOUT_THE_MODE = slice(1, None)


def run(fitted: Fitted, settings: Tree) -> Findings:
    """The draws, their medians and intervals, and the same by year. It has no settings."""
    members = fitted.earlier.get("ensemble")
    if members and "parameter_draws" in members.tables:
        method = "ensemble"
        tables = {}
        batches = _batches(fitted, members.tables["parameter_draws"])
    else:
        method = "fit"
        mode = fitted.optimum
        if not mode.converged:
            return Findings({"skipped": "the base run's curvature could not be found again"}, {})
        vectors = scattered(mode.vector, mode.covariance_root, ensemble.DRAWS, fitted.random())
        tables = {"parameter_draws": ensemble.parameter_table(fitted.assessment, vectors, member=0)}
        batches = _batches(fitted, tables["parameter_draws"], centre=mode.derived)
    tables |= _summarised(batches, fitted.result)
    draws = tables["draws"]
    status = fitted.result.summary["status_quantity"]
    if status in draws and draws[status].isna().any():
        return Findings({"skipped": "the model has no status at some of its draws"}, {})
    summary = {"method": method, "members": draws["member"].nunique(), "draws": len(draws)}
    return Findings(summary, tables)


def _summarised(batches: Iterable["_Batch"], result: RunResult) -> dict[str, pd.DataFrame]:
    """The tables `draws` and `estimates`, and in a model with years, `series`."""
    key_quantities = []
    yearly_draws = defaultdict(list)
    reported = set(result.series["quantity"])
    for batch in batches:
        key_quantities.append(batch.key_quantities())
        for name in (*_YEARLY, *_IN_STANDARD_GRAPHS):
            if name in batch.derived and name in reported:
                yearly_draws[name].append(batch.derived[name][_WITHOUT_THE_MODE])
    draws = pd.concat(key_quantities, ignore_index=True)
    level = result.summary["interval_level"]
    series = []
    for name, pieces in yearly_draws.items():
        estimated = result.yearly(name)["value"]
        values = np.concatenate([piece[:, : len(estimated)] for piece in pieces])
        if name in _YEARLY:
            draws[name] = values[:, -1]
        rows = pd.DataFrame({"year": estimated.index, "quantity": name, **quantiles(values, level)})
        series.append(rows[estimated.notna().to_numpy()])
    estimates = pd.DataFrame(
        {"quantity": name, **quantiles(values.to_numpy(), level)}
        for name, values in draws.drop(columns="member").items()
    )
    tables = {"draws": draws, "estimates": estimates}
    if series:
        tables["series"] = pd.concat(series)
    return tables


def included(fitted: Fitted) -> Fitted:
    """The fit with its advice among its `earlier` analyses."""
    findings = fitted.earlier.get("advice") or run(fitted, {})
    if "skipped" in findings.summary:
        raise InputError("closed_loop", "", f"there is no advice: {findings.summary['skipped']}")
    return replace(fitted, earlier={**fitted.earlier, "advice": findings})


def future(fitted: Fitted, design: Projections) -> Future:
    """The stock in its last year of data, for each of the advice's draws in turn."""
    first, *others = (batch.future(fitted, design) for batch in _stored_batches(fitted))
    return first.joined(others)


def drawn(
    fitted: Fitted, design: Projections, picks: np.ndarray
) -> tuple[Future, list[list[ObservationModel]]]:
    """The stock for the draws at these positions, and how each of them would be observed."""
    stocks = {}
    observation_models = {}
    for batch in _stored_batches(fitted):
        rows = {int(row) for row in picks - batch.offset if 0 <= row < batch.size}
        if not rows:
            continue
        stock = batch.future(fitted, design)
        for row in rows:
            stocks[batch.offset + row] = stock.taken(np.array([row]))
            observation_models[batch.offset + row] = batch.observation_models(row)
    first, *others = (stocks[pick] for pick in picks.tolist())
    return first.joined(others), [observation_models[pick] for pick in picks.tolist()]


@dataclass
class _Batch:
    """A few hundred draws of one ensemble member. Its model is set up only when it is used."""

    member: int
    """0 stands for the base fit."""
    offset: int
    """How many draws come before it."""
    vectors: np.ndarray
    """The member's mode, and then the draws."""
    set_up: Callable[[], Assessment | None]
    centre: Arrays | None

    @property
    def size(self) -> int:
        return len(self.vectors) - 1

    @cached_property
    def assessment(self) -> Assessment:
        assessment = self.set_up()
        assert assessment  # only members that were fitted have draws
        return assessment

    @cached_property
    def derived(self) -> Arrays:
        return along_slopes(self.assessment.problem, self.vectors, self.centre)

    def key_quantities(self) -> pd.DataFrame:
        with np.errstate(all="ignore"):
            quantities = self.assessment.key_quantities(self.derived)
        return pd.DataFrame({"member": self.member, **quantities})[_WITHOUT_THE_MODE]

    def observation_models(self, draw: int) -> list[ObservationModel]:
        derived = {name: values[_WITHOUT_THE_MODE][draw] for name, values in self.derived.items()}
        return self.assessment.observation_models(self.vectors[_WITHOUT_THE_MODE][draw], derived)

    def future(self, fitted: Fitted, design: Projections) -> Future:
        reported = fitted.earlier["advice"].tables["draws"][self.offset : self.offset + self.size]
        draws = forecast.Draws(
            model=self.assessment,
            derived=self.derived,
            deviation_errors=forecast.deviation_errors(fitted.result),
            spawning_biomass=reported["spawning_biomass"].to_numpy(),
            depletion=reported.reindex(columns=["depletion"]).to_numpy()[:, 0],
        )
        return forecast.drawn_stock(draws, design)


def _stored_batches(fitted: Fitted) -> Iterator[_Batch]:
    """Those of the finished advice, whose parameters it holds itself or left with the ensemble."""
    holder = "advice" if "parameter_draws" in fitted.earlier["advice"].tables else "ensemble"
    return _batches(fitted, fitted.earlier[holder].tables["parameter_draws"])


def _batches(
    fitted: Fitted, parameter_draws: pd.DataFrame, centre: Arrays | None = None
) -> Iterator[_Batch]:
    offset = 0
    for member, rows in parameter_draws.groupby("member"):
        mode, *draws = rows.drop(columns="member").to_numpy(float)
        set_up = partial(_model_of, fitted, int(member))
        for first in range(0, len(draws), _AT_ONCE):
            vectors = np.vstack([mode, *draws[first : first + _AT_ONCE]])
            batch = _Batch(int(member), offset, vectors, set_up, centre)
            offset += batch.size
            yield batch


def _model_of(fitted: Fitted, member: int) -> Assessment | None:
    if member == 0:
        return fitted.assessment
    members = fitted.earlier["ensemble"]
    inputs = list(members.summary["design"]["inputs"])
    factors = members.tables["members"].set_index("member").loc[member, inputs]
    return ensemble.member_of(fitted, factors)
