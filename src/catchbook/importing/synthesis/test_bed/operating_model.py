"""A real run's model, at its estimates, under another history of recruitment and fishing."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import jax
import numpy as np
from jax import Array
from scipy.optimize import brentq

from catchbook.importing.synthesis.faithful.to_ss3 import AtEstimates
from catchbook.inference.compiler import QUICK, jit
from catchbook.inference.delta import Arrays
from catchbook.inference.engine import jnp
from catchbook.models.ss3.data.observed import Observed
from catchbook.models.ss3.equations.dynamics import GIVEN_F
from catchbook.models.ss3.equations.objective import Inputs, predict
from catchbook.models.ss3.fitting.assembly import Assembled, assemble

FINAL_DEPLETION = (0.05, 0.9)
"""Each stock is fished towards a depletion that is drawn evenly from this range."""
_LOG_F_FACTORS = (np.log(0.1), np.log(10))
_LARGEST_F = 2.0
_TREND_YEARS = 30
_TREND_SD = 0.7  # of the change in log F over those years
_YEARLY_F_SD = 0.15
_MOST_PERSISTENT = 0.7


class History(NamedTuple):
    deviations: np.ndarray  # (cohorts,): of log recruitment
    rates: np.ndarray  # (T, fleets): F


@dataclass(frozen=True)
class OperatingModel:
    run: AtEstimates

    @cached_property
    def observed(self) -> Observed:
        return Observed.of(self.run.dataset, self.run.settings.biology.sexes)

    @cached_property
    def assembled(self) -> Assembled:
        return assemble(self.run.settings, self.observed)

    @cached_property
    def real(self) -> Arrays:
        """What the run itself expects."""
        return self.outcome(None)

    def outcome(self, history: History | None) -> Arrays:
        vector = self.assembled.registry.stated_vector()
        return jax.tree.map(np.asarray, _outcome(vector, self.assembled.problem.inputs, history))

    def drawn_history(self, random: np.random.Generator) -> History:
        """New year classes, and the real F with a new recent trend and a new level."""
        deviations = self._drawn_deviations(random)
        real_rates = self.real["rates"]
        years = len(real_rates)
        ramp = (1 - np.arange(years)[::-1] / _TREND_YEARS).clip(0)
        log_pattern = random.normal(0, _TREND_SD) * ramp + random.normal(0, _YEARLY_F_SD, years)
        target = random.uniform(*FINAL_DEPLETION)

        def history_at(log_factor: float) -> History:
            rates = real_rates * np.exp(log_factor + log_pattern)[:, None]
            return History(deviations, np.minimum(rates, _LARGEST_F))

        def above_target(log_factor: float) -> float:
            return float(self.outcome(history_at(log_factor))["depletion"][-1] - target)

        lightest, heaviest = _LOG_F_FACTORS
        if above_target(lightest) < 0:
            return history_at(lightest)
        if above_target(heaviest) > 0:
            return history_at(heaviest)
        return history_at(brentq(above_target, lightest, heaviest, xtol=1e-3))

    def _drawn_deviations(self, random: np.random.Generator) -> np.ndarray:
        """With the run's σR, and as persistent as its own."""
        real = self.real["deviations"]
        persistence = np.clip(real[1:] @ real[:-1] / (real @ real + 1e-12), 0, _MOST_PERSISTENT)
        scores = random.standard_normal(real.size)
        for cohort in range(1, scores.size):
            innovation = np.sqrt(1 - persistence**2) * scores[cohort]
            scores[cohort] = persistence * scores[cohort - 1] + innovation
        return np.asarray(self.real["sigma_r"] * scores)


def _expected(vector: Array, inputs: Inputs, history: History | None) -> dict[str, Array]:
    values = inputs.parameters.values(vector)
    population = inputs.population
    if history:
        cells = values.size + jnp.arange(history.deviations.size)
        values = jnp.append(values, history.deviations)
        recruits = replace(population.recruits, deviation=cells, correction=np.ones(cells.size))
        population = replace(population, recruits=recruits, given_f=history.rates, method=GIVEN_F)
    run = population.run(values)
    predictions = predict(values, inputs._replace(population=population), run)
    assert inputs.lengths
    return {
        "sigma_r": population.recruits.sigma(values),
        "deviations": values[population.recruits.deviation],
        "rates": run.stock.history.rates,
        "catch": run.stock.history.taken,
        "spawning_biomass": run.stock.spawning[:-1],
        "depletion": run.stock.spawning[:-1] / run.stock.unfished,
        "lengths": inputs.lengths.compositions.pooling.by_sex(predictions.fish["lengths"]),
        **{term: prediction.expected for term, prediction in predictions.single.items()},
    }


_outcome = jit(_expected, QUICK)
