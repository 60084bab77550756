"""Standard errors and intervals: by the delta method, or from draws."""

from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import Literal

import numpy as np

Scale = Literal["log", "logit", "linear"]
Arrays = Mapping[str, np.ndarray]
_STEP = 1e-3


def standard_error(deviations: np.ndarray) -> np.ndarray:
    """From a quantity's derivatives along the columns of a covariance root, on the first axis."""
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


def estimate_rows(
    value: np.ndarray, error: np.ndarray, level: float, scale: Scale
) -> dict[str, np.ndarray]:
    """The columns that every estimate has in the result tables."""
    value, error = np.atleast_1d(value, error)
    lower, upper = interval(value, error, level, scale)
    return {"value": value, "se": error, "lower": lower, "upper": upper}


def quantiles(values: np.ndarray, level: float) -> dict[str, np.ndarray]:
    """The median and central interval over the first axis."""
    median, lower, upper = np.quantile(values, [0.5, (1 - level) / 2, (1 + level) / 2], axis=0)
    return {"median": median, "lower": lower, "upper": upper}
