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


class NormalPrior(NamedTuple):
    """A prior on a logarithm. A precision of zero stands for no prior."""

    mean: AnyArray
    precision: AnyArray

    def penalty(self, logarithm: Array) -> Array:
        return self.precision * (logarithm - self.mean) ** 2 / 2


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
    q_prior: NormalPrior  # (K,)
    r0_prior: NormalPrior
    kappa_prior: NormalPrior
    sigma_r: Array
    sigma_inflation: Array
    catch_penalty: Array
    bias_correction: Array  # σ_R²/2, or 0
    initial_selectivity: Array | None  # (A,); None if the stock was unfished before the first year
    initial_prior: NormalPrior  # on ln U_init
    estimator_inputs: Any  # whatever the estimator's own terms need
    estimator: str = field(metadata={"static": True})
    first_age: int = field(metadata={"static": True})
    curve: str = field(metadata={"static": True})


class Parameters(NamedTuple):
    r0: Array
    kappa: Array
    index_sigma: Array  # (K,)
    deviations: Array  # (T + A − 1,)
    log_r0: Array
    log_kappa: Array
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
    index_count, year_count = inputs.index_log.shape
    first_deviation = 2 + index_count
    after_deviations = first_deviation + year_count + inputs.survival.size - 1
    leading = jnp.exp(vector[:first_deviation])
    r0, kappa = leading[:2]
    was_fished = inputs.initial_selectivity is not None
    return Parameters(
        r0=r0,
        kappa=kappa,
        index_sigma=leading[2:],
        deviations=vector[first_deviation:after_deviations],
        log_r0=vector[0],
        log_kappa=vector[1],
        first_recruitment=jnp.exp(vector[-1]) if inputs.estimator == "draft-2017" else r0,
        initial_exploitation=jnp.exp(vector[after_deviations]) if was_fished else None,
    )


def guard(
    catch: AnyArray, numbers: AnyArray, estimator: str = "published"
) -> tuple[AnyArray, AnyArray]:
    """Exploitation at length, which is catch over numbers held below 1; and the excess y.

    y is how far that ratio passed 1 − ε. The objective penalises it.
    """
    xp = numbers.__array_namespace__()
    ratio = catch / xp.where(catch > 0, xp.maximum(numbers, catch / _LARGEST_RATIO), 1)
    excess = xp.maximum(ratio - (1 - GUARD_MARGIN), 0)
    if estimator == "smoothed":
        # (1 + u⁻²⁰)^(−1/20), in a form that is safe at u = 0 and for huge u.
        larger = xp.maximum(ratio, 1)
        smaller = xp.minimum(ratio, 1)
        rate = smaller * (1 + (smaller / larger) ** _SHARPNESS) ** (-1 / _SHARPNESS)
        return rate * (1 - _LEAST_SURVIVING), excess
    just_below_one = 1 - GUARD_MARGIN / (1 + excess / GUARD_MARGIN)
    return xp.where(excess > 0, just_below_one, ratio), excess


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


class _Year(NamedTuple):
    """What one step of the population needs."""

    catch: Array  # (L,)
    spawning_output: Array  # (A,)
    next_spawning_output: Array
    next_year_class_strength: Array
    length_key: Array | None  # (A, L); None if growth is constant


def run_population(parameters: Parameters, inputs: Inputs) -> Population:
    """Follow the cohorts through the years, taking the catch at length from them."""
    age_count = inputs.survival.size
    strengths = jnp.exp(parameters.deviations - inputs.bias_correction)
    equilibrium_numbers, equilibrium_spawning = _before_the_data(parameters, inputs)
    first_numbers = equilibrium_numbers * strengths[:age_count][::-1]
    # Like the first year's cohorts, those spawned before the data begin come from the equilibrium.
    first_spawning = jnp.full(max(inputs.first_age - 1, 0), equilibrium_spawning)

    def one_year(state: tuple[Array, Array], year: _Year) -> tuple[tuple[Array, Array], Population]:
        numbers, earlier_spawning = state
        key = inputs.length_key[0] if year.length_key is None else year.length_key
        numbers_at_length = numbers @ key
        exploitation_at_length, excess = guard(year.catch, numbers_at_length, inputs.estimator)
        exploitation_at_age = key @ exploitation_at_length
        spawning = numbers @ year.spawning_output
        spawning_history = jnp.append(earlier_spawning, spawning)
        next_numbers = next_year(
            survivors=numbers * inputs.survival * (1 - exploitation_at_age),
            parents=spawning_history[0],
            multiplier=year.next_year_class_strength,
            spawning_output=year.next_spawning_output,
            parameters=parameters,
            inputs=inputs,
        )
        this_year = Population(
            numbers_at_age=numbers,
            numbers_at_length=numbers_at_length,
            exploitation_at_age=exploitation_at_age,
            exploitation_at_length=exploitation_at_length,
            excess=excess @ excess,
            spawning=spawning,
        )
        return (next_numbers, spawning_history[1:]), this_year

    years = _Year(
        catch=inputs.catch,
        spawning_output=inputs.spawning_output,
        next_spawning_output=jnp.roll(inputs.spawning_output, -1, axis=0),
        next_year_class_strength=jnp.append(strengths[age_count:], 1.0),
        length_key=inputs.length_key if len(inputs.length_key) > 1 else None,
    )
    _, population = jax.lax.scan(one_year, (first_numbers, first_spawning), years)
    return population


def _before_the_data(parameters: Parameters, inputs: Inputs) -> tuple[Array, Array]:
    """Numbers at age and spawning biomass in the equilibrium that the stock starts from."""
    unfished_survivorship = survivorship(inputs.survival)
    unfished_spawning = parameters.r0 * inputs.unfished_per_recruit
    if parameters.initial_exploitation is None or inputs.initial_selectivity is None:
        return parameters.first_recruitment * unfished_survivorship, unfished_spawning
    exploitation = parameters.initial_exploitation * inputs.initial_selectivity
    fished_survivorship = survivorship(inputs.survival * (1 - exploitation))
    output = inputs.spawning_output[0]
    spr = fished_survivorship @ output / (unfished_survivorship @ output)
    share_of_r0 = initial_recruitment(inputs.curve, spr, parameters.kappa)
    recruits = share_of_r0 * parameters.first_recruitment
    return recruits * fished_survivorship, share_of_r0 * spr * unfished_spawning


def fit_indices(parameters: Parameters, population: Population, inputs: Inputs) -> IndexFit:
    """Each index's prediction, with q at its conditional maximum likelihood (eqs T5.1–T5.3)."""
    present = population.numbers_at_age
    if inputs.index_timing is not None:
        log_survival = jnp.log(inputs.survival * (1 - population.exploitation_at_age))
        present *= jnp.exp(inputs.index_timing[:, None, None] * log_survival)
    log_available = jnp.log((present * inputs.index_weight).sum(axis=-1))
    variance = inputs.index_variance + parameters.index_sigma[:, None] ** 2
    precision = inputs.index_observed / variance
    total_precision = precision.sum(axis=1)
    weighted_log_ratios = (precision * (inputs.index_log - log_available)).sum(axis=1)
    log_q = weighted_log_ratios / jnp.where(total_precision > 0, total_precision, 1)
    return IndexFit(log_q=log_q, log_predicted=log_q[:, None] + log_available, variance=variance)
