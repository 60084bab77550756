"""The stock-recruit curves, the year classes' strengths, and their penalties."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC
from catchbook.population.stock_recruit import compensation, initial_recruitment

ADDED_OUTPUT = 0.1
"""Stock Synthesis adds this to the spawning output, which matters where that is a small number."""
_STEEPEST = 0.9999


class Curve(NamedTuple):
    name: str
    r0: Array
    unfished: Array
    shape: dict[str, Array]

    def recruits(self, spawning: Array) -> Array:
        return self.r0 * self.relative((spawning + ADDED_OUTPUT) / self.unfished)

    def relative(self, depletion: AnyArray) -> Array:
        """R/R₀."""
        if self.name == "ricker":
            return depletion * jnp.exp(self.shape["beta"] * (1 - depletion))
        if self.name == "survival":
            compensated = self.shape["fraction"] * (1 - depletion ** self.shape["beta"])
            return depletion * (self.unfished / self.r0) ** compensated
        if self.name == "flat-topped":
            depletion = jnp.minimum(depletion, 1)
        steepness = self.shape.get("steepness", jnp.ones(()))
        return 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)

    @property
    def family(self) -> str:
        """The shared curve that forecasts use."""
        return "ricker" if self.name == "ricker" else "beverton-holt"

    @property
    def kappa(self) -> Array:
        """That of the `family`'s curve with the same steepness."""
        steepest = jnp.inf if self.name == "ricker" else _STEEPEST
        return compensation(self.family, jnp.clip(self.relative(0.2), 0.2001, steepest))


class Penalised(NamedTuple):
    cells: AnyArray
    uncorrected: AnyArray
    """The share of σR²/2 that the ramp leaves on each estimated deviation."""


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Recruits:
    """Arrays by cohort run from the first year's plus group to the year after the last."""

    cells: dict[str, AnyArray]
    regime: AnyArray  # (T + 2,): cells, from the year before the first
    deviation: AnyArray  # (cohorts,): cells
    correction: AnyArray  # (cohorts,): the share of σR²/2 that is taken off
    main: Penalised
    """The early and the main deviations."""
    late: Penalised
    total_correction: AnyArray
    """The sum of every year's share, the late years' too."""
    late_weight: AnyArray
    curve: str = field(metadata=STATIC)
    starts_on_the_curve: bool = field(metadata=STATIC)

    def curve_at(self, values: Array, per_recruit: Array) -> Curve:
        """`per_recruit` is the unfished spawning output of one recruit."""
        shape = {name: values[cell] for name, cell in self.cells.items()}
        if self.curve == "alpha-beta":
            kappa = jnp.exp(shape["log_alpha"]) * per_recruit
            r0 = (kappa - 1) / (per_recruit * jnp.exp(shape["log_beta"]))
            shape["steepness"] = kappa / (4 + kappa)
        else:
            r0 = jnp.exp(shape["log_r0"])
        return Curve(self.curve, r0, r0 * per_recruit, shape)

    def equilibrium_share(self, values: Array, curve: Curve, spr: Array) -> Array:
        """R/R₀ before the first year."""
        share = jnp.exp(values[self.regime[0]])
        if self.starts_on_the_curve:
            share *= initial_recruitment(curve.family, spr, curve.kappa)
        return share

    def sigma(self, values: Array) -> Array:
        return values[self.cells["sigma"]]

    def log_strengths(self, values: Array) -> Array:
        """(cohorts,): without the regime."""
        return values[self.deviation] - self.correction * self.sigma(values) ** 2 / 2

    def penalties(
        self, values: Array, has_log_sds: AnyArray, is_sampled: AnyArray
    ) -> tuple[Array, Array]:
        """On the early and the main deviations, and on the late ones.

        The ramp allows for a mode's shrunken deviations. A posterior's vary in full, so there the
        rest of the correction is taken off their prior's mean.
        """
        sigma = self.sigma(values)

        def squares(of: Penalised) -> Array:
            mean = -is_sampled * of.uncorrected * sigma**2 / 2
            return (((values[of.cells] - mean) / sigma) ** 2).sum() / 2

        uncorrected = self.main.uncorrected.sum() + self.late.uncorrected.sum()
        log_sigmas = (self.total_correction + is_sampled * uncorrected) * jnp.log(sigma)
        return squares(self.main) + has_log_sds * log_sigmas, self.late_weight * squares(self.late)

    def regime_penalty(self, values: Array, mortality: Array) -> Array:
        """A regime before the first year is a mean over about as many cohorts as the mean age."""
        mean_age = 1 / mortality - 0.5
        return (values[self.regime[0]] * mean_age / self.sigma(values)) ** 2 / 2
