"""The observation model: log predictions, their sds, and their errors. Each is (T, K)."""

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp

from ..settings.fleets import AT_AGE, TOTALS
from .errors import LARGEST_CORRELATION, Errors, floored, whitening
from .inputs import Correlation, Fleet
from .stock import Stock

CATCH_AT_AGE = "catch-at-age"


def log_predicted(stock: Stock) -> Array:
    given = stock.inputs.observations
    of_each_age = jnp.hstack([stock.log_catch, stock.log_numbers, stock.total_mortality])
    shares = jnp.vstack([given.caught_age, given.surveyed_age, -given.timing * given.surveyed_age])
    predicted = of_each_age @ shares
    for fleet in given.fleets:
        if (total := _summed_over_ages(stock, fleet)) is not None:
            predicted = predicted + jnp.log(total)[:, None] * _last_column(fleet, predicted)
    if given.power is not None:
        predicted = predicted * jnp.exp(stock.effect(given.power))
    if given.multiplier is not None:
        predicted = predicted - stock.effect(given.multiplier)
    return predicted + stock.effect(given.q)


def _last_column(fleet: Fleet, matrix: Array) -> np.ndarray:
    return np.asarray(np.arange(matrix.shape[1]) == fleet.columns[-1])


def _summed_over_ages(stock: Stock, fleet: Fleet) -> Array | None:
    """What a series without ages measures, or a survey's plus group. None for any other fleet."""
    biology = stock.inputs.biology
    match fleet.measures:
        case "spawning-biomass":
            return stock.spawning_biomass
        case "fbar":
            return stock.fbar
        case "catch" | "total-catch":
            at_age = stock.caught_biomass
        case "total-landings":
            at_age = stock.landed_biomass
        case "fishable-biomass":
            selected = stock.fishing / stock.fishing.sum(axis=1, keepdims=True)
            at_age = selected * jnp.exp(stock.log_alive(timing=0.5)) * biology.catch_weight
        case "biomass":
            at_age = jnp.exp(stock.log_alive(fleet.timing)) * biology.stock_weight
        case "numbers":
            at_age = jnp.exp(stock.log_alive(fleet.timing))
        case _ if fleet.measures == AT_AGE and fleet.plus_group is not None:
            at_age = jnp.exp(stock.log_alive(fleet.timing))[:, fleet.plus_group :]
        case _:
            return None
    return at_age.sum(axis=1)


def log_sd(stock: Stock, log_prediction: Array) -> Array:
    """A weight overrules an extra sd, and that overrules a link to the prediction."""
    given = stock.inputs.observations
    usual = stock.effect(given.sd)
    for fleet in given.fleets:
        if fleet.measures in TOTALS:
            of_total = _log_sd_of_total(stock, fleet)[:, None]
            usual = usual + of_total * _last_column(fleet, log_prediction)
    chosen = usual
    if given.variance_link is not None:
        power = jnp.exp(stock.effect(given.variance_link))
        linked_variance = jnp.log1p(jnp.exp(usual + (power - 1) * log_prediction))
        chosen = jnp.where(given.variance_link >= 0, jnp.log(linked_variance) / 2, chosen)
    if given.extra_sd is not None:
        chosen = jnp.where(given.extra_sd >= 0, usual + stock.effect(given.extra_sd), chosen)
    if given.log_sd_by_weight is not None:
        weighted = jnp.nan_to_num(given.log_sd_by_weight) + given.weight_is_relative * usual
        chosen = jnp.where(jnp.isnan(given.log_sd_by_weight), chosen, weighted)
    return jnp.broadcast_to(floored(chosen), log_prediction.shape)


def _log_sd_of_total(stock: Stock, fleet: Fleet) -> Array:
    """That of a sum over ages, each of which has the catch's own sd."""
    given = stock.inputs.observations
    sd_at_age = given.caught_age @ jnp.exp(stock.effect(given.sd))
    biomass = stock.caught_biomass if fleet.measures == "total-catch" else stock.landed_biomass
    variance = jnp.sum((sd_at_age * biomass) ** 2, axis=1)
    return jnp.log(variance) / 2 - jnp.log(biomass.sum(axis=1))


def observation_errors(stock: Stock) -> Errors:
    given = stock.inputs.observations
    predicted = log_predicted(stock)
    log_sds = log_sd(stock, predicted)
    scores = given.is_counted * (given.log_observed - predicted) * jnp.exp(-log_sds)
    if not any(given.correlations):
        return Errors(scores, log_sds)
    by_fleet = []
    for fleet, correlation in zip(given.fleets, given.correlations, strict=True):
        errors = Errors(scores[:, fleet.place], log_sds[:, fleet.place])
        by_fleet.append(_whitened(stock, fleet, correlation, errors) if correlation else errors)
    return Errors(*map(jnp.hstack, zip(*by_fleet, strict=True)))


def _whitened(stock: Stock, fleet: Fleet, correlation: Correlation, errors: Errors) -> Errors:
    """A missing age is made independent of the others, which is the same as dropping it."""
    are_both_seen = correlation.patterns[:, :, None] & correlation.patterns[:, None, :]
    matrix = correlation_matrix(stock, fleet, correlation)
    whiten, log_shrinkage = whitening(jnp.where(are_both_seen, matrix, np.eye(len(matrix))))
    of_year = correlation.pattern_of_year
    scores = jnp.einsum("tij,tj->ti", whiten[of_year], errors.scores)
    return Errors(scores, errors.log_sd + log_shrinkage[of_year])


def correlation_matrix(stock: Stock, fleet: Fleet, correlation: Correlation) -> Array:
    parameters = stock.effect(correlation.parameters)
    ages = np.arange(len(fleet.columns))
    if fleet.correlation == "ar1":
        has_passed_step = ages[:, None] > ages[:-1]
        is_step_between = has_passed_step[:, None] != has_passed_step
        return 0.5 ** (is_step_between @ (jnp.exp(parameters) + 1 - LARGEST_CORRELATION))
    factor = jnp.eye(ages.size).at[np.tril_indices(ages.size, -1)].set(parameters)
    factor = factor / jnp.linalg.norm(factor, axis=1, keepdims=True)
    return factor @ factor.T
