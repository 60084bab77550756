"""A fleet's observations, as arrays of T years by A ages."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class IndexSeries:
    """Arrays by year, NaN where there is no value."""

    value: np.ndarray
    cv: np.ndarray
    weight: np.ndarray
    covariance: np.ndarray | None = None


@dataclass(frozen=True)
class AgeSamples:
    proportions: np.ndarray
    """(T, A): zero in years without samples, and outside `ages`."""
    sizes: np.ndarray
    ages: tuple[int, int]
