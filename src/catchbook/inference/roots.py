"""Many roots at once, to full precision."""

from collections.abc import Callable

import numpy as np

_HALVINGS = 56


def bisect(
    is_below_root: Callable[[np.ndarray], np.ndarray], lower: np.ndarray, upper: np.ndarray
) -> np.ndarray:
    for _ in range(_HALVINGS):
        middle = (lower + upper) / 2
        below = is_below_root(middle)
        lower, upper = np.where(below, middle, lower), np.where(below, upper, middle)
    return (lower + upper) / 2
