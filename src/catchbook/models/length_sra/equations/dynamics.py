"""The population model of Length-SRA (Wor et al. 2018, table 3).

Shapes use T years, A ages, L length bins and K indices. The parameter vector is
[ln R₀, ln κ, ln σ_I (K), ω (T + A − 1, oldest cohort first)], then ln U_init if the
stock was fished before, and for the 2017 draft ln R_init.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray, one_year_older, survivorship
from catchbook.population.stock_recruit import initial_recruitment, relative_recruitment

GUARD_MARGIN = 1e-4
# Numbers at length underflow far from every age; catch over numbers is capped there.
_LARGEST_RATIO = 1e12
_SHARPNESS = 20
_LEAST_SURVIVING = 1e-9


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Inputs:
    """Everything but the parameters. A peel masks years, so that compiled code is reused."""

    catch: Array  # (T, L), zero in masked years
    length_key: Array  # P(l|a): (T, A, L), or (1, A, L) if growth is constant
    survival: Array  # (A,)
    weight: Array  # (T, A)
    spawning_output: Array  # (T, A)
    unfished_per_recruit: Array  # φ
    index_log: Array  # (K, T)
    index_observed: Array  # (K, T), 1 or 0
    index_variance: Array  # (K, T), from yearly CVs
    index_weight: Array  # (K, T, A): vulnerability, times weight for biomass
    index_timing: Array | None  # (K,); None, which is faster, if all come before any mortality
    sigma_estimated: Array  # (K,), 1 or 0
    q_prior: Array  # (2, K): mean and precision of ln q
    leading_prior: Array  # (2, 2): mean and precision of ln R₀ and ln κ
    sigma_r: Array
    sigma_inflation: Array
    catch_penalty: Array
    bias_correction: Array  # σ_R²/2, or 0
    initial_selectivity: Array | None  # (A,); None if the stock was unfished before the first year
    initial_prior: Array  # (2,): mean and precision of ln U_init
    estimator_inputs: Any  # whatever the estimator's own terms need
    estimator: str = field(metadata={"static": True})
    first_age: int = field(metadata={"static": True})
    curve: str = field(metadata={"static": True})


class Parameters(NamedTuple):
    r0: Array
    kappa: Array
    index_sigma: Array  # (K,)
    deviations: Array  # (T + A − 1,)
    first_recruitment: Array  # behind the first year's cohorts
    initial_exploitation: Array | None


class Population(NamedTuple):
    """Before the year's mortality."""

    numbers_at_age: Array  # (T, A)
    numbers_at_length: Array  # (T, L)
    exploitation_at_age: Array  # (T, A)
    exploitation_at_length: Array  # (T, L)
    excess: Array  # (T,): Σ y², how far the catch exceeds the fish present
    spawning: Array  # (T,)


class IndexFit(NamedTuple):
    log_q: Array  # (K,)
    log_predicted: Array  # (K, T), including q
    variance: Array  # (K, T)


def unpack(vector: Array, inputs: Inputs) -> Parameters:
    leading = 2 + inputs.index_log.shape[0]
    natural = jnp.exp(vector[:leading])
    end = leading + inputs.catch.shape[0] + inputs.survival.size - 1
    first = jnp.exp(vector[-1]) if inputs.estimator == "draft-2017" else natural[0]
    fished = None if inputs.initial_selectivity is None else jnp.exp(vector[end])
    return Parameters(natural[0], natural[1], natural[2:], vector[leading:end], first, fished)


def guard(
    catch: AnyArray, numbers: AnyArray, estimator: str = "published"
) -> tuple[AnyArray, AnyArray]:
    """Exploitation held below 1, and the excess y by which catch over numbers passed 1 − ε."""
    xp = numbers.__array_namespace__()
    ratio = catch / xp.where(catch > 0, xp.maximum(numbers, catch / _LARGEST_RATIO), 1)
    excess = xp.maximum(ratio - (1 - GUARD_MARGIN), 0)
    if estimator == "smoothed":
        # (1 + u⁻²⁰)^(−1/20), in a form that is safe at u = 0 and for huge u.
        larger = xp.maximum(ratio, 1)
        smaller = xp.minimum(ratio, 1)
        rate = smaller * (1 + (smaller / larger) ** _SHARPNESS) ** (-1 / _SHARPNESS)
        return rate * (1 - _LEAST_SURVIVING), excess
    return xp.where(excess > 0, 1 - GUARD_MARGIN / (1 + excess / GUARD_MARGIN), ratio), excess


def next_year(
    survivors: Array,
    parents: Array,
    multiplier: Array,
    spawning_output: Array,
    parameters: Parameters,
    inputs: Inputs,
) -> Array:
    """Numbers at age a year on (eq. T3.6). `parents` spawned `first_age` years before that year."""
    older = one_year_older(survivors)
    if inputs.first_age == 0:
        parents = older @ spawning_output[1:]
    depletion = parents / (parameters.r0 * inputs.unfished_per_recruit)
    expected = parameters.r0 * relative_recruitment(inputs.curve, depletion, parameters.kappa)
    return jnp.concatenate([(multiplier * expected)[None], older])


def run_population(parameters: Parameters, inputs: Inputs) -> Population:
    ages = inputs.survival.shape[0]
    multipliers = jnp.exp(parameters.deviations - inputs.bias_correction)
    recruits = parameters.first_recruitment
    alive = survivorship(inputs.survival)
    parents = parameters.r0 * inputs.unfished_per_recruit
    if (rate := parameters.initial_exploitation) is not None:
        assert inputs.initial_selectivity is not None
        unfished = alive @ inputs.spawning_output[0]
        alive = survivorship(inputs.survival * (1 - rate * inputs.initial_selectivity))
        spr = alive @ inputs.spawning_output[0] / unfished
        share = initial_recruitment(inputs.curve, spr, parameters.kappa)
        recruits = share * recruits
        parents = share * spr * parents
    first_numbers = recruits * alive * multipliers[:ages][::-1]
    # Like the first year's cohorts, those spawned before the data begin come from the equilibrium.
    earlier_spawning = jnp.full(max(inputs.first_age - 1, 0), parents)
    constant_growth = inputs.length_key.shape[0] == 1

    def one_year(
        state: tuple[Array, Array], year: tuple[Array, ...]
    ) -> tuple[tuple[Array, Array], Population]:
        numbers, earlier = state
        catch, output, next_output, next_multiplier, yearly_key = year
        key = inputs.length_key[0] if constant_growth else yearly_key
        at_length = numbers @ key
        exploitation_at_length, excess = guard(catch, at_length, inputs.estimator)
        exploitation = key @ exploitation_at_length
        spawning = numbers @ output
        history = jnp.append(earlier, spawning)
        survivors = numbers * inputs.survival * (1 - exploitation)
        following = next_year(
            survivors, history[0], next_multiplier, next_output, parameters, inputs
        )
        record = Population(
            numbers, at_length, exploitation, exploitation_at_length, excess @ excess, spawning
        )
        return (following, history[1:]), record

    years = (
        inputs.catch,
        inputs.spawning_output,
        jnp.roll(inputs.spawning_output, -1, axis=0),
        jnp.append(multipliers[ages:], 1.0),
        None if constant_growth else inputs.length_key,
    )
    return jax.lax.scan(one_year, (first_numbers, earlier_spawning), years)[1]  # type: ignore[arg-type]


def fit_indices(parameters: Parameters, population: Population, inputs: Inputs) -> IndexFit:
    """Each index's prediction, with q at its conditional maximum likelihood (eqs T5.1–T5.3)."""
    present = population.numbers_at_age
    if inputs.index_timing is not None:
        log_survival = jnp.log(inputs.survival * (1 - population.exploitation_at_age))
        present *= jnp.exp(inputs.index_timing[:, None, None] * log_survival)
    log_available = jnp.log((present * inputs.index_weight).sum(axis=-1))
    variance = inputs.index_variance + parameters.index_sigma[:, None] ** 2
    precision = inputs.index_observed / variance
    total = precision.sum(axis=1)
    log_q = (precision * (inputs.index_log - log_available)).sum(axis=1)
    log_q /= jnp.where(total > 0, total, 1)
    return IndexFit(log_q, log_q[:, None] + log_available, variance)
