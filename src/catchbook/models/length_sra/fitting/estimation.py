"""Length-SRA set up on a stock's data: its inputs, its parameters and where the search starts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from catchbook.data.gauges import Gauge
from catchbook.data.lengths.catch_at_length import CatchAtLength
from catchbook.inference.batch import derived_at
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.population.assessment import AgeStructuredAssessment, with_deviations_for
from catchbook.population.future import FutureStock
from catchbook.population.lengths.life_history import life_history
from catchbook.population.lengths.observed import Observed
from catchbook.population.lengths.recruitment import KAPPA_BOUNDS
from catchbook.population.lengths.simulator import resampled
from catchbook.population.parameters import (
    index_sigma_parameter,
    initial_exploitation_parameter,
    log_parameter,
)
from catchbook.population.settings.life_history import Estimated, Prior
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE, Tree

from ..data.length_key import key_array, length_key
from ..equations.derived import derived_quantities
from ..equations.dynamics import Inputs
from ..equations.objective import objective_terms
from ..equations.reference_points import future
from ..equations.smoothed import smoothed_inputs
from ..originals.draft import draft_inputs
from ..settings.stock import Assumptions
from .gauges import gauges
from .results import at_length, bin_weights, index_fit, report


@dataclass(frozen=True)
class LengthSra(AgeStructuredAssessment):
    settings: Assumptions
    observed: Observed
    years: np.ndarray
    fitted_years: int
    problem: Problem

    @property
    def posterior_problem(self) -> Problem:
        # Inflating σR offsets the shrinkage of a mode. Integrating over deviations that wide, with
        # a bias correction made for σR, would multiply the stock; so sample the first stage.
        return replace(self.problem, stages=self.problem.stages[:1])

    @property
    def profiled(self) -> dict[str, str]:
        return {"r0": "log_r0", "kappa": "log_kappa"}

    def key_quantities(self, derived: Arrays) -> Arrays:
        last = self.fitted_years - 1
        return {
            "r0": derived["r0"],
            "kappa": derived["kappa"],
            "q": derived["q"][..., 0],
            **{name: derived[name][..., last] for name in ("depletion", "spawning_biomass", "spr")},
        }

    def predict_indices(self, vector: np.ndarray, recruits: Sequence[float] = ()) -> pd.DataFrame:
        # The later catches are known; q still comes from the peel's own index values alone.
        inputs = replace(self.problem.inputs, catch=self.observed.catch.numbers)
        replay = replace(self.problem, stages=(inputs,))
        later = dict(zip(self.years[self.fitted_years :].tolist(), recruits, strict=False))
        values = derived_at(replay, with_deviations_for(later, self.years, replay, vector))
        return index_fit(self.settings, self.observed, self.observed.catch.years.size, values)

    def replicates(self, vector: np.ndarray, generators: Sequence[Generator]) -> list[Problem]:
        """The catch is a sample of what the fit removes, and each index varies around the fit."""
        inputs = self.problem.inputs
        seen = self.observed
        derived = derived_at(self.problem, vector)
        key = np.asarray(inputs.length_key)
        cells = at_length(inputs, derived["numbers_at_age"])
        removed = cells["numbers_at_length"] * cells["exploitation_at_length"]
        sizes = np.full(len(removed), np.nan) if seen.measured is None else seen.measured
        problems = []
        for random in generators:
            errors = np.exp(random.normal(0, np.sqrt(derived["index_variance"])))
            index = np.where(np.isnan(seen.index), np.nan, derived["predicted_index"] * errors)
            catch = replace(seen.catch, numbers=resampled(removed, sizes, random))
            drawn = assemble(self.settings, replace(seen, catch=catch, index=index), key)
            problems.append(replace(drawn.problem, space=self.problem.space))
        return problems

    def catch_at_length(self) -> CatchAtLength:
        return self.observed.catch

    def future(self, derived: Arrays, selectivity_years: int) -> FutureStock:
        return future(
            self.problem.inputs,
            derived,
            self.fitted_years,
            selectivity_years,
            self.settings.fit.spr_target,
            bin_weights(self.settings, self.observed),
        )

    def gauges(self, vector: np.ndarray, derived: Arrays) -> list[Gauge]:
        return gauges(list(self.settings.indices), self.observed, self.problem.inputs, derived)

    @property
    def carried_tables(self) -> dict[str, int]:
        return {"growth_by_year": 1}

    def on_data(self, dataset: Dataset, peel: int) -> "LengthSra":
        observed = Observed.of(dataset, list(self.settings.indices))
        key = np.asarray(self.problem.inputs.length_key)
        if len(key) > 1:
            key = key[np.arange(observed.catch.years.size).clip(max=len(key) - 1)]
        return assemble(self.settings, observed, key, peel)

    def report(self, optimum: Optimum) -> RunResult:
        return report(self.settings, self.observed, self.fitted_years, self.problem, optimum)


def set_up(settings: Tree, dataset: Dataset, peel: int = 0) -> LengthSra:
    assumptions = Assumptions.model_validate(settings)
    observed = Observed.of(dataset, list(assumptions.indices))
    key = length_key(settings, dataset) if dataset.length_key is None else dataset.length_key
    return assemble(assumptions, observed, key_array(key, observed.catch), peel)


def assemble(
    settings: Assumptions, observed: Observed, key: np.ndarray, peel: int = 0
) -> LengthSra:
    settings = settings.as_estimated()
    fitted_years = observed.catch.years.size - peel
    stages = [_inputs(settings, observed, key, fitted_years)]
    if settings.fit.estimator == "published":
        inflation: Any = np.array(settings.fit.sigma_inflation)
        stages.append(replace(stages[0], sigma_inflation=inflation))
    space = _space(settings, observed, stages[0], fitted_years)
    problem = Problem(objective_terms, derived_quantities, tuple(stages), space)
    return LengthSra(settings, observed, observed.catch.years, fitted_years, problem)


def _inputs(settings: Assumptions, observed: Observed, key: np.ndarray, years: int) -> Inputs:
    biology = life_history(settings, observed.catch.years, observed.growth_by_year)
    indices = settings.indices.values()
    recruitment = settings.recruitment
    estimator = settings.fit.estimator
    kept = np.arange(observed.catch.years.size) < years
    seen = ~np.isnan(observed.index) & kept
    cv = observed.index_cv * np.array([[index.cv_multiplier] for index in indices])
    values = {
        "catch": observed.catch.numbers * kept[:, None],
        "length_key": key,
        **vars(biology),
        "index_log": np.log(np.where(seen, observed.index, 1)),
        "index_observed": seen,
        "index_variance": np.log1p(cv**2),
        "index_timing": [index.timing for index in indices],
        "sigma_estimated": [index.sigma == ESTIMATE for index in indices],
        "q_prior": _normal_priors([index.q_prior for index in indices]),
        "leading_prior": _normal_priors([recruitment.r0, recruitment.compensation]),
        "initial_prior": _normal_priors([settings.initial_exploitation])[:, 0],
        "sigma_r": recruitment.sigma,
        "sigma_inflation": 1,
        "bias_correction": 0 if estimator == "draft-2017" else recruitment.sigma**2 / 2,
        "catch_penalty": settings.fit.catch_penalty,
    }
    arrays: Tree = {name: np.array(value, dtype=float) for name, value in values.items()}
    if not arrays["index_timing"].any():
        arrays["index_timing"] = None
    own: object = None
    if estimator == "draft-2017":
        own = draft_inputs(arrays["catch"], settings.fit.selectivity_variance)
    elif estimator == "smoothed":
        own = smoothed_inputs(arrays["catch"], observed.catch.midpoints)
    fished_before = settings.initial_exploitation is not None
    return Inputs(
        **arrays,
        initial_selectivity=_large_enough(arrays["catch"], key) if fished_before else None,
        estimator_inputs=own,
        estimator=estimator,
        first_age=settings.ages.first,
        curve=recruitment.curve,
    )


def _normal_priors(priors: list[Prior | Estimated | float | None]) -> np.ndarray:
    """Means and precisions on the log scale. A precision of zero is no prior."""
    return np.transpose(
        [
            (np.log(prior.median), prior.log_sd**-2)
            if isinstance(prior, Prior | Estimated) and prior.median and prior.log_sd
            else (0.0, 0.0)
            for prior in priors
        ]
    )


def _space(settings: Assumptions, observed: Observed, inputs: Inputs, years: int) -> Space:
    recruitment = settings.recruitment
    # Too small a stock cannot supply the catch and gives no useful gradient, so start large.
    mean_catch = observed.catch.numbers[:years].sum(axis=1).mean()
    large_r0 = 10 * mean_catch * np.exp(recruitment.sigma**2 / 2) / _catchable_share(inputs)
    parameters = [
        log_parameter("log_r0", recruitment.r0, large_r0, (0, np.inf)),
        log_parameter("log_kappa", recruitment.compensation, 10, KAPPA_BOUNDS),
    ]
    for (name, index), seen in zip(settings.indices.items(), inputs.index_observed, strict=True):
        parameters.append(index_sigma_parameter(name, index.sigma, int(seen.sum())))
    all_years = observed.catch.years
    for cohort in range(all_years[0] - settings.ages.count + 1, all_years[-1] + 1):
        seen_by_fit = bool(cohort <= all_years[years - 1])
        name = f"deviation:{cohort}"
        tied = inputs.estimator != "smoothed"
        parameters.append(Parameter(name, 0.0, recruitment.sigma, seen_by_fit, sums_to_zero=tied))
    if settings.initial_exploitation is not None:
        parameters.append(initial_exploitation_parameter(settings.initial_exploitation))
    if inputs.estimator == "draft-2017":
        parameters.append(Parameter("log_r_init", parameters[0].start, 0.5))
    return Space(tuple(parameters))


def _large_enough(catch: Any, key: Any) -> Any:
    """The share of each age that is a quarter of the way through the catch's lengths, or more."""
    by_length = np.asarray(catch).sum(axis=0).cumsum()
    return np.asarray(key[0, :, np.searchsorted(by_length, by_length[-1] / 4) :]).sum(axis=1)


def _catchable_share(inputs: Inputs) -> float:
    """The share of recruits that live to be large enough for the catch."""
    large_enough = _large_enough(inputs.catch, inputs.length_key) > 0.25
    age = large_enough.argmax() if large_enough.any() else -1
    return float(np.prod(np.asarray(inputs.survival)[:age]))
