"""The stock's history, from the parameters.

Shapes use T years, F fleets, S sexes, A ages and G lengths in the model.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated import fishing
from catchbook.population.integrated.cohorts import Biology, Fleets, Recruitment, Stock, follow
from catchbook.population.integrated.fishing import Fished, Fishery, over_fish
from catchbook.population.integrated.selection import (
    DEAD,
    NUMBERS,
    RETAINED,
    WEIGHT,
    WHOLE,
    Selection,
    Views,
)
from catchbook.population.parts import STATIC, take
from catchbook.population.stock_recruit import initial_recruitment, relative_recruitment

from .biology import Fish, LifeHistory, expected, yearly
from .gears import Gears, peak

LARGEST_F = 4.0
LARGEST_SHARE = 0.95
"""Of any age, that Pope's method can take in a year."""
_HEAVY_F = 0.5
_SUBSTITUTIONS = 2


class Run(NamedTuple):
    stock: Stock
    fish: Fish
    equilibrium_catch: Array
    """The weight landed each year before the first."""


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Population:
    life_history: LifeHistory
    gears: Gears
    views: Views
    survey_timings: AnyArray
    """Those of the age-length keys after the first, which is that of the whole year."""
    grid: AnyArray  # (G + 1,): the data's edges, with more on either side
    fleets: Fleets
    """The catch is zero in masked years."""
    fished: AnyArray  # (T,), 1 or 0: the years whose F is a parameter
    early_shares: AnyArray  # (F,): who fished before the first year
    sigma_r: AnyArray
    autocorrelation: AnyArray
    varying: AnyArray  # (T + A,), 1 or 0: the cohorts that have a deviation
    last: AnyArray
    """The last year fitted."""
    leading: range = field(metadata=STATIC)
    """ln R₀, ln κ and ln U_init."""
    deviations: range = field(metadata=STATIC)
    log_f_multipliers: range = field(metadata=STATIC)
    """One for each year. See `share_fishing`."""
    first_age: int = field(metadata=STATIC)
    curve: str = field(metadata=STATIC)
    method: str = field(metadata=STATIC)
    fished_before: bool = field(metadata=STATIC)

    def run(self, vector: Array, fished: bool = True) -> Run:
        """Without `fished`, the same year classes meet no catch at all."""
        fish = self.life_history.at(vector)
        r0, kappa, initial_exploitation = jnp.exp(take(vector, self.leading))
        output = fish.spawning_output()
        biology = self._biology(fish, output)
        selection = self._selection(vector, fish)

        def spawning_of(per_recruit: Array) -> Array:
            return r0 * over_fish(per_recruit * output[-1])

        per_recruit = biology.per_recruit(fish.mortality)
        unfished = parents = spawning_of(per_recruit)
        equilibrium_catch = jnp.zeros(())
        if self.fished_before and fished:
            earlier = self._earlier_fishing(selection, initial_exploitation, fish.mortality)
            per_recruit = biology.per_recruit(fish.mortality + earlier.mortality)
            per_recruit *= initial_recruitment(
                self.curve, spawning_of(per_recruit) / unfished, kappa
            )
            parents = spawning_of(per_recruit)
            landed = selection.taken(self.fleets.view[0], RETAINED, WEIGHT)
            equilibrium_catch = r0 * earlier.rates @ over_fish(per_recruit * earlier.alive * landed)

        age_count = fish.mortality.shape[1]
        strengths = jnp.exp(self.varying * (take(vector, self.deviations) - self.sigma_r**2 / 2))
        first_numbers = r0 * per_recruit * strengths[:age_count][::-1]
        recruitment = Recruitment(
            curve=lambda spawning: (
                r0 * relative_recruitment(self.curve, spawning / unfished, kappa)
            ),
            strengths=strengths[age_count:],
            earlier_spawning=jnp.full(max(self.first_age - 1, 0), parents),
            first_age=self.first_age,
        )
        multipliers = self.fished * jnp.exp(take(vector, self.log_f_multipliers))
        fishery = self.fleets.fishery(selection, biology, multipliers)
        history = follow(first_numbers, biology, fishery, self._fishing(fished), recruitment)
        stock = Stock.of(biology, selection, self.fleets, history, unfished, self.last)
        return Run(stock, fish, equilibrium_catch)

    def recruitment_penalty(self, vector: Array) -> Array:
        """The deviations are AR(1), with the sd σR. The first follows no other."""
        deviations = take(vector, self.deviations)
        carried_over = self.autocorrelation * self.varying[:-1]
        innovations = deviations[1:] - carried_over * deviations[:-1]
        variances = self.sigma_r**2 * (1 - carried_over**2)
        return (self.varying[1:] * innovations**2 / variances).sum() / 2

    def _biology(self, fish: Fish, output: Array) -> Biology:
        years = len(self.fished)
        sexes = len(fish.mortality)
        return Biology(
            mortality=self.life_history.mortality_factors[:, None, None] * fish.mortality,
            weight=yearly(expected(fish.weight(fish.spread(0))), years),
            spawning_output=yearly(output, years),
            sex_shares=jnp.full((sexes, 1), 1 / sexes),
        )

    def _selection(self, vector: Array, fish: Fish) -> Selection:
        """Scaled so that each view takes nearly all of its best-selected age."""
        assumed = self.life_history
        lengths = (self.grid[:-1] + self.grid[1:]) / 2
        at_surveys = fish.key(self.survey_timings[:, None, None, None], self.grid)
        keys = jnp.concatenate([fish.key_through_the_year(self.grid), *at_surveys])
        curves = self.gears.curves(vector, lengths, assumed.ages, len(fish.mortality))
        selection = self.views.select(curves, keys, lengths**assumed.weight_power)
        highest = peak(selection.per_fish[:, WHOLE, NUMBERS])[:, None, None]
        return selection._replace(
            at_age=selection.at_age / highest, per_fish=selection.per_fish / highest[:, None, None]
        )

    def _earlier_fishing(self, selection: Selection, exploitation: Array, natural: Array) -> Fished:
        dead = selection.taken(self.fleets.view[0], DEAD, NUMBERS)
        shares = self.early_shares / peak(jnp.tensordot(self.early_shares, dead, 1))
        if self.method == "pope":
            return fishing.at_midyear(LARGEST_SHARE * exploitation * shares, dead, natural)
        return fishing.all_year(-jnp.log1p(-exploitation) * shares, dead, natural)

    def _fishing(self, fished: bool) -> Callable[[Fishery, Array], Fished]:
        if not fished:
            return fishing.unfished
        if self.method == "pope":
            return partial(fishing.by_popes_method, largest_share=jnp.asarray(LARGEST_SHARE))
        return share_fishing


def share_fishing(year: Fishery, numbers: Array) -> Fished:
    """Baranov's fishing, at a total F that is the year's parameter and may miss the catch a little.

    The total is that parameter, `effort`, times a level that follows the catch while fishing is
    light and flattens when it is heavy. Solving for the F that takes the catch would make a
    depleted stock chaotic, and a bare F would be hard to sample. A year beyond a peel has an effort
    of 0, and does solve for it. Substitution then shares the total among the fleets.
    """
    available = numbers * year.retained

    def needed_at(f: Array) -> Array:
        alive = fishing.all_year(f, year.dead, year.natural_mortality).alive
        return year.catch / over_fish(available * alive)

    f = needed_at(jnp.zeros_like(year.catch))
    total_f = year.effort * f.sum() / (1 + f.sum() / _HEAVY_F)

    def scaled_to_total(f: Array) -> Array:
        needed = f.sum() + 1e-100
        return f * (jnp.where(year.effort > 0, total_f, jnp.minimum(needed, LARGEST_F)) / needed)

    f = scaled_to_total(f)
    for _ in range(_SUBSTITUTIONS):
        f = scaled_to_total(needed_at(f))
    return fishing.all_year(f, year.dead, year.natural_mortality)
