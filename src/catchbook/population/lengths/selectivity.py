"""Selectivity curves, and the prior medians that a length sample suggests for them."""

import numpy as np

from catchbook.population.dynamics import AnyArray


def curves(shapes: tuple[str, ...], values: AnyArray, lengths: AnyArray) -> AnyArray:
    """Each component's curve (..., components, B) from (..., components, 3).

    The three are its location, its steepness, and a double normal's steepness on the right.
    """
    xp = values.__array_namespace__()
    kind = np.array(shapes)[:, None]
    distance = lengths - values[..., :1]
    steepness = values[..., 1:2]
    right = xp.where(kind == "double-normal", values[..., 2:], steepness * (kind == "normal"))
    normal = -xp.where(distance < 0, steepness, right) * distance**2
    return xp.exp(xp.where(kind == "logistic", -xp.logaddexp(0, -steepness * distance), normal))


def suggested_medians(
    shape: str, counts: np.ndarray, unfished: np.ndarray, lengths: np.ndarray
) -> list[float]:
    """Location and steepness, from the quantiles of the counts per unfished fish."""
    ratio = counts / np.maximum(unfished, 1e-300)
    cumulative = ratio.cumsum() / ratio.sum()
    q10 = lengths[max((cumulative < 0.1).sum() - 1, 0)]
    q25, q50, q90 = (lengths[(cumulative > share).argmax()] for share in (0.25, 0.5, 0.9))

    def gap(lower: float, upper: float) -> float:
        """Tied quantiles would divide by zero; they are taken to be a bin apart."""
        return float(max(upper - lower, np.diff(lengths).min()))

    if shape == "logistic":
        slopes = -np.log(np.expm1(0.1)) / gap(q10, q25) + np.log(np.expm1(0.9)) / gap(q25, q90)
        return [q25, abs(slopes) / 2]
    if shape == "normal":
        return [q50, 16 / gap(q10, q90) ** 2]
    return [q50, 4 / gap(q10, q50) ** 2, 4 / gap(q50, q90) ** 2][: 2 + (shape == "double-normal")]
