"""A Length-SRA optimum as result tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.model_parts import result_tables
from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.result_tables import Estimates, Kinds, Priors, matrix_rows, total_rows
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.growth import weight_at_length
from catchbook.population.pulse_fishing import normalised, yearly_targets
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE
from catchbook.wording import percent

from ..equations.dynamics import Inputs, NormalPrior, guard
from ..equations.reference_points import equilibrium, landed_biomass
from ..settings.stock import Assumptions

SERIES: Kinds = {
    **result_tables.SERIES,
    "u_target": ("", "logit"),
    "yield_target": ("biomass", "log"),
    "u_msy": ("", "logit"),
    "msy": ("biomass", "log"),
}
_WEIGHTS_APART = 1.2


def report(
    settings: Assumptions, observed: Observed, fitted: int, problem: Problem, optimum: Optimum
) -> RunResult:
    """The results of the first `fitted` years."""
    inputs: Inputs = problem.inputs
    units = _units(settings)
    years = observed.catch.years[:fitted]
    values, errors = _values_and_errors(settings, inputs, fitted, optimum)
    estimates = Estimates(values, errors, settings.fit.interval_level, units, inputs.curve)
    series = estimates.series(SERIES, years)
    scalars = list(_scalars(settings, inputs, estimates))
    estimate_table = result_tables.estimate_table(scalars, series, _priors(settings, inputs))

    by_length = at_length(inputs, values["numbers_at_age"][:fitted])
    catch = observed.catch.numbers[:fitted]
    shortfall = by_length["catch_shortfall"]
    removed = (values["numbers_at_age"] * values["exploitation_at_age"])[:fitted]
    removed_biomass = (removed * np.asarray(inputs.weight)[:fitted]).sum(axis=1)
    landed = landed_biomass(inputs, removed, bin_weights(settings, observed))
    totals = [
        total_rows("catch", years, catch.sum(axis=1), units["numbers"]),
        total_rows("catch_shortfall", years, shortfall.sum(axis=1), units["numbers"]),
        total_rows("landed_biomass", years, landed, units["biomass"]),
        total_rows("removed_biomass", years, removed_biomass, units["biomass"]),
    ]
    summary = {
        # Without n·ln σ, so that fits with a fixed and an estimated σ read alike.
        "objective": sum(optimum.terms.values()) - optimum.terms["index_scale"],
        **result_tables.usual_summary(estimate_table, years, units, third_headline="r0"),
        "catch_shortfall": shortfall.sum() / catch.sum(),
        "shortfall_cells": int((shortfall > 0).sum()),
        "largest_catch_ratio": (catch / np.maximum(by_length["numbers_at_length"], 1e-300)).max(),
        "unseen_cohort_level": np.exp(-inputs.bias_correction),
        "estimator": inputs.estimator,
        "estimated_settings": [
            {"setting": ["indices", name, "sigma"], "value": values["sigma_index"][position]}
            for position, (name, index) in enumerate(settings.indices.items())
            if index.sigma == ESTIMATE
        ],
        "model_warnings": _weight_warnings(landed, landed_biomass(inputs, removed, None)),
    }
    at_age = {name: values[name][:fitted] for name in ("numbers_at_age", "exploitation_at_age")}
    matrices = [
        *matrix_rows(at_age, years, "age", ages_of(settings), units["numbers"]),
        *matrix_rows(by_length, years, "length", observed.catch.midpoints, units["numbers"]),
    ]
    return RunResult(
        summary=summary,
        estimates=estimate_table,
        series=pd.concat([series, *totals]),
        matrices=pd.concat(matrices).astype({"age": "Int64"})[result_tables.MATRIX_COLUMNS],
        observations=index_fit(settings, observed, fitted, values),
        curves=estimates.stock_recruit(inputs.first_age, fitted),
    )


def _scalars(settings: Assumptions, inputs: Inputs, estimates: Estimates) -> Iterator[pd.DataFrame]:
    for name, kind in result_tables.SCALARS.items():
        yield estimates.rows(name, *kind)
    if settings.initial_exploitation is not None:
        yield estimates.rows("initial_exploitation", "", "logit")
    for position, (name, index) in enumerate(settings.indices.items()):
        if inputs.index_observed[position].any():
            for quantity in ("q", "sigma_index") if index.sigma == ESTIMATE else ("q",):
                yield estimates.rows(quantity, "", "log", position).assign(index=name)


def bin_weights(settings: Assumptions, observed: Observed) -> np.ndarray | None:
    relation = settings.length_weight
    return weight_at_length(observed.catch.midpoints, relation) if relation else None


def _weight_warnings(by_length: np.ndarray, by_age: np.ndarray) -> list[str]:
    """Both are the yearly landings."""
    recent = np.flatnonzero(by_length)[-RECENT_YEARS:]
    ratio = by_age[recent].sum() / by_length[recent].sum()
    if 1 / _WEIGHTS_APART < ratio < _WEIGHTS_APART:
        return []
    return [
        f"The weights at age make the recent catch {percent(abs(ratio - 1))} "
        f"{'heavier' if ratio > 1 else 'lighter'} than its lengths do. The forecast weighs catch "
        "by length; biomass and the yields at the reference points use the weights at age."
    ]


def _units(settings: Assumptions) -> dict[str, str]:
    units = settings.units
    spawning = units.biomass if settings.spawning_measure == "biomass" else units.numbers
    return {**units.model_dump(), "biomass": units.biomass, "spawning": spawning}


def _values_and_errors(
    settings: Assumptions, inputs: Inputs, fitted: int, optimum: Optimum
) -> tuple[Arrays, Arrays]:
    """Every derived quantity, with reference points. Those get errors in the last year only."""

    def targets(years: slice, derived: Arrays) -> Arrays:
        stock = equilibrium(inputs, derived["r0"][..., None], derived["kappa"][..., None], years)
        exploitation = derived["exploitation_at_age"][..., years, :]
        return yearly_targets(stock, exploitation, settings.fit.spr_target)

    errors = {name: standard_error(part) for name, part in optimum.deviations.items()}
    last_two = slice(fitted - 2, fitted)
    carried = carry_through(lambda at: targets(last_two, at), optimum.derived, optimum.deviations)
    for name, deviations in carried.items():
        errors[name] = np.append(np.full(fitted - 1, np.nan), standard_error(deviations)[-1])
    return {**optimum.derived, **targets(slice(fitted), optimum.derived)}, errors


def _priors(settings: Assumptions, inputs: Inputs) -> Priors:
    priors = {
        ("r0", ""): inputs.r0_prior,
        ("kappa", ""): inputs.kappa_prior,
        ("initial_exploitation", ""): inputs.initial_prior,
    }
    for name, mean, precision in zip(settings.indices, *inputs.q_prior, strict=True):
        priors["q", name] = NormalPrior(mean, precision)
    return {
        key: (np.exp(mean), precision**-0.5)
        for key, (mean, precision) in priors.items()
        if precision
    }


def at_length(inputs: Inputs, numbers_at_age: np.ndarray) -> Arrays:
    fitted = len(numbers_at_age)
    catch = np.asarray(inputs.catch)[:fitted]
    numbers = (numbers_at_age[:, None, :] @ np.asarray(inputs.length_key)[:fitted])[:, 0]
    exploitation, _ = guard(catch, numbers, inputs.estimator)
    return {
        "numbers_at_length": numbers,
        "exploitation_at_length": exploitation,
        "selectivity": normalised(exploitation, np.mean),
        "catch_shortfall": np.maximum(catch - numbers, 0),
    }


def index_fit(
    settings: Assumptions, observed: Observed, fitted: int, values: Arrays
) -> pd.DataFrame:
    return result_tables.index_rows(
        list(settings.indices),
        observed.catch.years[:fitted],
        observed.index,
        values["predicted_index"],
        np.sqrt(values["index_variance"]),
    )
