"""The age-length keys, M, weight and spawning output, from the parameters' values."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.cohorts import Biology
from catchbook.population.integrated.selection import normal_shares
from catchbook.population.parts import STATIC

from .growth import Growth, GrowthParameters

MIDYEAR, JANUARY = range(2)
"""The first two keys."""


class BySex(NamedTuple):
    """The cells of parameters (..., S). A male's may be the log of its ratio to the females'."""

    cell: AnyArray
    log_ratio: AnyArray

    def at(self, values: Array) -> Array:
        return (values[self.cell] * jnp.exp(values[self.log_ratio]))[..., None]


class Fish(NamedTuple):
    biology: Biology
    keys: Array  # (W, S, A, G)
    weight_at_length: Array  # (S, G)
    mean_length: Array  # (S, A), in January
    length_sd: Array
    growth: GrowthParameters
    linf: Array  # (S, 1)
    usual_mortality: Array  # (S, A): that of the unfished stock


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class LifeHistory:
    edges: AnyArray  # (G,): the lower ones
    midpoints: AnyArray
    key_times: AnyArray  # (W,)
    growth: Growth
    growth_parameters: BySex  # (6, S)
    length_weight: BySex  # (2, S)
    mortality: BySex  # (T + 1, parameters, S)
    mortality_shapes: AnyArray  # (parameters, S, A): what each parameter adds to M at age
    spawning: AnyArray  # (4,): the cells of maturity and of fecundity
    mature_by_age: AnyArray  # (A,)
    mature_by_length: AnyArray  # (G,)
    spawning_share: AnyArray
    sex_shares: AnyArray  # (S, 1)
    given_weight: AnyArray | None  # (T + 1, S, A)
    given_output: AnyArray | None  # (T + 1, A)
    lorenzen_age: int | None = field(metadata=STATIC)
    maturity: str = field(metadata=STATIC)
    eggs: str = field(metadata=STATIC)

    def at(self, values: Array) -> Fish:
        growth = GrowthParameters(*self.growth_parameters.at(values))
        linf = self.growth.asymptote(growth)
        mean, sd = self.growth.lengths(growth, self.key_times)
        keys = normal_shares(self.edges[1:], mean, sd)
        scale, power = self.length_weight.at(values)
        weight_at_length = scale * self.midpoints**power
        mortality = (self.mortality.at(values) * self.mortality_shapes).sum(axis=1)
        if self.lorenzen_age is not None:
            shape = jnp.log(mean[MIDYEAR] / (mean[MIDYEAR] + linf * jnp.expm1(growth.k)))
            mortality *= shape / shape[:, self.lorenzen_age, None]

        weight = self.given_weight
        if weight is None:
            weight = jnp.einsum("sag,sg->sa", keys[JANUARY], weight_at_length)
        output = self.given_output
        if output is None:
            output = self._output(values, keys[JANUARY, 0], weight_at_length[0])
        is_female = np.arange(len(self.sex_shares))[:, None] == 0
        output = self.spawning_share * is_female * output[..., None, :]
        weight, output = (jnp.broadcast_to(each, mortality.shape) for each in (weight, output))
        return Fish(
            biology=Biology(mortality, weight, output, self.sex_shares),
            keys=keys,
            weight_at_length=weight_at_length,
            mean_length=mean[JANUARY],
            length_sd=sd[JANUARY],
            growth=growth,
            linf=linf,
            usual_mortality=mortality[0],
        )

    def _output(self, values: Array, key: Array, weight: Array) -> Array:
        """(A,): a female's."""
        half, slope, a, b = values[self.spawning]
        by_length = self.mature_by_length
        by_age = self.mature_by_age
        if self.maturity == "length":
            by_length *= jax.nn.sigmoid(-slope * (self.midpoints - half))
        if self.maturity == "age":
            by_age *= jax.nn.sigmoid(-slope * (np.arange(by_age.size) - half))
        eggs = {
            "W(a+bW)": lambda: weight * (a + b * weight),
            "aL^b": lambda: a * self.midpoints**b,
            "aW^b": lambda: a * weight**b,
            "a+bL": lambda: a + b * self.midpoints,
            "a+bW": lambda: a + b * weight,
            "1": lambda: 1,
        }[self.eggs]()
        return by_age * (key @ (by_length * eggs))


class AgeingErrors(NamedTuple):
    """D ways of reading ages. The last few may follow from parameters."""

    inner_edges: AnyArray  # (B − 1,)
    mean: AnyArray  # (D − stated, A)
    sd: AnyArray
    stated: AnyArray  # (7, stated): cells, in the order of the settings' AGEING_ERROR

    def at(self, values: Array) -> Array:
        """(D, A, B): the chance of each read age."""
        ages = np.arange(self.mean.shape[1])
        first_age, *rest = values[self.stated][..., None]
        young_bias, old_bias, bias_power, young_sd, old_sd, sd_power = rest

        def by_age(young: Array, old: Array, power: Array, younger: Array | int) -> Array:
            """From `young` at the first age to `old` at the last."""
            share = jnp.maximum(ages - first_age, 1e-100) / (ages[-1] - first_age)
            return jnp.where(
                ages < first_age, younger, young + (old - young) * share ** (1 + power)
            )

        # Younger fish are read without bias, and with an sd in proportion to their mid-year age.
        bias = by_age(young_bias, old_bias, bias_power, younger=0)
        younger_sd = young_sd * (ages + 0.5) / (first_age + 0.5)
        mean = jnp.concatenate([self.mean, ages + 0.5 + bias])
        sd = jnp.concatenate([self.sd, by_age(young_sd, old_sd, sd_power, younger_sd)])
        return normal_shares(self.inner_edges, mean, jnp.maximum(sd, 1e-6))
