"""The catch curve's log posterior and derived quantities.

Shapes use P periods, G gears, K components, B bins and C cells. The parameters are standard
scores z, in the order L∞, α, M, φ, F (P × G), selectivity (K × 3), mixture weights (G × K). L∞ is
centre + sd·z and every other is centre·exp(sd·z). Those that a model does not use are fixed.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
from jax import Array
from jax.scipy.special import gammaln

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.lengths.selectivity import curves

from .survival import Quadrature, node_masses, numbers_at_length

LEADING = ("linf", "growth_shape", "mk", "dispersion")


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
    values = inputs.centres * jnp.exp(inputs.sds * jnp.asarray(z).at[0].set(0))
    fishing, components, mixing = jnp.split(
        values[4:], [inputs.shares.size, inputs.shares.size + 3 * len(inputs.shapes)]
    )
    return Parameters(
        inputs.centres[0] + inputs.sds[0] * z[0],
        values[1],
        values[2],
        values[3],
        fishing.reshape(inputs.shares.shape),
        components.reshape(-1, 3),
        mixing.reshape(-1, len(inputs.shapes)),
    )


class SteadyState(NamedTuple):
    masses: Array  # (Q,)
    natural: Array  # (C,)
    selectivity: Array  # (G, C)
    fishing: Array  # (P, G, C)
    numbers: Array  # (P, C)
    expected: Array  # (P, G, B)
    shares: Array  # (P, G)
    landed_shares: Array  # (P, G)


def steady_state(parameters: Parameters, inputs: Inputs) -> SteadyState:
    shape = parameters.growth_shape
    masses = node_masses(inputs.rule, parameters.linf, shape, gammaln(shape))
    natural = parameters.mk * inputs.mortality_pattern
    selectivity = parameters.mixing @ curves(inputs.shapes, parameters.components, inputs.lengths)
    fishing = parameters.fk[..., None] * selectivity
    numbers = numbers_at_length(inputs.rule, masses, natural + fishing.sum(axis=1))
    seen = selectivity * numbers[:, None]
    seen, landed_shares = _pooled(seen, inputs) if inputs.pooling else (seen, inputs.shares)
    totals = seen.sum(axis=2)
    expected = (inputs.sample_sizes / totals)[..., None] * seen + 0.001 / inputs.sample_sizes.sum()
    catch = parameters.fk * totals
    return SteadyState(
        masses,
        natural,
        selectivity,
        fishing,
        numbers,
        expected,
        catch / catch.sum(axis=1, keepdims=True),
        landed_shares,
    )


def _pooled(seen: Array, inputs: Inputs) -> tuple[Array, Array]:
    """The fish seen in each bin, and the landings' shares with each bin at its own mean weight."""
    assert inputs.pooling
    pool, cell_weight, midpoint_weight, frequencies = inputs.pooling
    some = seen + 1e-100
    mean_weight = (some * cell_weight) @ pool / (some @ pool)
    nominal, modelled = ((frequencies * w).sum(axis=2) for w in (midpoint_weight, mean_weight))
    fish = inputs.shares * nominal / jnp.where(nominal > 0, modelled, 1)
    return seen @ pool, fish / fish.sum(axis=1, keepdims=True)


def objective_terms(z: Array, inputs: Inputs) -> dict[str, Array]:
    """Minus the log posterior, as the paper has it: with ln y!, without the normals' constants."""
    parameters = unpack(z, inputs)
    state = steady_state(parameters, inputs)
    y = inputs.counts
    phi = parameters.dispersion
    log_total = jnp.log(phi + state.expected)
    cells = gammaln(y + phi) - gammaln(phi) - gammaln(y + 1)
    cells += phi * (jnp.log(phi) - log_total) + y * (jnp.log(state.expected) - log_total)
    fished = inputs.shares > 0
    misses = jnp.log(jnp.where(fished, state.landed_shares, 1) / jnp.where(fished, state.shares, 1))
    return {
        "lengths": -(cells.sum(axis=2) * (inputs.sample_sizes > 0)).sum(),
        "catch_shares": (misses**2).sum() / (2 * inputs.share_sd**2),
        "linf_prior": z[0] ** 2 / 2,
        "mk_prior": z[2] ** 2 / 2,
        "other_priors": (z[1] ** 2 + z[3:] @ z[3:]) / 2,
    }


def derived_quantities(z: Array, inputs: Inputs) -> dict[str, Array]:
    parameters = unpack(z, inputs)
    state = steady_state(parameters, inputs)
    latest = state.fishing[-1]
    # Unfished, and then the last period without each gear in turn.
    others = latest.sum(axis=0) - latest
    scenarios = state.natural + jnp.concatenate([jnp.zeros_like(latest[:1]), others])
    unfished, without = jnp.split(numbers_at_length(inputs.rule, state.masses, scenarios), [1])
    spawning = inputs.weight * inputs.maturity
    fishable = state.fishing.sum(axis=1) * inputs.weight
    return {
        **parameters._asdict(),
        "spr": state.numbers @ spawning / (unfished @ spawning),
        "ypr": (fishable * state.numbers).sum(axis=1),
        "exploitable_ratio": (fishable * state.numbers).sum(axis=1) / (fishable @ unfished[0]),
        "f_over_m": (state.fishing.sum(axis=1) / state.natural).max(axis=1),
        "gear_ypr": latest @ (inputs.weight * state.numbers[-1]),
        "spr_without": without @ spawning / (unfished @ spawning),
        "ypr_without": (others * without) @ inputs.weight,
        "selectivity": state.selectivity,
        "expected": state.expected,
        "catch_share": state.shares,
    }
