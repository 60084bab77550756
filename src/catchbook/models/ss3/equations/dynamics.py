"""The stock's history, from the parameters."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated import fishing
from catchbook.population.integrated.cohorts import Fleets, Recruitment, Stock, follow
from catchbook.population.integrated.fishing import Fished, Fishery, over_fish
from catchbook.population.integrated.selection import Curves, Views
from catchbook.population.parts import STATIC

from .biology import Fish, LifeHistory
from .recruitment import Curve, Recruits
from .selectivity import Selectivities

GIVEN_F = "given"
"""A method beside the settings' own, in which `Population.given_f` holds each year's."""


class Run(NamedTuple):
    stock: Stock
    fish: Fish
    curves: Curves
    curve: Curve
    equilibrium_catch: Array  # (F,)
    recruits: Array  # (T + 1,): at settlement


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Population:
    life_history: LifeHistory
    selectivities: Selectivities
    views: Views
    recruits: Recruits
    fleets: Fleets
    catch_errors: AnyArray  # (T, F): the cells of the log of the catch taken over that given
    initial_f: AnyArray  # (F,): cells
    largest_rate: AnyArray
    given_f: AnyArray  # (T, F)
    last: AnyArray
    """The last year fitted."""
    method: str = field(metadata=STATIC)

    def run(self, values: Array, fished: bool = True) -> Run:
        """Without `fished`, the same year classes meet no catch at all."""
        fish = self.life_history.at(values)
        biology = fish.biology
        curves = self.selectivities.at(values)
        by_length = self.life_history.given_weight is None
        selection = self.views.select(curves, fish.keys, fish.weight_at_length if by_length else 1)
        fishery = self.fleets.fishery(selection, biology, self.given_f)
        fishery = fishery._replace(catch=fishery.catch * jnp.exp(values[self.catch_errors]))

        # Recruits are counted when they settle, so in January there are more of them.
        natural = fish.usual_mortality
        unsettled = jnp.exp(natural[0, 0] * self.life_history.growth.settlement)
        output = biology.spawning_output[0]
        per_recruit = unsettled * over_fish(biology.per_recruit(natural) * output)
        curve = self.recruits.curve_at(values, per_recruit)

        fish_at_first = fishing.at_midyear if self.method == "pope" else fishing.all_year
        earlier = fish_at_first(values[self.initial_f] * fished, fishery.dead[0], natural)
        steady = unsettled * biology.per_recruit(natural + earlier.mortality)
        spr = over_fish(steady * output) / per_recruit
        steady *= curve.r0 * self.recruits.equilibrium_share(values, curve, spr)
        equilibrium_catch = earlier.rates * over_fish(steady * earlier.alive * fishery.retained[0])

        oldest = natural.shape[1] - 1
        log_strengths = self.recruits.log_strengths(values)
        strengths = unsettled * jnp.exp(log_strengths[oldest:] + values[self.recruits.regime[1:]])
        older = steady[:, 1:] * jnp.exp(log_strengths[:oldest][::-1])
        first_recruits = strengths[0] * curve.recruits(over_fish(older * output[:, 1:]))
        first_numbers = jnp.concatenate([biology.sex_shares * first_recruits, older], axis=1)
        recruitment = Recruitment(curve.recruits, strengths[1:], jnp.zeros(0), first_age=0)
        history = follow(first_numbers, biology, fishery, self._fishing(fished), recruitment)
        return Run(
            stock=Stock.of(biology, selection, self.fleets, history, curve.unfished, self.last),
            fish=fish,
            curves=curves,
            curve=curve,
            equilibrium_catch=equilibrium_catch,
            recruits=history.numbers[:, :, 0].sum(axis=1) / unsettled,
        )

    def _fishing(self, fished: bool) -> Callable[[Fishery, Array], Fished]:
        if not fished:
            return fishing.unfished
        if self.method == "pope":
            return partial(fishing.by_popes_method, largest_share=self.largest_rate)
        if self.method == GIVEN_F:
            return lambda year, _: fishing.all_year(year.effort, year.dead, year.natural_mortality)
        return partial(fishing.by_solving_for_f, largest_f=self.largest_rate)
