"""The factors on effort, or on selectivity's location, that reach each reference point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaln

from catchbook.inference.delta import Arrays
from catchbook.population.lengths.selectivity import curves

from .objective import Inputs
from .survival import node_masses, numbers_at_length

_LARGEST_F = 30
_GRID = 24
_PRECISION = 1e-7


@dataclass(frozen=True)
class Fishery:
    """One draw's last period. `direction` is how far each gear follows a change."""

    inputs: Inputs
    values: Arrays
    direction: np.ndarray

    @cached_property
    def _masses(self) -> np.ndarray:
        linf, shape = (np.asarray(self.values[name]) for name in ("linf", "growth_shape"))
        return np.asarray(node_masses(self.inputs.rule, linf, shape, np.asarray(gammaln(shape))))

    def _per_recruit(self, fishing: np.ndarray) -> tuple[float, float]:
        """Spawning biomass and yield."""
        total = self.values["mk"] * self.inputs.mortality_pattern + fishing
        biomass = numbers_at_length(self.inputs.rule, self._masses, total) * self.inputs.weight
        return biomass @ self.inputs.maturity, biomass @ fishing

    @cached_property
    def _unfished(self) -> float:
        return self._per_recruit(np.zeros(self.inputs.lengths.size))[0]

    def with_effort(self, factor: float) -> tuple[float, float]:
        fk = self.values["fk"][-1] * (1 + self.direction * (factor - 1))
        spawning, caught = self._per_recruit(fk @ self.values["selectivity"])
        return spawning / self._unfished, caught

    @cached_property
    def _moved(self) -> np.ndarray:
        """The components that a fishing gear with a direction uses."""
        return np.asarray((self.direction * self.values["fk"][-1]) @ self.values["mixing"] > 0)

    def with_selectivity(self, factor: float) -> tuple[float, float]:
        components = self.values["components"].copy()
        components[self._moved, 0] *= factor
        selectivity = self.values["mixing"] @ curves(
            self.inputs.shapes, components, self.inputs.lengths
        )
        spawning, caught = self._per_recruit(self.values["fk"][-1] @ selectivity)
        return spawning / self._unfished, caught

    def reference_points(self) -> dict[str, float]:
        """NaN where no factor in the range reaches the point."""
        leading = self.values["fk"][-1][self.direction == 1].max()
        if not (leading > 0 and np.isfinite(self._unfished) and self._unfished > 0):
            return dict.fromkeys(("f20", "f30", "f40", "f01", "s20", "s40", "smy"), np.nan)
        efforts = np.append(0, np.geomspace(1e-3, 1, _GRID) * _LARGEST_F / leading)
        sprs = [self.with_effort(factor)[0] for factor in efforts]
        points = {
            f"f{percent}": _root(lambda k: self.with_effort(k)[0], percent / 100, efforts, sprs, 1)
            for percent in (20, 30, 40)
        }

        def slope(factor: float) -> float:
            return (self.with_effort(factor + 1e-6)[1] - self.with_effort(factor)[1]) / 1e-6

        slopes = [slope(factor) for factor in efforts]
        points["f01"] = (
            _root(slope, slopes[0] / 10, efforts, slopes, 0) if slopes[0] > 0 else np.nan
        )

        to_linf = self.values["linf"] / self.values["components"][self._moved, 0].max()
        shifts = np.linspace(0.05, 1 + 5 / np.sqrt(self.values["growth_shape"]), _GRID) * to_linf
        sprs, yields = np.transpose([self.with_selectivity(factor) for factor in shifts])
        for percent in (20, 40):
            points[f"s{percent}"] = _root(
                lambda k: self.with_selectivity(k)[0], percent / 100, shifts, sprs, 1
            )
        best = shifts[np.where(shifts <= to_linf, yields, 0).argmax()]
        step = shifts[1] - shifts[0]
        bounds = max(best - step, shifts[0]), min(best + step, to_linf)
        peak = minimize_scalar(
            lambda k: -self.with_selectivity(k)[1], bounds=bounds, options={"xatol": _PRECISION}
        )
        return {**points, "smy": float(peak.x)}


def _root(
    function: Callable[[float], float],
    level: float,
    grid: np.ndarray,
    values: list[float],
    near: float,
) -> float:
    """Where `function`, which has `values` on `grid`, crosses `level`, nearest to `near`."""
    crossings = np.flatnonzero(np.diff(np.array(values) > level))
    if not crossings.size:
        return np.nan
    n = crossings[abs(grid[crossings] - near).argmin()]
    return float(brentq(lambda x: function(x) - level, grid[n], grid[n + 1], xtol=_PRECISION))
