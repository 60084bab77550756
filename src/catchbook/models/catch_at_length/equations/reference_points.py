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
    fishing, yields = (derived[f"recent_{each}"][..., -years:, :] for each in ("fishing", "yield"))
    level = fishing.mean(axis=-1, keepdims=True)
    selectivity, weighed = ((each / level).mean(axis=-2) for each in (fishing, yields))
    return Equilibrium(
        inputs.curve,
        derived["r0"],
        derived["kappa"],
        derived["mortality"],
        derived["spawning_output"],
        0.0,
        selectivity,
        weighed / np.maximum(selectivity, 1e-300),
        derived["weight"],
        len(inputs.life_history.mortality),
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
    return FutureStock(
        stock,
        inputs.first_age,
        np.asarray(inputs.sigma_r),
        np.asarray(inputs.sigma_r) ** 2 / 2,
        derived["last_numbers"],
        np.column_stack([*[spawning[:, 0]] * inputs.first_age, spawning]),
        last_f,
        stock.f_at_spr(spr_target),
        derived["catch"][:, recent].mean(axis=1),
        last_year.survivors(derived["last_numbers"], last_f),
        stock.sexes,
        LastYear(last_year, derived["catch"][:, last]),
        recruits[:, last + 1] if inputs.surveyed_after else None,
    )
