"""Mortality, survivorship and ageing, for NumPy and JAX arrays alike."""

from collections.abc import Callable
from typing import Any

AnyArray = Any
RECENT_YEARS = 3
"""The recent catch, which default catch options are multiples of, is the mean of this many."""


def survivorship(survival: AnyArray) -> AnyArray:
    """Numbers per recruit from yearly survival at age (..., ages). The last age is a plus group."""
    xp = survival.__array_namespace__()
    reaching = xp.cumprod(survival[..., :-1], axis=-1)
    plus_group = reaching[..., -1:] / (1 - survival[..., -1:])
    return xp.concatenate([xp.ones_like(plus_group), reaching[..., :-1], plus_group], axis=-1)


def one_year_older(survivors: AnyArray) -> AnyArray:
    """Next year's numbers at every age but the first, from survivors (..., ages)."""
    plus_group = survivors[..., -2:-1] + survivors[..., -1:]
    return survivors.__array_namespace__().concatenate([survivors[..., :-2], plus_group], axis=-1)


def by_sex(function: Callable[[AnyArray], AnyArray], at_age: AnyArray, sexes: int) -> AnyArray:
    """`function` of each sex's ages, where the last axis holds one sex after the other."""
    leading = at_age.shape[:-1]
    return function(at_age.reshape(*leading, sexes, -1)).reshape(*leading, -1)


def caught_share(fishing: AnyArray, mortality: AnyArray) -> AnyArray:
    """Baranov's equation: the share of the fish alive at the start of the year that is caught."""
    total = fishing + mortality
    return -fishing / total * total.__array_namespace__().expm1(-total)


def spawning_per_recruit(total_mortality: AnyArray, output: AnyArray, timing: AnyArray) -> AnyArray:
    exp = total_mortality.__array_namespace__().exp
    spawners = survivorship(exp(-total_mortality)) * exp(-timing * total_mortality)
    return (spawners * output).sum(axis=-1)
