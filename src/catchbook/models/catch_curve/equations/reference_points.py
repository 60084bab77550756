"""The factors on effort, or on selectivity's location, that reach each reference point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from catchbook.inference.delta import Arrays

from .objective import Inputs, domed_curves
from .survival import masses_at, numbers_at_length

_LARGEST_F = 30
_GRID = 24
_PRECISION = 1e-7


class PerRecruit(NamedTuple):
    spr: float
    yield_per_recruit: float


@dataclass(frozen=True)
class Fishery:
    """One draw's last period. `direction` is how far each gear follows a change."""

    inputs: Inputs
    values: Arrays
    direction: np.ndarray

    @cached_property
    def _masses(self) -> np.ndarray:
        return masses_at(self.inputs.rule, self.values)

    def _per_recruit(self, fishing: np.ndarray) -> tuple[float, float]:
        """Spawning biomass and yield."""
        total = self.values["mk"] * self.inputs.mortality_pattern + fishing
        biomass = numbers_at_length(self.inputs.rule, self._masses, total) * self.inputs.weight
        return biomass @ self.inputs.maturity, biomass @ fishing

    @cached_property
    def _unfished(self) -> float:
        spawning, _ = self._per_recruit(np.zeros(self.inputs.lengths.size))
        return spawning

    def _under(self, fishing: np.ndarray) -> PerRecruit:
        spawning, caught = self._per_recruit(fishing)
        return PerRecruit(spr=spawning / self._unfished, yield_per_recruit=caught)

    def with_effort(self, factor: float) -> PerRecruit:
        fk = self.values["fk"][-1] * (1 + self.direction * (factor - 1))
        return self._under(fk @ self.values["selectivity"])

    @cached_property
    def _moved(self) -> np.ndarray:
        """The components that a fishing gear with a direction uses."""
        return np.asarray((self.direction * self.values["fk"][-1]) @ self.values["mixing"] > 0)

    def with_selectivity(self, factor: float) -> PerRecruit:
        """With the components' locations multiplied by the factor."""
        components = self.values["components"].copy()
        components[self._moved, 0] *= factor
        by_component = domed_curves(self.inputs, components, self.values["linf"])
        return self._under(self.values["fk"][-1] @ (self.values["mixing"] @ by_component))

    def reference_points(self) -> dict[str, float]:
        """Each is NaN where no factor in the range reaches it."""
        leading_f = self.values["fk"][-1][self.direction == 1].max()
        if not (leading_f > 0 and np.isfinite(self._unfished) and self._unfished > 0):
            return dict.fromkeys(("f20", "f30", "f40", "f01", "s20", "s40", "smy"), np.nan)
        return self._effort_points(leading_f) | self._selectivity_points()

    def _effort_points(self, leading_f: float) -> dict[str, float]:
        """The factors on effort for an SPR of 20%, 30% and 40%, and for F0.1."""

        def spr(factor: float) -> float:
            return self.with_effort(factor).spr

        def yield_slope(factor: float) -> float:
            above = self.with_effort(factor + 1e-6).yield_per_recruit
            return (above - self.with_effort(factor).yield_per_recruit) / 1e-6

        efforts = np.append(0, np.geomspace(1e-3, 1, _GRID) * _LARGEST_F / leading_f)
        sprs = [spr(factor) for factor in efforts]
        points = {
            f"f{percent}": _root(spr, percent / 100, efforts, sprs, near=1)
            for percent in (20, 30, 40)
        }
        slopes = [yield_slope(factor) for factor in efforts]
        at_origin = slopes[0]
        points["f01"] = np.nan
        if at_origin > 0:
            points["f01"] = _root(yield_slope, at_origin / 10, efforts, slopes, near=0)
        return points

    def _selectivity_points(self) -> dict[str, float]:
        """The factors on location for an SPR of 20% and 40%, and for the largest yield."""

        def spr(factor: float) -> float:
            return self.with_selectivity(factor).spr

        to_linf = self.values["linf"] / self.values["components"][self._moved, 0].max()
        shifts = np.linspace(0.05, 1 + 5 / np.sqrt(self.values["growth_shape"]), _GRID) * to_linf
        sprs, yields = np.transpose([self.with_selectivity(factor) for factor in shifts])
        points = {
            f"s{percent}": _root(spr, percent / 100, shifts, sprs, near=1) for percent in (20, 40)
        }
        best = shifts[np.where(shifts <= to_linf, yields, 0).argmax()]
        step = shifts[1] - shifts[0]
        peak = minimize_scalar(
            lambda factor: -self.with_selectivity(factor).yield_per_recruit,
            bounds=(max(best - step, shifts[0]), min(best + step, to_linf)),
            options={"xatol": _PRECISION},
        )
        return points | {"smy": float(peak.x)}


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
