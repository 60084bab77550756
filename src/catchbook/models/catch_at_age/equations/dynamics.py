"""The population: free recruitments, aged under natural mortality and Baranov fishing."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.compositions import AgeCompositions
from catchbook.population.dynamics import (
    AnyArray,
    caught_share,
    one_year_older,
    spawning_per_recruit,
)
from catchbook.population.indices import Index, IndexFit
from catchbook.population.parts import STATIC, take
from catchbook.population.recruitment import Recruits
from catchbook.population.selectivity import Curve

from ..settings.fleets import FISHERY
from .weight_model import WeightModel


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Catch:
    observed: Array  # (T,), zero in a closure
    used: Array  # (T,), 1 or 0
    weight: Array  # (T, A)
    sigma: Array
    f_spread: Array  # the sd of ln F about its mean, and 1 or 0
    mean_f_prior: Array
    positions: range = field(metadata=STATIC)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Inputs:
    """Everything but the parameters. Dictionaries are by fleet."""

    mortality: Array  # (A,)
    weight: Array  # (T, A)
    spawning_output: Array  # (T, A)
    spawning_timing: Array
    reference_output: Array  # (A,): the spawning output behind SB₀ and the reference points
    replayed: Array  # (T,), 1 from the year in which the replay stops fishing
    recruits: Recruits
    catch: Catch
    curves: dict[str, Curve]
    vulnerabilities: dict[str, Array]
    indices: dict[str, Index]
    ages: dict[str, AgeCompositions]
    weight_model: WeightModel | None
    constants: Array  # 1 if densities keep their normalising constants
    offset: Array
    sampling: Array  # 1 for the density to sample, 0 for the mode
    selectivity_of: tuple[tuple[str, str], ...] = field(metadata=STATIC)
    """Each fleet that has a curve, and whose it is."""
    variance_index: str | None = field(metadata=STATIC)


class Population(NamedTuple):
    numbers: Array  # (T, A), at the start of the year
    f: Array  # (T,), the mean over ages
    total_mortality: Array  # (T, A)
    spawning_at_age: Array  # (T, A)
    catch: Array  # (T,), in weight
    log_curves: dict[str, Array]
    selectivity: dict[str, Array]
    indices: dict[str, IndexFit]
    proportions: dict[str, Array]


def unfished_per_recruit(inputs: Inputs) -> AnyArray:
    return spawning_per_recruit(inputs.mortality, inputs.reference_output, inputs.spawning_timing)


def run_population(vector: Array, inputs: Inputs) -> Population:
    log_curves = {name: curve.log_values(vector) for name, curve in inputs.curves.items()}
    selectivity = {fleet: jnp.exp(log_curves[owner]) for fleet, owner in inputs.selectivity_of}
    selectivity |= inputs.vulnerabilities
    f = jnp.exp(take(vector, inputs.catch.positions)) * (inputs.catch.observed > 0)
    fishing = f[:, None] * selectivity[FISHERY]
    total = fishing + inputs.mortality
    recruits, initial = inputs.recruits.numbers(vector)

    def year(older: Array, given: tuple[Array, Array]) -> tuple[Array, Array]:
        numbers = jnp.append(given[0], older)
        return one_year_older(numbers * given[1]), numbers

    numbers = jax.lax.scan(year, initial, (recruits, jnp.exp(-total)))[1]
    selected = {fleet: numbers * each for fleet, each in selectivity.items()}
    return Population(
        numbers,
        f,
        total,
        numbers * jnp.exp(-inputs.spawning_timing * total) * inputs.spawning_output,
        (numbers * caught_share(fishing, inputs.mortality) * inputs.catch.weight).sum(axis=1),
        log_curves,
        selectivity,
        {name: index.fit(vector, selected[name], total) for name, index in inputs.indices.items()},
        {name: ages.predict(selected[name], total) for name, ages in inputs.ages.items()},
    )
