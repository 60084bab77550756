"""The fitted stock at equilibrium, and after the data end."""

from dataclasses import replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future import FutureStock, LastYear
from catchbook.population.reference_points import Equilibrium

from ..fitting.assembly import reference_mean
from ..originals import habits
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from .dynamics import Inputs


def _mixed(inputs: Inputs, derived: Arrays, years: np.ndarray) -> tuple[np.ndarray, Arrays]:
    """The fleets' joint selectivity in these years, for a mean F of 1, and each one's part."""
    curves = {name: derived[f"selectivity:{name}"][..., years, :] for name in inputs.catches}
    if len(curves) > 1:
        # In a closure, the fleets count alike.
        levels = {name: derived[f"fleet_f:{name}"][..., years, None] + 1e-100 for name in curves}
        total = sum(levels.values())
        curves = {name: curve * levels[name] / total for name, curve in curves.items()}
    means = {name: curve.mean(axis=-2) for name, curve in curves.items()}
    joint = np.asarray(sum(means.values()))
    shares = {name: own / np.maximum(joint, 1e-300) for name, own in means.items()}
    return joint / (joint @ np.asarray(inputs.f_ages))[..., None], shares


def fleet_shares(inputs: Inputs, derived: Arrays, years: np.ndarray) -> Arrays:
    return _mixed(inputs, derived, years)[1]


def equilibrium(
    settings: Assumptions, inputs: Inputs, derived: Arrays, years: np.ndarray | None = None
) -> Equilibrium:
    """Under the weights that `reference_points` asks for, and by default its selectivity too."""
    points = settings.reference_points
    fitted = inputs.last + 1
    if years is None:
        years = np.arange(max(fitted - points.selectivity_lag, 1))[-points.selectivity_years :]
    selectivity, shares = _mixed(inputs, derived, years)
    weights = {
        name: reference_mean(settings, np.asarray(inputs.catches[name].weight), fitted)
        for name in settings.fisheries
    }
    if model := inputs.weight_model:
        # The forecast covers some ages; the others keep their recent weights.
        placing = np.equal.outer(model.ages, settings.ages.first + np.arange(settings.ages.count))
        forecast = np.asarray(model.forecast_year) @ derived["modelled_weight"]
        weights[FISHERY] = forecast @ placing + weights[FISHERY] * ~placing.any(axis=0)
    parts = {name: shares[name] * own for name, own in weights.items()} if settings.fleets else {}
    weight = np.asarray(sum((parts or weights).values()))
    stock_weight = reference_mean(settings, np.asarray(inputs.weight), fitted)
    return Equilibrium(
        inputs.recruits.curve,
        derived["r0"],
        derived["kappa"],
        derived["mortality"] if inputs.mortality_score else np.asarray(inputs.reference_mortality),
        np.asarray(inputs.reference_output),
        float(inputs.spawning_timing),
        selectivity,
        weight,
        habits.fishable_weight(settings, weight, stock_weight),
        fishing_timing=settings.fishing_before_spawning,
        fleet_weights=parts,
    )


def survivors(inputs: Inputs, derived: Arrays) -> np.ndarray:
    """Of the last year that is fitted."""
    numbers, total = (
        derived[n][..., inputs.last, :] for n in ("numbers_at_age", "total_mortality")
    )
    return np.asarray(numbers * np.exp(-total))


def future(settings: Assumptions, inputs: Inputs, derived: Arrays, years: int) -> FutureStock:
    """Under the selectivity of the last `years` with a catch, and the reference weights."""
    last = inputs.last
    catch = sum(np.asarray(each.observed)[: last + 1] for each in inputs.catches.values())
    fished = np.flatnonzero(catch)
    f = derived["fishing_mortality"][:, last]
    stock = equilibrium(settings, inputs, derived, fished[-years:])
    surveyed_after = np.any(inputs.surveyed_only)
    return FutureStock(
        stock,
        settings.ages.first,
        derived["sigma_r"],
        derived["sigma_r"] ** 2 / 2,
        derived["numbers_at_age"][:, last],
        derived["spawning_biomass"][:, : last + 1],
        f,
        stock.f_at_spr(settings.fit.spr_target),
        np.full_like(f, np.take(catch, fished[-RECENT_YEARS:]).mean()),
        survivors(inputs, derived),
        last_year=LastYear(
            _in_last_year(stock, inputs, derived), np.full_like(f, np.take(catch, last))
        ),
        surveyed_recruits=derived["recruitment"][:, last + 1] if surveyed_after else None,
    )


def _in_last_year(stock: Equilibrium, inputs: Inputs, derived: Arrays) -> Equilibrium:
    last = inputs.last
    selectivity, shares = _mixed(inputs, derived, np.array([last]))
    mortality_factor = derived["mortality"] / np.asarray(inputs.reference_mortality)
    weights = [
        shares[name] * np.asarray(each.weight)[last] for name, each in inputs.catches.items()
    ]
    return replace(
        stock,
        mortality=mortality_factor * np.asarray(inputs.mortality)[last],
        spawning_output=np.asarray(inputs.spawning_output)[last],
        selectivity=selectivity,
        catch_weight=np.sum(weights, axis=0),
        fleet_weights={},
    )
