"""Process error: each year's states against what the year before predicts. Arrays lack year 1."""

import math

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray

from .errors import LARGEST_CORRELATION, Errors, floored, whitening
from .stock import Stock

_PARALLEL = 0.99
_BEND = 0.001
"""The width, in log SSB, over which a hockey stick's corner is rounded."""


def fishing_errors(stock: Stock) -> Errors:
    """log F takes a random walk, whose steps are correlated between the states."""
    process = stock.inputs.fishing
    if process.structure == "separable":
        return _separable_errors(stock)
    log_sd = floored(stock.effect(process.sd))
    steps = (stock.log_f_states[1:] - stock.log_f_states[:-1]) * jnp.exp(-log_sd)
    if process.structure == "none":
        return Errors(steps, log_sd)
    (rho,) = LARGEST_CORRELATION * jnp.tanh(stock.effect(process.correlation))
    states = process.sd.size
    if process.structure == "ar1":  # given the state before it, a step is independent of the rest
        log_shrinkage = jnp.log1p(-(rho**2)) / 2 * (np.arange(states) > 0)
        whiten = (np.eye(states) - rho * np.eye(states, k=-1)) * jnp.exp(-log_shrinkage)[:, None]
    else:
        whiten, log_shrinkage = whitening(f_correlation(process.structure, rho, states))
    return Errors(steps @ whiten.T, log_sd + log_shrinkage)


def f_correlation(structure: str, rho: AnyArray, states: int) -> AnyArray:
    """(S, S), between the steps of a random walk."""
    apart = abs(np.arange(states)[:, None] - np.arange(states))
    if structure == "ar1":
        return rho**apart
    between = {"none": 0.0, "equal": rho, "parallel": _PARALLEL}[structure]
    return (apart == 0) + between * (apart > 0)


def to_pattern_and_level(states: int) -> np.ndarray:
    """(S, S): from log F to each state's distance from their mean but the last's, and that mean."""
    return np.column_stack([np.eye(states)[:, :-1] - 1 / states, np.full(states, 1 / states)])


def _separable_errors(stock: Stock) -> Errors:
    """The level of log F, and each state's distance from it, are independent and AR(1)."""
    process = stock.inputs.fishing
    parts = stock.log_f_states @ to_pattern_and_level(process.sd.size)
    persistence = jnp.tanh(stock.effect(process.correlation))
    predicted = persistence * parts[:-1] + stock.effect(process.intercept)
    log_sd = floored(stock.effect(process.sd))
    return Errors((parts[1:] - predicted) * jnp.exp(-log_sd), log_sd)


def log_jacobian(stock: Stock) -> Array | float:
    """What makes a separable F's density one of log F, and not of its pattern and level."""
    process = stock.inputs.fishing
    if process.structure != "separable":
        return 0.0
    return stock.inputs.is_modelled.sum() * math.log(process.sd.size)


def numbers_errors(stock: Stock) -> Errors:
    process = stock.inputs.numbers
    log_sd = floored(stock.effect(process.sd))
    predicted = jnp.column_stack([_log_recruits(stock), _log_survivors(stock)])
    predicted = predicted + process.variance_added * jnp.exp(2 * log_sd)
    return Errors((stock.log_numbers[1:] - predicted) * jnp.exp(-log_sd), log_sd)


def _log_survivors(stock: Stock) -> Array:
    """At every age but the first."""
    survivors = stock.log_alive(timing=1)[:-1]
    if not stock.inputs.numbers.has_plus_group:
        return survivors[:, :-1]
    entering = survivors[:, -2]
    plus_group = entering + jnp.log1p(jnp.exp(survivors[:, -1] - entering))
    return jnp.column_stack([survivors[:, :-2], plus_group])


def _log_recruits(stock: Stock) -> Array:
    process = stock.inputs.numbers
    last_years = stock.log_numbers[:-1, 0]
    if process.recruitment_model == "random-walk":
        return last_years
    parameters = stock.effect(process.recruitment)
    if process.recruitment_model == "constant":
        return parameters[1:]
    if process.recruitment_model == "ar1":
        log_median, persistence = parameters
        return log_median + jnp.tanh(persistence) * (last_years - log_median)
    return log_curve(process.recruitment_model, parameters, _parents(stock)[1:])


def log_curve(model: str, parameters: AnyArray, spawning: AnyArray) -> Array:
    """The log recruits that a stock-recruit curve gives this spawning biomass."""
    if model == "hockey-stick":
        log_plateau, log_breakpoint = parameters
        shortfall = log_breakpoint - jnp.log(spawning)
        return log_plateau - _BEND * jnp.logaddexp(0, shortfall / _BEND)
    log_slope, log_density_dependence = parameters
    crowding = spawning * jnp.exp(log_density_dependence)
    return log_slope + jnp.log(spawning) - (crowding if model == "ricker" else jnp.log1p(crowding))


def _parents(stock: Stock) -> Array:
    """The SSB behind each year's recruits. The first year's stands for earlier ones."""
    spawning = stock.spawning_biomass
    before_the_data = jnp.full(stock.inputs.numbers.first_age, spawning[0])
    return jnp.concatenate([before_the_data, spawning])[: spawning.size]
