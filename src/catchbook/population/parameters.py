"""A setting that is either fixed or estimated, as a parameter on the log scale."""

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.settings.overrides import ESTIMATE
from catchbook.settings.population.life_history import Estimated

_WIDEST_SPREAD = 0.5
_SMALLEST_SIGMA = 0.01
_INITIAL_EXPLOITATION = (1e-4, 0.9)
_NO_SIGMA = 1e-8  # stands for 0 on the log scale


def log_parameter(
    name: str, setting: float | Estimated, start: float, bounds: tuple[float, float]
) -> Parameter:
    """`start` and `bounds` are on the natural scale, and serve where the setting gives none."""
    if not isinstance(setting, Estimated):
        return Parameter(name, start=np.log(setting), free=False)
    usual_lower, usual_upper = bounds
    with np.errstate(divide="ignore"):
        lower, upper = np.log([setting.lower or usual_lower, setting.upper or usual_upper])
    return Parameter(
        name,
        start=np.clip(np.log(setting.median or start), lower, upper),
        spread=min(setting.log_sd or _WIDEST_SPREAD, _WIDEST_SPREAD),
        lower=lower,
        upper=upper,
    )


def index_sigma_parameter(name: str, sigma: float | str, values: int) -> Parameter:
    """An index's σ. It cannot be estimated from fewer than two values."""
    start = 0.3 if isinstance(sigma, str) else max(sigma, _NO_SIGMA)
    return Parameter(
        f"log_sigma:{name}",
        start=np.log(start),
        spread=0.2,
        free=sigma == ESTIMATE and values > 1,
        lower=np.log(_SMALLEST_SIGMA),
    )


def initial_exploitation_parameter(setting: float | Estimated) -> Parameter:
    return log_parameter(
        "log_initial_exploitation", setting, start=0.1, bounds=_INITIAL_EXPLOITATION
    )
