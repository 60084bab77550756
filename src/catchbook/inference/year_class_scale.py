"""A scale for sampling year classes that the data see only in sums, as an index of biomass does.

Two such classes can trade fish. On the log scale that is a ridge with a sharp corner, which needs
very short steps; in numbers of fish it is straight. So each class is sampled in its log while it
is too weak to matter, and in its numbers once it is strong. The posterior is unchanged.
"""

from typing import NamedTuple

import jax
import numpy as np
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Space

# The scale turns where the data's curvature is 1 / this² times the prior's. Hake mixes alike from
# 0.35 to 0.5, and worse beyond.
_TURN = 0.4
_LEAST_INFORMATION = 1e-3


class YearClassScale(NamedTuple):
    """Each array has an entry for every parameter. A class's size is ln R₀ plus its deviation."""

    is_level: np.ndarray
    is_deviation: np.ndarray
    level_is_mean: np.ndarray
    """Whether the deviations sum to zero, so that the sizes alone set ln R₀."""
    size_at_mode: np.ndarray
    strength_at_mode: np.ndarray
    """Each class's numbers over those at which its scale turns."""


def year_class_scale(
    space: Space, level: str, deviations: list[str], mode: np.ndarray, root: np.ndarray
) -> YearClassScale | None:
    """`mode` and its covariance's `root` are in free coordinates. None if the level is fixed."""
    is_free = space.column("free")
    is_level = is_free & (space.column("name") == level)
    is_deviation = is_free & np.isin(space.column("name"), deviations)
    if not (is_level.any() and is_deviation.any()):
        return None
    level_is_mean = space.column("sums_to_zero")[is_deviation].all()

    # Each row enlarges one class and leaves the others' sizes as they are.
    moves = np.diag(is_deviation.astype(float))
    if level_is_mean:
        moves += np.outer(is_deviation, 1.0 * is_level - is_deviation) / is_deviation.sum()
    curvature = (np.linalg.solve(root, space.coordinates(moves).T) ** 2).sum(axis=0)
    data_over_prior = curvature * space.column("spread") ** 2 - 1
    vector = space.vector(mode)
    return YearClassScale(
        is_level=is_level,
        is_deviation=is_deviation,
        level_is_mean=np.asarray(level_is_mean),
        size_at_mode=vector[is_level] + vector,
        strength_at_mode=_TURN * np.sqrt(np.maximum(data_over_prior, _LEAST_INFORMATION)),
    )


def on_log_scale(sampled: Array, scale: YearClassScale) -> tuple[Array, Array]:
    """The model's vector, and the log Jacobian up to a constant. At the mode nothing changes."""
    level = jnp.where(scale.is_level, sampled, 0).sum()
    # A class's strength is softplus(u), for a u that gives the size a slope of 1 at the mode.
    share = -jnp.expm1(-scale.strength_at_mode)
    u_at_mode = scale.strength_at_mode + jnp.log(share)
    u = u_at_mode + scale.strength_at_mode / share * (level + sampled - scale.size_at_mode)
    u = jnp.where(scale.is_deviation, u, u_at_mode)
    strength = jax.nn.softplus(u)
    log_strength = jnp.log(strength)
    sizes = scale.size_at_mode + log_strength - jnp.log(scale.strength_at_mode)
    log_jacobian = (u - strength - log_strength).sum()

    mean_size = jnp.where(scale.is_deviation, sizes, 0).sum() / scale.is_deviation.sum()
    level = jnp.where(scale.level_is_mean, mean_size, level)
    others = jnp.where(scale.is_level, level, sampled)
    return jnp.where(scale.is_deviation, sizes - level, others), log_jacobian
