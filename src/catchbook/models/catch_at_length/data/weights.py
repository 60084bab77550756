"""Rough weights from the settings alone, for checks and starting values."""

import numpy as np

from catchbook.model_parts.lengths.life_history import rough_weights

from ..settings.stock import Assumptions
from .observed import Observed


def mean_weights(settings: Assumptions, observed: Observed) -> np.ndarray:
    """The weight of a fish in each fleet's samples."""
    weights = rough_weights(settings, observed.midpoints)
    pooled = [observed.samples[gear].fish.sum(axis=0) for gear in observed.fleets.values()]
    return np.array([fish @ weights / fish.sum() for fish in pooled])


def removed_weight(settings: Assumptions, observed: Observed) -> np.ndarray:
    """By year and fleet."""
    return observed.removed * np.where(observed.in_numbers, mean_weights(settings, observed), 1)
