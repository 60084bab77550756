"""Each kind of observation: what the stock predicts of it, and each one's negative log-likelihood.

A kind holds the K observations of all fleets together.
"""

from typing import NamedTuple

import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.sampling import Ageings, AgeSamples, Occasions
from catchbook.population.integrated.selection import DISCARDED, NUMBERS, WEIGHT, WHOLE

from .compositions import Compositions
from .dynamics import Population, Run

MEASURES = ("numbers", "biomass", "spawners", "recruits", "year-class", "depletion", "f")
"""What an index may follow."""
_TINY = 1e-100


class Errors(NamedTuple):
    observed: AnyArray  # (K,)
    is_lognormal: AnyArray
    degrees_of_freedom: AnyArray
    """0 for a normal error."""

    def misfits(self, expected: Array, sd: Array, has_log_sds: AnyArray) -> Array:
        ratio = jnp.where(self.is_lognormal, self.observed / jnp.maximum(expected, _TINY), 1)
        squares = (jnp.where(self.is_lognormal, jnp.log(ratio), self.observed - expected) / sd) ** 2
        freedom = self.degrees_of_freedom
        students = (freedom + 1) * jnp.log1p(squares / jnp.maximum(freedom, _TINY**0.1))
        return jnp.where(freedom > 0, students, squares) / 2 + has_log_sds * jnp.log(sd)


class Prediction(NamedTuple):
    expected: Array
    sd: Array


class Indices(NamedTuple):
    occasions: Occasions
    errors: Errors
    measure: AnyArray  # (K,): among MEASURES
    fishing_fleet: AnyArray  # (K,): the column of an index of F
    se: AnyArray
    cells: AnyArray  # (3, K): ln q, the power and the extra sd
    informs_q: AnyArray  # (indices, K): 1 for the fitted values of each index
    floats: AnyArray  # (indices,)
    corrects_bias: AnyArray
    q_of: AnyArray  # (K,): the index whose floated q it takes

    def predict(self, values: Array, population: Population, run: Run) -> tuple[Prediction, Array]:
        """Also each observation's ln q, or with a normal error its q."""
        stated_q, power, extra_sd = values[self.cells]
        sd = self.se + extra_sd
        followed = jnp.maximum(self._followed(values, population, run), _TINY) ** (1 + power)
        is_lognormal = self.errors.is_lognormal
        ratio = self.errors.observed / followed
        on_scale = jnp.where(is_lognormal, jnp.log(jnp.where(is_lognormal, ratio, 1)), ratio)
        precisions = self.informs_q / sd**2
        correction = self.corrects_bias * self.informs_q.sum(axis=1) / 2
        best = (precisions @ on_scale + correction) / (precisions.sum(axis=1) + _TINY)
        q = jnp.where(self.floats[self.q_of], best[self.q_of], stated_q)
        factor = jnp.where(is_lognormal, jnp.exp(q * is_lognormal), q)
        return Prediction(factor * followed, sd), q

    def _followed(self, values: Array, population: Population, run: Run) -> Array:
        stock = run.stock
        row = self.occasions.row
        oldest = stock.total_mortality.shape[2] - 1
        selected = self.occasions.total(stock, jnp.minimum(self.measure, WEIGHT))
        by_measure = [
            selected,
            selected,
            stock.spawning[row],
            run.recruits[row],
            jnp.exp(values[population.recruits.deviation[oldest + row]]),
            stock.spawning[row] / stock.unfished,
            stock.history.rates[row, self.fishing_fleet],
        ]
        return jnp.stack(by_measure)[self.measure, np.arange(row.size)]


class Discards(NamedTuple):
    occasions: Occasions
    errors: Errors
    fishing_fleet: AnyArray
    measure: AnyArray
    is_share: AnyArray
    sd: AnyArray

    def predict(self, run: Run) -> Prediction:
        stock = run.stock
        discarded = self.occasions.total(stock, self.measure, DISCARDED)
        share = discarded / self.occasions.total(stock, self.measure, WHOLE)
        amount = discarded * stock.history.rates[self.occasions.row, self.fishing_fleet]
        return Prediction(jnp.where(self.is_share, share, amount), self.sd)


class MeanSizes(NamedTuple):
    occasions: Occasions
    errors: Errors
    is_length: AnyArray
    sd: AnyArray

    def predict(self, run: Run, midpoints: AnyArray) -> Prediction:
        weight = self.occasions.total(run.stock, WEIGHT)
        length = self.occasions.lengths(run.stock).sum(axis=1) @ midpoints
        numbers = self.occasions.total(run.stock, NUMBERS)
        return Prediction(jnp.where(self.is_length, length, weight) / numbers, self.sd)


class SizesAtAge(NamedTuple):
    ageings: Ageings
    errors: Errors
    ageing: AnyArray  # (K,)
    read_age: AnyArray  # (K,): its bin
    sexes: AnyArray  # (K, S), 1 or 0
    fish: AnyArray

    def predict(self, run: Run, ageing_errors: Array, midpoints: AnyArray) -> Prediction:
        powers = midpoints[:, None] ** np.arange(3)
        read = self.ageings.read(run.stock, ageing_errors, powers)[self.ageing, :, :, self.read_age]
        count, total, squares = jnp.einsum("kps,ks->pk", read, self.sexes)
        mean = total / count
        return Prediction(mean, jnp.sqrt((squares / count - mean**2) / self.fish))


class Lengths(NamedTuple):
    occasions: Occasions
    bins: AnyArray  # (G, L): the data's bin for each of the population's
    compositions: Compositions

    def expected(self, run: Run) -> Array:
        return self.occasions.lengths(run.stock) @ self.bins


class Ages(NamedTuple):
    samples: AgeSamples
    compositions: Compositions
