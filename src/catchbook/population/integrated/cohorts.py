"""The cohorts, followed through the years."""

from collections.abc import Callable
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray, one_year_older, survivorship
from catchbook.population.integrated.fishing import Fished, Fishery, over_fish
from catchbook.population.integrated.selection import DEAD, NUMBERS, RETAINED, Selection


class Biology(NamedTuple):
    """Arrays by year have a row for the year after the last, in which a survey may lie."""

    mortality: Array  # (T + 1, S, A)
    weight: Array  # (T + 1, S, A), at the start of the year
    spawning_output: Array  # (T + 1, S, A)
    sex_shares: Array  # (S, 1): those of the recruits

    def per_recruit(self, total_mortality: Array) -> Array:
        """Equilibrium numbers (..., S, A)."""
        return self.sex_shares * survivorship(jnp.exp(-total_mortality))


class Fleets(NamedTuple):
    catch: AnyArray  # (T, F)
    measure: AnyArray  # (T, F): NUMBERS or WEIGHT
    view: AnyArray  # (T, F)

    def fishery(self, selection: Selection, biology: Biology, effort: Array) -> Fishery:
        return Fishery(
            catch=self.catch,
            dead=selection.taken(self.view, DEAD, NUMBERS),
            retained=selection.taken(self.view, RETAINED, self.measure),
            natural_mortality=biology.mortality[:-1],
            effort=effort,
        )


class Recruitment(NamedTuple):
    curve: Callable[[Array], Array]
    """Recruits from spawning output."""
    strengths: Array  # (T,): the factor on the recruits of each year after the first
    earlier_spawning: Array  # that whose offspring are yet to recruit, oldest first
    first_age: int


class History(NamedTuple):
    numbers: Array  # (T + 1, S, A), at the start of the year
    rates: Array  # (T, F)
    fishing: Array  # (T, S, A)
    alive: Array  # (T, S, A)
    taken: Array  # (T, F): the catch that the rates give, in its own unit


class Stock(NamedTuple):
    biology: Biology
    selection: Selection
    fleets: Fleets
    history: History
    unfished: Array
    """The unfished spawning output."""
    total_mortality: Array  # (T + 1, S, A)

    @classmethod
    def of(
        cls,
        biology: Biology,
        selection: Selection,
        fleets: Fleets,
        history: History,
        unfished: Array,
        last: AnyArray,
    ) -> "Stock":
        """A survey in the year after the `last` catch meets that last year's mortality."""
        total = biology.mortality[:-1] + history.fishing
        padded = jnp.concatenate([total, total[-1:]])
        return cls(
            biology, selection, fleets, history, unfished, padded.at[last + 1].set(total[last])
        )

    @property
    def spawning(self) -> Array:
        """(T + 1,)."""
        return over_fish(self.history.numbers * self.biology.spawning_output)


def follow(
    first_numbers: Array,
    biology: Biology,
    fishery: Fishery,
    fishing: Callable[[Fishery, Array], Fished],
    recruitment: Recruitment,
) -> History:
    def one_year(
        state: tuple[Array, Array], year: tuple[Fishery, Array, Array, Array]
    ) -> tuple[tuple[Array, Array], tuple[Array, Fished]]:
        numbers, earlier_spawning = state
        its_fishery, output, next_output, next_strength = year
        fished = fishing(its_fishery, numbers)
        older = one_year_older(numbers * jnp.exp(-its_fishery.natural_mortality - fished.mortality))
        spawning_history = jnp.append(earlier_spawning, (numbers * output).sum())
        # Fish that recruit at age 0 are spawned in the very year that they enter.
        parents = (
            spawning_history[0] if recruitment.first_age else (older * next_output[:, 1:]).sum()
        )
        recruits = biology.sex_shares * next_strength * recruitment.curve(parents)
        next_numbers = jnp.concatenate([recruits, older], axis=1)
        return (next_numbers, spawning_history[1:]), (numbers, fished)

    output = biology.spawning_output
    years = fishery, output[:-1], output[1:], recruitment.strengths
    start = first_numbers, recruitment.earlier_spawning
    (final_numbers, _), (numbers, fished) = jax.lax.scan(one_year, start, years)
    met = (numbers * fished.alive)[:, None]
    return History(
        numbers=jnp.concatenate([numbers, final_numbers[None]]),
        rates=fished.rates,
        fishing=fished.mortality,
        alive=fished.alive,
        taken=fished.rates * over_fish(met * fishery.retained),
    )
