"""The observations that are one number a year: indices, discards and mean weights."""

from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.indices import Index, IndexFit
from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.sampling import Occasions
from catchbook.population.integrated.selection import NUMBERS, RETAINED, WEIGHT
from catchbook.population.integrated.weighting import Weighting
from catchbook.population.parts import STATIC

from .biology import Fish, Ogive, expected, yearly


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Surveys:
    """Every array, those within `indices` and `vulnerability` too, has a row for each index."""

    indices: Index
    positions: AnyArray
    """Those of ln σ and ln q."""
    measure: AnyArray
    view: AnyArray  # (indices, T + 1)
    has_gear: AnyArray
    vulnerability: Ogive | None
    """For the indices without a gear, if there are any."""
    names: tuple[str, ...] = field(metadata=STATIC)

    def index(self, name: str) -> Index:
        return jax.tree.map(itemgetter(self.names.index(name)), self.indices)

    def seen_per_fish(self, stock: Stock, fish: Fish) -> Array:
        """(indices, T + 1, S, A): what one fish adds to each, before catchability."""
        selected = stock.selection.taken(self.view, RETAINED, self.measure[:, None])
        if self.vulnerability is None:
            return selected

        def vulnerable(ogive: Ogive, timing: Array, measure: Array) -> Array:
            lengths = fish.spread(timing)
            weight = jnp.where(measure == WEIGHT, fish.weight(lengths), 1)
            return yearly(expected(ogive.at(lengths) * weight), len(stock.history.fishing))

        by_ogive = jax.vmap(vulnerable)(self.vulnerability, self.indices.timing, self.measure)
        return jnp.where(self.has_gear[:, None, None, None], selected, by_ogive)

    def fits(self, vector: Array, stock: Stock, fish: Fish) -> IndexFit:
        """With a row for each index."""
        seen = stock.history.numbers * self.seen_per_fish(stock, fish)
        total_mortality = stock.total_mortality.reshape(len(stock.total_mortality), -1)

        def fit(index: Index, parameters: Array, its_seen: Array) -> IndexFit:
            return index.fit(parameters, its_seen.reshape(total_mortality.shape), total_mortality)

        return jax.vmap(fit)(self.indices, vector[self.positions], seen)


class Lognormal(NamedTuple):
    """K observations. Each fleet's have an sd of their own, which is estimated."""

    occasions: Occasions
    observed: AnyArray
    log_sd: AnyArray  # (fleets,): positions
    weighting: Weighting

    def sd(self, vector: Array) -> Array:
        return jnp.exp(vector[self.log_sd])[self.weighting.fleet]

    def misfits(self, vector: Array, predicted: Array) -> Array:
        sd = self.sd(vector)
        return (jnp.log(self.observed / predicted) / sd) ** 2 / 2 + jnp.log(sd)


class Discards(NamedTuple):
    values: Lognormal
    fleet: AnyArray  # (K,): its column of the catch
    measure: AnyArray

    def predict(self, stock: Stock) -> Array:
        """Dead or alive. A year beyond a peel has no fishing, and no weight."""
        occasions = self.values.occasions
        rates = stock.history.rates[occasions.row, self.fleet]
        return jnp.where(rates > 0, rates, 1) * occasions.total(stock, self.measure)


class MeanWeights(NamedTuple):
    values: Lognormal

    def predict(self, stock: Stock) -> Array:
        occasions = self.values.occasions
        return occasions.total(stock, WEIGHT) / occasions.total(stock, NUMBERS)
