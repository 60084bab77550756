"""Many roots at once, to full precision."""

from collections.abc import Callable

import numpy as np

_HALVINGS = 56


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


def peak(
    height: Callable[[np.ndarray], np.ndarray], grid: np.ndarray, ones: np.ndarray
) -> np.ndarray:
    """Where each curve is highest. Of two peaks, the grid picks one and the slope finds it."""
    best = np.argmax([height(x * ones) for x in grid], axis=0)
    lower = grid[np.maximum(best - 1, 0)]
    upper = grid[np.minimum(best + 1, grid.size - 1)]
    return bisect(lambda x: height(x + 1e-6) > height(x - 1e-6), lower, upper)
