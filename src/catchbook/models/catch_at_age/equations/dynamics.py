"""The population: free recruitments, aged under natural mortality and Baranov fishing."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.compositions import AgeCompositions
from catchbook.population.dynamics import one_year_older, spawning_per_recruit
from catchbook.population.indices import Index, IndexFit
from catchbook.population.indices_at_age import FitAtAge, IndexAtAge
from catchbook.population.parts import STATIC, take
from catchbook.population.recruitment import Recruits
from catchbook.population.selectivity import Curve

from .weight_model import WeightModel


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Catch:
    observed: Array  # (T,), zero in a closure
    used: Array  # (T,), 1 or 0
    weight: Array  # (T, A)
    sigma: Array  # (T,)
    f_spread: Array  # the sd of ln F about its mean, and 1 or 0
    mean_f_prior: Array
    positions: range = field(metadata=STATIC)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Inputs:
    """Everything but the parameters. Dictionaries are by fleet."""

    fitted: Array  # (T,), 1 in the years whose catch is fitted
    surveyed_only: (
        Array  # (T,), 1 in a year after those that has surveys: it is fished like the last
    )
    mortality: Array  # (T, A)
    reference_mortality: Array  # (A,): behind SB₀ and the reference points, like the next
    reference_output: Array  # (A,)
    mortality_log_sd: Array
    weight: Array  # (T, A)
    spawning_output: Array  # (T, A)
    spawning_timing: Array
    fishing_timing: Array
    f_ages: Array  # (A,): each age's weight in the mean F
    replayed: Array  # (T,), 1 from the year in which the replay stops fishing
    recruits: Recruits
    catches: dict[str, Catch]
    curves: dict[str, Curve]
    vulnerabilities: dict[str, Array]
    indices: dict[str, Index]
    indices_at_age: dict[str, IndexAtAge]
    ages: dict[str, AgeCompositions]
    weight_model: WeightModel | None
    constants: Array  # 1 if densities keep their normalising constants
    offset: Array
    sampling: Array  # 1 for the density to sample, 0 for the mode
    selectivity_of: tuple[tuple[str, str], ...] = field(metadata=STATIC)
    """Each fleet that has a curve, and whose it is."""
    variance_index: str | None = field(metadata=STATIC)
    mortality_score: range = field(metadata=STATIC)
    """Empty unless M is estimated."""

    @property
    def last(self) -> int:
        return int(self.fitted.sum()) - 1


class Population(NamedTuple):
    numbers: Array  # (T, A), at the start of the year
    mortality_factor: Array
    f: dict[str, Array]  # (T,), each fleet's mean over all ages
    fishing: Array  # (T, A)
    total_mortality: Array  # (T, A)
    spawning_at_age: Array  # (T, A)
    unfished_per_recruit: Array
    catches: dict[str, Array]  # (T,), in weight
    log_curves: dict[str, Array]
    selectivity: dict[str, Array]
    indices: dict[str, IndexFit]
    at_age: dict[str, FitAtAge]
    proportions: dict[str, Array]


def reaching_spawning(inputs: Inputs, natural: Array, fishing: Array) -> Array:
    return jnp.exp(-inputs.spawning_timing * natural - inputs.fishing_timing * fishing)


def run_population(vector: Array, inputs: Inputs) -> Population:
    log_curves = {name: curve.log_values(vector) for name, curve in inputs.curves.items()}
    selectivity = {fleet: jnp.exp(log_curves[owner]) for fleet, owner in inputs.selectivity_of}
    selectivity |= inputs.vulnerabilities
    f = {
        n: jnp.exp(take(vector, c.positions)) * (c.observed > 0) for n, c in inputs.catches.items()
    }
    f = {name: jnp.where(inputs.surveyed_only, jnp.roll(own, 1), own) for name, own in f.items()}
    by_fleet = {name: own[:, None] * selectivity[name] for name, own in f.items()}
    factor = jnp.exp(inputs.mortality_log_sd * take(vector, inputs.mortality_score).sum())
    fishing = sum(by_fleet.values(), jnp.zeros(()))
    natural = factor * inputs.mortality
    total = fishing + natural
    recruits, initial = inputs.recruits.numbers(vector)

    def year(older: Array, given: tuple[Array, Array]) -> tuple[Array, Array]:
        numbers = jnp.append(given[0], older)
        return one_year_older(numbers * given[1]), numbers

    numbers = jax.lax.scan(year, initial, (recruits, jnp.exp(-total)))[1]
    selected = {fleet: numbers * each for fleet, each in selectivity.items()}
    mean_numbers = -numbers * jnp.expm1(-total) / total
    return Population(
        numbers,
        factor,
        f,
        fishing,
        total,
        numbers * reaching_spawning(inputs, natural, fishing) * inputs.spawning_output,
        spawning_per_recruit(
            factor * inputs.reference_mortality, inputs.reference_output, inputs.spawning_timing
        ),
        {n: (mean_numbers * by_fleet[n] * c.weight).sum(axis=1) for n, c in inputs.catches.items()},
        log_curves,
        selectivity,
        {name: index.fit(vector, selected[name], total) for name, index in inputs.indices.items()},
        {name: index.fit(vector, numbers, total) for name, index in inputs.indices_at_age.items()},
        {name: ages.predict(selected[name], total) for name, ages in inputs.ages.items()},
    )
