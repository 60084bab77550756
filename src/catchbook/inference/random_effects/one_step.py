"""One-step-ahead residuals (Thygesen et al. 2017), which a right model makes independent normals.

Ordinary residuals are not, because the states have been fitted to the same observations.
"""

import math
from typing import Any

import numpy as np
from scipy.special import lambertw

from catchbook.inference.problem import Problem
from catchbook.inference.random_effects.laplace import Laplace, Mode

NUDGE = 1e-5
_NEAR_ENOUGH = 1e-7  # to the mode, as a squared distance in standard errors


class OneStepAhead:
    """Is given the data one observation at a time, while the fixed effects stay as fitted."""

    def __init__(self, problem: Problem, vector: np.ndarray) -> None:
        self._problem = problem
        self._vector = vector
        self._latest: Mode | None = None
        self._objective = math.nan

    def continue_from(self, inputs: Any) -> None:
        """Inputs that add no observation, such as those that open a new year."""
        self._mode(inputs)

    def residual(self, inputs: Any, nudged_inputs: Any) -> float:
        """Of the one observation that `inputs` add. In the others it is larger by `NUDGE`.

        It is the score r of the normal whose density has the same height and slope there as that
        of the observation given the earlier ones. With v the negative log of that density and g
        its slope, r² exp(r²) = g² exp(2v) / 2π.
        """
        before = self._objective
        if not (mode := self._mode(inputs)):
            return math.nan
        slope = Laplace(self._problem, nudged_inputs).change_from(mode) / NUDGE
        with np.errstate(over="ignore"):
            right_side = slope**2 * np.exp(2 * (mode.objective - before)) / (2 * math.pi)
        return math.copysign(math.sqrt(lambertw(right_side).real), slope)

    def _mode(self, inputs: Any) -> Mode | None:
        mode = Laplace(self._problem, inputs, near=self._latest).mode(self._vector, _NEAR_ENOUGH)
        self._latest = mode or self._latest
        self._objective = mode.objective if mode else math.nan
        return mode
