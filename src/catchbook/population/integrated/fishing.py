"""The ways in which a year's catch is taken from the stock."""

from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp

_NEWTON_STEPS = 4
_SHARPNESS = 30  # of a ceiling: a rate of half of it is lowered by 3 parts in 10¹¹
_NOTHING = 1e-100


class Fishery(NamedTuple):
    """One year's. With a leading axis of years, it is the whole history."""

    catch: Array  # (F,): what each fleet retained
    dead: Array  # (F, S, A): selectivity, times the share that dies
    retained: Array  # (F, S, A): selectivity, times what a fish adds to the catch in its unit
    natural_mortality: Array  # (S, A)
    effort: Array
    """For a way of fishing that has parameters of its own."""


class Fished(NamedTuple):
    rates: Array  # (F,): each fleet's F, or under Pope's method its U
    mortality: Array  # (S, A): F at age, as an instantaneous rate
    alive: Array  # (S, A): the share of the year's first fish that the fleets meet


def mean_alive(total: Array) -> Array:
    """(1 − exp(−Z)) / Z: the mean share of a year's first fish that is alive during it."""
    return -jnp.expm1(-total) / total


def all_year(f: Array, dead: Array, natural_mortality: Array) -> Fished:
    """Baranov's: fishing and natural mortality act together."""
    fishing = (f[:, None, None] * dead).sum(axis=0)
    return Fished(f, fishing, mean_alive(natural_mortality + fishing))


def at_midyear(u: Array, dead: Array, natural_mortality: Array) -> Fished:
    """Pope's: the whole catch is taken at once, after half of the natural mortality."""
    share = (u[:, None, None] * dead).sum(axis=0)
    return Fished(u, -jnp.log1p(-share), jnp.exp(-natural_mortality / 2))


def unfished(year: Fishery, numbers: Array) -> Fished:
    return all_year(jnp.zeros_like(year.catch), year.dead, year.natural_mortality)


def by_popes_method(year: Fishery, numbers: Array, largest_share: Array) -> Fished:
    """A catch that would take more than `largest_share` of any age is not taken in full."""
    at_midyear_numbers = numbers * jnp.exp(-year.natural_mortality / 2)
    u = year.catch / (over_fish(at_midyear_numbers * year.retained) + _NOTHING)
    heaviest = (u[:, None, None] * year.dead).sum(axis=0).max()
    allowed = u * _share_allowed(heaviest, largest_share)
    return at_midyear(allowed, year.dead, year.natural_mortality)


def by_solving_for_f(year: Fishery, numbers: Array, largest_f: Array) -> Fished:
    """The F of each fleet that takes its catch, or as much of it as `largest_f` can.

    Each step scales a fleet's F by its own shortfall. Fleets also compete for the fish, so all are
    then scaled together by a Newton step on the total catch.
    """
    available = numbers * year.retained

    def improved(f: Array, _: None) -> tuple[Array, None]:
        fished = all_year(f, year.dead, year.natural_mortality)
        total = year.natural_mortality + fished.mortality
        met = over_fish(available * fished.alive) + _NOTHING
        # How fast the fish met fall as every F rises: −d ln(met) / d ln F.
        lost = fished.mortality * (fished.alive - jnp.exp(-total)) / total
        competition = over_fish(available * lost) / met
        wanted = year.catch / met
        shortfall = jnp.log((wanted.sum() + _NOTHING) / (f.sum() + _NOTHING))
        stepped = wanted * jnp.exp(shortfall * competition / (1 - competition))
        return stepped * _share_allowed(stepped, largest_f), None

    lightest = year.catch / (over_fish(available * mean_alive(year.natural_mortality)) + _NOTHING)
    start = lightest * _share_allowed(lightest, largest_f)
    f, _ = jax.lax.scan(improved, start, length=_NEWTON_STEPS, unroll=True)
    return all_year(f, year.dead, year.natural_mortality)


def _share_allowed(rate: Array, ceiling: Array) -> Array:
    """A smooth min(1, ceiling / rate)."""
    excess = jnp.log(rate / ceiling + _NOTHING)
    return jnp.exp(-jax.nn.softplus(_SHARPNESS * excess) / _SHARPNESS)


def over_fish(values: Array) -> Array:
    """The sum over sexes and ages."""
    return values.sum(axis=(-2, -1))
