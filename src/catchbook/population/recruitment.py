"""Free recruitments and first-year numbers, and the stock-recruit curve that penalises them."""

import math
from dataclasses import dataclass, field

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter
from catchbook.population.densities import against, against_beta, beta_prior, log_prior, normal
from catchbook.population.parameters import log_parameter
from catchbook.population.parts import STATIC, Layout, Span, floats, take
from catchbook.population.settings.life_history import Estimated
from catchbook.population.settings.recruitment import FreeRecruitment, SteepnessBeta
from catchbook.population.stock_recruit import compensation, relative_recruitment

_SMALLEST_SIGMA = 0.05
_FALLBACK_R0_SD = 1.0


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Recruits:
    kept: Array  # (T,)
    informing: Array  # (T,): the years that are compared with the curve
    other_sigma: Array  # (T,): 0 where σR holds
    initial_shape: Array  # (A − 1,): log numbers per recruit
    level_sd: Array
    initial_sd: Array
    sigma_estimated: Array
    r0_prior: Array
    r0_unbounded: Array
    r0_spread: Array  # the sd, and 1 or 0
    steepness_bounds: Array
    steepness_prior: Array | None
    variance_prior: tuple[Array, Array] | None
    """The beta prior on the index's share; the gamma's shape, rate and constant."""
    leading: range = field(metadata=STATIC)
    """ln R₀, logit steepness, ln σR, and the levels of recruitment and of the first year."""
    yearly: range = field(metadata=STATIC)
    initial: range = field(metadata=STATIC)
    curve: str = field(metadata=STATIC)
    steepness_curve: str = field(metadata=STATIC)
    lag: int = field(metadata=STATIC)

    def leading_values(self, vector: Array) -> dict[str, Array]:
        log_r0, logit, log_sigma, _, _ = take(vector, self.leading)
        low, high = self.steepness_bounds
        steepness = low + (high - low) * jax.nn.sigmoid(logit)
        return {
            "r0": jnp.exp(log_r0),
            "kappa": compensation(self.steepness_curve, steepness),
            "steepness": steepness,
            "sigma_r": jnp.exp(log_sigma),
        }

    def numbers(self, vector: Array) -> tuple[Array, Array]:
        """Each year's recruits, at their level beyond a peel; and the first year's older fish."""
        level = take(vector, self.leading)[3]
        log_recruits = jnp.where(self.kept, take(vector, self.yearly), level)
        return jnp.exp(log_recruits), jnp.exp(take(vector, self.initial))

    def deviations(self, vector: Array, spawning: Array, per_recruit: Array) -> Array:
        """Log recruitment over the curve's median. Meaningless before the first parents."""
        leading = self.leading_values(vector)
        parents = jnp.roll(spawning, self.lag) / (leading["r0"] * per_recruit)
        expected = leading["r0"] * relative_recruitment(self.curve, parents, leading["kappa"])
        return take(vector, self.yearly) - jnp.log(expected) + leading["sigma_r"] ** 2 / 2

    def terms(self, vector: Array, deviations: Array, constants: Array) -> dict[str, Array]:
        log_r0, _, _, level, initial_level = take(vector, self.leading)
        leading = self.leading_values(vector)
        scale = jnp.maximum(constants, self.sigma_estimated)
        initial = take(vector, self.initial) - initial_level - self.initial_shape
        sigma = jnp.where(self.other_sigma > 0, self.other_sigma, leading["sigma_r"])
        terms = {
            "stock_recruit": normal(deviations, sigma, scale, self.informing),
            "levels": normal(take(vector, self.yearly) - level, self.level_sd, constants, self.kept)
            + normal(initial, self.initial_sd, constants),
            "r0_prior": against(self.r0_prior, log_r0, constants)
            + normal(self._r0_excess(vector), self.r0_spread[0], 0, self.r0_spread[1]),
        }
        if self.steepness_prior is not None:
            steepness = leading["steepness"]
            terms["steepness_prior"] = against_beta(self.steepness_prior, steepness, constants)
        return terms

    def variance_term(self, vector: Array, sigma: Array, constants: Array) -> tuple[Array, Array]:
        """The joint prior on σR and an index's `sigma`, and the log Jacobian from their logs."""
        assert self.variance_prior is not None
        share_prior, (shape, rate, constant) = self.variance_prior
        precision = 1 / (sigma**2 + self.leading_values(vector)["sigma_r"] ** 2)
        share = sigma**2 * precision
        gamma = constants * constant - (shape - 1) * jnp.log(precision) + rate * precision
        log_jacobian = jnp.log(share * (1 - share) * precision)
        return gamma + against_beta(share_prior, share, constants), log_jacobian

    def _r0_excess(self, vector: Array) -> Array:
        """ln R₀ over the mean recruitment."""
        log_r0, _, log_sigma, level, _ = take(vector, self.leading)
        return log_r0 - level - jnp.exp(2 * log_sigma) / 2

    def for_sampling(self, vector: Array) -> Array:
        """What the density to sample adds to the objective.

        As R₀ grows the curve tends to a straight line, whose fit stays finite. A flat prior then
        has no posterior, so it gives way to a weak one around the mean recruitment.
        """
        logit = take(vector, self.leading)[1]
        jacobian = jax.nn.softplus(logit) + jax.nn.softplus(-logit)
        return jacobian + normal(self._r0_excess(vector), _FALLBACK_R0_SD, 0, self.r0_unbounded)


def design(
    given: FreeRecruitment, span: Span, unfished: np.ndarray, typical: float, layout: Layout
) -> Recruits:
    """`unfished` is the survivorship, and `typical` a recruitment that could supply the catch."""
    years = span.years
    lag = int(span.ages[0])
    level = math.log(typical)
    shape = np.log(unfished[1:])
    steepness = given.steepness
    estimated = given.sigma == "estimate"
    sigma = 0.8 if isinstance(given.sigma, str) else given.sigma
    prior = steepness if isinstance(steepness, SteepnessBeta) else None
    leading = [
        log_parameter("log_r0", given.r0, typical * math.exp(sigma**2 / 2), (0, math.inf)),
        Parameter("logit_steepness", 0.0, 0.5, prior is not None),
        Parameter("log_sigma_r", math.log(sigma), 0.2, estimated, math.log(_SMALLEST_SIGMA)),
        Parameter("log_recruitment_level", level, 0.5),
        Parameter("log_initial_level", level, 0.5),
    ]
    variance_prior = None
    if joint := given.variance_prior:
        a = joint.precision_shape
        rate = joint.precision_rate
        gamma = floats(a, rate, math.lgamma(a) - a * math.log(rate))
        variance_prior = beta_prior(joint.share), gamma
    informing = span.between(
        max(given.first_year or 0, years[0] + lag), span.last - given.skip_last
    )
    unbounded = isinstance(given.r0, Estimated) and not (given.r0.median or given.r0.upper)
    return Recruits(
        floats(span.between()),
        floats(informing & ~np.isin(years, given.skip_years)),
        floats([given.sigma_by_year.get(year, 0) for year in years.tolist()]),
        floats(shape),
        floats(given.level_sd),
        floats(given.initial_sd),
        floats(estimated),
        log_prior(given.r0),
        floats(unbounded and not given.r0_spread),
        floats(given.r0_spread or 1, bool(given.r0_spread)),
        floats(prior.bounds if prior else (steepness, steepness)),
        beta_prior(prior) if prior else None,
        variance_prior,
        layout.add_all(leading),
        layout.add_series("log_recruits", years, level, 0.5, span.between()),
        layout.add_series("log_initial", span.ages[1:], level + np.log(unfished[1:]), 0.5),
        given.curve,
        given.steepness_curve,
        lag,
    )
