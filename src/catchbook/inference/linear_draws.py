"""Draws of derived quantities that agree with their delta-method intervals.

Running the model at parameters drawn around a mode would not: the mean of many lognormal cohorts
lies far above their mode, and a stock drawn too small for its catch collapses. So each quantity
follows its own slope, on the scale on which its interval is symmetric.
"""

import numpy as np

from catchbook.inference.batch import reported_at
from catchbook.inference.delta import Arrays
from catchbook.inference.problem import Problem

_STEP = 1e-5  # in standard errors
_FARTHEST = 6.0  # on the log or logit scale: beyond it a slope says nothing
_SHARES = ("spr", "exploitation", "exploitation_at_age", "steepness", "initial_exploitation")
_SIGNED = ("recruitment_deviation", "t0", "shortfall")


def scattered(
    mode: np.ndarray, root: np.ndarray, count: int, random: np.random.Generator
) -> np.ndarray:
    """The mode, and then normal draws in opposite pairs, so that their median is the mode."""
    moves = random.standard_normal((-(-count // 2), root.shape[1])) @ root.T
    return np.vstack([mode, mode + moves, mode - moves]).round(8)


def along_slopes(problem: Problem, vectors: np.ndarray, centre: Arrays | None = None) -> Arrays:
    """The first vector is the mode. `centre` holds values to report in place of those at it."""
    found = reported_at(problem, vectors[0] + _STEP * (vectors - vectors[0]))[1]
    with np.errstate(all="ignore"):
        return {
            name: _moved(name, own[0], (own - own[0]) / _STEP, centre[name] if centre else own[0])
            for name, own in found.items()
        }


def _moved(name: str, mode: np.ndarray, change: np.ndarray, centre: np.ndarray) -> np.ndarray:
    def factor(stretch: np.ndarray) -> np.ndarray:
        return np.asarray(np.exp((change / stretch).clip(-_FARTHEST, _FARTHEST)))

    kind = name.partition(":")[0]
    least = float(name == "kappa")
    if kind in _SIGNED:
        return np.asarray(centre + change)
    moved = np.where(mode > least, least + (centre - least) * factor(mode - least), centre + change)
    if kind in _SHARES:
        share = centre / (centre + (1 - centre) / factor(mode * (1 - mode)))
        return np.where((mode > 0) & (mode < 1), share, moved)
    return moved
