"""Length-SRA's inputs and parameters, from a stock's settings and data."""

from dataclasses import replace

import numpy as np

from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.model_parts.lengths.life_history import life_history
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.lengths.recruitment_settings import KAPPA_BOUNDS
from catchbook.population.dynamics import AnyArray
from catchbook.population.parameters import (
    index_sigma_parameter,
    initial_exploitation_parameter,
    log_parameter,
)
from catchbook.population.parts import floats
from catchbook.settings.overrides import ESTIMATE
from catchbook.settings.population.life_history import Estimated, Prior

from ..equations.derived import derived_quantities
from ..equations.dynamics import Inputs, NormalPrior
from ..equations.objective import objective_terms
from ..equations.smoothed import smoothed_inputs
from ..originals.draft import draft_inputs
from ..settings.stock import Assumptions


def problem_of(settings: Assumptions, observed: Observed, key: np.ndarray, years: int) -> Problem:
    """The problem on the first `years`. The published estimator refits with σR inflated."""
    inputs = _inputs(settings, observed, key, years)
    stages = [inputs]
    if settings.fit.estimator == "published":
        stages.append(replace(inputs, sigma_inflation=floats(settings.fit.sigma_inflation)))
    space = _space(settings, observed, inputs, years)
    return Problem(objective_terms, derived_quantities, tuple(stages), space)


def _inputs(settings: Assumptions, observed: Observed, key: np.ndarray, years: int) -> Inputs:
    biology = life_history(settings, observed.catch.years, observed.growth_by_year)
    indices = settings.indices.values()
    recruitment = settings.recruitment
    estimator = settings.fit.estimator
    is_kept = np.arange(observed.catch.years.size) < years
    catch = floats(observed.catch.numbers * is_kept[:, None])
    is_observed = ~np.isnan(observed.index) & is_kept
    cv = observed.index_cv * np.array([[index.cv_multiplier] for index in indices])
    timings = floats([index.timing for index in indices])
    q_priors = [_normal_prior(index.q_prior) for index in indices]
    was_fished = settings.initial_exploitation is not None
    return Inputs(
        catch=catch,
        length_key=floats(key),
        survival=floats(biology.survival),
        weight=floats(biology.weight),
        spawning_output=floats(biology.spawning_output),
        unfished_per_recruit=floats(biology.unfished_per_recruit),
        index_log=floats(np.log(np.where(is_observed, observed.index, 1))),
        index_observed=floats(is_observed),
        index_variance=floats(np.log1p(cv**2)),
        index_weight=floats(biology.index_weight),
        index_timing=timings if timings.any() else None,
        sigma_estimated=floats([index.sigma == ESTIMATE for index in indices]),
        q_prior=NormalPrior(
            mean=floats([prior.mean for prior in q_priors]),
            precision=floats([prior.precision for prior in q_priors]),
        ),
        r0_prior=_normal_prior(recruitment.r0),
        kappa_prior=_normal_prior(recruitment.compensation),
        sigma_r=floats(recruitment.sigma),
        sigma_inflation=floats(1),
        catch_penalty=floats(settings.fit.catch_penalty),
        bias_correction=floats(0 if estimator == "draft-2017" else recruitment.sigma**2 / 2),
        initial_selectivity=_large_enough(catch, key) if was_fished else None,
        initial_prior=_normal_prior(settings.initial_exploitation),
        estimator_inputs=_estimator_inputs(settings, catch, observed.catch.midpoints),
        estimator=estimator,
        first_age=settings.ages.first,
        curve=recruitment.curve,
    )


def _estimator_inputs(settings: Assumptions, catch: np.ndarray, lengths: np.ndarray) -> object:
    if settings.fit.estimator == "draft-2017":
        return draft_inputs(catch, settings.fit.selectivity_variance)
    if settings.fit.estimator == "smoothed":
        return smoothed_inputs(catch, lengths)
    return None


def _normal_prior(setting: Prior | Estimated | float | None) -> NormalPrior:
    if isinstance(setting, Prior | Estimated) and setting.median and setting.log_sd:
        return NormalPrior(floats(np.log(setting.median)), precision=floats(setting.log_sd**-2))
    return NormalPrior(mean=floats(0), precision=floats(0))


def _space(settings: Assumptions, observed: Observed, inputs: Inputs, years: int) -> Space:
    """The parameters, in the order in which `dynamics.unpack` takes them."""
    recruitment = settings.recruitment
    # Too small a stock cannot supply the catch and gives no useful gradient, so start large.
    mean_catch = observed.catch.numbers[:years].sum(axis=1).mean()
    large_r0 = 10 * mean_catch * np.exp(recruitment.sigma**2 / 2) / _catchable_share(inputs)
    log_r0 = log_parameter("log_r0", recruitment.r0, start=large_r0, bounds=(0, np.inf))
    log_kappa = log_parameter("log_kappa", recruitment.compensation, start=10, bounds=KAPPA_BOUNDS)
    parameters = [log_r0, log_kappa]
    value_counts = inputs.index_observed.sum(axis=1)
    for (name, index), count in zip(settings.indices.items(), value_counts, strict=True):
        parameters.append(index_sigma_parameter(name, index.sigma, int(count)))
    all_years = observed.catch.years
    last_fitted_year = all_years[years - 1]
    for cohort in range(all_years[0] - settings.ages.count + 1, all_years[-1] + 1):
        deviation = Parameter(
            f"deviation:{cohort}",
            start=0.0,
            spread=recruitment.sigma,
            free=bool(cohort <= last_fitted_year),
            sums_to_zero=inputs.estimator != "smoothed",
        )
        parameters.append(deviation)
    if settings.initial_exploitation is not None:
        parameters.append(initial_exploitation_parameter(settings.initial_exploitation))
    if inputs.estimator == "draft-2017":
        parameters.append(Parameter("log_r_init", start=log_r0.start, spread=0.5))
    return Space(tuple(parameters))


def _large_enough(catch: AnyArray, key: AnyArray) -> AnyArray:
    """(A,): the share of each age that is at least as long as the catch's lower quartile."""
    cumulative_catch = np.asarray(catch).sum(axis=0).cumsum()
    quartile_bin = np.searchsorted(cumulative_catch, cumulative_catch[-1] / 4)
    return np.asarray(key[0, :, quartile_bin:]).sum(axis=1)


def _catchable_share(inputs: Inputs) -> float:
    """The share of recruits that live to be large enough for the catch."""
    is_catchable = _large_enough(inputs.catch, inputs.length_key) > 0.25
    first_catchable = is_catchable.argmax() if is_catchable.any() else -1
    return float(np.prod(np.asarray(inputs.survival)[:first_catchable]))
