"""The coming years' ABC and OFL by the North Pacific Council's Tier 1 rule."""

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.inference.roots import bisect
from catchbook.population.dynamics import one_year_older
from catchbook.population.reference_points import LARGEST_F, Equilibrium

from .dynamics import Inputs
from .reference_points import survivors

_CLOSING_SHARE = 0.05  # of the biomass at MSY


def _recruited(inputs: Inputs, derived: Arrays, alive: np.ndarray) -> np.ndarray:
    """Next year's numbers at age, from these survivors and the mean recruitment."""
    fitted = np.asarray(inputs.fitted)
    averaged = fitted * np.asarray(inputs.replayed)
    averaged = averaged if averaged.any() else fitted
    recruits = derived["recruitment"] @ averaged / averaged.sum()
    return np.concatenate([recruits[..., None], one_year_older(alive)], axis=-1)


def next_numbers(inputs: Inputs, derived: Arrays) -> np.ndarray:
    """At the start of the year after the fit, with recruits at their mean unless surveyed."""
    if np.any(inputs.surveyed_only):
        return derived["numbers_at_age"][..., inputs.last + 1, :]
    return _recruited(inputs, derived, survivors(inputs, derived))


def second_numbers(inputs: Inputs, derived: Arrays, stock: Equilibrium, catch: float) -> np.ndarray:
    """A year later, once that catch has been taken."""
    numbers = next_numbers(inputs, derived)
    none = np.zeros(np.shape(derived["r0"]))
    f = bisect(lambda f: stock.catch(numbers, f) < catch, none, none + LARGEST_F)
    return _recruited(inputs, derived, stock.survivors(numbers, f))


def catch_limits(
    stock: Equilibrium, numbers: np.ndarray, values: Arrays, errors: Arrays
) -> dict[str, np.ndarray]:
    """The limits fall as the errors of the MSY rate and of the fishable biomass grow."""

    def mean_over_median(name: str) -> np.ndarray:
        """That of a lognormal with this estimate's CV."""
        return np.exp((errors[name] / values[name]) ** 2 / 2)

    rate_factor = mean_over_median("u_msy")
    biomass_factor = mean_over_median("fishable_biomass")
    biomass = values["fishable_biomass"] / biomass_factor
    harmonic = values["u_msy"] / rate_factor
    arithmetic = values["u_msy"] * rate_factor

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
