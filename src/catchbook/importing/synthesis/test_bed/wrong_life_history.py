"""Life history as a user would give it: wrong by about the default sds of its priors."""

import numpy as np

from catchbook.model_parts.lengths.settings import GENERIC_CORRELATION, GENERIC_SPREADS
from catchbook.settings.overrides import Tree, scaled, value_at, with_value

_LEAST_COMPENSATION = 1.5


def with_wrong_life_history(settings: Tree, random: np.random.Generator) -> Tree:
    """Both sexes' growth and M are wrong by the same factors. So is the centre of κ's prior."""
    scores = dict(zip(GENERIC_SPREADS, random.standard_normal(len(GENERIC_SPREADS)), strict=True))
    own_part = np.sqrt(1 - GENERIC_CORRELATION**2) * scores["growth.k"]
    scores["growth.k"] = GENERIC_CORRELATION * scores["growth.linf"] + own_part
    factors = {name: float(np.exp(sd * scores[name])) for name, sd in GENERIC_SPREADS.items()}
    factors["growth.cv_young"] = factors["growth.cv"]
    for name, factor in factors.items():
        for path in (tuple(name.split(".")), ("males", *name.split("."))):
            if (wrong := scaled(value_at(settings, path), factor)) is not None:
                settings = with_value(settings, path, wrong)
    prior = value_at(settings, ("recruitment", "kappa"))
    if isinstance(prior, dict) and "log_sd" in prior:
        median = max(prior["median"] * random.lognormal(0, prior["log_sd"]), _LEAST_COMPENSATION)
        settings = with_value(settings, ("recruitment", "kappa", "median"), median)
    return settings
