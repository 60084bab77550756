"""The catch curve's log posterior and derived quantities (Medley 2023).

Shapes use P periods, G gears, K components, B bins and C cells. The parameters are standard
scores z, in the order L∞, α, M, φ, F (P × G), selectivity (K × 3), mixture weights (G × K). L∞ is
centre + sd·z and every other is centre·exp(sd·z). Those that a model does not use are fixed.
Mortalities are in units of the growth rate K.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import numpy as np
from jax import Array
from jax.scipy.special import gammaln

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.selectivity_at_length import curves

from .survival import Quadrature, node_masses, numbers_at_length

LEADING = ("linf", "growth_shape", "mk", "dispersion")
_LINF, _GROWTH_SHAPE, _MK, _DISPERSION = range(len(LEADING))
_LEAST_EXPECTED = 0.001  # over the whole sample size, in every bin
_LEAST_ROOM = 0.1  # of L∞, for a dome
_FALL = 2.0  # which takes a dome 96% of the way by L∞


class Pooling(NamedTuple):
    """From the model's C cells to the data's B bins, where they differ. Elsewhere C is B."""

    pool: AnyArray  # (C, B)
    cell_weight: AnyArray  # (G, C)
    midpoint_weight: AnyArray  # (G, B), by which `shares` were found
    frequencies: AnyArray  # (P, G, B)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Inputs:
    counts: Array  # (P, G, B)
    sample_sizes: Array  # (P, G)
    shares: Array  # (P, G) of the catch in numbers; 0 for a survey
    share_sd: Array
    lengths: Array  # (C,) midpoints
    weight: Array  # (C,)
    maturity: Array  # (C,)
    mortality_pattern: Array  # (C,): M at length over M
    log_selected_at_linf: Array
    apparent_mortality: Array
    centres: Array
    sds: Array
    rule: Quadrature
    pooling: Pooling | None
    shapes: tuple[str, ...] = field(metadata={"static": True})


class Parameters(NamedTuple):
    linf: Array
    growth_shape: Array
    mk: Array
    dispersion: Array
    fk: Array  # (P, G)
    components: Array  # (K, 3)
    mixing: Array  # (G, K)


def unpack(z: Array, inputs: Inputs) -> Parameters:
    linf = inputs.centres[_LINF] + inputs.sds[_LINF] * z[_LINF]
    lognormal = inputs.centres * jnp.exp(inputs.sds * jnp.asarray(z).at[_LINF].set(0))
    _, growth_shape, mk, dispersion = lognormal[: len(LEADING)]
    component_count = len(inputs.shapes)
    after_fishing = inputs.shares.size
    after_components = after_fishing + 3 * component_count
    fk, components, mixing = jnp.split(lognormal[len(LEADING) :], [after_fishing, after_components])
    return Parameters(
        linf=linf,
        growth_shape=growth_shape,
        mk=mk,
        dispersion=dispersion,
        fk=fk.reshape(inputs.shares.shape),
        components=components.reshape(-1, 3),
        mixing=mixing.reshape(-1, component_count),
    )


class SteadyState(NamedTuple):
    masses: Array  # (Q,): the share of recruits with each asymptotic length
    natural: Array  # (C,)
    selectivity: Array  # (G, C)
    fishing: Array  # (P, G, C)
    numbers: Array  # (P, C)
    expected: Array  # (P, G, B): the counts
    shares: Array  # (P, G): each gear's share of the fish caught, in the model
    landed_shares: Array  # (P, G): and by the landings


def steady_state(parameters: Parameters, inputs: Inputs) -> SteadyState:
    shape = parameters.growth_shape
    masses = node_masses(inputs.rule, parameters.linf, shape, gammaln(shape))
    natural = parameters.mk * inputs.mortality_pattern
    selectivity = parameters.mixing @ domed_curves(inputs, parameters.components, parameters.linf)
    fishing = parameters.fk[..., None] * selectivity
    total = natural + fishing.sum(axis=1)
    numbers = numbers_at_length(inputs.rule, masses, total)
    sampled = numbers_at_length(inputs.rule, masses, inputs.apparent_mortality * total)
    selected = selectivity * sampled[:, None]
    landed_shares = inputs.shares
    if inputs.pooling:
        selected, landed_shares = _pooled(selected, inputs.pooling, inputs.shares)
    totals = selected.sum(axis=2)
    floor = _LEAST_EXPECTED / inputs.sample_sizes.sum()
    catch = parameters.fk * totals
    return SteadyState(
        masses=masses,
        natural=natural,
        selectivity=selectivity,
        fishing=fishing,
        numbers=numbers,
        expected=(inputs.sample_sizes / totals)[..., None] * selected + floor,
        shares=catch / catch.sum(axis=1, keepdims=True),
        landed_shares=landed_shares,
    )


def domed_curves(inputs: Inputs, components: AnyArray, linf: AnyArray) -> AnyArray:
    """(K, C). A curve that cannot fall by itself falls smoothly, from its location to about L∞."""
    xp = components.__array_namespace__()
    location = components[:, :1]
    room = xp.hypot(linf - location, _LEAST_ROOM * linf)
    way_to_linf = xp.maximum(inputs.lengths - location, 0) / room
    is_flat = np.isin(inputs.shapes, ("logistic", "flat-topped"))[:, None]
    log_dome = is_flat * inputs.log_selected_at_linf * xp.tanh(_FALL * way_to_linf**4)
    return curves(inputs.shapes, components, inputs.lengths) * xp.exp(log_dome)


def _pooled(selected: Array, pooling: Pooling, shares: Array) -> tuple[Array, Array]:
    """The selected fish in each bin, and the landings' shares with each bin at its mean weight."""
    never_zero = selected + 1e-100
    bin_weight = (never_zero * pooling.cell_weight) @ pooling.pool / (never_zero @ pooling.pool)
    at_midpoints = (pooling.frequencies * pooling.midpoint_weight).sum(axis=2)
    at_mean_weights = (pooling.frequencies * bin_weight).sum(axis=2)
    fish = shares * at_midpoints / jnp.where(at_midpoints > 0, at_mean_weights, 1)
    return selected @ pooling.pool, fish / fish.sum(axis=1, keepdims=True)


def _log_negative_binomial(count: Array, mean: Array, dispersion: Array) -> Array:
    """Its variance is mean + mean² / dispersion."""
    log_total = jnp.log(dispersion + mean)
    log_coefficient = gammaln(count + dispersion) - gammaln(dispersion) - gammaln(count + 1)
    log_kernel = dispersion * (jnp.log(dispersion) - log_total) + count * (
        jnp.log(mean) - log_total
    )
    return log_coefficient + log_kernel


def objective_terms(z: Array, inputs: Inputs) -> dict[str, Array]:
    """Minus the log posterior, as the paper has it: with ln y!, without the normals' constants."""
    parameters = unpack(z, inputs)
    state = steady_state(parameters, inputs)
    by_bin = _log_negative_binomial(inputs.counts, state.expected, parameters.dispersion)
    is_sampled = inputs.sample_sizes > 0
    is_fished = inputs.shares > 0
    landed_shares = jnp.where(is_fished, state.landed_shares, 1)
    share_residuals = jnp.log(landed_shares / jnp.where(is_fished, state.shares, 1))
    later_scores = z[_DISPERSION:]
    return {
        "lengths": -(by_bin.sum(axis=2) * is_sampled).sum(),
        "catch_shares": (share_residuals**2).sum() / (2 * inputs.share_sd**2),
        "linf_prior": z[_LINF] ** 2 / 2,
        "mk_prior": z[_MK] ** 2 / 2,
        "other_priors": (z[_GROWTH_SHAPE] ** 2 + later_scores @ later_scores) / 2,
    }


def derived_quantities(z: Array, inputs: Inputs) -> dict[str, Array]:
    parameters = unpack(z, inputs)
    state = steady_state(parameters, inputs)
    last_fishing = state.fishing[-1]
    # Unfished, and then the last period without each gear in turn.
    by_other_gears = last_fishing.sum(axis=0) - last_fishing
    scenarios = state.natural + jnp.concatenate([jnp.zeros_like(last_fishing[:1]), by_other_gears])
    unfished, without_each_gear = jnp.split(
        numbers_at_length(inputs.rule, state.masses, scenarios), [1]
    )
    spawning_output = inputs.weight * inputs.maturity
    yield_per_fish = state.fishing.sum(axis=1) * inputs.weight
    return {
        **parameters._asdict(),
        "spr": state.numbers @ spawning_output / (unfished @ spawning_output),
        "ypr": (yield_per_fish * state.numbers).sum(axis=1),
        "exploitable_ratio": (yield_per_fish * state.numbers).sum(axis=1)
        / (yield_per_fish @ unfished[0]),
        "f_over_m": (state.fishing.sum(axis=1) / state.natural).max(axis=1),
        "gear_ypr": last_fishing @ (inputs.weight * state.numbers[-1]),
        "spr_without": without_each_gear @ spawning_output / (unfished @ spawning_output),
        "ypr_without": (by_other_gears * without_each_gear) @ inputs.weight,
        "selectivity": state.selectivity,
        "expected": state.expected,
        "catch_share": state.shares,
    }
