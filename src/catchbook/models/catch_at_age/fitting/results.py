"""A catch-at-age optimum as result tables."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.model_parts import result_tables
from catchbook.model_parts.result_tables import Estimates, Kinds, Priors
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE, SettingPath
from catchbook.settings.population.life_history import Estimated
from catchbook.settings.population.recruitment import SteepnessBeta

from ..data.observed import Observed
from ..equations import tier_1
from ..equations.dynamics import Inputs
from ..equations.reference_points import equilibrium
from ..settings.stock import Assumptions
from .fit_warnings import model_warnings
from .matrices import matrix_table

SCALARS: Kinds = {
    **result_tables.SCALARS,
    "sigma_r": ("", "log"),
    **dict.fromkeys(("msy", "b_msy", "yield_target"), ("biomass", "log")),
    **dict.fromkeys(
        ("f_msy", "f_over_f_msy", "u_msy", "f_target", "f_spr40", "f_spr35"), ("", "log")
    ),
}
TIER_1: Kinds = {
    **dict.fromkeys(("fishable_biomass", "abc", "ofl"), ("biomass", "log")),
    **dict.fromkeys(("u_msy_harmonic", "u_msy_arithmetic", "tier_1_adjustment"), ("", "log")),
    **dict.fromkeys(("next_catch", "second_abc", "second_ofl"), ("biomass", "log")),
}
SERIES: Kinds = {
    **result_tables.SERIES,
    "fishing_mortality": ("", "log"),
    "unfished_replay": ("spawning", "log"),
    "spawning_ages": ("", "log"),
    "removed_biomass": ("biomass", "log"),
}
_FALLBACK_PRIOR = (
    "The posterior depends on a generic prior for R₀, because the settings give none and the data "
    "set it no upper limit."
)


def report(
    settings: Assumptions, observed: Observed, inputs: Inputs, optimum: Optimum
) -> RunResult:
    years = observed.years[: inputs.last + 1]
    biomass = settings.units.biomass
    units = {**settings.units.model_dump(), "biomass": biomass, "spawning": biomass}
    values, errors = _values_and_errors(settings, inputs, optimum)
    estimates = Estimates(values, errors, settings.fit.interval_level, units, inputs.recruits.curve)
    series = estimates.series(SERIES, years)
    kinds = _scalar_kinds(settings, inputs, values)
    scalars = [estimates.rows(name, *kind) for name, kind in kinds.items()]
    estimate_table = result_tables.estimate_table(scalars, series, _priors(settings, inputs))
    warnings = model_warnings(settings, inputs, years, values) if optimum.converged else []
    summary = {
        "objective": sum(optimum.terms.values()),
        **result_tables.usual_summary(estimate_table, years, units, third_headline="msy"),
        "estimated_settings": [
            {"setting": list(path), "value": values[name]}
            for name, path in _estimated_sigmas(settings, inputs).items()
        ],
        "model_warnings": warnings,
        "posterior_warnings": [_FALLBACK_PRIOR] if inputs.recruits.r0_unbounded else [],
    }
    catch = result_tables.total_rows("catch", years, observed.catch[: years.size], biomass)
    surveyed_years = observed.years[: int(inputs.recruits.kept.sum())]
    stock_recruit = estimates.stock_recruit(settings.ages.first, years.size)
    return RunResult(
        summary=summary,
        estimates=estimate_table,
        series=pd.concat([series, catch]),
        matrices=matrix_table(settings, observed, inputs, years, values),
        observations=_index_fit(settings, observed, inputs, surveyed_years, values),
        curves=pd.concat([stock_recruit, _yield_curve(settings, inputs, values)]),
    )


def _fitted_indices(settings: Assumptions, inputs: Inputs) -> list[str]:
    """Those that a peel has left some values of."""
    surveys = inputs.indices | inputs.indices_at_age
    return [name for name in settings.indices if surveys[name].used.any()]


def _estimated_sigmas(settings: Assumptions, inputs: Inputs) -> dict[str, SettingPath]:
    """The setting behind each quantity that was left to be estimated."""
    paths: dict[str, SettingPath] = {}
    if settings.recruitment.sigma == ESTIMATE:
        paths["sigma_r"] = ("recruitment", "sigma")
    for name in _fitted_indices(settings, inputs):
        if settings.indices[name].sigma == ESTIMATE:
            paths[f"sigma_index:{name}"] = settings.path_of(name, "sigma")
    return paths


def _scalar_kinds(settings: Assumptions, inputs: Inputs, values: Arrays) -> Kinds:
    kinds = dict(SCALARS)
    if settings.reference_points.tier_1:
        kinds |= TIER_1
    positive = ["natural_mortality"] if settings.mortality_log_sd else []
    positive += [f"q:{name}" for name in _fitted_indices(settings, inputs)]
    positive += _estimated_sigmas(settings, inputs)
    positive += [name for name in values if name.startswith(("sigma_ages:", "francis_factor:"))]
    return kinds | dict.fromkeys(positive, ("", "log"))


def _values_and_errors(
    settings: Assumptions, inputs: Inputs, optimum: Optimum
) -> tuple[Arrays, Arrays]:
    def points(derived: Arrays) -> Arrays:
        stock = equilibrium(settings, inputs, derived)
        fishable = stock.fishable(tier_1.next_numbers(inputs, derived))
        reference_points = stock.points(settings.fit.spr_target)
        ratio = derived["fishing_mortality"][..., inputs.last] / reference_points["f_msy"]
        return {**reference_points, "f_over_f_msy": ratio, "fishable_biomass": fishable}

    values = {**optimum.derived, **points(optimum.derived)}
    deviations = optimum.deviations | carry_through(points, optimum.derived, optimum.deviations)
    errors = {name: standard_error(part) for name, part in deviations.items()}
    stock = equilibrium(settings, inputs, values)
    without_errors: dict[str, Any] = tier_1.catch_limits(
        stock, tier_1.next_numbers(inputs, values), values, errors
    )
    if settings.reference_points.tier_1:
        catch = settings.reference_points.next_catch
        without_errors["next_catch"] = without_errors["abc"] if catch is None else np.array(catch)
        without_errors |= _second_limits(
            settings, inputs, optimum, values, errors, without_errors["next_catch"]
        )
    for name in settings.compositions:
        ages = inputs.ages[name]
        predicted = values[f"proportions:{name}"]
        if ages.pooling is None:
            without_errors[f"francis_factor:{name}"] = ages.francis_factor(predicted)
        elif ages.sizes.any():
            without_errors[f"sigma_ages:{name}"] = ages.logistic_sd(predicted)
    undefined = {"recruitment_deviation": np.arange(inputs.replayed.size) < settings.ages.first}
    undefined |= dict.fromkeys(
        ("unfished_replay", "dynamic_depletion"), np.asarray(inputs.replayed) == 0
    )
    for arrays in (values, errors):
        arrays.update(
            {name: np.where(years, np.nan, arrays[name]) for name, years in undefined.items()}
        )
    return values | without_errors, errors | dict.fromkeys(without_errors, np.array(np.nan))


def _second_limits(
    settings: Assumptions,
    inputs: Inputs,
    optimum: Optimum,
    values: Arrays,
    errors: Arrays,
    catch: float,
) -> Arrays:
    def fishable(derived: Arrays) -> Arrays:
        stock = equilibrium(settings, inputs, derived)
        return {
            "fishable_biomass": stock.fishable(tier_1.second_numbers(inputs, derived, stock, catch))
        }

    slopes = carry_through(fishable, optimum.derived, optimum.deviations)
    errors = {**errors, **{name: standard_error(deviations) for name, deviations in slopes.items()}}
    stock = equilibrium(settings, inputs, values)
    numbers = tier_1.second_numbers(inputs, values, stock, catch)
    limits = tier_1.catch_limits(stock, numbers, {**values, **fishable(values)}, errors)
    return {f"second_{name}": limits[name] for name in ("abc", "ofl")}


def _priors(settings: Assumptions, inputs: Inputs) -> Priors:
    r0 = settings.recruitment.r0
    steepness = settings.recruitment.steepness
    priors = {}
    if spread := settings.mortality_log_sd:
        priors["natural_mortality", ""] = float(inputs.reference_mortality[-1]), spread
    if isinstance(r0, Estimated) and r0.median and r0.log_sd:
        priors["r0", ""] = r0.median, r0.log_sd
    if isinstance(steepness, SteepnessBeta):
        # As the lognormal with the same median and central two thirds.
        shares = betaincinv(steepness.alpha, steepness.beta, [0.1587, 0.5, 0.8413])
        low, median, high = steepness.range[0] + np.ptp(steepness.range) * shares
        priors["steepness", ""] = median, np.log(high / low) / 2
    for name, index in settings.indices.items():
        if index.q_prior:
            priors["q", name] = index.q_prior.median, index.q_prior.log_sd
    return priors


def _index_fit(
    settings: Assumptions, observed: Observed, inputs: Inputs, years: np.ndarray, values: Arrays
) -> pd.DataFrame:
    """Residuals are log ratios whatever the error, so a normal sd is carried to that scale."""
    names = list(settings.indices)
    sigmas = []
    for name in names:
        sd = values[f"index_sd:{name}"]
        index = inputs.indices.get(name)
        on_log_scale = np.sqrt(np.log1p(sd**2)) if index and index.error != "lognormal" else sd
        sigmas.append(np.where((index or inputs.indices_at_age[name]).fitted, on_log_scale, np.nan))
    seen = np.array([observed.indices[name].value for name in names])
    # Only some indices reach into the year after a peel's last catch.
    seen[np.isnan(sigmas) & (np.asarray(inputs.fitted) == 0)] = np.nan
    predicted = np.array([values[f"predicted_index:{name}"] for name in names])
    return result_tables.index_rows(names, years, seen, predicted, np.array(sigmas))


def _yield_curve(settings: Assumptions, inputs: Inputs, values: Arrays) -> pd.DataFrame:
    recent = values["fishing_mortality"][inputs.last]
    f = np.linspace(0, 2.5 * np.nanmax([values["f_msy"], values["f_target"], recent, 0.05]), 101)
    yields = np.maximum(equilibrium(settings, inputs, values).sustainable_yield(f), 0)
    return pd.DataFrame({"quantity": "equilibrium_yield", "x": f, "y": yields})
