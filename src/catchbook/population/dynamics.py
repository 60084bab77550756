"""Mortality, survivorship and ageing, for NumPy and JAX arrays alike."""

from collections.abc import Callable
from typing import Any

AnyArray = Any
"""A NumPy or a JAX array. `xp` is then whichever of the two libraries it belongs to."""
RECENT_YEARS = 3
"""The recent catch, which default catch options are multiples of, is the mean of this many."""


def survivorship(survival: AnyArray) -> AnyArray:
    """Numbers per recruit at each age, from yearly survival (..., ages).

    The last age is a plus group, so it holds the sum of a geometric series.
    """
    xp = survival.__array_namespace__()
    reaching_next_age = xp.cumprod(survival[..., :-1], axis=-1)
    plus_group = reaching_next_age[..., -1:] / (1 - survival[..., -1:])
    recruits = xp.ones_like(plus_group)
    return xp.concatenate([recruits, reaching_next_age[..., :-1], plus_group], axis=-1)


def one_year_older(survivors: AnyArray) -> AnyArray:
    """Next year's numbers at every age but the first, from this year's survivors (..., ages)."""
    xp = survivors.__array_namespace__()
    plus_group = survivors[..., -2:-1] + survivors[..., -1:]
    return xp.concatenate([survivors[..., :-2], plus_group], axis=-1)


def by_sex(function: Callable[[AnyArray], AnyArray], at_age: AnyArray, sexes: int) -> AnyArray:
    """Apply `function` to each sex's ages, where the last axis holds one sex after the other."""
    leading_axes = at_age.shape[:-1]
    at_sex_and_age = at_age.reshape(*leading_axes, sexes, -1)
    return function(at_sex_and_age).reshape(*leading_axes, -1)


def caught_share(fishing: AnyArray, mortality: AnyArray) -> AnyArray:
    """Baranov's equation, F/Z × (1 − exp(−Z)): the share of a year's first fish that is caught."""
    total = fishing + mortality
    xp = total.__array_namespace__()
    return -fishing / total * xp.expm1(-total)


def spawning_per_recruit(total_mortality: AnyArray, output: AnyArray, timing: AnyArray) -> AnyArray:
    """φ, from Z and one fish's spawning output at age, when spawning is at the share `timing`."""
    xp = total_mortality.__array_namespace__()
    spawners = survivorship(xp.exp(-total_mortality)) * xp.exp(-timing * total_mortality)
    return (spawners * output).sum(axis=-1)
