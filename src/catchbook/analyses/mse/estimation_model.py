"""The estimation model inside a management procedure: from each replicate's data to a catch.

It follows the first page's steps: draws around the fit, the one forecast, and the median of the
catches that the harvest control rule asks of the draws. It has fewer draws, and no ensemble.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.analyses import advice, forecast
from catchbook.analyses.fitted import Fitted
from catchbook.analyses.ices import scenarios
from catchbook.inference.centring import around
from catchbook.inference.delta import Arrays
from catchbook.inference.linear_draws import along_slopes, scattered
from catchbook.inference.problem import Space
from catchbook.inference.refitting import refit
from catchbook.inference.search import draw_starts
from catchbook.protocol import Assessment, Future
from catchbook.results.dataset import Dataset
from catchbook.settings.analyses import Projections
from catchbook.settings.status import Status

DRAWS = 100
_RETRIES = 3
_OF_UNFISHED = Status()
HarvestControlRule = Callable[[Future], np.ndarray]
"""From a stock to the catch that the rule asks of each draw."""


class Advised(NamedTuple):
    """One assessment's result. NaN where it failed."""

    catch: float = np.nan
    depletion: float = np.nan
    """Or with absolute reference points, the spawning biomass."""


@dataclass(frozen=True)
class _Fit:
    model: Assessment
    vector: np.ndarray
    covariance_root: np.ndarray

    @cached_property
    def centre(self) -> Arrays | None:
        """The posterior means, for a model that reports those."""
        problem = self.model.problem
        if not problem.centred:
            return None
        means, _ = around(problem, self.vector, self.covariance_root)
        return means


class EstimationModel:
    """The stock's own model, refitted to each replicate from where its last fit ended."""

    def __init__(
        self,
        base: Fitted,
        rule: HarvestControlRule,
        design: Projections,
        replicates: Sequence[int],
        status: Status = _OF_UNFISHED,
    ) -> None:
        """`base` holds the advice, and has the seed of the projections."""
        self.base = base
        self.rule = rule
        self.design = design
        self.status = status
        self.replicates = replicates
        estimates = _estimates(base.assessment.problem.space, base.vector)
        self._latest_estimates = [estimates] * len(replicates)

    def first_page(self, catches: Sequence[float]) -> Advised:
        """Before there are new data, the assessment is the document's own."""
        stock = advice.future(self.base, self.design)
        if not self.status.is_absolute:
            return self._advised(stock, catches, self.base.random)
        _, outlook = scenarios.to_advised_year(self.base, self.design)
        return self._by_the_rule(outlook.stock, stock)

    def shortcut_today(self, catches: Sequence[float]) -> list[Advised]:
        """What a refit would advise from the document's own data, with each replicate's draws."""
        mode = self.base.optimum
        if not mode.converged:
            return [Advised()] * len(self.replicates)
        fit = _Fit(self.base.assessment, mode.vector, mode.covariance_root)
        return [self._advised_by(fit, replicate, 0, catches) for replicate in self.replicates]

    def refitted(
        self, datasets: Sequence[Dataset], peel: int, new_years: int, limits: np.ndarray
    ) -> list[Advised]:
        """`limits` (replicates, years) are those set for the years since the data end."""
        models = [self.base.assessment.on_data(dataset, peel) for dataset in datasets]
        advised = []
        for n, fit in enumerate(self._fits_with_retries(models, new_years)):
            if fit is None:
                advised.append(Advised())
                continue
            self._latest_estimates[n] = _estimates(fit.model.problem.space, fit.vector)
            advised.append(self._advised_by(fit, self.replicates[n], new_years, limits[n].tolist()))
        return advised

    def _fits_with_retries(self, models: list[Assessment], new_years: int) -> list[_Fit | None]:
        starts = [
            _start(model.problem.space, estimates)[None]
            for model, estimates in zip(models, self._latest_estimates, strict=True)
        ]
        fits = _fits(models, starts)
        failed = [n for n, fit in enumerate(fits) if fit is None]
        new_starts = [
            draw_starts(
                models[n].problem.space,
                min(_RETRIES, models[n].MOST_STARTS),
                self.base.random("starts", self.replicates[n], new_years),
            )
            for n in failed
        ]
        for n, fit in zip(failed, _fits([models[n] for n in failed], new_starts), strict=True):
            fits[n] = fit
        return fits

    def _advised_by(
        self, fit: _Fit, replicate: int, new_years: int, catches: Sequence[float]
    ) -> Advised:
        random_in = partial(self.base.random, "refit", replicate, new_years)
        vectors = scattered(fit.vector, fit.covariance_root, DRAWS, random_in("draws"))
        derived = along_slopes(fit.model.problem, vectors)
        base_years = self.base.result.yearly("spawning_biomass").index
        years = np.arange(base_years[0], base_years[-1] + new_years + 1)

        def in_last_year(name: str) -> np.ndarray:
            """The draws, moved from around the mode to around the value that is reported."""
            if name not in derived:
                return np.full(len(vectors) - 1, np.nan)
            at_mode, *drawn = derived[name][:, years.size - 1]
            reported = fit.centre[name][years.size - 1] if fit.centre else at_mode
            return np.asarray(np.array(drawn) * reported / at_mode)

        deviations = derived.get("recruitment_deviation", np.zeros((1, 0)))[:, : years.size]
        draws = forecast.Draws(
            model=fit.model,
            derived=derived,
            deviation_errors=pd.Series(deviations.std(axis=0), years[: deviations.shape[1]]),
            spawning_biomass=in_last_year("spawning_biomass"),
            depletion=in_last_year("depletion"),
        )
        return self._advised(forecast.drawn_stock(draws, self.design), catches, random_in)

    def _advised(
        self,
        stock: Future,
        catches: Sequence[float],
        random_in: Callable[[int], np.random.Generator],
    ) -> Advised:
        design = self.design
        shocks = forecast.recruitment_shocks(random_in, design, stock.depletion.size, len(catches))
        ahead = forecast.to_advised_year(stock, catches, shocks, design.max_exploitation)
        return self._by_the_rule(ahead, stock)

    def _by_the_rule(self, in_advised_year: Future, in_last_year: Future) -> Advised:
        status = forecast.status_of(in_last_year, self.status)
        return Advised(forecast.advised_catch(self.rule(in_advised_year)), float(np.median(status)))


def _fits(models: list[Assessment], starts: list[np.ndarray]) -> list[_Fit | None]:
    """Each model refitted from its starts, or None where it did not converge."""
    if len(models) > 1 and models[0].problem.is_fitted_singly:
        return [_fits([model], [start])[0] for model, start in zip(models, starts, strict=True)]
    if not models:
        return []
    tolerance = models[0].fit_settings.gradient_tolerance
    refits = refit([model.problem for model in models], np.array(starts), tolerance)
    return [
        _Fit(model, refits.vectors[n], refits.covariance_roots[n]) if refits.converged[n] else None
        for n, model in enumerate(models)
    ]


def _estimates(space: Space, vector: np.ndarray) -> dict[str, float]:
    pairs = zip(space.parameters, vector.tolist(), strict=True)
    return {parameter.name: value for parameter, value in pairs if parameter.free}


def _start(space: Space, estimates: dict[str, float]) -> np.ndarray:
    """A start at the last fit's estimates. A new year's parameter starts at the year before's."""
    values = dict(estimates)
    for parameter in space.parameters:
        year_before = re.sub(r"(?<=:)\d{4}$", lambda year: str(int(year[0]) - 1), parameter.name)
        start = values.get(year_before, parameter.start) if parameter.free else parameter.start
        values.setdefault(parameter.name, start)
    return space.coordinates(np.array([values[parameter.name] for parameter in space.parameters]))
