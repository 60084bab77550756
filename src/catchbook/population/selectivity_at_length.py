"""Selectivity curves at length, and the prior medians that a length sample suggests for them."""

import numpy as np

from catchbook.population.dynamics import AnyArray


def curves(shapes: tuple[str, ...], values: AnyArray, lengths: AnyArray) -> AnyArray:
    """Each component's selectivity (..., components, lengths), with a peak of 1.

    `values` is (..., components, 3): the location, the steepness, and a double normal's steepness
    to the right of its peak. A flat-topped curve is a normal one that does not fall again.
    """
    xp = values.__array_namespace__()
    shape = np.array(shapes)[:, None]
    location = values[..., :1]
    steepness = values[..., 1:2]
    second_steepness = values[..., 2:]
    distance = lengths - location
    mirrored_or_flat = steepness * (shape == "normal")
    right_steepness = xp.where(shape == "double-normal", second_steepness, mirrored_or_flat)
    log_normal = -xp.where(distance < 0, steepness, right_steepness) * distance**2
    log_logistic = -xp.logaddexp(0, -steepness * distance)
    return xp.exp(xp.where(shape == "logistic", log_logistic, log_normal))


def suggested_medians(
    shape: str, counts: np.ndarray, unfished: np.ndarray, lengths: np.ndarray
) -> list[float]:
    """A shape's location and steepness, from the quantiles of the counts per unfished fish."""
    per_unfished_fish = counts / np.maximum(unfished, 1e-300)
    cumulative = per_unfished_fish.cumsum() / per_unfished_fish.sum()
    q10 = lengths[max((cumulative < 0.1).sum() - 1, 0)]
    q25, q50, q90 = (lengths[(cumulative > share).argmax()] for share in (0.25, 0.5, 0.9))

    def gap(lower: float, upper: float) -> float:
        """Tied quantiles would divide by zero, so they are taken to be a bin apart."""
        return float(max(upper - lower, np.diff(lengths).min()))

    if shape == "logistic":
        lower_slope = -np.log(np.expm1(0.1)) / gap(q10, q25)
        upper_slope = np.log(np.expm1(0.9)) / gap(q25, q90)
        return [q25, abs(lower_slope + upper_slope) / 2]
    if shape == "normal":
        return [q50, 16 / gap(q10, q90) ** 2]
    left_steepness = 4 / gap(q10, q50) ** 2
    if shape == "double-normal":
        right_steepness = 4 / gap(q50, q90) ** 2
        return [q50, left_steepness, right_steepness]
    return [q50, left_steepness]
