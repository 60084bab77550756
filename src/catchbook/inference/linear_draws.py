"""Draws of derived quantities that agree with their delta-method intervals.

Running the model at parameters drawn around a mode would not: the mean of many lognormal cohorts
lies far above their mode, and a stock drawn too small for its catch collapses. So each quantity
follows its own slope, on the scale on which its interval is symmetric.
"""

import math

import numpy as np

from catchbook.inference.batch import derived_at_each
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem

_STEP = 1e-5  # in standard errors
_DIGITS = 9
_FARTHEST = 6.0  # on the log or logit scale: beyond it a slope says nothing
_SHARES = ("spr", "exploitation", "exploitation_at_age", "steepness", "initial_exploitation")
_SIGNED = ("recruitment_deviation", "t0", "shortfall")


def scattered(
    mode: np.ndarray, root: np.ndarray, count: int, random: np.random.Generator
) -> np.ndarray:
    """The mode, and then normal draws in opposite pairs, so that their median is the mode."""
    pairs = math.ceil(count / 2)
    moves = random.standard_normal((pairs, root.shape[1])) @ root.T
    return _rounded(np.vstack([mode, mode + moves, mode - moves]))


def _rounded(values: np.ndarray) -> np.ndarray:
    """To keep the files small. By digits, not decimals: an egg coefficient may be 3 × 10⁻¹¹."""
    magnitude = np.floor(np.log10(abs(values).clip(1e-200)))
    scale = 10 ** (_DIGITS - 1 - magnitude)
    return np.asarray(np.round(values * scale) / scale)


def thinned(draws: np.ndarray, most: int) -> np.ndarray:
    """At most so many of the draws, evenly spaced."""
    return draws[:: math.ceil(len(draws) / most)]


def along_slopes(problem: Problem, vectors: np.ndarray, centre: Arrays | None = None) -> Arrays:
    """The derived quantities of each draw. The first of `vectors` is the mode.

    `centre` holds values to draw around in place of those at the mode.
    """
    mode = vectors[0]
    near_the_mode = derived_at_each(problem, mode + _STEP * (vectors - mode))
    draws = {}
    with np.errstate(all="ignore"):
        for name, values in near_the_mode.items():
            at_mode = values[0]
            linear_change = (values - at_mode) / _STEP
            draws[name] = _moved(name, at_mode, linear_change, centre[name] if centre else at_mode)
    return draws


def _moved(name: str, mode: np.ndarray, change: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """`centre` moved by a linear `change`, on a scale that keeps the quantity in its range."""

    def factor(stretch: np.ndarray) -> np.ndarray:
        return np.asarray(np.exp((change / stretch).clip(-_FARTHEST, _FARTHEST)))

    quantity = name.partition(":")[0]
    on_linear_scale = np.asarray(centre + change)
    if quantity in _SIGNED:
        return on_linear_scale
    least = 1.0 if name == "kappa" else 0.0
    on_log_scale = least + (centre - least) * factor(mode - least)
    moved = np.where(mode > least, on_log_scale, on_linear_scale)
    if quantity in _SHARES:
        on_logit_scale = centre / (centre + (1 - centre) / factor(mode * (1 - mode)))
        return np.where((mode > 0) & (mode < 1), on_logit_scale, moved)
    return moved
