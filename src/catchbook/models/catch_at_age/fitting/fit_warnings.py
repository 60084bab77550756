"""The warnings that only a catch-at-age fit can earn."""

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.wording import number, percent

from ..equations.dynamics import Inputs
from ..settings.stock import Assumptions

_CATCH_MISS = 3  # in standard deviations
_RECRUITMENT_GAP = 1.15
_FRANCIS_GAP = 3


def model_warnings(
    settings: Assumptions, inputs: Inputs, years: np.ndarray, values: Arrays
) -> list[str]:
    warnings = []
    for name, catch in inputs.catches.items():
        misses = np.where(catch.used, np.log(values[f"removals:{name}"] / catch.observed), 0)
        if (scores := abs(misses) / np.asarray(catch.sigma)).max() > _CATCH_MISS:
            whose = f"{name} catch" if settings.fleets else "catch"
            warnings.append(
                f"The model removes {percent(np.exp(misses[scores.argmax()]))} of the {whose} of "
                f"{years[scores.argmax()]}: the other data conflict with the catch."
            )
    deviations = values["recruitment_deviation"][np.asarray(inputs.recruits.informing) > 0]
    realised = np.exp(deviations - values["sigma_r"] ** 2 / 2).mean()
    if not 1 / _RECRUITMENT_GAP < realised < _RECRUITMENT_GAP:
        warnings.append(
            f"Recruitment averaged {percent(realised)} of the mean curve, which takes σR as "
            f"{number(float(values['sigma_r']))} where the deviations' sd is "
            f"{number(deviations.std())}. SB₀, MSY and projected recruitment rest on that curve, "
            f"and may be too {'high' if realised < 1 else 'low'}."
        )
    if settings.reference_points.tier_1 and isinstance(settings.recruitment.steepness, float):
        warnings.append(
            "Steepness is fixed, so the rate at MSY looks certain and the Tier 1 rule leaves "
            "almost no buffer between the ABC and the OFL."
        )
    if np.isnan(values["f_msy"]):
        warnings.append("Equilibrium yield never stops rising with F, so there is no MSY.")
    for name, factor in values.items():
        if name.startswith("francis_factor:") and factor < 1 / _FRANCIS_GAP:
            warnings.append(
                f"The {name.partition(':')[2]} ages may weigh too much: by Francis's method their "
                f"sample sizes should be {percent(float(factor))} of those used."
            )
    return warnings
