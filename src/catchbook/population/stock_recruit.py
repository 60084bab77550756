"""Stock-recruit curves, for NumPy and JAX arrays alike."""

from catchbook.population.dynamics import AnyArray

_BEND = 50  # how sharply equilibrium recruitment turns away from zero


def relative_recruitment(curve: str, depletion: AnyArray, kappa: AnyArray) -> AnyArray:
    """R/R₀ at SB/SB₀ = `depletion`, by Ricker's or Beverton and Holt's curve.

    κ is Goodyear's compensation ratio: recruits per spawner at the origin, over those unfished.
    """
    if curve == "ricker":
        return depletion * kappa ** (1 - depletion)
    return kappa * depletion / (1 + (kappa - 1) * depletion)


def equilibrium_recruitment(curve: str, spr: AnyArray, kappa: AnyArray) -> AnyArray:
    """R/R₀ in equilibrium at a spawning potential ratio. It is negative beyond the crash point."""
    if curve == "ricker":
        xp = spr.__array_namespace__()
        return xp.log(kappa * spr) / (spr * xp.log(kappa))
    return (kappa - 1 / spr) / (kappa - 1)


def compensation(curve: str, steepness: AnyArray) -> AnyArray:
    """κ from steepness, which is R/R₀ at a fifth of SB₀."""
    if curve == "ricker":
        return (5 * steepness) ** 1.25
    return 4 * steepness / (1 - steepness)


def initial_recruitment(curve: str, spr: AnyArray, kappa: AnyArray) -> AnyArray:
    """R/R₀ of a stock that starts in equilibrium. Near the crash point it bends to stay above 0."""
    xp = spr.__array_namespace__()
    steady = equilibrium_recruitment(curve, spr, kappa)
    return xp.logaddexp(0, _BEND * steady) / _BEND + 1e-6
