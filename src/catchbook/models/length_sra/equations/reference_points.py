"""The fitted stock at equilibrium, and after the data end."""

from dataclasses import replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.population.dynamics import RECENT_YEARS
from catchbook.population.future import FutureStock, LastYear
from catchbook.population.pulse_fishing import PulseEquilibrium, normalised

from .dynamics import Inputs, guard

_NEARLY_ALL = 1 - 1e-9


def equilibrium(
    inputs: Inputs, r0: np.ndarray, kappa: np.ndarray, years: slice | int
) -> PulseEquilibrium:
    weight, output = (np.asarray(each)[years] for each in (inputs.weight, inputs.spawning_output))
    phi = float(inputs.unfished_per_recruit)
    survival = np.asarray(inputs.survival)
    return PulseEquilibrium(inputs.curve, r0, kappa, phi, survival, weight, output)


def lengths_caught(inputs: Inputs, numbers_at_age: np.ndarray, years: np.ndarray) -> np.ndarray:
    """(A, L): the chance of each length for a caught fish of each age, as in these years."""
    catch = np.asarray(inputs.catch)
    key = np.broadcast_to(inputs.length_key, (len(catch), *inputs.length_key.shape[1:]))[years]
    numbers_at_length = np.einsum("ya,yal->yl", numbers_at_age[years], key)
    exploitation, _ = guard(catch[years], numbers_at_length, inputs.estimator)
    chances = key[-1] * (exploitation.mean(axis=0) + 1e-30)
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def landed_biomass(
    inputs: Inputs, removed_at_age: np.ndarray, weight_at_length: np.ndarray | None
) -> np.ndarray:
    """Each year's landings, by their lengths or else at the mean weight of the fish removed."""
    years = len(removed_at_age)
    catch = np.asarray(inputs.catch)[:years]
    if weight_at_length is not None:
        return np.asarray(catch @ weight_at_length)
    removed_biomass = (removed_at_age * np.asarray(inputs.weight)[:years]).sum(axis=1)
    mean_weight = removed_biomass / np.maximum(removed_at_age.sum(axis=1), 1e-300)
    return np.asarray(catch.sum(axis=1) * mean_weight)


def future(
    inputs: Inputs,
    derived: Arrays,
    fitted: int,
    years: int,
    spr_target: float,
    weight_at_length: np.ndarray | None,
) -> FutureStock:
    """Under the selectivity of the last `years` with a catch, and the last year's growth.

    Caught fish are weighed by their lengths where that is possible, as the landings are.
    """
    numbers = derived["numbers_at_age"][:, :fitted]
    exploitation = derived["exploitation_at_age"][:, :fitted]
    fished = np.flatnonzero(np.asarray(inputs.catch).sum(axis=1))
    biology = equilibrium(inputs, derived["r0"], derived["kappa"], fitted - 1)

    def fished_as_in(these: np.ndarray, pattern: np.ndarray) -> PulseEquilibrium:
        stock = replace(biology, selectivity=normalised(pattern[:, these], np.mean).mean(axis=1))
        if weight_at_length is None:
            return stock
        return replace(stock, weight=lengths_caught(inputs, numbers[0], these) @ weight_at_length)

    stock = fished_as_in(fished[-years:], exploitation)
    fishing_mortality = -np.log1p(-np.minimum(exploitation, _NEARLY_ALL))
    landed = landed_biomass(inputs, numbers[0] * exploitation[0], weight_at_length)
    unfished = [derived["unfished_spawning_biomass"]] * inputs.first_age
    latest = numbers[:, -1] @ stock.spawning_output
    return FutureStock(
        stock,
        inputs.first_age,
        np.asarray(inputs.sigma_r),
        np.asarray(inputs.bias_correction),
        numbers[:, -1],
        np.column_stack([*unfished, derived["spawning_biomass"][:, : fitted - 1], latest]),
        fishing_mortality[:, -1].mean(axis=1),
        stock.f_at_spr(spr_target),
        np.full_like(latest, landed[fished[-RECENT_YEARS:]].mean()),
        numbers[:, -1] * stock.survival * (1 - exploitation[:, -1]),
        last_year=LastYear(
            fished_as_in(fished[-1:], fishing_mortality), np.full_like(latest, landed[-1])
        ),
    )
