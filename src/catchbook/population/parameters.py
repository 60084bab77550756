"""A setting that is either fixed or estimated, as a parameter on the log scale."""

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.population.settings.life_history import Estimated
from catchbook.settings.overrides import ESTIMATE

_SMALLEST_SIGMA = 0.01
_INITIAL_EXPLOITATION = (1e-4, 0.9)
_NO_SIGMA = 1e-8  # stands for 0 on the log scale


def log_parameter(
    name: str, setting: float | Estimated, start: float, bounds: tuple[float, float]
) -> Parameter:
    if not isinstance(setting, Estimated):
        return Parameter(name, np.log(setting), free=False)
    with np.errstate(divide="ignore"):
        lower, upper = np.log([setting.lower or bounds[0], setting.upper or bounds[1]])
    centre = np.clip(np.log(setting.median or start), lower, upper)
    return Parameter(name, centre, min(setting.log_sd or 0.5, 0.5), True, lower, upper)


def index_sigma_parameter(name: str, sigma: float | str, values: int) -> Parameter:
    """An index's σ. It cannot be estimated from fewer than two values."""
    start = 0.3 if isinstance(sigma, str) else max(sigma, _NO_SIGMA)
    free = sigma == ESTIMATE and values > 1
    return Parameter(f"log_sigma:{name}", np.log(start), 0.2, free, np.log(_SMALLEST_SIGMA))


def initial_exploitation_parameter(setting: float | Estimated) -> Parameter:
    return log_parameter("log_initial_exploitation", setting, 0.1, _INITIAL_EXPLOITATION)
