"""The population: T years of F fleets fishing all year."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray, one_year_older, survivorship
from catchbook.population.indices import Index
from catchbook.population.parts import STATIC, take
from catchbook.population.stock_recruit import initial_recruitment, relative_recruitment

from .biology import Fish, LifeHistory, Ogive
from .gears import Gear, Selected, peak

LARGEST_F = 4.0
_HEAVY = 0.5
_SUBSTITUTIONS = 3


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
    leading_priors: Array  # (3, 3): as `densities.log_prior`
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
    lifts: range = field(metadata=STATIC)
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
    """The share of the year that a fish lives."""
    return -jnp.expm1(-total) / total


def share_fishing(
    removed: Array, lift: Array, selectivity: Array, available: Array, natural: Array
) -> tuple[Array, Array]:
    """Each fleet's F, and its shortfall. `available` is the selected numbers or weight (F, S, A).

    The year's parameter, `lift`, multiplies a level that follows the catch while fishing is light
    and levels off when it is heavy. Solving for the level would make a depleted stock chaotic, and
    a bare F would be hard to sample. A forecast, with a lift of 0, does solve for it.
    """

    def mean(f: Array) -> Array:
        total = natural + (f[:, None, None] * selectivity).sum(axis=0)
        return (available * mean_alive(total)).sum(axis=(1, 2))

    f = removed / mean(jnp.zeros_like(removed))
    level = lift * f.sum() / (1 + f.sum() / _HEAVY)
    for step in range(_SUBSTITUTIONS):
        f = removed / mean(f) if step else f
        asked = f.sum() + 1e-100
        f *= jnp.where(lift > 0, level, jnp.minimum(asked, LARGEST_F)) / asked
    return f, jnp.log(jnp.where(removed > 0, removed, 1) / jnp.where(removed > 0, f * mean(f), 1))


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


def run_stock(vector: Array, inputs: Inputs, fished: bool = True) -> Stock:
    fish = inputs.life_history.at(vector)
    lag = inputs.first_age
    years = inputs.removed.shape[0]
    (sexes, ages) = fish.mortality.shape
    r0, kappa, early_rate = jnp.exp(take(vector, inputs.leading))
    selected = selectivities(vector, inputs, fish)
    output = fish.spawning_output()
    by_fleet, weighed = (
        jnp.stack([getattr(selected[gear], part)[:-1] for gear in inputs.fleets], axis=1)
        for part in ("fish", "weight")
    )
    natural = inputs.life_history.mortality_factors[:, None, None] * fish.mortality

    alive = survivorship(jnp.exp(-fish.mortality)) / sexes
    parents = unfished = r0 * (alive * output[-1]).sum()
    if inputs.fished_before and fished:
        early = jnp.tensordot(inputs.early_shares, by_fleet[0], 1)
        early_f = -jnp.log1p(-early_rate) * early / peak(early)
        alive = survivorship(jnp.exp(-early_f - fish.mortality)) / sexes
        spr = r0 * (alive * output[-1]).sum() / unfished
        share = initial_recruitment(inputs.curve, spr, kappa)
        alive = share * alive
        parents = share * spr * unfished
    strengths = jnp.exp(inputs.varying * (take(vector, inputs.deviations) - inputs.sigma_r**2 / 2))
    output = yearly(output, years)

    def one_year(
        state: tuple[Array, Array], year: tuple[Array, ...]
    ) -> tuple[tuple[Array, Array], tuple[Array, ...]]:
        numbers, earlier = state
        removed, lift, selectivity, per_fish, mortality, own_output, next_output, strength = year
        f = shortfall = jnp.zeros_like(removed)
        if fished:
            f, shortfall = share_fishing(removed, lift, selectivity, numbers * per_fish, mortality)
        fishing = (f[:, None, None] * selectivity).sum(axis=0)
        older = one_year_older(numbers * jnp.exp(-mortality - fishing))
        history = jnp.append(earlier, (numbers * own_output).sum())
        spawning = history[0] if lag else (older * next_output[:, 1:]).sum()
        recruits = r0 * strength * relative_recruitment(inputs.curve, spawning / unfished, kappa)
        following = jnp.concatenate([jnp.full((sexes, 1), recruits / sexes), older], axis=1)
        return (following, history[1:]), (numbers, fishing, f, shortfall)

    start = r0 * alive * strengths[:ages][::-1], jnp.full(max(lag - 1, 0), parents)
    per_fish = jnp.where(inputs.in_numbers[..., None, None], by_fleet, weighed)
    lifts = inputs.fished * jnp.exp(take(vector, inputs.lifts))
    each_year = inputs.removed, lifts, by_fleet, per_fish, natural, output[:-1], output[1:]
    (final, _), by_year = jax.lax.scan(one_year, start, (*each_year, strengths[ages:]))
    numbers, fishing, fleet_f, shortfall = by_year
    numbers = jnp.concatenate([numbers, final[None]])
    # A survey in the year after the last catch meets that last year's mortality.
    total = natural + fishing
    total = jnp.concatenate([total, total[-1:]]).at[inputs.last + 1].set(total[inputs.last])
    return Stock(fish, selected, unfished, output, numbers, fishing, fleet_f, shortfall, total)
