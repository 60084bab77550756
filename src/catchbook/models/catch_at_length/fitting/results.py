"""A catch-at-length optimum as result tables."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.inference.batch import derived_at, evaluated
from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.model_parts import result_tables
from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.model_parts.result_tables import Estimates, Kinds, Priors
from catchbook.results.run import RunResult
from catchbook.settings.limits import LEAST_FISHING_EFFECT
from catchbook.settings.overrides import ESTIMATE
from catchbook.wording import percent, spans

from ..data.observed import Observed
from ..data.samples import FEMALE, MALE
from ..equations.derived import CENTRED, LIFE_HISTORY, details
from ..equations.dynamics import Inputs
from ..equations.objective import SHORTFALL_SD
from ..equations.reference_points import equilibrium
from ..settings.stock import Assumptions

SERIES: Kinds = {**result_tables.SERIES, "fishing_mortality": ("", "log")}
POINTS: Kinds = {
    "f_target": ("", "log"),
    "yield_target": ("biomass", "log"),
    "f_msy": ("", "log"),
    "msy": ("biomass", "log"),
}
_SHORT = 3 * SHORTFALL_SD


def details_at(problem: Problem, vector: np.ndarray) -> Arrays:
    return evaluated(details, problem.inputs, vector)


def key_quantities(derived: Arrays, inputs: Inputs) -> Arrays:
    yearly = ("depletion", "spawning_biomass", "spr")
    return {
        **{name: derived[name] for name in ("r0", "kappa", "natural_mortality", "linf")},
        **{name: derived[name][..., int(inputs.last)] for name in yearly},
    }


def report(
    settings: Assumptions, observed: Observed, problem: Problem, optimum: Optimum
) -> RunResult:
    inputs: Inputs = problem.inputs
    years = observed.years[: int(inputs.last) + 1]
    units = _units(settings)

    def points(at: Arrays) -> Arrays:
        return equilibrium(inputs, at).points(settings.fit.spr_target)

    values = {**optimum.derived, **points(optimum.derived)}
    slopes = {**optimum.deviations, **carry_through(points, optimum.derived, optimum.deviations)}
    errors = {name: standard_error(deviations) for name, deviations in slopes.items()}
    estimates = Estimates(values, errors, settings.fit.interval_level, units, inputs.curve)
    series = estimates.series(SERIES, years)
    scalars = list(_scalars(settings, inputs, estimates))
    estimate_table = result_tables.estimate_table(scalars, series, _priors(settings, inputs))
    large = details_at(problem, optimum.vector)
    shortfall = np.expm1(values["shortfall"][: years.size])
    removed = values["removed_by_fleet"][: years.size].sum(axis=1)
    totals = [
        result_tables.total_rows("catch", years, values["catch"][: years.size], units["biomass"]),
        result_tables.total_rows("removed_biomass", years, removed, units["biomass"]),
    ]
    summary = {
        "objective": sum(optimum.terms.values()),
        **result_tables.usual_summary(estimate_table, years, units, third_headline="r0"),
        "at_mode": key_quantities(derived_at(problem, optimum.vector), inputs),
        "gears": {name: _errors_of(name, inputs, large) for name in observed.samples},
        "estimated_settings": [
            {"setting": ["indices", name, "sigma"], "value": values[f"sigma_index:{name}"]}
            for name, index in settings.indices.items()
            if index.sigma == ESTIMATE
        ],
        "model_warnings": [*_shortfall_warnings(years, shortfall), *_size_warnings(values, years)],
    }
    return RunResult(
        summary=summary,
        estimates=estimate_table,
        series=pd.concat([series, *totals]),
        matrices=_matrices(settings, observed, inputs, values, large),
        observations=_fitted_indices(observed, inputs, values),
        curves=estimates.stock_recruit(inputs.first_age, years.size),
    )


def _matrices(
    settings: Assumptions, observed: Observed, inputs: Inputs, values: Arrays, large: Arrays
) -> pd.DataFrame:
    years = observed.years[: int(inputs.last) + 1]
    units = settings.units
    # The mode's numbers, scaled so that they give the spawning biomass that is reported.
    centring = values["spawning_biomass"] / large["spawning_at_mode"]
    at_age = {"numbers_at_age": (centring[:, None] * large["numbers_at_age"])[: years.size]}
    removed = {"removed_biomass": values["removed_by_fleet"][: years.size]}
    (by_fleet,) = result_tables.matrix_rows(
        removed, years, "fleet", np.array(list(observed.fleets))
    )
    tables = [
        *result_tables.matrix_rows(at_age, years, "age", ages_of(settings), units.numbers),
        by_fleet.assign(unit=units.biomass),
        *_gear_rows(observed, inputs, years, large),
    ]
    table = pd.concat(tables).astype({"age": "Int64"}).fillna({"fleet": ""})
    return table[[*result_tables.MATRIX_COLUMNS, "fleet"]]


def _fitted_indices(observed: Observed, inputs: Inputs, values: Arrays) -> pd.DataFrame:
    """The fit to the index values that a peel keeps."""
    years = observed.index_years[: int(inputs.last) + 1 + int(inputs.surveyed_after)]
    kept = {
        name: replace(series, value=np.where(inputs.surveys[name].index.used, series.value, np.nan))
        for name, series in observed.indices.items()
    }
    return index_fit(replace(observed, indices=kept), years, values)


def _units(settings: Assumptions) -> dict[str, str]:
    units = settings.units
    spawning = units.biomass if settings.spawning_measure == "biomass" else units.numbers
    spawning = "egg units" if settings.fecundity else spawning
    return {**units.model_dump(), "biomass": units.biomass, "spawning": spawning}


def _scalars(settings: Assumptions, inputs: Inputs, estimates: Estimates) -> Iterator[pd.DataFrame]:
    for name, kind in {**result_tables.SCALARS, **POINTS}.items():
        yield estimates.rows(name, *kind)
    if inputs.fished_before:
        yield estimates.rows("initial_exploitation", "", "logit")
    for name in LIFE_HISTORY:
        for sex in ("", ":males") if settings.males else ("",):
            yield estimates.rows(name + sex, "length" if name == "linf" else "", CENTRED[name])
    for name, index in settings.indices.items():
        if inputs.surveys[name].index.used.any():
            for quantity in ("q", "sigma_index") if index.sigma == ESTIMATE else ("q",):
                yield estimates.rows(f"{quantity}:{name}", "", "log")


def _priors(settings: Assumptions, inputs: Inputs) -> Priors:
    stated = {
        ("r0", ""): inputs.r0_prior,
        ("kappa", ""): inputs.kappa_prior,
        ("initial_exploitation", ""): inputs.initial_prior,
    }
    stated |= {("q", name): survey.index.q_prior for name, survey in inputs.surveys.items()}
    priors = {
        key: (np.exp(prior.log_median), float(prior.log_sd))
        for key, prior in stated.items()
        if prior.is_used
    }
    growth = settings.growth
    mortality = np.ravel(settings.natural_mortality)[-1]
    medians = {"linf": growth.linf, "k": growth.k, "cv": growth.cv, "natural_mortality": mortality}
    spreads = settings.life_history_sd.model_dump()
    return priors | {(n, ""): (median, spreads[n]) for n, median in medians.items() if spreads[n]}


def _errors_of(name: str, inputs: Inputs, large: Arrays) -> dict[str, float]:
    gear = inputs.gears[name]
    effective = large[f"effective_sizes:{name}"]
    return {
        "sample_size": np.median(np.asarray(gear.fish).sum(axis=1)),
        "effective_size": np.median(effective),
        "effective_size_of_mean": np.median(
            1 / (1 / effective + large[f"mean_length_sd:{name}"] ** 2)
        ),
        "change": float(gear.change) if gear.steps else 0.0,
    }


def _shortfall_warnings(years: np.ndarray, short: np.ndarray) -> Iterator[str]:
    if (failing := (short > _SHORT).any(axis=1)).any():
        yield (
            f"The stock cannot supply the catch of {spans(years[failing])}, which is up to "
            f"{percent(short.max())} more than the model removes. Check the catch's unit and R₀."
        )


def _size_warnings(values: Arrays, years: np.ndarray) -> Iterator[str]:
    if (effect := 1 - values["dynamic_depletion"][: years.size].min()) < LEAST_FISHING_EFFECT:
        yield (
            f"By this fit, fishing never took more than {percent(effect)} off the spawning stock. "
            "The data then hold almost nothing on the stock's size, which may be many times too "
            "large, whatever its interval. Do not set a catch from it."
        )


def _gear_rows(
    observed: Observed, inputs: Inputs, years: np.ndarray, large: Arrays
) -> Iterator[pd.DataFrame]:
    lengths = observed.midpoints
    for name in observed.samples:
        gear = inputs.gears[name]
        curves = large[f"selectivity:{name}"][: years.size]
        curves = curves / curves.max(axis=(1, 2), keepdims=True)
        sexes = np.asarray(gear.sexes)
        fish = np.asarray(gear.fish)
        for sex, label in enumerate([name] if sexes.all() else [name, f"{name} ({MALE})"]):
            (rows,) = result_tables.matrix_rows(
                {"selectivity": curves[:, sex]}, years, "length", lengths
            )
            yield rows.assign(fleet=label)
        kinds = np.where(sexes.all(axis=1), "", np.where(sexes[:, 0], f" ({FEMALE})", f" ({MALE})"))
        sizes = fish.sum(axis=1, keepdims=True)
        for kind in dict.fromkeys(kinds):
            is_shown = (kinds == kind) & (np.asarray(gear.used) > 0)
            shares = {
                "observed_share": (fish / sizes)[is_shown],
                "predicted_share": large[f"lengths:{name}"][is_shown],
            }
            sampled = observed.years[0] + np.asarray(gear.year)[is_shown]
            for rows in result_tables.matrix_rows(shares, sampled, "length", lengths):
                yield rows.assign(fleet=name + kind)
            effective = {"year": sampled, "value": large[f"effective_sizes:{name}"][is_shown]}
            yield pd.DataFrame(effective).assign(
                quantity="effective_size", unit="", fleet=name + kind
            )


def index_fit(observed: Observed, years: np.ndarray, values: Arrays) -> pd.DataFrame:
    """The year after the last catch is listed only if some index has a value in it."""
    names = list(observed.indices)
    shape = (-1, observed.index_years.size)
    seen = np.reshape([series.value for series in observed.indices.values()], shape)
    predicted, sd = (
        np.reshape([values[f"{kind}:{name}"] for name in names], shape)
        for kind in ("predicted_index", "index_sd")
    )
    years = years if np.isfinite(seen[:, -1]).any() else years[: observed.years.size]
    return result_tables.index_rows(names, years, seen, predicted, sd)
