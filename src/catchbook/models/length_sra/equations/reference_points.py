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
    """The stock with the growth of these years."""
    return PulseEquilibrium(
        curve=inputs.curve,
        r0=r0,
        kappa=kappa,
        unfished_per_recruit=float(inputs.unfished_per_recruit),
        survival=np.asarray(inputs.survival),
        weight=np.asarray(inputs.weight)[years],
        spawning_output=np.asarray(inputs.spawning_output)[years],
    )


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
    fished_years = np.flatnonzero(np.asarray(inputs.catch).sum(axis=1))
    biology = equilibrium(inputs, derived["r0"], derived["kappa"], fitted - 1)

    def fished_as_in(these_years: np.ndarray, pattern: np.ndarray) -> PulseEquilibrium:
        stock = replace(
            biology, selectivity=normalised(pattern[:, these_years], np.mean).mean(axis=1)
        )
        if weight_at_length is None:
            return stock
        return replace(
            stock, weight=lengths_caught(inputs, numbers[0], these_years) @ weight_at_length
        )

    stock = fished_as_in(fished_years[-years:], exploitation)
    fishing_mortality = -np.log1p(-np.minimum(exploitation, _NEARLY_ALL))
    landed = landed_biomass(inputs, numbers[0] * exploitation[0], weight_at_length)
    last_spawning = numbers[:, -1] @ stock.spawning_output
    before_the_data = [derived["unfished_spawning_biomass"]] * inputs.first_age
    fitted_spawning = derived["spawning_biomass"][:, : fitted - 1]
    return FutureStock(
        stock=stock,
        first_age=inputs.first_age,
        sigma_r=np.asarray(inputs.sigma_r),
        bias_correction=np.asarray(inputs.bias_correction),
        numbers=numbers[:, -1],
        earlier_spawning=np.column_stack([*before_the_data, fitted_spawning, last_spawning]),
        last_f=fishing_mortality[:, -1].mean(axis=1),
        target_f=stock.f_at_spr(spr_target),
        recent_catch=np.full_like(last_spawning, landed[fished_years[-RECENT_YEARS:]].mean()),
        pending=numbers[:, -1] * stock.survival * (1 - exploitation[:, -1]),
        last_year=LastYear(
            stock=fished_as_in(fished_years[-1:], fishing_mortality),
            catch=np.full_like(last_spawning, landed[-1]),
        ),
    )
