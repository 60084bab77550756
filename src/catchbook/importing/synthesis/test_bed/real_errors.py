"""New observations that miss their expected values as the real ones missed the run's.

Each series keeps its real residuals in their order, so that those which last for decades still do.
They are moved by a random number of years, and half of the time turned the other way.
"""

import numpy as np

_FLOOR = 1e-6  # on each bin's expected share, so that every bin has a quantile of its own


def with_log_residuals(
    expected: np.ndarray, residuals: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """One series of an index, or of discards."""
    moved = np.roll(residuals, random.integers(residuals.size))
    return np.asarray(expected * np.exp(random.choice([-1, 1]) * moved))


def with_sampling_errors(
    expected: np.ndarray,
    real_expected: np.ndarray,
    real_fish: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    """One gear's samples (years, sexes, bins). Each has the size and the errors of a real one."""
    count = len(expected)
    donors = np.roll(np.arange(count), random.integers(count))
    is_mirrored = random.random() < 0.5
    fish = np.zeros(expected.shape)
    for sample, donor in enumerate(donors):
        for sex in np.flatnonzero(real_fish[donor].any(axis=1)):
            its_fish = real_fish[donor, sex]
            shares = _distorted(
                expected[sample, sex], real_expected[donor, sex], its_fish, is_mirrored
            )
            change_in_sex = expected[sample, sex].sum() / real_expected[donor, sex].sum()
            fish[sample, sex] = shares * its_fish.sum() * change_in_sex
        fish[sample] *= real_fish[donor].sum() / fish[sample].sum()
    return fish


def _distorted(
    expected: np.ndarray, real_expected: np.ndarray, real_fish: np.ndarray, is_mirrored: bool
) -> np.ndarray:
    """If 30% of the real fish lay below their expected median, so do 30% of the new ones."""
    quantiles = _cumulative(real_expected / real_expected.sum() + _FLOOR)
    found_below = _cumulative(real_fish)
    if is_mirrored:
        quantiles = 1 - quantiles[::-1]
        found_below = 1 - found_below[::-1]
    at_edges = _cumulative(expected / expected.sum() + _FLOOR)
    return np.diff(np.interp(at_edges, quantiles, found_below)).clip(0)


def _cumulative(fish: np.ndarray) -> np.ndarray:
    """The share below each edge."""
    return np.append(0, fish.cumsum() / fish.sum())
