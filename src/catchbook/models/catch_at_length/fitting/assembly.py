"""The model's inputs and parameters, from a stock's settings and data."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from catchbook.inference.problem import Parameter, Problem, Space, YearClasses
from catchbook.model_parts.lengths.recruitment_settings import KAPPA_BOUNDS
from catchbook.population.densities import LognormalPrior
from catchbook.population.dynamics import survivorship
from catchbook.population.integrated.cohorts import Fleets
from catchbook.population.integrated.derived import Outlook, recent_years
from catchbook.population.integrated.selection import NUMBERS, WEIGHT
from catchbook.population.parameters import initial_exploitation_parameter, log_parameter
from catchbook.population.parts import Layout, floats
from catchbook.released_names.tables import PARAMETER_LABELS
from catchbook.settings.population.life_history import Estimated

from ..data.observed import Observed
from ..data.weights import removed_weight, usual_weights
from ..equations.derived import CENTRED, derived_quantities
from ..equations.dynamics import Population
from ..equations.objective import Inputs, objective_terms
from ..settings.stock import Assumptions
from .defaults import MODEL_ERROR, rests_on_lengths, with_defaults
from .gears import GearList
from .life_history import design
from .observations import Observations
from .peel import Peel
from .priors import PriorList
from .restarts import smaller_and_larger

R0_SD = 1.5
_EXTRA_BINS = 4
_BINS_WITHOUT_DATA = 30
_LIFETIMES = 3
"""Cohorts born this many mean lifetimes, 1/M, before the first observation leave no trace in it."""
# Medians and log sds.
_WIDE_KAPPA = (10.0, 1.5)
_WIDE_INITIAL_EXPLOITATION = (0.1, 1.0)
_EARLY_YEARS = 5


class Assembled(NamedTuple):
    problem: Problem
    outlook: Outlook
    sample_labels: dict[str, pd.DataFrame]
    """A row for each sample of `lengths` and of `ages`."""
    curves: dict[str, np.ndarray]
    """The number of each fleet's and each gear's curve in each year."""


def assemble(settings: Assumptions, observed: Observed, peel: int = 0) -> Assembled:
    settings = with_defaults(settings, observed)
    years = observed.years
    kept = Peel(observed, peel)
    if kept.is_surveyed_after:
        observed = observed.carried_past(kept.last_year)
    weight = removed_weight(settings, observed)[: kept.year_count]
    is_fished = np.pad(weight.sum(axis=1), (0, peel)) > 0
    cohorts, is_varying = _cohorts(settings, years, kept)
    sigma = settings.recruitment.sigma
    grid, bins = _grid(settings, observed)
    leading = _leading(settings, _biomass_per_recruit(settings, observed), weight.sum(axis=1))

    # Parameters take their places in the order in which the parts below are made.
    layout = Layout()
    selectivity_priors = PriorList(layout)
    error_priors = PriorList(layout)
    leading_positions = layout.add_all(leading.parameters)
    life_history = design(settings, observed, kept.year_count, layout)
    gears = GearList(settings, observed, kept, selectivity_priors)
    curves = {
        name: np.array([gears.curve(name, row) for row in range(years.size)])
        for name in [*observed.gears, *observed.fleets]
    }
    observations = Observations(settings, observed, kept, life_history, gears, error_priors)
    fleets = Fleets(
        catch=floats(observed.removed * (years <= kept.last_year)[:, None]),
        measure=np.where(observed.in_numbers, NUMBERS, WEIGHT),
        view=np.array(
            [
                [observations.view(name, row) for name in observed.fleets]
                for row in range(years.size)
            ]
        ),
    )
    lengths = observations.lengths(bins)
    ages = observations.ages(bins)
    discards = observations.discards()
    mean_weights = observations.mean_weights()
    surveys = observations.surveys(layout)
    population = Population(
        life_history=life_history,
        gears=gears.finished(),
        views=observations.views.finished(),
        survey_timings=floats(observations.survey_timings),
        grid=floats(grid),
        fleets=fleets,
        fished=floats(is_fished),
        early_shares=_early_shares(weight),
        sigma_r=floats(sigma),
        autocorrelation=floats(settings.recruitment_autocorrelation),
        varying=floats(is_varying),
        last=np.array(kept.year_count - 1),
        leading=leading_positions,
        deviations=layout.add_series(
            "deviation",
            cohorts,
            start=is_varying * min(sigma**2 / 2, 0.5),
            spread=sigma,
            free=is_varying,
        ),
        log_f_multipliers=layout.add_series(
            PARAMETER_LABELS["log_f_multiplier"],
            years,
            start=0,
            spread=0.05,
            free=is_fished & (settings.fishing != "pope"),
        ),
        first_age=settings.ages.first,
        curve=settings.recruitment.curve,
        method=settings.fishing,
        fished_before=settings.earlier_exploitation is not None,
    )
    recent = recent_years(weight)
    inputs = Inputs(
        population=population,
        lengths=lengths,
        ages=ages,
        surveys=surveys,
        discards=discards,
        mean_weights=mean_weights,
        equilibrium_catch=floats(settings.equilibrium_catch)
        if settings.equilibrium_catch
        else None,
        r0_prior=leading.r0_prior,
        kappa_prior=leading.kappa_prior,
        initial_prior=leading.initial_prior,
        selectivity_priors=selectivity_priors.finished(),
        error_priors=error_priors.finished(),
        midpoints=floats(observed.midpoints),
        recent=recent,
        log_model_error=_model_error(layout) if rests_on_lengths(settings, observed) else None,
    )
    problem = _problem(inputs, layout.space, settings, observed)
    outlook = Outlook(
        curve=settings.recruitment.curve,
        first_age=settings.ages.first,
        sexes=len(life_history.mortality),
        last=kept.year_count - 1,
        recent=recent,
        is_surveyed_after=kept.is_surveyed_after,
    )
    return Assembled(problem, outlook, observations.labels, curves)


def _problem(inputs: Inputs, space: Space, settings: Assumptions, observed: Observed) -> Problem:
    problem = Problem(
        objective_terms, derived_quantities, (inputs,), space, stiff=True, centred=CENTRED
    )
    if not (settings.lasting_misfit and observed.samples):
        return problem
    log_r0 = inputs.population.leading[0]
    return replace(
        problem,
        weakly_informed=rests_on_lengths(settings, observed),
        year_classes=_year_classes(inputs.population),
        restarts=partial(smaller_and_larger, log_r0) if space.parameters[log_r0].free else None,
    )


def _model_error(layout: Layout) -> np.ndarray:
    (position,) = layout.add_all([Parameter("log_model_error", 0, free=False, held_sd=MODEL_ERROR)])
    return np.array(position)


def _early_shares(weight: np.ndarray) -> np.ndarray:
    """Each fleet's share of the first years' catch."""
    early = weight[weight.any(axis=1)][:_EARLY_YEARS].sum(axis=0)
    return np.asarray(early / early.sum())


def _cohorts(settings: Assumptions, years: np.ndarray, kept: Peel) -> tuple[np.ndarray, np.ndarray]:
    """Every cohort's year of recruitment, and whether the data can say anything of its strength."""
    age_count = settings.ages.count
    cohorts = np.arange(years[0] - age_count + 1, years[-1] + 2)
    memory = min(_LIFETIMES / np.mean(settings.natural_mortality), age_count - 1)
    is_varying = (cohorts >= kept.first_observed_year - memory) & (cohorts <= kept.last_year + 1)
    is_varying[0] = False  # the plus group is many cohorts
    return cohorts, is_varying


def _year_classes(population: Population) -> YearClasses:
    positions = np.array(population.deviations)[population.varying > 0]
    years_apart = abs(positions[:, None] - positions)
    covariance = population.sigma_r**2 * population.autocorrelation**years_apart
    return YearClasses(positions, np.linalg.inv(covariance))


def _biomass_per_recruit(settings: Assumptions, observed: Observed) -> float:
    weights = usual_weights(settings, observed)
    survival = np.exp(-np.broadcast_to(settings.natural_mortality, weights.shape))
    return float(survivorship(survival) @ weights)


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
    initial = _with_prior(settings.earlier_exploitation or 0.1, *_WIDE_INITIAL_EXPLOITATION)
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


def _grid(settings: Assumptions, observed: Observed) -> tuple[np.ndarray, np.ndarray]:
    """The data's outer bins are open, but selectivity and weight go on changing beyond them."""
    edges = observed.edges
    curves = filter(None, [settings.growth, settings.males.growth if settings.males else None])
    top = max([1.05 * edges[-1], *(curve.linf * (1.05 + 3 * curve.cv) for curve in curves)])
    if not observed.samples:
        return np.linspace(0, top, _BINS_WITHOUT_DATA + 1), np.ones((_BINS_WITHOUT_DATA, 1))
    inner = edges.clip(min=edges[1] / 10)
    below = np.linspace(0, inner[0], _EXTRA_BINS + 1)[:-1]
    grid = np.concatenate([below, inner, np.linspace(edges[-1], top, _EXTRA_BINS + 1)[1:]])
    columns = (np.arange(grid.size - 1) - _EXTRA_BINS).clip(0, edges.size - 2)
    return grid, np.eye(edges.size - 1)[columns]
