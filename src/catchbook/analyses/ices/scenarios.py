"""The table of catch scenarios, and the forecast behind each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from catchbook.analyses import advice, forecast
from catchbook.analyses.fitted import Findings, Fitted
from catchbook.analyses.ices.rule import Outlook, at_fbar
from catchbook.inference.delta import quantiles
from catchbook.protocol import AgedFuture
from catchbook.settings.analyses import Projections
from catchbook.settings.status import Status
from catchbook.wording import Display, setting

ADVICE = "MSY approach"
_MULTIPLES = (0.5, 0.75, 1.25, 1.5)  # of the latest F, where there is no FMSY


class Scenario(NamedTuple):
    basis: str
    fbar: np.ndarray | float
    is_met: bool = True
    """Whether that F does what the basis asks."""


@dataclass(frozen=True)
class ForecastYear:
    stock: AgedFuture
    f: np.ndarray

    @property
    def median_catch(self) -> float:
        return float(np.median(self.stock.catch_at(self.f)))

    def rows(self, year: int, level: float) -> list[dict[str, object]]:
        draws = {
            "fishing_mortality": self.f,
            "recruitment": self.stock.recruits,
            "spawning_biomass": self.stock.spawning_under(self.f),
            "catch": self.stock.catch_at(self.f),
        }
        return [
            {"year": year, "quantity": name, **quantiles(values, level)}
            for name, values in draws.items()
        ]


def to_advised_year(fitted: Fitted, design: Projections) -> tuple[list[ForecastYear], Outlook]:
    """The intermediate years, at their given catches or else for one year at an assumed F."""
    stock = cast(AgedFuture, advice.future(fitted, design))
    catches = [None] if design.intermediate_catches is None else design.intermediate_catches
    draws = stock.usual_f.size
    shocks = forecast.recruitment_shocks(fitted.random, design, draws, len(catches) + 1)
    stock = stock.after(None, shocks[0])
    years = []
    for catch, shock in zip(catches, shocks[1:], strict=False):
        if catch is not None:
            f = forecast.f_for(stock, np.full(draws, catch), design.max_exploitation)
        elif design.intermediate_f is not None:
            f = at_fbar(stock, design.intermediate_f)
        else:
            f = stock.usual_f
        years.append(ForecastYear(stock, f))
        stock = stock.after(f, shock)
    return years, Outlook(stock, shocks[-1], design.max_exploitation)


def run(fitted: Fitted, design: Projections, status: Status) -> Findings:
    fit = fitted.result.summary
    level = fit["interval_level"]
    unit = fit["units"]["biomass"]
    between, outlook = to_advised_year(fitted, design)
    year = fitted.result.last_catch_year + len(between) + 1
    latest_f = float(np.median(between[-1].f if between else outlook.stock.usual_f))
    scenarios = [
        *_by_reference_points(outlook, status, year),
        *_by_latest_f(latest_f, f"F{year - 1}" if between else "the latest F", status),
        *_asked_for(outlook, design, unit),
    ]
    rows = []
    paths = [
        {"basis": "", **row}
        for number, assumed in enumerate(between, start=year - len(between))
        for row in assumed.rows(number, level)
    ]
    for scenario in {scenario.basis: scenario for scenario in scenarios}.values():
        advised = ForecastYear(outlook.stock, at_fbar(outlook.stock, scenario.fbar))
        later = outlook.stock.after(advised.f, outlook.shocks)
        following = ForecastYear(later, at_fbar(later, scenario.fbar))
        rows.append(_table_row(scenario, advised, following, status))
        its_rows = [*advised.rows(year, level), *following.rows(year + 1, level)]
        paths += [{"basis": scenario.basis, **row} for row in its_rows]
    table = pd.DataFrame(rows).assign(year=year, unit=unit)
    table["advice_change"] = table["catch"] / (design.last_advice or np.nan) - 1
    summary = {
        "draws": outlook.stock.usual_f.size,
        "advised_year": year,
        "advised_catch": table["catch"].iloc[0] if status.fmsy else None,
        "intermediate_catches": [assumed.median_catch for assumed in between],
        "options_without_target": [],
        "by_fleet": False,
    }
    return Findings(summary, {"scenarios": table, "forecast": pd.DataFrame(paths)})


def _by_reference_points(outlook: Outlook, status: Status, year: int) -> Iterator[Scenario]:
    if status.fmsy:
        fbar = outlook.advised_fbar(status)
        yield Scenario(ADVICE, fbar)
        if fbar != status.fmsy:
            yield Scenario("F = FMSY", status.fmsy)
    for end, limit in zip(("lower", "upper"), status.fmsy_range or (), strict=False):
        fbar = outlook.reduced(limit, status)
        cut = "" if fbar == limit else " × SSB/MSY Btrigger"
        yield Scenario(f"F = FMSY {end}{cut}", fbar)
    yield Scenario("F = 0", 0.0)
    for name, limit_f in (("Fpa", status.fpa), ("Flim", status.flim)):
        if limit_f:
            yield Scenario(f"F = {name}", limit_f)
    for biomass, names in status.biomass_points.items():
        fbar = outlook.fbar_for_spawning(biomass)
        is_met = np.isclose(outlook.next_spawning(fbar), biomass, rtol=1e-6).item()
        yield Scenario(f"SSB {year + 1} = {names}", fbar, is_met)


def _by_latest_f(latest_f: float, name: str, status: Status) -> Iterator[Scenario]:
    multiples = [1.0] if status.fmsy else sorted([1.0, *_MULTIPLES])
    for multiple in multiples:
        factor = "" if multiple == 1 else f"{setting(multiple)} × "
        yield Scenario(f"F = {factor}{name}", multiple * latest_f)


def _asked_for(outlook: Outlook, design: Projections, unit: str) -> Iterator[Scenario]:
    catches = {"The last advice again": design.last_advice} if design.last_advice else {}
    for catch in filter(None, design.catches or ()):
        display = Display.for_size(catch, unit)
        catches[f"Catch = {catch * display.factor:,.6g} {display.unit}"] = catch
    for basis, catch in catches.items():
        fbar = outlook.fbar_for_catch(catch)
        yield Scenario(basis, fbar, np.isclose(outlook.catch(fbar), catch, rtol=1e-6).item())
    for rate in design.rates:
        yield Scenario(f"Rate {setting(rate)}", -np.log1p(-rate))


def _table_row(
    scenario: Scenario, advised: ForecastYear, following: ForecastYear, status: Status
) -> dict[str, object]:
    catch = advised.median_catch
    fbar = np.median(advised.f)
    landed = advised.stock.landings_at(advised.f)
    landings, landed_f = np.median(landed, axis=1) if landed else (np.nan, np.nan)
    spawning = np.median(advised.stock.spawning_under(advised.f))
    next_spawning = following.stock.spawning_under(following.f)
    return {
        "basis": scenario.basis,
        "is_met": scenario.is_met,
        "catch": catch,
        "landings": landings,
        "discards": catch - landings,
        "f": fbar,
        "f_landings": landed_f,
        "f_discards": fbar - landed_f,
        "spawning_biomass": spawning,
        "next_spawning_biomass": np.median(next_spawning),
        "spawning_change": np.median(next_spawning) / spawning - 1,
        "p_below_blim": (next_spawning < status.blim).mean() if status.blim else np.nan,
    }
