"""The fitted stock at equilibrium, and after the data end."""

from dataclasses import replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future import FutureStock, LastYear
from catchbook.population.reference_points import Equilibrium

from ..fitting.assembly import reference_mean
from ..originals import quirk_effects
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from .dynamics import Inputs


def _joint_selectivity(
    inputs: Inputs, derived: Arrays, years: np.ndarray
) -> tuple[np.ndarray, Arrays]:
    """The fleets' joint selectivity in these years, for a mean F of 1, and each one's part."""
    curves = {name: derived[f"selectivity:{name}"][..., years, :] for name in inputs.catches}
    if len(curves) > 1:
        # In a closure, the fleets count alike.
        levels = {name: derived[f"fleet_f:{name}"][..., years, None] + 1e-100 for name in curves}
        total = sum(levels.values())
        curves = {name: curve * levels[name] / total for name, curve in curves.items()}
    means = {name: curve.mean(axis=-2) for name, curve in curves.items()}
    joint = np.asarray(sum(means.values()))
    shares = {name: mean / np.maximum(joint, 1e-300) for name, mean in means.items()}
    return joint / (joint @ np.asarray(inputs.f_ages))[..., None], shares


def fleet_shares(inputs: Inputs, derived: Arrays, years: np.ndarray) -> Arrays:
    _, shares = _joint_selectivity(inputs, derived, years)
    return shares


def equilibrium(
    settings: Assumptions, inputs: Inputs, derived: Arrays, years: np.ndarray | None = None
) -> Equilibrium:
    """Under the weights that `reference_points` asks for, and by default its selectivity too."""
    points = settings.reference_points
    fitted = inputs.last + 1
    if years is None:
        years = np.arange(max(fitted - points.selectivity_lag, 1))[-points.selectivity_years :]
    selectivity, shares = _joint_selectivity(inputs, derived, years)
    weights = {
        name: reference_mean(settings, np.asarray(inputs.catches[name].weight), fitted)
        for name in settings.fisheries
    }
    if model := inputs.weight_model:
        # The forecast covers some ages; the others keep their recent weights.
        placing = np.equal.outer(model.ages, settings.ages.first + np.arange(settings.ages.count))
        forecast = np.asarray(model.forecast_year) @ derived["modelled_weight"]
        weights[FISHERY] = forecast @ placing + weights[FISHERY] * ~placing.any(axis=0)
    fleet_weights = {name: shares[name] * weights[name] for name in weights if settings.fleets}
    catch_weight = np.asarray(sum((fleet_weights or weights).values()))
    stock_weight = reference_mean(settings, np.asarray(inputs.weight), fitted)
    is_m_estimated = bool(inputs.mortality_score)
    return Equilibrium(
        curve=inputs.recruits.curve,
        r0=derived["r0"],
        kappa=derived["kappa"],
        mortality=derived["mortality"]
        if is_m_estimated
        else np.asarray(inputs.reference_mortality),
        spawning_output=np.asarray(inputs.reference_output),
        spawning_timing=float(inputs.spawning_timing),
        selectivity=selectivity,
        catch_weight=catch_weight,
        fishable_weight=quirk_effects.fishable_weight(settings, catch_weight, stock_weight),
        fishing_timing=settings.fishing_before_spawning,
        fleet_weights=fleet_weights,
    )


def survivors(inputs: Inputs, derived: Arrays) -> np.ndarray:
    """The numbers at age that outlive the last fitted year."""
    numbers = derived["numbers_at_age"][..., inputs.last, :]
    total_mortality = derived["total_mortality"][..., inputs.last, :]
    return np.asarray(numbers * np.exp(-total_mortality))


def future(settings: Assumptions, inputs: Inputs, derived: Arrays, years: int) -> FutureStock:
    """Under the selectivity of the last `years` with a catch, and the reference weights."""
    last = inputs.last
    catch = sum(np.asarray(catch.observed)[: last + 1] for catch in inputs.catches.values())
    fished = np.flatnonzero(catch)
    f = derived["fishing_mortality"][:, last]
    stock = equilibrium(settings, inputs, derived, fished[-years:])
    surveyed_after = np.any(inputs.surveyed_only)
    return FutureStock(
        stock=stock,
        first_age=settings.ages.first,
        sigma_r=derived["sigma_r"],
        bias_correction=derived["sigma_r"] ** 2 / 2,
        numbers=derived["numbers_at_age"][:, last],
        earlier_spawning=derived["spawning_biomass"][:, : last + 1],
        last_f=f,
        target_f=stock.f_at_spr(settings.fit.spr_target),
        recent_catch=np.full_like(f, np.take(catch, fished[-RECENT_YEARS:]).mean()),
        pending=survivors(inputs, derived),
        last_year=LastYear(
            stock=_in_last_year(stock, inputs, derived), catch=np.full_like(f, np.take(catch, last))
        ),
        surveyed_recruits=derived["recruitment"][:, last + 1] if surveyed_after else None,
    )


def _in_last_year(stock: Equilibrium, inputs: Inputs, derived: Arrays) -> Equilibrium:
    last = inputs.last
    selectivity, shares = _joint_selectivity(inputs, derived, np.array([last]))
    mortality_factor = derived["mortality"] / np.asarray(inputs.reference_mortality)
    weights = [
        shares[name] * np.asarray(catch.weight)[last] for name, catch in inputs.catches.items()
    ]
    return replace(
        stock,
        mortality=mortality_factor * np.asarray(inputs.mortality)[last],
        spawning_output=np.asarray(inputs.spawning_output)[last],
        selectivity=selectivity,
        catch_weight=np.sum(weights, axis=0),
        fleet_weights={},
    )
