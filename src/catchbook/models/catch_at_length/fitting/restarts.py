"""Starts from which to look for a second optimum."""

import numpy as np

from catchbook.inference.delta import Arrays

_FACTORS_ON_R0 = np.array([0.5, 4.0])


def smaller_and_larger(log_r0: int, vector: np.ndarray, derived: Arrays) -> np.ndarray:
    """A small stock that was fished hard can leave the same lengths as a large one that was not."""
    starts = np.tile(vector, (_FACTORS_ON_R0.size, 1))
    starts[:, log_r0] += np.log(_FACTORS_ON_R0)
    return starts
