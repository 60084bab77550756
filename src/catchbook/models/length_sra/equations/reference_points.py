"""The fitted stock at equilibrium, and after the data end."""

from dataclasses import replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future import FutureStock
from catchbook.population.pulse_fishing import PulseEquilibrium, normalised

from .dynamics import Inputs


def equilibrium(
    inputs: Inputs, r0: np.ndarray, kappa: np.ndarray, years: slice | int
) -> PulseEquilibrium:
    weight, output = (np.asarray(each)[years] for each in (inputs.weight, inputs.spawning_output))
    phi, survival = float(inputs.unfished_per_recruit), np.asarray(inputs.survival)
    return PulseEquilibrium(inputs.curve, r0, kappa, phi, survival, weight, output)


def future(
    inputs: Inputs, derived: Arrays, fitted: int, years: int, spr_target: float
) -> FutureStock:
    """Under the selectivity of the last `years` with a catch, and the last year's growth."""
    weight, catch = np.asarray(inputs.weight), np.asarray(inputs.catch).sum(axis=1)
    numbers, exploitation = (
        derived[f"{each}_at_age"][:, :fitted] for each in ("numbers", "exploitation")
    )
    fished = np.flatnonzero(catch)
    selectivity = normalised(exploitation[:, fished[-years:]], np.mean).mean(axis=1)
    stock = replace(
        equilibrium(inputs, derived["r0"], derived["kappa"], fitted - 1), selectivity=selectivity
    )
    # The fish that were landed, at the mean weight of those that the model removed.
    recent = fished[-RECENT_YEARS:]
    removed = (numbers * exploitation)[:, recent]
    landed = catch[recent] * (removed * weight[recent]).sum(axis=2) / removed.sum(axis=2)
    unfished = [derived["unfished_spawning_biomass"]] * inputs.first_age
    latest = numbers[:, -1] @ stock.spawning_output
    return FutureStock(
        stock,
        inputs.first_age,
        np.asarray(inputs.sigma_r),
        np.asarray(inputs.bias_correction),
        numbers[:, -1],
        np.column_stack([*unfished, derived["spawning_biomass"][:, : fitted - 1], latest]),
        0 * latest,
        stock.f_at_spr(spr_target),
        landed.mean(axis=1),
        numbers[:, -1] * stock.survival * (1 - exploitation[:, -1]),
    )
