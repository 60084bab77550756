"""Length, weight and proportions at age."""

import numpy as np
from numpy.typing import ArrayLike

from catchbook.settings.population.life_history import LengthWeight, Ogive


def mean_length(ages: np.ndarray, linf: ArrayLike, k: ArrayLike, t0: ArrayLike) -> np.ndarray:
    """Von Bertalanffy length. Parameters of shape (years, 1) give shape (years, ages)."""
    return np.asarray(linf) * -np.expm1(-np.asarray(k) * (ages - np.asarray(t0)))


def length_given_age(mean: np.ndarray, cv: ArrayLike, edges: np.ndarray) -> np.ndarray:
    """P(l|a), of shape (..., ages, bins), for normal lengths and open-ended outer bins."""
    from scipy.special import ndtr  # here, because most fits read P(l|a) and need no SciPy

    open_edges = np.concatenate([[-np.inf], edges[1:-1], [np.inf]])
    sd = mean * np.asarray(cv)
    edge_scores = (open_edges - mean[..., None]) / sd[..., None]
    lower = edge_scores[..., :-1]
    upper = edge_scores[..., 1:]
    # Above the mean, a difference of two CDFs near 1 would lose the tail.
    return np.where(lower > 0, ndtr(-lower) - ndtr(-upper), ndtr(upper) - ndtr(lower))


def weight_at_length(length: np.ndarray, relation: LengthWeight) -> np.ndarray:
    return relation.a * length**relation.b


def logistic(position: np.ndarray, half: float, most: float) -> np.ndarray:
    """The curve that is 50% at `half` and 95% at `most`."""
    return np.exp(-np.logaddexp(0, np.log(19) * (half - position) / (most - half)))


def proportion_at_age(
    setting: list[float] | Ogive | None, ages: np.ndarray, length: np.ndarray
) -> np.ndarray:
    """Maturity or vulnerability, in the shape of the mean `length` at age. None means 1."""
    if isinstance(setting, Ogive):
        half, most = setting.points
        position = length if setting.age50 is None else ages
        return np.broadcast_to(logistic(position, half, most), length.shape)
    return np.broadcast_to(np.asarray(1.0 if setting is None else setting), length.shape)
