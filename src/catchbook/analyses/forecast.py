"""The one forecast, from the end of the data to the first year whose catch is advised.

The first page, the decision table and an MSE all start from it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import pandas as pd

from catchbook.analyses.fitted import Fitted
from catchbook.inference.delta import Arrays
from catchbook.inference.roots import crossing
from catchbook.population.future import FutureStock
from catchbook.population.future.recruitment import AutocorrelatedRecruitment, ResampledRecruitment
from catchbook.protocol import AgedFuture, Assessment, Future
from catchbook.results.run import RunResult
from catchbook.settings.analyses import Projections
from catchbook.settings.status import Status

_KNOWN = 0.7
"""A year class is known if its error is under this share of σR: half its variance is explained."""
Shocks = Sequence[np.ndarray | None]
"""A standard normal score for each draw's recruits, year by year. None asks for their mean."""


@dataclass(frozen=True)
class Draws:
    """Draws around one fit. The first row of `derived` is its mode, and the rest are the draws."""

    model: Assessment
    derived: Arrays
    deviation_errors: pd.Series
    """The standard error of each year's recruitment deviation, by year."""
    spawning_biomass: np.ndarray
    """In the last year, as it is reported for each draw; and so is the next."""
    depletion: np.ndarray
    """NaN in a model without an unfished level."""


def deviation_errors(result: RunResult) -> pd.Series:
    return result.yearly("recruitment_deviation")["se"]


def drawn_stock(draws: Draws, design: Projections) -> Future:
    """Each draw as one stock, in the last year of data.

    A plug-in whose `Future` is not a `FutureStock` recruits in its own way.
    """
    stock = draws.model.future_by(design, draws.derived)
    if isinstance(stock, FutureStock):
        centring = stock.centring_factor(draws.spawning_biomass)
        stock = _with_recruitment(stock, draws.derived, draws.deviation_errors, design, centring)
    return stock.anchored(draws.spawning_biomass, draws.depletion)


def fitted_stock(fitted: Fitted, design: Projections) -> Future:
    """The fit's mode as a single draw, in the last year of data."""
    derived = fitted.derived(fitted.vector[None])
    stock = fitted.assessment.future_by(design, derived)
    if isinstance(stock, FutureStock):
        errors = deviation_errors(fitted.result)
        stock = _with_recruitment(stock, derived, errors, design, centring=1.0)
    return stock


def _with_recruitment(
    stock: FutureStock, derived: Arrays, errors: pd.Series, design: Projections, centring: float
) -> FutureStock:
    """The stock, with year classes that are resampled or that follow on from the fit's."""
    if errors.empty:  # a model without deviations keeps its own way of recruiting
        return stock
    years = errors.index
    if design.recruitment_years:
        first, last = np.clip(design.recruitment_years, years[0], years[-1])
        columns = np.arange(first, last + 1) - years[0]
        resampled = ResampledRecruitment.of(derived, columns, stock.first_age, centring)
        return replace(stock, recruitment=resampled)
    sigma_r = np.ravel(stock.sigma_r)[0]
    is_known = errors.between(0, _KNOWN * sigma_r, inclusive="neither").to_numpy()
    has_parents = np.arange(len(years)) >= stock.first_age
    deviations = derived["recruitment_deviation"][:, : len(years)]
    process = AutocorrelatedRecruitment.fitted_to(deviations, is_known & has_parents)
    return replace(stock, recruitment=process)


def intermediate_catches(fitted: Fitted, design: Projections) -> list[float]:
    """Those of the years between the data and the advice. By default, the last catch once more."""
    if design.intermediate_catches is not None:
        return design.intermediate_catches
    stock = fitted.future(selectivity_years=1)
    if isinstance(stock, FutureStock) and stock.last_year:
        return [float(stock.last_year.catch[0])]
    return [float(stock.recent_catch[0])]


def status_of(stock: Future, status: Status, f: np.ndarray | None = None) -> np.ndarray:
    """Each draw's `status.quantity` at this year's spawning, when fished at `f` or as usual."""
    if status.is_absolute:
        aged = cast(AgedFuture, stock)
        return aged.spawning if f is None else aged.spawning_under(f)
    return stock.depletion if f is None else stock.depletion_under(f)


def recruitment_shocks(
    random_in: Callable[[int], np.random.Generator], design: Projections, draws: int, years: int
) -> Shocks:
    """For the last year of data and so many after it. A year's do not depend on how many follow."""
    if not design.recruitment_variability:
        return [None] * (years + 1)
    return [random_in(year).standard_normal(draws) for year in range(years + 1)]


def to_advised_year(
    stock: Future, catches: Sequence[float], shocks: Shocks, max_exploitation: float
) -> Future:
    """The stock after the last year of data, and after the years whose catches are given."""
    stock = stock.after(None, shocks[0])
    for catch, shock in zip(catches, shocks[1:], strict=False):
        stock = after_catch(stock, catch, shock, max_exploitation)
    return stock


def after_catch(
    stock: Future, catch: float, shock: np.ndarray | None, max_exploitation: float
) -> Future:
    """The stock a year later, when every draw has been asked for the same catch."""
    f = f_for(stock, np.full_like(stock.depletion, catch), max_exploitation)
    return stock.after(f, shock)


def advised_catch(wanted: np.ndarray) -> float:
    """Managers cannot know which draw is true, so they set one catch: the median of the draws'."""
    return float(np.nanmedian(wanted)) if np.isfinite(wanted).any() else np.nan


def f_for(stock: Future, catch: np.ndarray, max_exploitation: float) -> np.ndarray:
    """The F that takes the catch, or as much as it can without over-exploiting any age."""
    highest = stock.f_at(max_exploitation)
    return crossing(lambda f: stock.catch_at(f) - catch, np.zeros_like(highest), highest)
