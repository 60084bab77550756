"""A setting that is either fixed or estimated, as a parameter on the log scale."""

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.models.biology.settings import Estimated


def log_parameter(
    name: str, setting: float | Estimated, start: float, bounds: tuple[float, float]
) -> Parameter:
    if not isinstance(setting, Estimated):
        return Parameter(name, np.log(setting), free=False)
    with np.errstate(divide="ignore"):
        lower, upper = np.log([setting.lower or bounds[0], setting.upper or bounds[1]])
    centre = np.clip(np.log(setting.median or start), lower, upper)
    return Parameter(name, centre, min(setting.log_sd or 0.5, 0.5), True, lower, upper)
