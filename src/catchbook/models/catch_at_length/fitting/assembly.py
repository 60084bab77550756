"""The model's inputs and parameters, from a stock's settings and data."""

import math
from dataclasses import replace

import numpy as np

from catchbook.inference.problem import Parameter, Problem
from catchbook.population import indices
from catchbook.population.densities import log_prior
from catchbook.population.dynamics import survivorship
from catchbook.population.lengths.life_history import ages_of, life_history
from catchbook.population.lengths.recruitment import KAPPA_BOUNDS
from catchbook.population.parameters import initial_exploitation_parameter, log_parameter
from catchbook.population.parts import Layout, Span, floats
from catchbook.population.settings.indices import IndexLikelihood
from catchbook.population.settings.life_history import Estimated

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
_WITHOUT_PRIOR = {"kappa": (10.0, 1.5), "initial": (0.1, 1.0)}


def problem_of(settings: Assumptions, observed: Observed, peel: int = 0) -> Problem:
    years = observed.years
    ages = ages_of(settings)
    layout = Layout()
    fitted = years.size - peel
    last = int(years[fitted - 1])

    def last_of(series_years: np.ndarray) -> int:
        """A series that runs a year past the catch stays a year ahead of it in every peel."""
        return last + bool((series_years > years[-1]).any())

    sample_years = {name: each.years for name, each in observed.samples.items()}
    index_years = {
        name: observed.index_years[np.isfinite(each.value)]
        for name, each in observed.indices.items()
    }
    seen = [*sample_years.values(), *index_years.values()]
    surveyed_after = any(last_of(each) > last and last + 1 in each for each in seen)
    observed = observed.carried_past(last) if surveyed_after else observed
    weight = removed_weight(settings, observed)[:fitted]
    per_recruit = _biomass_per_recruit(settings, observed)
    leading, priors = _leading(settings, per_recruit, weight.sum(axis=1))
    positions = layout.add_all(leading)
    biology = design(settings, observed, layout)
    own_gears = {
        name: gears.design(name, settings, observed, last_of(sampled), layout)
        for name, sampled in sample_years.items()
    }
    spans = {
        name: Span(observed.index_years, ages, years[0], last_of(index_years[name]))
        for name in settings.indices
    }
    surveys = {name: _survey(name, settings, observed, spans[name], layout) for name in spans}

    memory = min(_LIFETIMES / np.mean(settings.natural_mortality), ages.size - 1)
    cohorts = np.arange(years[0] - ages.size + 1, years[-1] + 2)
    varying = (cohorts >= np.concatenate(seen).min() - memory) & (cohorts <= last + 1)
    varying[0] = False  # the plus group is many cohorts
    sigma = settings.recruitment.sigma
    fished = np.flatnonzero(weight.any(axis=1))
    early = weight[fished[:5]].sum(axis=0)
    catch = np.pad(weight.sum(axis=1), (0, peel))
    grid, bins = _grid(settings, observed.edges)
    inputs = Inputs(
        biology,
        own_gears,
        surveys,
        floats(observed.removed * (np.arange(years.size) < fitted)[:, None]),
        floats(observed.in_numbers),
        floats(catch > 0),
        floats(early / early.sum()),
        floats(grid),
        floats(bins),
        floats(observed.midpoints),
        floats(priors),
        floats(sigma),
        floats(varying),
        np.array(fitted - 1),
        floats(surveyed_after),
        fished[np.arange(fished.size - MOST_SELECTIVITY_YEARS, fished.size).clip(0)],
        positions,
        layout.add_series("deviation", cohorts, varying * min(sigma**2 / 2, 0.5), sigma, varying),
        layout.add_series("lift", years, 0, 0.05, catch > 0),
        tuple(observed.fleets.values()),
        settings.ages.first,
        settings.recruitment.curve,
        settings.initial_exploitation is not None,
    )
    return Problem(objective_terms, derived_quantities, (inputs,), layout.space, True, CENTRED)


def _biomass_per_recruit(settings: Assumptions, observed: Observed) -> float:
    biology = life_history(settings, observed.years[:1])
    return float(survivorship(biology.survival) @ biology.weight[0])


def _leading(
    settings: Assumptions, biomass: float, catch: np.ndarray
) -> tuple[list[Parameter], list[np.ndarray]]:
    """R₀, κ and U_init. One without a prior gets a wide one, or it might have no posterior."""
    years = min(5, catch.size)
    heaviest = np.convolve(catch, np.ones(years) / years, "valid").max()
    # The stock whose rough MSY, M × B₀ / 4, is that catch.
    supplying = 4 * heaviest / (np.mean(settings.natural_mortality) * biomass)
    recruitment = settings.recruitment
    start = settings.initial_exploitation

    def weakly(setting: float | Estimated, median: float, log_sd: float) -> float | Estimated:
        if isinstance(setting, Estimated) and not setting.median:
            return setting.model_copy(update={"median": median, "log_sd": log_sd})
        return setting

    r0 = weakly(recruitment.r0, supplying, R0_SD)
    kappa = weakly(recruitment.compensation, *_WITHOUT_PRIOR["kappa"])
    rate = weakly(start or 0.1, *_WITHOUT_PRIOR["initial"])
    size = log_parameter("log_r0", r0, supplying, (0, math.inf))
    if size.free:
        # Too small a stock cannot supply the catch and gives no useful gradient, so start large.
        size = replace(size, start=np.clip(math.log(3 * supplying), size.lower, size.upper))
    parameters = [size, log_parameter("log_kappa", kappa, 10, KAPPA_BOUNDS)]
    return [*parameters, initial_exploitation_parameter(rate)], [*map(log_prior, (r0, kappa, rate))]


def _survey(
    name: str, settings: Assumptions, observed: Observed, span: Span, layout: Layout
) -> Survey:
    given = settings.indices[name]
    has_lengths = name in observed.samples and name not in observed.fleets.values()
    likelihood = IndexLikelihood.taken_from(given)
    per_fish = np.ones(1)
    return Survey(
        indices.design(name, likelihood, observed.indices[name], per_fish, span, layout),
        ogive(given.vulnerability, span.ages),
        name if has_lengths else given.selectivity_of,
        given.measures == "biomass",
    )


def _grid(settings: Assumptions, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The data's outer bins are open, but selectivity and weight go on changing beyond them."""
    curves = [settings.growth, (settings.males and settings.males.growth) or settings.growth]
    top = max(1.05 * edges[-1], *(each.linf * (1.05 + 3 * each.cv) for each in curves))
    inner = edges.clip(min=edges[1] / 10)
    below = np.linspace(0, inner[0], _EXTRA_BINS + 1)[:-1]
    grid = np.concatenate([below, inner, np.linspace(edges[-1], top, _EXTRA_BINS + 1)[1:]])
    columns = (np.arange(grid.size - 1) - _EXTRA_BINS).clip(0, edges.size - 2)
    return grid, np.eye(edges.size - 1)[columns]
