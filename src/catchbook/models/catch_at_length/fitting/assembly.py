"""The model's inputs and parameters, from a stock's settings and data."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catchbook.inference.problem import Parameter, Problem
from catchbook.model_parts.lengths.life_history import ages_of, life_history
from catchbook.model_parts.lengths.recruitment_settings import KAPPA_BOUNDS
from catchbook.population import indices
from catchbook.population.densities import LognormalPrior
from catchbook.population.dynamics import survivorship
from catchbook.population.parameters import initial_exploitation_parameter, log_parameter
from catchbook.population.parts import Layout, Span, floats
from catchbook.released_names.tables import PARAMETER_LABELS
from catchbook.settings.population.indices import IndexLikelihood
from catchbook.settings.population.life_history import Estimated

from ..data.observed import Observed
from ..data.weights import removed_weight
from ..equations.derived import CENTRED, derived_quantities
from ..equations.dynamics import Inputs, Survey
from ..equations.objective import objective_terms
from ..settings.stock import MOST_SELECTIVITY_YEARS, Assumptions
from . import gears
from .life_history import design, ogive

R0_SD = 1.5
_EXTRA_BINS = 4
_LIFETIMES = 3
"""Cohorts born this many mean lifetimes, 1/M, before the first observation leave no trace in it."""
# Medians and log sds.
_WIDE_KAPPA = (10.0, 1.5)
_WIDE_INITIAL_EXPLOITATION = (0.1, 1.0)
_EARLY_YEARS = 5


class _Peel:
    """The years that a fit keeps. A series that runs a year past the catch stays a year ahead."""

    def __init__(self, observed: Observed, peel: int) -> None:
        self.year_count = observed.years.size - peel
        self.last_year = int(observed.years[self.year_count - 1])
        self._last_catch_year = observed.years[-1]
        self.sample_years = {name: samples.years for name, samples in observed.samples.items()}
        self.index_years = {
            name: observed.index_years[np.isfinite(series.value)]
            for name, series in observed.indices.items()
        }
        all_series = [*self.sample_years.values(), *self.index_years.values()]
        self.first_observed_year = np.concatenate(all_series).min()
        self.is_surveyed_after = any(
            self.last_year_of(years) > self.last_year and self.last_year + 1 in years
            for years in all_series
        )

    def last_year_of(self, series_years: np.ndarray) -> int:
        is_ahead = (series_years > self._last_catch_year).any()
        return self.last_year + 1 if is_ahead else self.last_year


def problem_of(settings: Assumptions, observed: Observed, peel: int = 0) -> Problem:
    years = observed.years
    kept = _Peel(observed, peel)
    if kept.is_surveyed_after:
        observed = observed.carried_past(kept.last_year)
    weight = removed_weight(settings, observed)[: kept.year_count]
    fished_years = np.flatnonzero(weight.any(axis=1))
    is_fished = np.pad(weight.sum(axis=1), (0, peel)) > 0
    early_weight = weight[fished_years[:_EARLY_YEARS]].sum(axis=0)
    recent = np.arange(fished_years.size - MOST_SELECTIVITY_YEARS, fished_years.size).clip(0)
    cohorts, is_varying = _cohorts(settings, years, kept)
    sigma = settings.recruitment.sigma
    grid, bins = _grid(settings, observed.edges)
    leading = _leading(settings, _biomass_per_recruit(settings, observed), weight.sum(axis=1))

    # Parameters take their places in the order in which the parts below are made.
    layout = Layout()
    inputs = Inputs(
        leading=layout.add_all(leading.parameters),
        life_history=design(settings, observed, layout),
        gears={
            name: gears.design(name, settings, observed, kept.last_year_of(sampled), layout)
            for name, sampled in kept.sample_years.items()
        },
        surveys={
            name: _survey(name, settings, observed, kept, layout) for name in settings.indices
        },
        deviations=layout.add_series(
            "deviation",
            cohorts,
            start=is_varying * min(sigma**2 / 2, 0.5),
            spread=sigma,
            free=is_varying,
        ),
        log_f_multipliers=layout.add_series(
            PARAMETER_LABELS["log_f_multiplier"], years, start=0, spread=0.05, free=is_fished
        ),
        removed=floats(observed.removed * (np.arange(years.size) < kept.year_count)[:, None]),
        in_numbers=floats(observed.in_numbers),
        fished=floats(is_fished),
        early_shares=floats(early_weight / early_weight.sum()),
        grid=floats(grid),
        bins=floats(bins),
        midpoints=floats(observed.midpoints),
        r0_prior=leading.r0_prior,
        kappa_prior=leading.kappa_prior,
        initial_prior=leading.initial_prior,
        sigma_r=floats(sigma),
        varying=floats(is_varying),
        last=np.array(kept.year_count - 1),
        surveyed_after=floats(kept.is_surveyed_after),
        recent=fished_years[recent],
        fleets=tuple(observed.fleets.values()),
        first_age=settings.ages.first,
        curve=settings.recruitment.curve,
        fished_before=settings.initial_exploitation is not None,
    )
    return Problem(
        objective_terms, derived_quantities, (inputs,), layout.space, stiff=True, centred=CENTRED
    )


def _cohorts(
    settings: Assumptions, years: np.ndarray, kept: _Peel
) -> tuple[np.ndarray, np.ndarray]:
    """Every cohort's year of recruitment, and whether the data can say anything of its strength."""
    age_count = settings.ages.count
    cohorts = np.arange(years[0] - age_count + 1, years[-1] + 2)
    memory = min(_LIFETIMES / np.mean(settings.natural_mortality), age_count - 1)
    is_varying = (cohorts >= kept.first_observed_year - memory) & (cohorts <= kept.last_year + 1)
    is_varying[0] = False  # the plus group is many cohorts
    return cohorts, is_varying


def _biomass_per_recruit(settings: Assumptions, observed: Observed) -> float:
    biology = life_history(settings, observed.years[:1])
    return float(survivorship(biology.survival) @ biology.weight[0])


class _Leading(NamedTuple):
    parameters: list[Parameter]
    r0_prior: LognormalPrior
    kappa_prior: LognormalPrior
    initial_prior: LognormalPrior


def _leading(settings: Assumptions, biomass_per_recruit: float, catch: np.ndarray) -> _Leading:
    """R₀, κ and U_init. One without a prior gets a wide one, or it might have no posterior."""
    years = min(5, catch.size)
    heaviest_catch = np.convolve(catch, np.ones(years) / years, "valid").max()
    # The R₀ of a stock whose rough MSY, M × B₀ / 4, is that catch.
    rough_r0 = 4 * heaviest_catch / (np.mean(settings.natural_mortality) * biomass_per_recruit)
    r0 = _with_prior(settings.recruitment.r0, rough_r0, R0_SD)
    kappa = _with_prior(settings.recruitment.compensation, *_WIDE_KAPPA)
    initial = _with_prior(settings.initial_exploitation or 0.1, *_WIDE_INITIAL_EXPLOITATION)
    log_r0 = log_parameter("log_r0", r0, start=rough_r0, bounds=(0, math.inf))
    if log_r0.free:
        # Too small a stock cannot supply the catch and gives no useful gradient, so start large.
        log_r0 = replace(log_r0, start=np.clip(math.log(3 * rough_r0), log_r0.lower, log_r0.upper))
    log_kappa = log_parameter("log_kappa", kappa, start=10, bounds=KAPPA_BOUNDS)
    return _Leading(
        parameters=[log_r0, log_kappa, initial_exploitation_parameter(initial)],
        r0_prior=LognormalPrior.of(r0),
        kappa_prior=LognormalPrior.of(kappa),
        initial_prior=LognormalPrior.of(initial),
    )


def _with_prior(setting: float | Estimated, median: float, log_sd: float) -> float | Estimated:
    if isinstance(setting, Estimated) and not setting.median:
        return setting.model_copy(update={"median": median, "log_sd": log_sd})
    return setting


def _survey(
    name: str, settings: Assumptions, observed: Observed, kept: _Peel, layout: Layout
) -> Survey:
    index = settings.indices[name]
    ages = ages_of(settings)
    last_year = kept.last_year_of(kept.index_years[name])
    span = Span(observed.index_years, ages, observed.years[0], last_year)
    has_lengths = name in observed.samples and name not in observed.fleets.values()
    likelihood = IndexLikelihood.taken_from(index)
    already_weighed = np.ones(1)  # by `seen_per_fish`, since weight depends on the fit's growth
    return Survey(
        index=indices.design(
            name, likelihood, observed.indices[name], already_weighed, span, layout
        ),
        vulnerability=ogive(index.vulnerability, ages),
        gear=name if has_lengths else index.selectivity_of,
        by_weight=index.measures == "biomass",
    )


def _grid(settings: Assumptions, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The data's outer bins are open, but selectivity and weight go on changing beyond them."""
    curves = [settings.growth, (settings.males and settings.males.growth) or settings.growth]
    top = max(1.05 * edges[-1], *(curve.linf * (1.05 + 3 * curve.cv) for curve in curves))
    inner = edges.clip(min=edges[1] / 10)
    below = np.linspace(0, inner[0], _EXTRA_BINS + 1)[:-1]
    grid = np.concatenate([below, inner, np.linspace(edges[-1], top, _EXTRA_BINS + 1)[1:]])
    columns = (np.arange(grid.size - 1) - _EXTRA_BINS).clip(0, edges.size - 2)
    return grid, np.eye(edges.size - 1)[columns]
