"""The stock that a vector describes: numbers, mortality, catch and biomass, by year and age."""

from dataclasses import dataclass
from functools import cached_property

from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray

from .inputs import Inputs


@dataclass(frozen=True)
class Stock:
    fixed: Array
    states: Array
    inputs: Inputs

    def effect(self, positions: AnyArray) -> Array:
        """Fixed effects on the scale of the search. The position −1 gives zero."""
        if positions.ndim > 1:
            return jnp.append(self.fixed, 0)[positions]
        # As a sum, whose derivatives compile far faster than those of indexing.
        is_chosen = positions[..., None] == jnp.arange(self.fixed.size)
        return jnp.where(is_chosen, self.fixed, 0).sum(axis=-1)

    @cached_property
    def log_numbers(self) -> Array:
        return self.states[:, : self.inputs.fbar_weights.size]

    @cached_property
    def log_f_states(self) -> Array:
        return self.states[:, self.inputs.fbar_weights.size :]

    @cached_property
    def is_fished(self) -> Array:
        return self.inputs.fishing.state_to_age.sum(axis=0)

    @cached_property
    def log_fishing(self) -> Array:
        """It means nothing at an age that is not fished."""
        return self.log_f_states @ self.inputs.fishing.state_to_age

    @cached_property
    def fishing(self) -> Array:
        return jnp.exp(self.log_fishing) * self.is_fished

    @cached_property
    def total_mortality(self) -> Array:
        return self.fishing + self.inputs.biology.mortality

    @cached_property
    def fbar(self) -> Array:
        return self.fishing @ self.inputs.fbar_weights

    @cached_property
    def log_catch(self) -> Array:
        """Baranov's equation, in numbers."""
        dying_per_mortality = -jnp.expm1(-self.total_mortality) / self.total_mortality
        return self.log_numbers + self.log_fishing + jnp.log(dying_per_mortality)

    @cached_property
    def catch(self) -> Array:
        return jnp.exp(self.log_catch) * self.is_fished

    @cached_property
    def caught_biomass(self) -> Array:
        return self.catch * self.inputs.biology.catch_weight

    @cached_property
    def landed_biomass(self) -> Array:
        return self.catch * self.inputs.biology.landed_share * self.inputs.biology.landed_weight

    @cached_property
    def spawning_biomass(self) -> Array:
        biology = self.inputs.biology
        before_spawning = (
            biology.f_before_spawning * self.fishing + biology.m_before_spawning * biology.mortality
        )
        spawners = jnp.exp(self.log_numbers - before_spawning) * biology.maturity
        return jnp.sum(spawners * biology.stock_weight, axis=1)

    def log_alive(self, timing: AnyArray) -> Array:
        """The log numbers when this share of the year has passed."""
        return self.log_numbers - timing * self.total_mortality
