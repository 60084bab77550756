"""The population, under fleets that fish all year.

Shapes use T years, F fleets, S sexes, A ages, G lengths in the model and L bins in the data.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.densities import LognormalPrior
from catchbook.population.dynamics import AnyArray, one_year_older, survivorship
from catchbook.population.indices import Index
from catchbook.population.parts import STATIC, take
from catchbook.population.stock_recruit import initial_recruitment, relative_recruitment

from .biology import Fish, LifeHistory, Ogive
from .gears import Gear, Selected, peak

LARGEST_F = 4.0
_HEAVY_F = 0.5
_SUBSTITUTIONS = 2


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Survey:
    index: Index
    vulnerability: Ogive
    gear: str | None = field(metadata=STATIC)
    by_weight: bool = field(metadata=STATIC)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Inputs:
    """Everything but the parameters. A peel masks years, so that compiled code is reused."""

    life_history: LifeHistory
    gears: dict[str, Gear]
    surveys: dict[str, Survey]
    removed: Array  # (T, F), zero in masked years
    in_numbers: Array  # (T, F), 1 or 0
    fished: Array  # (T,), 1 or 0: the years whose F is a parameter
    early_shares: Array  # (F,): who fished before the first year
    grid: Array  # (G + 1,): the data's edges, with more on either side
    bins: Array  # (G, L): the data's bin for each of the grid's
    midpoints: Array  # (L,)
    r0_prior: LognormalPrior
    kappa_prior: LognormalPrior
    initial_prior: LognormalPrior
    sigma_r: Array
    varying: Array  # (T + A,), 1 or 0: the cohorts that have a deviation
    last: AnyArray
    """The last year fitted."""
    surveyed_after: AnyArray
    """1 if a survey in the year after it is fitted too."""
    recent: AnyArray
    """The last years with a catch, latest last."""
    leading: range = field(metadata=STATIC)
    """ln R₀, ln κ and ln U_init."""
    deviations: range = field(metadata=STATIC)
    log_f_multipliers: range = field(metadata=STATIC)
    """One for each year. See `share_fishing`."""
    fleets: tuple[str, ...] = field(metadata=STATIC)
    """Each fleet's gear."""
    first_age: int = field(metadata=STATIC)
    curve: str = field(metadata=STATIC)
    fished_before: bool = field(metadata=STATIC)


class Stock(NamedTuple):
    """Arrays by year have T + 1 rows where a survey may follow the last catch."""

    fish: Fish
    selected: dict[str, Selected]
    unfished: Array
    spawning_output: Array  # (T + 1, S, A)
    numbers: Array  # (T + 1, S, A), at the start of the year
    fishing: Array  # (T, S, A)
    fleet_f: Array  # (T, F)
    shortfall: Array  # (T, F): the log of the catch over what the model takes
    total_mortality: Array  # (T + 1, S, A)


def yearly(values: Array, years: int) -> Array:
    """An array that starts with Y, with a row for each year and the next."""
    return jnp.broadcast_to(values[: years + 1], (years + 1, *values.shape[1:]))


def mean_alive(total: Array) -> Array:
    """(1 − exp(−Z)) / Z: the mean share of a year's first fish that is alive during it."""
    return -jnp.expm1(-total) / total


def share_fishing(
    removed: Array, multiplier: Array, selectivity: Array, available: Array, natural: Array
) -> tuple[Array, Array]:
    """Each fleet's F, and the log of its catch over what that F takes.

    `available` (F, S, A) is the numbers or weight that each fleet selects.

    The total F is the year's parameter, `multiplier`, times a level that follows the catch while
    fishing is light and flattens when it is heavy. Solving for the F that takes the catch would
    make a depleted stock chaotic, and a bare F would be hard to sample. A year beyond a peel has a
    multiplier of 0, and does solve for it. Substitution then shares the total among the fleets.
    """

    def mean_available(f: Array) -> Array:
        total_mortality = natural + (f[:, None, None] * selectivity).sum(axis=0)
        return (available * mean_alive(total_mortality)).sum(axis=(1, 2))

    f = removed / mean_available(jnp.zeros_like(removed))
    total_f = multiplier * f.sum() / (1 + f.sum() / _HEAVY_F)

    def scaled_to_total(f: Array) -> Array:
        needed = f.sum() + 1e-100
        return f * (jnp.where(multiplier > 0, total_f, jnp.minimum(needed, LARGEST_F)) / needed)

    f = scaled_to_total(f)
    for _ in range(_SUBSTITUTIONS):
        f = scaled_to_total(removed / mean_available(f))
    has_catch = removed > 0
    taken = f * mean_available(f)
    return f, jnp.log(jnp.where(has_catch, removed, 1) / jnp.where(has_catch, taken, 1))


def selectivities(vector: Array, inputs: Inputs, fish: Fish) -> dict[str, Selected]:
    grid = inputs.grid
    lengths = (grid[:-1] + grid[1:]) / 2
    all_year = fish.key_through_the_year(grid)
    weight = fish.weight(lengths)
    selected = {}
    for name, gear in inputs.gears.items():
        key = all_year if gear.timing is None else fish.key(gear.timing, grid)
        selected[name] = gear.select(vector, lengths, key, weight)
    return selected


class _Year(NamedTuple):
    """What one step of the population needs."""

    removed: Array  # (F,)
    f_multiplier: Array
    selectivity: Array  # (F, S, A)
    removed_per_fish: Array  # (F, S, A): selectivity, times weight if the catch is a weight
    natural_mortality: Array  # (S, A)
    spawning_output: Array  # (S, A)
    next_spawning_output: Array
    next_year_class_strength: Array


def run_stock(vector: Array, inputs: Inputs, fished: bool = True) -> Stock:
    """Follow the cohorts through the years. Without `fished`, replay them with no catch at all."""
    fish = inputs.life_history.at(vector)
    age_count = fish.mortality.shape[1]
    r0, kappa, initial_exploitation = jnp.exp(take(vector, inputs.leading))
    selected = selectivities(vector, inputs, fish)
    selectivity = jnp.stack([selected[gear].fish[:-1] for gear in inputs.fleets], axis=1)
    selected_weight = jnp.stack([selected[gear].weight[:-1] for gear in inputs.fleets], axis=1)
    natural = inputs.life_history.mortality_factors[:, None, None] * fish.mortality
    output = fish.spawning_output()
    usual_output = output[-1]

    per_recruit = _survivorship(fish.mortality)
    unfished = r0 * (per_recruit * usual_output).sum()
    parents = unfished
    if inputs.fished_before and fished:
        early_selectivity = jnp.tensordot(inputs.early_shares, selectivity[0], 1)
        early_f = -jnp.log1p(-initial_exploitation) * early_selectivity / peak(early_selectivity)
        per_recruit = _survivorship(early_f + fish.mortality)
        spr = r0 * (per_recruit * usual_output).sum() / unfished
        share_of_r0 = initial_recruitment(inputs.curve, spr, kappa)
        per_recruit = share_of_r0 * per_recruit
        parents = share_of_r0 * spr * unfished

    strengths = jnp.exp(inputs.varying * (take(vector, inputs.deviations) - inputs.sigma_r**2 / 2))
    first_numbers = r0 * per_recruit * strengths[:age_count][::-1]
    first_spawning = jnp.full(max(inputs.first_age - 1, 0), parents)
    output = yearly(output, len(inputs.removed))
    years = _Year(
        removed=inputs.removed,
        f_multiplier=inputs.fished * jnp.exp(take(vector, inputs.log_f_multipliers)),
        selectivity=selectivity,
        removed_per_fish=jnp.where(
            inputs.in_numbers[..., None, None], selectivity, selected_weight
        ),
        natural_mortality=natural,
        spawning_output=output[:-1],
        next_spawning_output=output[1:],
        next_year_class_strength=strengths[age_count:],
    )

    def recruits(strength: Array, spawning: Array) -> Array:
        return r0 * strength * relative_recruitment(inputs.curve, spawning / unfished, kappa)

    one_year = partial(_one_year, recruits=recruits, first_age=inputs.first_age, fished=fished)
    (final_numbers, _), by_year = jax.lax.scan(one_year, (first_numbers, first_spawning), years)
    numbers, fishing, fleet_f, shortfall = by_year
    return Stock(
        fish=fish,
        selected=selected,
        unfished=unfished,
        spawning_output=output,
        numbers=jnp.concatenate([numbers, final_numbers[None]]),
        fishing=fishing,
        fleet_f=fleet_f,
        shortfall=shortfall,
        total_mortality=_with_year_after(natural + fishing, inputs.last),
    )


def _survivorship(total_mortality: Array) -> Array:
    """Numbers per recruit (S, A). The sexes recruit equally."""
    return survivorship(jnp.exp(-total_mortality)) / len(total_mortality)


def _one_year(
    state: tuple[Array, Array],
    year: _Year,
    recruits: Callable[[Array, Array], Array],
    first_age: int,
    fished: bool,
) -> tuple[tuple[Array, Array], tuple[Array, Array, Array, Array]]:
    """The state is the numbers (S, A), and the spawning biomass whose offspring are yet to come."""
    numbers, earlier_spawning = state
    f = shortfall = jnp.zeros_like(year.removed)
    if fished:
        available = numbers * year.removed_per_fish
        f, shortfall = share_fishing(
            year.removed, year.f_multiplier, year.selectivity, available, year.natural_mortality
        )
    fishing = (f[:, None, None] * year.selectivity).sum(axis=0)
    older = one_year_older(numbers * jnp.exp(-year.natural_mortality - fishing))
    spawning_history = jnp.append(earlier_spawning, (numbers * year.spawning_output).sum())
    # Fish that recruit at age 0 are spawned in the very year that they enter.
    parents = spawning_history[0] if first_age else (older * year.next_spawning_output[:, 1:]).sum()
    sexes = len(numbers)
    of_each_sex = recruits(year.next_year_class_strength, parents) / sexes
    next_numbers = jnp.concatenate([jnp.full((sexes, 1), of_each_sex), older], axis=1)
    return (next_numbers, spawning_history[1:]), (numbers, fishing, f, shortfall)


def _with_year_after(total_mortality: Array, last: AnyArray) -> Array:
    """A survey in the year after the last catch meets that last year's mortality."""
    padded = jnp.concatenate([total_mortality, total_mortality[-1:]])
    return padded.at[last + 1].set(total_mortality[last])
