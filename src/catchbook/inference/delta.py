"""Delta-method standard errors and intervals."""

from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import Literal

import numpy as np

Scale = Literal["log", "logit", "linear"]
Arrays = Mapping[str, np.ndarray]
_STEP = 1e-3


def standard_error(deviations: np.ndarray) -> np.ndarray:
    return np.sqrt((deviations**2).sum(axis=0))


def carry_through(
    function: Callable[[Arrays], Arrays], values: Arrays, deviations: Arrays
) -> dict[str, np.ndarray]:
    """The deviations of `function(values)`, by central differences. It must broadcast."""
    above, below = (
        function({name: values[name] + step * deviations[name] for name in values})
        for step in (_STEP, -_STEP)
    )
    return {name: (above[name] - below[name]) / (2 * _STEP) for name in above}


def interval(
    value: np.ndarray, error: np.ndarray, level: float, scale: Scale
) -> tuple[np.ndarray, np.ndarray]:
    """An interval that is symmetric on `scale`, and so stays within the quantity's range."""
    half = NormalDist().inv_cdf((1 + level) / 2) * error
    if scale == "linear":
        return value - half, value + half
    with np.errstate(all="ignore"):
        if scale == "log":
            factor = np.exp(np.where(half == 0, 0, half / value))
            return value / factor, value * factor
        factor = np.exp(np.where(half == 0, 0, half / (value * (1 - value))))
        return value / (value + (1 - value) * factor), value / (value + (1 - value) / factor)
