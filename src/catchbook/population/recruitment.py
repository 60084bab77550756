"""Free recruitments and first-year numbers, and the stock-recruit curve that penalises them.

Shapes use T years and A ages.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter
from catchbook.population.densities import GammaPrior, LognormalPrior, StretchedBetaPrior, normal
from catchbook.population.parameters import log_parameter
from catchbook.population.parts import STATIC, Layout, Span, floats, take
from catchbook.population.stock_recruit import compensation, relative_recruitment
from catchbook.settings.population.life_history import Estimated
from catchbook.settings.population.recruitment import FreeRecruitment, SteepnessBeta

_SMALLEST_SIGMA = 0.05
_FALLBACK_R0_SD = 1.0
_STARTING_SIGMA = 0.8


class Leading(NamedTuple):
    """The parameters that hold for all years, in their order in the vector."""

    log_r0: Array
    logit_steepness: Array
    log_sigma_r: Array
    log_recruitment_level: Array
    """The mean of the log recruitments."""
    log_initial_level: Array
    """The log recruitment that would account for the first year's older fish."""


class VariancePrior(NamedTuple):
    """A joint prior on σR and an index's σ, through their total variance."""

    index_share: StretchedBetaPrior
    total_precision: GammaPrior


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Recruits:
    kept: Array
    """(T,): 1 in the years that a peel keeps."""
    informing: Array
    """(T,): 1 in the years whose recruits are compared with the curve."""
    other_sigma: Array
    """(T,): a year's own sd about the curve, or 0 where σR holds."""
    initial_shape: Array
    """(A − 1,): log numbers per recruit without fishing."""
    level_sd: Array
    initial_sd: Array
    sigma_estimated: Array
    r0_prior: LognormalPrior
    r0_excess_prior: LognormalPrior
    """The prior on R₀ over the mean recruitment."""
    r0_unbounded: Array
    """1 if no prior and no bound holds R₀ down."""
    steepness_bounds: Array
    steepness_prior: StretchedBetaPrior | None
    variance_prior: VariancePrior | None
    leading: range = field(metadata=STATIC)
    """The positions of the `Leading` parameters."""
    yearly: range = field(metadata=STATIC)
    """Those of each year's log recruitment."""
    initial: range = field(metadata=STATIC)
    """Those of the first year's log numbers, at every age but the first."""
    curve: str = field(metadata=STATIC)
    steepness_curve: str = field(metadata=STATIC)
    lag: int = field(metadata=STATIC)
    """The years from spawning to recruitment."""

    def _leading(self, vector: Array) -> Leading:
        return Leading(*take(vector, self.leading))

    def leading_values(self, vector: Array) -> dict[str, Array]:
        """R₀, κ, steepness and σR, on their natural scales."""
        leading = self._leading(vector)
        lowest, highest = self.steepness_bounds
        steepness = lowest + (highest - lowest) * jax.nn.sigmoid(leading.logit_steepness)
        return {
            "r0": jnp.exp(leading.log_r0),
            "kappa": compensation(self.steepness_curve, steepness),
            "steepness": steepness,
            "sigma_r": jnp.exp(leading.log_sigma_r),
        }

    def numbers(self, vector: Array) -> tuple[Array, Array]:
        """Each year's recruits (T,), and the first year's older fish (A − 1,).

        Years beyond a peel recruit at the mean level.
        """
        level = self._leading(vector).log_recruitment_level
        log_recruits = jnp.where(self.kept, take(vector, self.yearly), level)
        return jnp.exp(log_recruits), jnp.exp(take(vector, self.initial))

    def deviations(self, vector: Array, spawning: Array, per_recruit: Array) -> Array:
        """Log recruitment over the curve's median (T,). The first `lag` years' are meaningless."""
        values = self.leading_values(vector)
        r0 = values["r0"]
        parents_depletion = jnp.roll(spawning, self.lag) / (r0 * per_recruit)
        mean_recruits = r0 * relative_recruitment(self.curve, parents_depletion, values["kappa"])
        bias_correction = values["sigma_r"] ** 2 / 2
        return take(vector, self.yearly) - jnp.log(mean_recruits) + bias_correction

    def terms(self, vector: Array, deviations: Array, constants: Array) -> dict[str, Array]:
        """Recruitment's parts of the objective."""
        values = self.leading_values(vector)
        sigma = jnp.where(self.other_sigma > 0, self.other_sigma, values["sigma_r"])
        sigma_constants = jnp.maximum(constants, self.sigma_estimated)  # an estimate needs its ln σ
        r0_prior = self.r0_prior.penalty(self._leading(vector).log_r0, constants)
        r0_excess_prior = self.r0_excess_prior.penalty(self._r0_excess(vector), constants=0)
        terms = {
            "stock_recruit": normal(deviations, sigma, sigma_constants, self.informing),
            "levels": self._about_their_levels(vector, constants),
            "r0_prior": r0_prior + r0_excess_prior,
        }
        if self.steepness_prior is not None:
            terms["steepness_prior"] = self.steepness_prior.penalty(values["steepness"], constants)
        return terms

    def _about_their_levels(self, vector: Array, constants: Array) -> Array:
        """Weak penalties, which hold the numbers that neither the data nor the curve reach."""
        leading = self._leading(vector)
        yearly = take(vector, self.yearly) - leading.log_recruitment_level
        initial = take(vector, self.initial) - leading.log_initial_level - self.initial_shape
        yearly_penalty = normal(yearly, self.level_sd, constants, self.kept)
        return yearly_penalty + normal(initial, self.initial_sd, constants)

    def variance_term(self, vector: Array, sigma: Array, constants: Array) -> tuple[Array, Array]:
        """The joint prior on σR and an index's `sigma`, and the log Jacobian from their logs."""
        assert self.variance_prior is not None
        precision = 1 / (sigma**2 + self.leading_values(vector)["sigma_r"] ** 2)
        index_share = sigma**2 * precision
        precision_penalty = self.variance_prior.total_precision.penalty(precision, constants)
        share_penalty = self.variance_prior.index_share.penalty(index_share, constants)
        log_jacobian = jnp.log(index_share * (1 - index_share) * precision)
        return precision_penalty + share_penalty, log_jacobian

    def _r0_excess(self, vector: Array) -> Array:
        """The log of R₀ over the mean recruitment."""
        leading = self._leading(vector)
        bias_correction = jnp.exp(2 * leading.log_sigma_r) / 2
        return leading.log_r0 - leading.log_recruitment_level - bias_correction

    def for_sampling(self, vector: Array) -> Array:
        """What the density to sample adds to the objective.

        As R₀ grows the curve tends to a straight line, whose fit stays finite. A flat prior then
        has no posterior, so it gives way to a weak one around the mean recruitment.
        """
        logit = self._leading(vector).logit_steepness
        steepness_jacobian = jax.nn.softplus(logit) + jax.nn.softplus(-logit)
        fallback_prior = normal(
            self._r0_excess(vector), _FALLBACK_R0_SD, constants=0, counted=self.r0_unbounded
        )
        return steepness_jacobian + fallback_prior


def design(
    settings: FreeRecruitment, span: Span, unfished: np.ndarray, typical: float, layout: Layout
) -> Recruits:
    """`unfished` is the survivorship (A,), and `typical` a recruitment that supplies the catch."""
    years = span.years
    lag = int(span.ages[0])
    log_typical = math.log(typical)
    initial_shape = np.log(unfished[1:])
    first_informing = max(settings.first_year or 0, years[0] + lag)
    informing = span.between(first_informing, span.last - settings.skip_last)
    r0 = settings.r0
    is_r0_held = not isinstance(r0, Estimated) or r0.median or r0.upper or settings.r0_spread
    steepness = settings.steepness
    steepness_prior = steepness if isinstance(steepness, SteepnessBeta) else None
    return Recruits(
        kept=floats(span.between()),
        informing=floats(informing & ~np.isin(years, settings.skip_years)),
        other_sigma=floats([settings.sigma_by_year.get(year, 0) for year in years.tolist()]),
        initial_shape=floats(initial_shape),
        level_sd=floats(settings.level_sd),
        initial_sd=floats(settings.initial_sd),
        sigma_estimated=floats(settings.sigma == "estimate"),
        r0_prior=LognormalPrior.of(r0),
        r0_excess_prior=LognormalPrior(
            log_median=floats(0),
            log_sd=floats(settings.r0_spread or 1),
            is_used=floats(bool(settings.r0_spread)),
        ),
        r0_unbounded=floats(not is_r0_held),
        steepness_bounds=floats(steepness_prior.bounds if steepness_prior else [steepness] * 2),
        steepness_prior=StretchedBetaPrior.of(steepness_prior) if steepness_prior else None,
        variance_prior=_variance_prior(settings),
        leading=layout.add_all(_leading_parameters(settings, typical)),
        yearly=layout.add_series(
            "log_recruits", years, start=log_typical, spread=0.5, free=span.between()
        ),
        initial=layout.add_series(
            "log_initial", span.ages[1:], start=log_typical + initial_shape, spread=0.5
        ),
        curve=settings.curve,
        steepness_curve=settings.steepness_curve,
        lag=lag,
    )


def _leading_parameters(settings: FreeRecruitment, typical: float) -> list[Parameter]:
    """In the order of `Leading`."""
    sigma = _STARTING_SIGMA if isinstance(settings.sigma, str) else settings.sigma
    mean_recruitment = typical * math.exp(sigma**2 / 2)
    has_steepness_prior = isinstance(settings.steepness, SteepnessBeta)
    return [
        log_parameter("log_r0", settings.r0, start=mean_recruitment, bounds=(0, math.inf)),
        Parameter("logit_steepness", start=0.0, spread=0.5, free=has_steepness_prior),
        Parameter(
            "log_sigma_r",
            start=math.log(sigma),
            spread=0.2,
            free=settings.sigma == "estimate",
            lower=math.log(_SMALLEST_SIGMA),
        ),
        Parameter("log_recruitment_level", start=math.log(typical), spread=0.5),
        Parameter("log_initial_level", start=math.log(typical), spread=0.5),
    ]


def _variance_prior(settings: FreeRecruitment) -> VariancePrior | None:
    if not (joint := settings.variance_prior):
        return None
    return VariancePrior(
        index_share=StretchedBetaPrior.of(joint.share),
        total_precision=GammaPrior.of(joint.precision_shape, joint.precision_rate),
    )
