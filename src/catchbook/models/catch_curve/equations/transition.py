"""Numbers at length some time after fishing changed, with recruitment constant.

Time is in units of 1/K. A fish of age τ met the old mortality until τ − t, and the new since. Both
are constant within a cell, so between the ages at which it is, or t ago was, at a cell's edge, its
numbers fall at one rate and can be integrated exactly.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from .survival import Quadrature

_NEVER = 1e3


@dataclass(frozen=True)
class Moment:
    """Each of the Q nodes' lives, cut into S stretches."""

    durations: np.ndarray  # (Q, S)
    cells: np.ndarray  # (Q, S): where the fish is
    earlier_cells: np.ndarray  # (Q, S): where it was at the change, or C if it came later
    recruited: np.ndarray  # (Q,), 1 or 0

    @classmethod
    def at(cls, rule: Quadrature, time: float) -> "Moment":
        arrivals = np.where(rule.reaches, rule.crossing.cumsum(axis=1) - rule.crossing, _NEVER)
        arrivals[:, 0] = 0
        cuts = np.sort(np.hstack([arrivals, arrivals + time, np.full((len(arrivals), 1), _NEVER)]))
        cuts = cuts.clip(max=_NEVER)
        middles = (cuts[:, 1:] + cuts[:, :-1]) / 2

        def cell(ages: np.ndarray) -> np.ndarray:
            return np.asarray((arrivals[:, None] <= ages[..., None]).sum(axis=2) - 1)

        earlier = np.where(middles > time, cell(middles - time), arrivals.shape[1])
        return cls(np.diff(cuts), cell(middles), earlier, rule.reaches[:, 0])

    def numbers(self, masses: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        """Per recruit (C,), from the total mortality in each cell before and after."""
        hazards = self.durations * (new[self.cells] + np.append(old - new, 0)[self.earlier_cells])
        before = np.pad(hazards[:, :-1].cumsum(axis=1), ((0, 0), (1, 0)))
        entering = (masses * self.recruited)[:, None] * np.exp(-before)
        lived = entering * self.durations * exprel(-hazards)
        return np.bincount(self.cells.ravel(), lived.ravel(), old.size)
