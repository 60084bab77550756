"""The fitted stock at equilibrium, and after the data end."""

from dataclasses import replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future import FutureStock
from catchbook.population.reference_points import Equilibrium

from ..fitting.assembly import reference_mean
from ..originals import habits
from ..settings.fleets import FISHERY
from ..settings.stock import Assumptions
from .dynamics import Inputs


def equilibrium(settings: Assumptions, inputs: Inputs, derived: Arrays) -> Equilibrium:
    """Under the selectivity and weights that the settings' `reference_points` ask for."""
    points, fitted = settings.reference_points, int(inputs.recruits.kept.sum())
    last = max(fitted - points.selectivity_lag, 1)
    selectivity = derived[f"selectivity:{FISHERY}"][..., :last, :]
    weight = reference_mean(settings, np.asarray(inputs.catch.weight), fitted)
    if model := inputs.weight_model:
        # The forecast covers some ages; the others keep their recent weights.
        ages = settings.ages.first + np.arange(weight.size)
        placing = np.equal.outer(model.ages, ages)
        forecast = np.asarray(model.forecast_year) @ derived["modelled_weight"]
        weight = forecast @ placing + weight * ~placing.any(axis=0)
    stock_weight = reference_mean(settings, np.asarray(inputs.weight), fitted)
    return Equilibrium(
        inputs.recruits.curve,
        derived["r0"],
        derived["kappa"],
        np.asarray(inputs.mortality),
        np.asarray(inputs.reference_output),
        float(inputs.spawning_timing),
        selectivity[..., -points.selectivity_years :, :].mean(axis=-2),
        weight,
        habits.fishable_weight(settings, weight, stock_weight),
    )


def future(settings: Assumptions, inputs: Inputs, derived: Arrays, years: int) -> FutureStock:
    """Under the selectivity of the last `years` with a catch, and the reference weights."""
    catch, selectivity = np.asarray(inputs.catch.observed), derived[f"selectivity:{FISHERY}"]
    fished, f = np.flatnonzero(catch), derived["fishing_mortality"][:, -1]
    recent = selectivity[:, fished[-years:]].mean(axis=1)
    stock = replace(equilibrium(settings, inputs, derived), selectivity=recent)
    numbers = derived["numbers_at_age"][:, -1]
    return FutureStock(
        stock,
        settings.ages.first,
        derived["sigma_r"],
        derived["sigma_r"] ** 2 / 2,
        numbers,
        derived["spawning_biomass"],
        f,
        stock.f_at_spr(settings.fit.spr_target),
        np.full_like(f, catch[fished[-RECENT_YEARS:]].mean()),
        replace(stock, selectivity=selectivity[:, -1]).survivors(numbers, f),
    )
