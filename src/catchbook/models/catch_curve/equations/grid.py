"""The lengths on which the model is solved: the data's bins, divided where they are too coarse.

Weight, maturity and selectivity are taken at midpoints. A plus group has no midpoint, and holds
most of an unfished stock's spawners, so the model follows fish beyond it and pools its predictions.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from catchbook.population.growth import logistic

from ..data.samples import Samples
from ..settings.stock import Assumptions
from .survival import masses_at, numbers_at_length, quadrature

# As shares of L∞.
_WIDEST_BIN = 0.1
_FINE_BIN = 1 / 30
_SMALLEST_FISH = 0.1
_TAIL_SDS = 3
_SPAWNING_ERROR = 0.02  # below it, the bins are used as they stand, as in the paper


@dataclass(frozen=True)
class Grid:
    edges: np.ndarray  # (C + 1,)
    pool: np.ndarray | None  # (C, B): 1 where a cell lies in a bin. None if they are the same.

    @property
    def lengths(self) -> np.ndarray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def at(self, lengths: np.ndarray, curves: np.ndarray) -> np.ndarray:
        """Curves (..., C), at the midpoints of the data's bins."""
        if self.pool is None:
            return curves
        return np.apply_along_axis(lambda y: np.interp(lengths, self.lengths, y), -1, curves)


def model_grid(settings: Assumptions, samples: Samples) -> Grid:
    linf = settings.linf.mean
    edges = samples.edges

    def divided(lower: float, upper: float) -> np.ndarray:
        return np.linspace(lower, upper, int(np.ceil((upper - lower) / (_FINE_BIN * linf))) + 1)

    inner = [
        divided(lower, upper) if upper - lower > _WIDEST_BIN * linf and lower < linf else [lower]
        for lower, upper in pairwise(edges)
    ]
    if samples.open_below:
        inner[0] = divided(min(edges[0], _SMALLEST_FISH * linf), edges[1])
    fine = np.unique(np.concatenate([*inner, edges[1:]]))
    reach = (linf + 2 * settings.linf.sd) * (1 + _TAIL_SDS / np.sqrt(settings.growth_shape.median))
    if reach > edges[-1]:
        longer = np.union1d(fine[fine < edges[-2]], divided(edges[-2], reach))
        error = _unfished_spawning(settings, fine) / _unfished_spawning(settings, longer) - 1
        fine = longer if abs(error) > _SPAWNING_ERROR else fine
    if np.array_equal(fine, edges):
        return Grid(edges, None)
    bins = np.searchsorted(edges[1:-1], (fine[:-1] + fine[1:]) / 2)
    return Grid(fine, np.eye(edges.size - 1)[bins])


def unfished_numbers(settings: Assumptions, edges: np.ndarray) -> np.ndarray:
    """Per recruit, at the priors' centres."""
    lengths = (edges[:-1] + edges[1:]) / 2
    rule = quadrature(edges, settings)
    masses = masses_at(
        rule, {"linf": settings.linf.mean, "growth_shape": settings.growth_shape.median}
    )
    pattern = (settings.mortality.reference_length or lengths) / lengths
    return np.asarray(numbers_at_length(rule, masses, settings.mk * pattern))


def _unfished_spawning(settings: Assumptions, edges: np.ndarray) -> float:
    lengths = (edges[:-1] + edges[1:]) / 2
    output = lengths**settings.length_weight.b * logistic(lengths, *settings.maturity_lengths)
    return float(unfished_numbers(settings, edges) @ output)
