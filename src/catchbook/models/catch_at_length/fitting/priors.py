"""Parameters with normal priors, gathered for one part of the objective."""

from collections.abc import Iterable, Mapping

import numpy as np

from catchbook.inference.problem import Parameter
from catchbook.population.parts import Layout, floats

from ..equations.objective import NormalPriors

Prior = tuple[float, float]
"""A mean and an sd."""


class PriorList:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._priors: dict[int, Prior] = {}

    def add(self, name: str, prior: Prior, free: bool = True) -> int:
        """The position of a new parameter, which starts at its prior's mean."""
        mean, sd = prior
        (position,) = self._layout.add_all([Parameter(name, mean, min(sd / 3, 0.3), free)])
        self._priors[position] = prior
        return position

    def add_each(
        self, priors: Mapping[str, Prior], owner: str, fixed: Iterable[str] = ()
    ) -> list[int]:
        return [
            self.add(f"{name}:{owner}", prior, name not in fixed) for name, prior in priors.items()
        ]

    def add_scores(self, name: str, labels: Iterable[int]) -> range:
        """Standard normal ones."""
        positions = self._layout.add_series(name, list(labels), start=0, spread=1)
        self._priors |= dict.fromkeys(positions, (0.0, 1.0))
        return positions

    def finished(self) -> NormalPriors:
        means, sds = floats(list(self._priors.values())).reshape(-1, 2).T
        return NormalPriors(np.array(list(self._priors), int), means, sds)
