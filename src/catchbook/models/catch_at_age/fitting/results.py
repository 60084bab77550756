"""A catch-at-age optimum as result tables."""

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from catchbook.inference.delta import Arrays, carry_through, standard_error
from catchbook.inference.optimum import Optimum
from catchbook.population import result_tables
from catchbook.population.result_tables import Estimates, Kinds, Priors, matrix_rows
from catchbook.population.settings.life_history import Estimated
from catchbook.population.settings.recruitment import SteepnessBeta
from catchbook.results.run import RunResult
from catchbook.settings.overrides import ESTIMATE, SettingPath, Tree
from catchbook.wording import number, percent

from ..data.observed import Observed
from ..equations import tier_1
from ..equations.dynamics import Inputs
from ..equations.reference_points import equilibrium
from ..settings.stock import Assumptions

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
_CATCH_MISS = 3
_RECRUITMENT_GAP = 1.15
_FRANCIS_GAP = 3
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
    found = Estimates(values, errors, settings.fit.interval_level, units, inputs.recruits.curve)

    series = found.series(SERIES, years)
    kinds = {**SCALARS, **(TIER_1 if settings.reference_points.tier_1 else {})}
    kinds |= {"natural_mortality": ("", "log")} if settings.mortality_log_sd else {}
    estimated: dict[str, SettingPath] = {}
    if settings.recruitment.sigma == ESTIMATE:
        estimated["sigma_r"] = "recruitment", "sigma"
    for name, index in settings.indices.items():
        if (inputs.indices.get(name) or inputs.indices_at_age[name]).used.any():
            kinds[f"q:{name}"] = "", "log"
            if index.sigma == ESTIMATE:
                estimated[f"sigma_index:{name}"] = settings.path_of(name, "sigma")
    weighting = [name for name in values if name.startswith(("sigma_ages:", "francis_factor:"))]
    kinds |= dict.fromkeys((*estimated, *weighting), ("", "log"))
    scalars = [found.rows(name, *kind) for name, kind in kinds.items()]
    estimates = result_tables.estimate_table(scalars, series, _priors(settings, inputs))
    summary: Tree = {
        "objective": sum(optimum.terms.values()),
        **result_tables.latest_values(estimates),
        "status_quantity": "depletion",
        "headline": ["depletion", "spawning_biomass", "msy"],
        "first_year": years[0],
        "last_year": years[-1],
        "units": units,
        "estimated_settings": [
            {"setting": list(path), "value": values[name]} for name, path in estimated.items()
        ],
        "model_warnings": _warnings(settings, inputs, years, values) if optimum.converged else [],
        "posterior_warnings": [_FALLBACK_PRIOR] if inputs.recruits.r0_unbounded else [],
    }
    catch = {"year": years, "quantity": "catch", "value": observed.catch[: years.size]}
    curves = (
        found.stock_recruit(settings.ages.first, years.size),
        _yield_curve(settings, inputs, values),
    )
    return RunResult(
        summary,
        estimates,
        pd.concat([series, pd.DataFrame(catch).assign(unit=biomass)]),
        _matrices(settings, observed, inputs, years, values),
        _index_fit(
            settings, observed, inputs, observed.years[: int(inputs.recruits.kept.sum())], values
        ),
        pd.concat(curves),
    )


def _values_and_errors(
    settings: Assumptions, inputs: Inputs, optimum: Optimum
) -> tuple[Arrays, Arrays]:
    def points(derived: Arrays) -> Arrays:
        stock = equilibrium(settings, inputs, derived)
        fishable = stock.fishable(tier_1.next_numbers(inputs, derived))
        found = stock.points(settings.fit.spr_target)
        ratio = derived["fishing_mortality"][..., inputs.last] / found["f_msy"]
        return {**found, "f_over_f_msy": ratio, "fishable_biomass": fishable}

    values = {**optimum.derived, **points(optimum.derived)}
    deviations = optimum.deviations | carry_through(points, optimum.derived, optimum.deviations)
    errors = {name: standard_error(part) for name, part in deviations.items()}
    stock = equilibrium(settings, inputs, values)
    plain: Tree = tier_1.catch_limits(stock, tier_1.next_numbers(inputs, values), values, errors)
    if settings.reference_points.tier_1:
        catch = settings.reference_points.next_catch
        plain["next_catch"] = plain["abc"] if catch is None else np.array(catch)
        plain |= _second_limits(settings, inputs, optimum, values, errors, plain["next_catch"])
    for name in settings.compositions:
        ages = inputs.ages[name]
        predicted = values[f"proportions:{name}"]
        if ages.pooling is None:
            plain[f"francis_factor:{name}"] = ages.francis_factor(predicted)
        elif ages.sizes.any():
            plain[f"sigma_ages:{name}"] = np.sqrt(ages.logistic_variance(predicted)[0])
    undefined = {"recruitment_deviation": np.arange(inputs.replayed.size) < settings.ages.first}
    undefined |= dict.fromkeys(
        ("unfished_replay", "dynamic_depletion"), np.asarray(inputs.replayed) == 0
    )
    for each in (values, errors):
        each.update(
            {name: np.where(years, np.nan, each[name]) for name, years in undefined.items()}
        )
    return values | plain, errors | dict.fromkeys(plain, np.array(np.nan))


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
    errors = {**errors, **{name: standard_error(each) for name, each in slopes.items()}}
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


def _matrices(
    settings: Assumptions, observed: Observed, inputs: Inputs, years: np.ndarray, values: Arrays
) -> pd.DataFrame:
    def rows(
        fleet: str, kept: np.ndarray, ages: np.ndarray, **matrices: np.ndarray
    ) -> pd.DataFrame:
        chosen = {name: np.asarray(each)[kept] for name, each in matrices.items()}
        tables = matrix_rows(chosen, observed.years[kept], "age", ages, settings.units.numbers)
        return pd.concat(tables).assign(fleet=fleet)

    fitted = observed.years <= years[-1]
    tables = [rows("", fitted, observed.ages, numbers_at_age=values["numbers_at_age"])]
    for name in settings.selectivities:
        active = fitted & (observed.years >= observed.first_year(name))
        tables.append(rows(name, active, observed.ages, selectivity=values[f"selectivity:{name}"]))
    for name, given in settings.compositions.items():
        ages = inputs.ages[name]
        predicted = values[f"proportions:{name}"]
        columns = (given.ages or observed.samples[name].ages)[0] + np.arange(predicted.shape[1])
        matrices: Tree = {"observed_proportion": ages.observed, "predicted_proportion": predicted}
        residuals = ages.standardised_residuals(predicted)
        tables.append(
            rows(name, np.asarray(ages.sizes > 0), columns, **matrices, age_residual=residuals)
        )
    for name, survey in inputs.indices_at_age.items():
        columns = observed.ages[np.isfinite(observed.at_age[name]).any(axis=0)]
        used = np.asarray(survey.used)
        predicted = values[f"predicted_at_age:{name}"]
        matrices = {
            f"{side}_proportion": own * used / (own * used).sum(axis=1, keepdims=True)
            for side, own in (("observed", np.asarray(survey.observed)), ("predicted", predicted))
        }
        residuals = np.log(survey.observed / predicted) / values[f"sigma_at_age:{name}"]
        matrices["age_residual"] = np.where(used, residuals, np.nan)
        q = values[f"q_at_age:{name}"]
        matrices["selectivity"] = np.broadcast_to(q / q.mean(), used.shape)
        if columns.size > 1:
            tables.append(rows(name, survey.fitted, columns, **matrices))
    if model := inputs.weight_model:
        span = np.arange(model.first_year, years[-1] + 2)
        name = "modelled_weight"
        weights = matrix_rows({name: values[name][: span.size]}, span, "age", np.array(model.ages))
        tables.append(weights[0].assign(fleet="", unit=settings.units.weight))
    columns = pd.concat(tables).assign(length=np.nan)
    return columns[["quantity", "year", "age", "length", "value", "unit", "fleet"]]


def _yield_curve(settings: Assumptions, inputs: Inputs, values: Arrays) -> pd.DataFrame:
    recent = values["fishing_mortality"][inputs.last]
    f = np.linspace(0, 2.5 * np.nanmax([values["f_msy"], values["f_target"], recent, 0.05]), 101)
    yields = np.maximum(equilibrium(settings, inputs, values).sustainable_yield(f), 0)
    return pd.DataFrame({"quantity": "equilibrium_yield", "x": f, "y": yields})


def _warnings(
    settings: Assumptions, inputs: Inputs, years: np.ndarray, values: Arrays
) -> list[str]:
    warnings = []
    for name, catch in inputs.catches.items():
        misses = np.where(catch.used, np.log(values[f"removals:{name}"] / catch.observed), 0)
        if (scores := abs(misses) / np.asarray(catch.sigma)).max() > _CATCH_MISS:
            whose = f"{name} catch" if settings.fleets else "catch"
            warnings.append(
                f"The model removes {percent(np.exp(misses[scores.argmax()]))} of the {whose} of "
                f"{years[scores.argmax()]}: the other data conflict with the catch."
            )
    deviations = values["recruitment_deviation"][np.asarray(inputs.recruits.informing) > 0]
    realised = np.exp(deviations - values["sigma_r"] ** 2 / 2).mean()
    if not 1 / _RECRUITMENT_GAP < realised < _RECRUITMENT_GAP:
        warnings.append(
            f"Recruitment averaged {percent(realised)} of the mean curve, which takes σR as "
            f"{number(float(values['sigma_r']))} where the deviations' sd is "
            f"{number(deviations.std())}. SB₀, MSY and projected recruitment rest on that curve, "
            f"and may be too {'high' if realised < 1 else 'low'}."
        )
    if settings.reference_points.tier_1 and isinstance(settings.recruitment.steepness, float):
        warnings.append(
            "Steepness is fixed, so the rate at MSY looks certain and the Tier 1 rule leaves "
            "almost no buffer between the ABC and the OFL."
        )
    if np.isnan(values["f_msy"]):
        warnings.append("Equilibrium yield never stops rising with F, so there is no MSY.")
    for name, factor in values.items():
        if name.startswith("francis_factor:") and factor < 1 / _FRANCIS_GAP:
            warnings.append(
                f"The {name.partition(':')[2]} ages may weigh too much: by Francis's method their "
                f"sample sizes should be {percent(float(factor))} of those used."
            )
    return warnings
