"""Projections from the advice distribution under catch options, and the decision table."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from catchbook.analyses import advice
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.delta import quantiles
from catchbook.inference.roots import bisect
from catchbook.protocol import Future
from catchbook.settings.analyses import Projections
from catchbook.settings.overrides import Tree
from catchbook.settings.stock import Status
from catchbook.wording import Display, setting


@dataclass(frozen=True)
class Option:
    label: str
    kind: str
    wanted: Callable[[Future], np.ndarray]
    """The catch that it asks of a stock."""


@dataclass(frozen=True)
class Trajectory:
    """Arrays of (draws, years)."""

    wanted: np.ndarray
    catch: np.ndarray
    depletion: np.ndarray
    """At the start of each year, and of the year after the last."""
    fleet_catches: list[dict[str, np.ndarray]] = field(default_factory=list)
    """For each year."""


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
    """The target catch above the target; below it, a line down to nothing at the limit."""

    def wanted(stock: Future) -> np.ndarray:
        ramp = (stock.depletion - status.limit) / (status.target - status.limit)
        share = np.clip(ramp * status.target / np.minimum(stock.depletion, status.target), 0, 1)
        return np.asarray(share * stock.catch_at(stock.target_f))

    return Option(f"{100 * status.target:g}-{100 * status.limit:g} rule", "rule", wanted)


def project(
    stock: Future, option: Option, shocks: list[np.ndarray | None], most: float
) -> Trajectory:
    """From the data's last year. `shocks` has one entry for it and one for each projected year."""
    stock = stock.after(None, shocks[0])
    wanted, catch, depletion, by_fleet = [], [], [stock.depletion], []
    for shock in shocks[1:]:
        wanted.append(option.wanted(stock))
        f = f_for(stock, wanted[-1], most)
        catch.append(stock.catch_at(f))
        by_fleet.append(stock.fleet_catches(f))
        stock = stock.after(f, shock)
        depletion.append(stock.depletion)
    return Trajectory(
        np.column_stack(wanted), np.column_stack(catch), np.column_stack(depletion), by_fleet
    )


def f_for(stock: Future, catch: np.ndarray, most: float) -> np.ndarray:
    highest = stock.f_at(most)
    return bisect(lambda f: stock.catch_at(f) < catch, 0 * highest, highest) * (catch > 0)


def decision_rows(path: Trajectory, status: Status, level: float) -> pd.DataFrame:
    """A row a year: its catch, and the stock that this leaves at the start of the next."""
    after = path.depletion[:, 1:]
    short = path.catch < path.wanted * (1 - 1e-9)
    depletion = quantiles(after, level)
    return pd.DataFrame(
        {
            "catch": np.median(path.catch, axis=0),
            "catch_not_taken": ((path.wanted - path.catch) * short).mean(axis=0),
            "p_not_taken": short.mean(axis=0),
            "depletion": depletion["median"],
            "depletion_lower": depletion["lower"],
            "depletion_upper": depletion["upper"],
            "p_decline": (after < path.depletion[:, :1]).mean(axis=0),
            "p_below_target": (after < status.target).mean(axis=0),
            "p_below_limit": (after < status.limit).mean(axis=0),
            "p_ever_below_limit": (np.minimum.accumulate(after, 1) < status.limit).mean(axis=0),
        }
    )


def _catch_label(amount: float, unit: str) -> str:
    display = Display.for_size(amount, unit)
    return f"{amount * display.factor:,.6g} {display.unit}" if amount else "No catch"


def _options(design: Projections, status: Status, recent: float, unit: str) -> list[Option]:
    catches = design.catches
    if catches is None:
        catches = [float(f"{share * recent:.2g}") for share in (0, 0.5, 1, 1.5)]
    options = [constant_catch(amount, _catch_label(amount, unit)) for amount in catches]
    options += [*map(constant_rate, design.rates), *map(target_multiple, design.target_multiples)]
    options += [control_rule(status)] if design.control_rule else []
    return list({option.label: option for option in options}.values())


def run(fitted: Fitted, settings: Tree) -> Findings:
    design, status = Projections(**settings["projections"]), Status(**settings["status"])
    stock = advice.future(fitted, design.selectivity_years)
    draws = stock.depletion.size
    # Every option meets the same recruitment, so differences between them are not noise.
    shocks = [
        fitted.random(year).standard_normal(draws) if design.recruitment_variability else None
        for year in range(design.years + 1)
    ]
    summary, recent = fitted.result.summary, float(np.median(stock.recent_catch))
    unit, first_year = summary["units"]["biomass"], summary["last_year"] + 1
    options, tables, dropped = _options(design, status, recent, unit), [], []
    by_fleet: list[Tree] = []
    for number, option in enumerate(options, start=1):
        path = project(stock, option, shocks, design.max_exploitation)
        if np.isnan(path.wanted).any():
            dropped.append(option.label)
            continue
        rows = decision_rows(path, status, summary["interval_level"])
        labels = {"option": option.label, "kind": option.kind, "year": first_year + rows.index}
        tables.append(pd.concat([pd.DataFrame(labels), rows], axis=1).assign(unit=unit))
        by_fleet += [
            {
                "option": option.label,
                "year": year,
                "fleet": fleet,
                "catch": np.median(own),
                "unit": unit,
            }
            for year, catches in enumerate(path.fleet_catches, first_year)
            for fleet, own in catches.items()
        ]
        fitted.progress(number / len(options))
    found = {"draws": draws, "recent_catch": recent, "options_without_target": dropped}
    written = {"decision_table": pd.concat(tables)} if tables else {}
    written |= {"fleet_catches": pd.DataFrame(by_fleet)} if by_fleet else {}
    return Findings(found | {"by_fleet": bool(by_fleet)}, written)
