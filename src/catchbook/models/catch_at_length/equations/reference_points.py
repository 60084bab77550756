"""The fitted stock at equilibrium, and after the data end."""

from dataclasses import replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future import FutureStock, LastYear
from catchbook.population.reference_points import Equilibrium

from .dynamics import Inputs

REFERENCE_YEARS = 2


def equilibrium(inputs: Inputs, derived: Arrays, years: int = REFERENCE_YEARS) -> Equilibrium:
    """Under the usual M, and the fleets' mix and selectivity in the last `years` with a catch."""
    fishing = derived["recent_fishing"][..., -years:, :]
    yields = derived["recent_yield"][..., -years:, :]
    mean_f = fishing.mean(axis=-1, keepdims=True)
    selectivity = (fishing / mean_f).mean(axis=-2)
    selected_weight = (yields / mean_f).mean(axis=-2)
    return Equilibrium(
        curve=inputs.curve,
        r0=derived["r0"],
        kappa=derived["kappa"],
        mortality=derived["mortality"],
        spawning_output=derived["spawning_output"],
        spawning_timing=0.0,
        selectivity=selectivity,
        catch_weight=selected_weight / np.maximum(selectivity, 1e-300),
        fishable_weight=derived["weight"],
        sexes=len(inputs.life_history.mortality),
    )


def future(inputs: Inputs, derived: Arrays, years: int, spr_target: float) -> FutureStock:
    stock = equilibrium(inputs, derived, years)
    last = int(inputs.last)
    spawning = derived["spawning_biomass"][:, : last + 1]
    recent = np.unique(np.asarray(inputs.recent))[-RECENT_YEARS:]
    last_mortality = derived["mortality"] * np.asarray(inputs.life_history.mortality_factors)[last]
    last_year = replace(equilibrium(inputs, derived, 1), mortality=last_mortality)
    last_f = derived["fishing_mortality"][:, last]
    recruits = np.column_stack([derived["recruitment"], derived["next_recruitment"]])
    before_the_data = [spawning[:, 0]] * inputs.first_age
    return FutureStock(
        stock=stock,
        first_age=inputs.first_age,
        sigma_r=np.asarray(inputs.sigma_r),
        bias_correction=np.asarray(inputs.sigma_r) ** 2 / 2,
        numbers=derived["last_numbers"],
        earlier_spawning=np.column_stack([*before_the_data, spawning]),
        last_f=last_f,
        target_f=stock.f_at_spr(spr_target),
        recent_catch=derived["catch"][:, recent].mean(axis=1),
        pending=last_year.survivors(derived["last_numbers"], last_f),
        sexes=stock.sexes,
        last_year=LastYear(last_year, catch=derived["catch"][:, last]),
        surveyed_recruits=recruits[:, last + 1] if inputs.surveyed_after else None,
    )
