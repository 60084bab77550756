"""Survivorship, ageing and stock-recruit curves, for NumPy and JAX arrays alike."""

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


def relative_recruitment(curve: str, depletion: AnyArray, kappa: AnyArray) -> AnyArray:
    """R/R₀ at SB/SB₀ = `depletion`, for compensation ratio κ."""
    if curve == "ricker":
        return depletion * kappa ** (1 - depletion)
    return kappa * depletion / (1 + (kappa - 1) * depletion)


def equilibrium_recruitment(curve: str, spr: AnyArray, kappa: AnyArray) -> AnyArray:
    """R/R₀ in equilibrium at a spawning potential ratio. It is negative beyond the crash point."""
    if curve == "ricker":
        log = spr.__array_namespace__().log
        return log(kappa * spr) / (spr * log(kappa))
    return (kappa - 1 / spr) / (kappa - 1)


def compensation(curve: str, steepness: AnyArray) -> AnyArray:
    """κ from steepness, which is R/R₀ at a fifth of SB₀."""
    return (5 * steepness) ** 1.25 if curve == "ricker" else 4 * steepness / (1 - steepness)


def with_shocks(
    curve: AnyArray, sigma: AnyArray, shocks: AnyArray | None, bias_correction: AnyArray
) -> AnyArray:
    """Lognormal recruitment about the curve, from standard normal `shocks`; or the curve itself.

    `bias_correction` is the fit's own: σ²/2 if its curve is the mean, 0 if it is the median.
    """
    if shocks is None:
        return curve
    return curve * shocks.__array_namespace__().exp(sigma * shocks - bias_correction)
