"""Next year's ABC and OFL by the North Pacific Council's Tier 1 rule."""

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.inference.roots import bisect
from catchbook.population.dynamics import one_year_older
from catchbook.population.reference_points import LARGEST_F, Equilibrium

from ..settings.fleets import FISHERY
from .dynamics import Inputs

_CLOSING_SHARE = 0.05  # of the biomass at MSY


def next_numbers(inputs: Inputs, derived: Arrays) -> np.ndarray:
    """At the start of the year after the fit, with recruits at their mean."""
    kept = np.asarray(inputs.recruits.kept)
    last, averaged = int(kept.sum()) - 1, kept * np.asarray(inputs.replayed)
    averaged = averaged if averaged.any() else kept
    f, selectivity = derived["fishing_mortality"], derived[f"selectivity:{FISHERY}"]
    total = f[..., last, None] * selectivity[..., last, :] + np.asarray(inputs.mortality)
    older = one_year_older(derived["numbers_at_age"][..., last, :] * np.exp(-total))
    recruits = derived["recruitment"] @ averaged / averaged.sum()
    return np.concatenate([recruits[..., None], older], axis=-1)


def catch_limits(
    stock: Equilibrium, numbers: np.ndarray, values: Arrays, errors: Arrays
) -> dict[str, np.ndarray]:
    """The limits fall as the errors of the MSY rate and of the fishable biomass grow."""
    rate_factor, biomass_factor = (
        np.exp((errors[name] / values[name]) ** 2 / 2) for name in ("u_msy", "fishable_biomass")
    )
    biomass = values["fishable_biomass"] / biomass_factor
    harmonic, arithmetic = values["u_msy"] / rate_factor, values["u_msy"] * rate_factor

    def adjustment(f: np.ndarray) -> np.ndarray:
        ratio = stock.spawning(numbers, f) / values["b_msy"]
        return np.asarray(np.clip((ratio - _CLOSING_SHARE) / (1 - _CLOSING_SHARE), 0, 1))

    # Spawning follows some of the year's fishing, so the ABC and its adjustment decide each other.
    f = bisect(
        lambda f: stock.catch(numbers, f) < biomass * harmonic * adjustment(f),
        np.array(0.0),
        np.array(LARGEST_F),
    )
    return {
        "u_msy_harmonic": harmonic,
        "u_msy_arithmetic": arithmetic,
        "tier_1_adjustment": adjustment(f),
        "abc": biomass * harmonic * adjustment(f),
        "ofl": biomass * arithmetic * adjustment(f),
    }
