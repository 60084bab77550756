"""Equilibrium reference points under Baranov fishing. F is a mean over ages."""

from dataclasses import dataclass

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.inference.roots import bisect, peak
from catchbook.models.biology.population import equilibrium_recruitment, survivorship
from catchbook.models.catch_at_age.assembly import reference_mean
from catchbook.models.catch_at_age.dynamics import Inputs, caught_share, spawning_per_recruit
from catchbook.models.catch_at_age.fleet_settings import FISHERY
from catchbook.models.catch_at_age.settings import Assumptions

LARGEST_F = 20.0
_GRID = np.append(0, np.geomspace(0.005, LARGEST_F, 40))


@dataclass(frozen=True)
class Equilibrium:
    """Arrays at age end in the age axis. Leading axes, such as draws, broadcast."""

    curve: str
    r0: np.ndarray
    kappa: np.ndarray
    mortality: np.ndarray
    spawning_output: np.ndarray
    spawning_timing: float
    selectivity: np.ndarray
    catch_weight: np.ndarray
    fishable_weight: np.ndarray

    @classmethod
    def of(cls, settings: Assumptions, inputs: Inputs, derived: Arrays) -> "Equilibrium":
        """Under the selectivity and weights that the settings' `reference_points` ask for."""
        points, fitted = settings.reference_points, int(inputs.recruits.kept.sum())
        last = max(fitted - points.selectivity_lag, 1)
        selectivity = derived[f"selectivity:{FISHERY}"][..., :last, :]
        weight = reference_mean(settings, np.asarray(inputs.catch.weight), fitted)
        if model := inputs.weight_model:
            # The forecast covers some ages; the others keep their recent weights.
            ages = settings.ages.first + np.arange(weight.size)
            placing = np.equal.outer(model.ages, ages)
            forecast = np.asarray(model.forecast_year) @ derived["modelled_weight"]
            weight = forecast @ placing + weight * ~placing.any(axis=0)
        stock_weight = reference_mean(settings, np.asarray(inputs.weight), fitted)
        return cls(
            inputs.recruits.curve,
            derived["r0"],
            derived["kappa"],
            np.asarray(inputs.mortality),
            np.asarray(inputs.reference_output),
            float(inputs.spawning_timing),
            selectivity[..., -points.selectivity_years :, :].mean(axis=-2),
            weight,
            stock_weight if settings.quirks.fishable_at_stock_weight else weight,
        )

    def total_mortality(self, f: np.ndarray) -> np.ndarray:
        return np.asarray(f)[..., None] * self.selectivity + self.mortality

    def _per_recruit(self, total: np.ndarray) -> np.ndarray:
        return np.asarray(spawning_per_recruit(total, self.spawning_output, self.spawning_timing))

    @property
    def unfished(self) -> np.ndarray:
        return self.r0 * self._per_recruit(self.mortality)

    def spr(self, f: np.ndarray) -> np.ndarray:
        return self._per_recruit(self.total_mortality(f)) / self._per_recruit(self.mortality)

    def numbers(self, f: np.ndarray) -> np.ndarray:
        """At the start of the year. They are negative beyond the F that crashes the stock."""
        recruits = equilibrium_recruitment(self.curve, np.maximum(self.spr(f), 1e-12), self.kappa)
        return (self.r0 * recruits)[..., None] * survivorship(np.exp(-self.total_mortality(f)))

    def catch(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        share = caught_share(np.asarray(f)[..., None] * self.selectivity, self.mortality)
        return np.asarray((numbers * share * self.catch_weight).sum(axis=-1))

    def spawning(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        alive = numbers * np.exp(-self.spawning_timing * self.total_mortality(f))
        return np.asarray((alive * self.spawning_output).sum(axis=-1))

    def fishable(self, numbers: np.ndarray) -> np.ndarray:
        return np.asarray((numbers * self.selectivity * self.fishable_weight).sum(axis=-1))

    def sustainable_yield(self, f: np.ndarray) -> np.ndarray:
        return self.catch(self.numbers(f), f)

    def f_at_spr(self, target: float) -> np.ndarray:
        """NaN where no F brings the SPR down to the target."""
        largest = np.full(np.shape(self.r0), LARGEST_F)
        f = bisect(lambda f: self.spr(f) > target, 0 * largest, largest)
        return np.where(self.spr(largest) < target, f, np.nan)

    def msy(self) -> dict[str, np.ndarray]:
        """NaN where yield still rises at the largest F."""
        f = peak(self.sustainable_yield, _GRID, np.ones(np.shape(self.r0)))
        f = np.where(f < 0.999 * LARGEST_F, f, np.nan)
        numbers = self.numbers(f)
        best = self.catch(numbers, f)
        rate = best / self.fishable(numbers)
        return {"msy": best, "f_msy": f, "b_msy": self.spawning(numbers, f), "u_msy": rate}

    def points(self, spr_target: float) -> dict[str, np.ndarray]:
        f = self.f_at_spr(spr_target)
        return {
            **self.msy(),
            "f_target": f,
            "yield_target": np.maximum(self.sustainable_yield(f), 0),
            "f_spr40": self.f_at_spr(0.4),
            "f_spr35": self.f_at_spr(0.35),
        }
