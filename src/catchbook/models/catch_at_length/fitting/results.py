"""A catch-at-length optimum as result tables."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from catchbook.inference.batch import Batch, derived_at
from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.inference.problem import Problem
from catchbook.population import result_tables
from catchbook.population.lengths.life_history import ages_of
from catchbook.population.result_tables import Estimates, Kinds, Priors
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE, Tree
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
_SLIGHT = 0.15


def details_at(problem: Problem, vector: np.ndarray) -> Arrays:
    found = Batch([problem.inputs]).map(details, vector[None])
    return {name: values[0] for name, values in found.items()}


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
    errors = {name: standard_error(each) for name, each in slopes.items()}
    found = Estimates(values, errors, settings.fit.interval_level, units, inputs.curve)
    series = found.series(SERIES, years)
    estimates = result_tables.estimate_table(
        list(_scalars(settings, inputs, found)), series, _priors(settings, inputs)
    )
    large = details_at(problem, optimum.vector)
    short = np.expm1(values["shortfall"][: years.size])
    removed = values["removed_by_fleet"][: years.size]
    totals = {"catch": values["catch"][: years.size], "removed_biomass": removed.sum(axis=1)}
    total_rows = [
        pd.DataFrame({"year": years, "quantity": name, "value": total, "unit": units["biomass"]})
        for name, total in totals.items()
    ]
    summary: Tree = {
        "objective": sum(optimum.terms.values()),
        **result_tables.latest_values(estimates),
        "status_quantity": "depletion",
        "headline": ["depletion", "spawning_biomass", "r0"],
        "first_year": years[0],
        "last_year": years[-1],
        "units": units,
        "at_mode": key_quantities(derived_at(problem, optimum.vector), inputs),
        "gears": {name: _errors_of(name, inputs, large) for name in observed.samples},
        "estimated_settings": [
            {"setting": ["indices", name, "sigma"], "value": values[f"sigma_index:{name}"]}
            for name, index in settings.indices.items()
            if index.sigma == ESTIMATE
        ],
        "model_warnings": [*_shortfall_warnings(years, short), *_size_warnings(values, years)],
    }
    # The mode's numbers, scaled so that they give the spawning biomass that is reported.
    centring = values["spawning_biomass"] / large["spawning_at_mode"]
    at_age = {"numbers_at_age": (centring[:, None] * large["numbers_at_age"])[: years.size]}
    (by_fleet,) = result_tables.matrix_rows(
        {"removed_biomass": removed}, years, "fleet", np.array(list(observed.fleets))
    )
    matrices = [
        *result_tables.matrix_rows(at_age, years, "age", ages_of(settings), units["numbers"]),
        by_fleet.assign(unit=units["biomass"]),
        *_gear_rows(observed, inputs, years, large),
    ]
    columns = ["quantity", "year", "age", "length", "value", "unit", "fleet"]
    reach = observed.index_years[: years.size + int(inputs.surveyed_after)]
    fitted_values = {
        name: replace(series, value=np.where(inputs.surveys[name].index.used, series.value, np.nan))
        for name, series in observed.indices.items()
    }
    return RunResult(
        summary,
        estimates,
        pd.concat([series, *total_rows]),
        pd.concat(matrices).astype({"age": "Int64"}).fillna({"fleet": ""})[columns],
        index_fit(replace(observed, indices=fitted_values), reach, values),
        found.stock_recruit(inputs.first_age, years.size),
    )


def _units(settings: Assumptions) -> dict[str, str]:
    units = settings.units
    spawning = units.biomass if settings.spawning_measure == "biomass" else units.numbers
    spawning = "egg units" if settings.fecundity else spawning
    return {**units.model_dump(), "biomass": units.biomass, "spawning": spawning}


def _scalars(settings: Assumptions, inputs: Inputs, found: Estimates) -> Iterator[pd.DataFrame]:
    for name, kind in {**result_tables.SCALARS, **POINTS}.items():
        yield found.rows(name, *kind)
    if inputs.fished_before:
        yield found.rows("initial_exploitation", "", "logit")
    for name in LIFE_HISTORY:
        for sex in ("", ":males") if settings.males else ("",):
            yield found.rows(name + sex, "length" * (name == "linf"), CENTRED[name])
    for name, index in settings.indices.items():
        if inputs.surveys[name].index.used.any():
            for each in ("q", "sigma_index") if index.sigma == ESTIMATE else ("q",):
                yield found.rows(f"{each}:{name}", "", "log")


def _priors(settings: Assumptions, inputs: Inputs) -> Priors:
    leading = [("r0", ""), ("kappa", ""), ("initial_exploitation", "")]
    given = dict(zip(leading, np.asarray(inputs.leading_priors), strict=True))
    given |= {("q", name): each.index.q_prior for name, each in inputs.surveys.items()}
    priors = {key: (np.exp(mean), sd) for key, (mean, sd, present) in given.items() if present}
    growth = settings.growth
    mortality = np.ravel(settings.natural_mortality)[-1]
    medians = {"linf": growth.linf, "k": growth.k, "cv": growth.cv, "natural_mortality": mortality}
    spreads = settings.life_history_sd.model_dump()
    return priors | {(n, ""): (median, spreads[n]) for n, median in medians.items() if spreads[n]}


def _errors_of(name: str, inputs: Inputs, large: Arrays) -> Tree:
    gear = inputs.gears[name]
    effective = large[f"effective_sizes:{name}"]
    return {
        "sample_size": np.median(np.asarray(gear.fish).sum(axis=1)),
        "effective_size": np.median(effective),
        "effective_size_of_mean": np.median(1 / (1 / effective + large[f"tilt:{name}"] ** 2)),
        "change": float(gear.change) if gear.steps else 0.0,
    }


def _shortfall_warnings(years: np.ndarray, short: np.ndarray) -> Iterator[str]:
    if (failing := (short > _SHORT).any(axis=1)).any():
        yield (
            f"The stock cannot supply the catch of {spans(years[failing])}, which is up to "
            f"{percent(short.max())} more than the model removes. Check the catch's unit and R₀."
        )


def _size_warnings(values: Arrays, years: np.ndarray) -> Iterator[str]:
    if (effect := 1 - values["dynamic_depletion"][: years.size].min()) < _SLIGHT:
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
            own = (kinds == kind) & (np.asarray(gear.used) > 0)
            shares = {
                "observed_share": (fish / sizes)[own],
                "predicted_share": large[f"lengths:{name}"][own],
            }
            sampled = observed.years[0] + np.asarray(gear.year)[own]
            for rows in result_tables.matrix_rows(shares, sampled, "length", lengths):
                yield rows.assign(fleet=name + kind)
            effective = {"year": sampled, "value": large[f"effective_sizes:{name}"][own]}
            yield pd.DataFrame(effective).assign(
                quantity="effective_size", unit="", fleet=name + kind
            )


def index_fit(observed: Observed, years: np.ndarray, values: Arrays) -> pd.DataFrame:
    """The year after the last catch is listed only if some index has a value in it."""
    names = list(observed.indices)
    shape = (-1, observed.index_years.size)
    seen = np.reshape([each.value for each in observed.indices.values()], shape)
    predicted, sd = (
        np.reshape([values[f"{kind}:{name}"] for name in names], shape)
        for kind in ("predicted_index", "index_sd")
    )
    years = years if np.isfinite(seen[:, -1]).any() else years[: observed.years.size]
    return result_tables.index_rows(names, years, seen, predicted, sd)
