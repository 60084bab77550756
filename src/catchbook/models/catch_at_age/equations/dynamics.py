"""The population: free recruitments, aged under natural mortality and Baranov fishing.

Shapes use T years and A ages.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.compositions import AgeCompositions
from catchbook.population.densities import LognormalPrior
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
    f_sd: Array  # of ln F about its mean
    is_f_penalised: Array  # 1 or 0
    mean_f_prior: LognormalPrior
    positions: range = field(metadata=STATIC)
    """Those of each year's ln F."""


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Inputs:
    """Everything but the parameters. Dictionaries are by fleet."""

    fitted: Array  # (T,), 1 in the years whose catch is fitted
    surveyed_only: Array  # (T,), 1 in a surveyed year after those, which is fished like the last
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
    """The share of a year's first fish that lives until spawning."""
    return jnp.exp(-inputs.spawning_timing * natural - inputs.fishing_timing * fishing)


def run_population(vector: Array, inputs: Inputs) -> Population:
    """The stock at these parameters, and what it predicts of every series."""
    log_curves = {name: curve.log_values(vector) for name, curve in inputs.curves.items()}
    selectivity = {fleet: jnp.exp(log_curves[owner]) for fleet, owner in inputs.selectivity_of}
    selectivity |= inputs.vulnerabilities
    f = {fleet: _fleet_f(vector, catch, inputs) for fleet, catch in inputs.catches.items()}
    f_at_age = {fleet: f[fleet][:, None] * selectivity[fleet] for fleet in f}
    fishing = sum(f_at_age.values(), jnp.zeros(()))
    mortality_factor = jnp.exp(inputs.mortality_log_sd * take(vector, inputs.mortality_score).sum())
    natural = mortality_factor * inputs.mortality
    total = fishing + natural

    recruits, first_older_fish = inputs.recruits.numbers(vector)
    numbers = _numbers_at_age(recruits, first_older_fish, survival=jnp.exp(-total))
    selected = {fleet: numbers * share for fleet, share in selectivity.items()}
    mean_numbers = -numbers * jnp.expm1(-total) / total
    reference_mortality = mortality_factor * inputs.reference_mortality
    return Population(
        numbers=numbers,
        mortality_factor=mortality_factor,
        f=f,
        fishing=fishing,
        total_mortality=total,
        spawning_at_age=numbers
        * reaching_spawning(inputs, natural, fishing)
        * inputs.spawning_output,
        unfished_per_recruit=spawning_per_recruit(
            reference_mortality, inputs.reference_output, inputs.spawning_timing
        ),
        catches={
            fleet: (mean_numbers * f_at_age[fleet] * catch.weight).sum(axis=1)
            for fleet, catch in inputs.catches.items()
        },
        log_curves=log_curves,
        selectivity=selectivity,
        indices={
            name: index.fit(vector, selected[name], total) for name, index in inputs.indices.items()
        },
        at_age={
            name: index.fit(vector, numbers, total) for name, index in inputs.indices_at_age.items()
        },
        proportions={
            name: ages.predict(selected[name], total) for name, ages in inputs.ages.items()
        },
    )


def _fleet_f(vector: Array, catch: Catch, inputs: Inputs) -> Array:
    """(T,): zero in a closure. A year that only has surveys repeats the year before."""
    f = jnp.exp(take(vector, catch.positions)) * (catch.observed > 0)
    return jnp.where(inputs.surveyed_only, jnp.roll(f, 1), f)


def _numbers_at_age(recruits: Array, first_older_fish: Array, survival: Array) -> Array:
    """(T, A), at the start of each year."""

    def one_year(older_fish: Array, year: tuple[Array, Array]) -> tuple[Array, Array]:
        year_recruits, year_survival = year
        numbers = jnp.append(year_recruits, older_fish)
        return one_year_older(numbers * year_survival), numbers

    _, numbers = jax.lax.scan(one_year, first_older_fish, (recruits, survival))
    return numbers
