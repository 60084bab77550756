"""Projections from the advice distribution under catch options, and the decision table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from catchbook.analyses import advice, forecast
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.ices import scenarios
from catchbook.inference.delta import quantiles
from catchbook.population.future import FutureStock
from catchbook.population.future.recruitment import AutocorrelatedRecruitment
from catchbook.protocol import Future
from catchbook.settings.analyses import Projections
from catchbook.settings.section import validating_settings
from catchbook.settings.status import Status
from catchbook.settings.stock import ProjectionsAndStatus
from catchbook.wording import Display, setting

_USUAL_MULTIPLES = (0, 0.5, 1, 1.5)  # of the recent catch


@dataclass(frozen=True)
class Option:
    """A catch option: a constant catch or rate, or a harvest control rule."""

    label: str
    kind: str
    wanted: Callable[[Future], np.ndarray]
    """The catch that it asks of a stock."""


@dataclass(frozen=True)
class Trajectory:
    """One option's projection. Arrays are (draws, years)."""

    wanted: np.ndarray
    """The catch that the option asked for."""
    catch: np.ndarray
    """The catch that the stock could supply."""
    depletion: np.ndarray
    """At the start of each year, and of the year after the last."""
    fleet_catches: list[dict[str, np.ndarray]] = field(default_factory=list)
    """For each year."""
    recruitment: np.ndarray | float = np.nan
    """The median of each year, where the model has ages."""


def constant_catch(amount: float, label: str = "") -> Option:
    return Option(label, "catch", lambda stock: np.full_like(stock.depletion, amount))


def constant_rate(rate: float) -> Option:
    f = -np.log1p(-rate)
    label = f"Rate {setting(rate)}"
    return Option(label, "rate", lambda stock: stock.catch_at(np.full_like(stock.depletion, f)))


def target_multiple(multiple: float) -> Option:
    label = "Target F" if multiple == 1 else f"Target F × {setting(multiple)}"
    return Option(label, "target", lambda stock: stock.catch_at(multiple * stock.target_f))


def control_rule(status: Status) -> Option:
    """The 40-10 style harvest control rule.

    Above the target it takes the catch at the target F. Below it, the catch falls in a line to
    nothing at the limit.
    """

    def wanted(stock: Future) -> np.ndarray:
        ramp = (stock.depletion - status.limit) / (status.target - status.limit)
        share = np.clip(ramp * status.target / np.minimum(stock.depletion, status.target), 0, 1)
        return np.asarray(share * stock.catch_at(stock.target_f))

    return Option(f"{100 * status.target:g}-{100 * status.limit:g} rule", "rule", wanted)


def project(
    stock: Future,
    option: Option,
    shocks: forecast.Shocks,
    max_exploitation: float,
    intermediate: Sequence[float] = (),
) -> Trajectory:
    """`shocks` are for the data's last year, each intermediate year and each year of the option.

    The first year's catch is one amount for all draws, as a limit would be. After that each draw
    is fished as if it were known.
    """
    stock = forecast.to_advised_year(stock, intermediate, shocks, max_exploitation)
    wanted: list[np.ndarray] = []
    catch = []
    by_fleet = []
    recruitment = []
    depletion = [stock.depletion]
    for shock in shocks[1 + len(intermediate) :]:
        asked = option.wanted(stock)
        is_first_year = not wanted
        if is_first_year:
            asked = np.where(np.isnan(asked), np.nan, forecast.advised_catch(asked))
        wanted.append(asked)
        f = forecast.f_for(stock, asked, max_exploitation)
        catch.append(stock.catch_at(f))
        by_fleet.append(stock.fleet_catches(f))
        recruitment.append(np.median(stock.recruits) if isinstance(stock, FutureStock) else np.nan)
        stock = stock.after(f, shock)
        depletion.append(stock.depletion)
    return Trajectory(
        wanted=np.column_stack(wanted),
        catch=np.column_stack(catch),
        depletion=np.column_stack(depletion),
        fleet_catches=by_fleet,
        recruitment=np.array(recruitment),
    )


def decision_rows(path: Trajectory, status: Status, level: float) -> pd.DataFrame:
    """A row a year: its catch, and the stock that this leaves at the start of the next."""
    after = path.depletion[:, 1:]
    falls_short = path.catch < path.wanted * (1 - 1e-9)
    depletion = quantiles(after, level)
    return pd.DataFrame(
        {
            "catch": np.median(path.catch, axis=0),
            "catch_not_taken": ((path.wanted - path.catch) * falls_short).mean(axis=0),
            "p_not_taken": falls_short.mean(axis=0),
            "depletion": depletion["median"],
            "depletion_lower": depletion["lower"],
            "depletion_upper": depletion["upper"],
            "p_decline": (after < path.depletion[:, :1]).mean(axis=0),
            "p_below_target": (after < status.target).mean(axis=0),
            "p_below_limit": (after < status.limit).mean(axis=0),
            "p_ever_below_limit": (np.minimum.accumulate(after, 1) < status.limit).mean(axis=0),
            "recruitment": path.recruitment,
        }
    )


def _catch_label(amount: float, unit: str) -> str:
    display = Display.for_size(amount, unit)
    return f"{amount * display.factor:,.6g} {display.unit}" if amount else "No catch"


def _options(design: Projections, status: Status, recent_catch: float, unit: str) -> list[Option]:
    catches = design.catches
    if catches is None:
        catches = [float(f"{multiple * recent_catch:.2g}") for multiple in _USUAL_MULTIPLES]
    options = [constant_catch(amount, _catch_label(amount, unit)) for amount in catches]
    options += [constant_rate(rate) for rate in design.rates]
    options += [target_multiple(multiple) for multiple in design.target_multiples]
    if design.control_rule:
        options.append(control_rule(status))
    by_label = {option.label: option for option in options}  # rounding can make two alike
    return list(by_label.values())


@validating_settings
def run(fitted: Fitted, settings: ProjectionsAndStatus) -> Findings:
    """Project every option. One that needs a target F is dropped if some draw has none."""
    design = settings.projections
    if settings.status.is_absolute:
        return scenarios.run(fitted, design, settings.status)
    stock = advice.future(fitted, design)
    draws = stock.depletion.size
    intermediate = forecast.intermediate_catches(fitted, design)
    # Every option meets the same recruitment, so differences between them are not noise.
    years = len(intermediate) + design.years
    shocks = forecast.recruitment_shocks(fitted.random, design, draws, years)
    recent_catch = float(np.median(stock.recent_catch))
    fit = fitted.result.summary
    unit = fit["units"]["biomass"]
    first_year = fit["last_year"] + len(intermediate) + 1

    options = _options(design, settings.status, recent_catch, unit)
    decisions = []
    fleet_rows = []
    dropped = []
    for done, option in enumerate(options, start=1):
        path = project(stock, option, shocks, design.max_exploitation, intermediate)
        if np.isnan(path.wanted).any():
            dropped.append(option.label)
            continue
        rows = decision_rows(path, settings.status, fit["interval_level"])
        labels = {"option": option.label, "kind": option.kind, "year": first_year + rows.index}
        decisions.append(pd.concat([pd.DataFrame(labels), rows], axis=1))
        fleet_rows += _fleet_rows(option, path, first_year)
        fitted.progress(done / len(options))

    summary = {
        "draws": draws,
        "recent_catch": recent_catch,
        "intermediate_catches": intermediate,
        "recruitment": _recruitment_summary(stock),
        "options_without_target": dropped,
        "by_fleet": bool(fleet_rows),
    }
    tables = {"decision_table": pd.concat(decisions).assign(unit=unit)} if decisions else {}
    if fleet_rows:
        tables["fleet_catches"] = pd.DataFrame(fleet_rows).assign(unit=unit)
    return Findings(summary, tables)


def _fleet_rows(option: Option, path: Trajectory, first_year: int) -> list[dict[str, object]]:
    return [
        {"option": option.label, "year": year, "fleet": fleet, "catch": np.median(catch)}
        for year, catches in enumerate(path.fleet_catches, start=first_year)
        for fleet, catch in catches.items()
    ]


def _recruitment_summary(stock: Future) -> dict[str, object]:
    """What the document says of it. Numbers are medians over the draws."""
    if not isinstance(stock, FutureStock):
        return {}
    summary: dict[str, object] = {"is_first_surveyed": stock.surveyed_recruits is not None}
    process = stock.recruitment
    if isinstance(process, AutocorrelatedRecruitment) and np.all(process.lasting_share):
        # Only a known year class can narrow the level beyond its prior.
        narrowing = 1 - np.median(process.level_variance / process.lasting_share)
        summary["is_estimated"] = narrowing > 1e-12
        summary["autocorrelation"] = np.median(process.autocorrelation)
        summary["persistence"] = np.median(process.persistence)
        summary["level"] = np.median(process.level)
    return summary
