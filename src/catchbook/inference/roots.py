"""Many roots at once, to full precision."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

_HALVINGS = 56
_MOST_STEPS = 100
_FULL_PRECISION = 1e-15
_SLOPE_STEP = 1e-6
_PEAK_PRECISION = 1e-10  # about what rounding leaves of a slope over that step


def bisect(
    is_below_root: Callable[[np.ndarray], np.ndarray], lower: np.ndarray, upper: np.ndarray
) -> np.ndarray:
    """Halve each interval, given a test of whether a value lies below its root."""
    for _ in range(_HALVINGS):
        middle = (lower + upper) / 2
        below = is_below_root(middle)
        lower = np.where(below, middle, lower)
        upper = np.where(below, upper, middle)
    return (lower + upper) / 2


def crossing(
    excess: Callable[[np.ndarray], np.ndarray],
    lower: np.ndarray,
    upper: np.ndarray,
    precision: float = _FULL_PRECISION,
) -> np.ndarray:
    """Where each `excess` rises through zero, or the end of its interval if it does not.

    Chandrupatla's (1997) method takes a quarter of the evaluations of `bisect`. SciPy's needs a
    function that can be asked for some of the roots alone. A NaN counts as above zero.
    """

    def at(x: np.ndarray) -> _Point:
        height = excess(x)
        return _Point(*np.broadcast_arrays(x, np.where(np.isnan(height), np.inf, height)))

    newest = at(lower)
    opposite = at(upper)
    root = np.where(newest.y < 0, opposite.x, newest.x)
    is_open = (newest.y < 0) & (opposite.y > 0)
    share = np.full(root.shape, 0.5)
    for _ in range(_MOST_STEPS):
        if not is_open.any():
            break
        trial = at(np.where(is_open, newest.x + share * (opposite.x - newest.x), root))
        is_on_same_side = (trial.y < 0) == (newest.y < 0)
        dropped = newest.where(is_on_same_side, opposite)
        opposite = opposite.where(is_on_same_side, newest)
        newest = trial
        closest = newest.where(abs(newest.y) < abs(opposite.y), opposite)
        root = np.where(is_open, closest.x, root)
        with np.errstate(all="ignore"):
            least_share = precision * abs(root) / abs(opposite.x - newest.x)
            share = _next_share(newest, opposite, dropped).clip(least_share, 1 - least_share)
        is_open = is_open & (least_share < 0.5) & (closest.y != 0)
        share = np.where(is_open, share, 0)
    return root


class _Point(NamedTuple):
    x: np.ndarray
    y: np.ndarray

    def where(self, condition: np.ndarray, other: "_Point") -> "_Point":
        return _Point(np.where(condition, self.x, other.x), np.where(condition, self.y, other.y))


def _next_share(a: _Point, b: _Point, c: _Point) -> np.ndarray:
    """How far from a to b: to the root of a parabola x(y) if that is monotonic, or else halfway."""
    along_x = (a.x - b.x) / (c.x - b.x)
    along_y = (a.y - b.y) / (c.y - b.y)
    is_monotonic = (along_y**2 < along_x) & ((1 - along_y) ** 2 < 1 - along_x)
    weight_of_b = a.y / (b.y - a.y) * c.y / (b.y - c.y)
    weight_of_c = a.y / (c.y - a.y) * b.y / (c.y - b.y)
    by_parabola = weight_of_b + weight_of_c * (c.x - a.x) / (b.x - a.x)
    return np.where(is_monotonic, by_parabola, 0.5)


def peak(
    height: Callable[[np.ndarray], np.ndarray], grid: np.ndarray, ones: np.ndarray
) -> np.ndarray:
    """Where each curve is highest. Of two peaks, the grid picks one and the slope finds it."""
    best = np.argmax([height(x * ones) for x in grid], axis=0)
    lower = grid[np.maximum(best - 1, 0)]
    upper = grid[np.minimum(best + 1, grid.size - 1)]

    def fall(x: np.ndarray) -> np.ndarray:
        return np.asarray(height(x - _SLOPE_STEP) - height(x + _SLOPE_STEP))

    return crossing(fall, lower, upper, _PEAK_PRECISION)
