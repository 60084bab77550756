"""Length-SRA's stock after the data end, under its recent selectivity and last year's growth."""

from dataclasses import dataclass, replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.models.biology.population import (
    RECENT_YEARS,
    one_year_older,
    relative_recruitment,
    with_shocks,
)
from catchbook.models.length_sra.dynamics import Inputs
from catchbook.models.length_sra.reference_points import Equilibrium, normalised


@dataclass(frozen=True)
class FutureStock:
    """Arrays start with the draws. Fishing takes 1 − exp(−F s) of each age, as at the target."""

    stock: Equilibrium
    first_age: int
    sigma_r: float
    bias_correction: float
    numbers: np.ndarray  # (draws, A)
    earlier_spawning: np.ndarray  # (draws, years), the latest last
    selectivity: np.ndarray  # (draws, A), with mean 1
    target_f: np.ndarray
    recent_catch: np.ndarray
    pending: np.ndarray | None = None
    """The exploitation at age that the last year of data has yet to undergo."""

    @classmethod
    def after_fit(
        cls, inputs: Inputs, derived: Arrays, selectivity_years: int, spr_target: float
    ) -> "FutureStock":
        weight, catch = np.asarray(inputs.weight), np.asarray(inputs.catch).sum(axis=1)
        stock = Equilibrium(
            inputs.curve,
            derived["r0"],
            derived["kappa"],
            float(inputs.unfished_per_recruit),
            np.asarray(inputs.survival),
            weight[-1],
            np.asarray(inputs.spawning_output)[-1],
        )
        numbers, exploitation = derived["numbers_at_age"], derived["exploitation_at_age"]
        fished = np.flatnonzero(catch)
        selectivity = normalised(exploitation[:, fished[-selectivity_years:]], np.mean).mean(axis=1)
        # The fish that were landed, at the mean weight of those that the model removed.
        recent = fished[-RECENT_YEARS:]
        removed = (numbers * exploitation)[:, recent]
        landed = catch[recent] * (removed * weight[recent]).sum(axis=2) / removed.sum(axis=2)
        unfished = np.repeat(
            derived["unfished_spawning_biomass"][:, None], inputs.first_age, axis=1
        )
        return cls(
            stock,
            inputs.first_age,
            float(inputs.sigma_r),
            float(inputs.bias_correction),
            numbers[:, -1],
            np.hstack([unfished, derived["spawning_biomass"][:, :-1]]),
            selectivity,
            -np.log1p(-stock.spr_target(selectivity, spr_target)[0]),
            landed.mean(axis=1),
            exploitation[:, -1],
        )

    @property
    def depletion(self) -> np.ndarray:
        return np.asarray(self.numbers @ self.stock.spawning_output / self._unfished)

    @property
    def _unfished(self) -> np.ndarray:
        return self.stock.r0 * self.stock.unfished_per_recruit

    def f_at(self, exploitation: float) -> np.ndarray:
        return np.asarray(-np.log1p(-exploitation) / self.selectivity.max(axis=1))

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        return np.asarray((self.numbers * self._exploitation(f)) @ self.stock.weight)

    def _exploitation(self, f: np.ndarray) -> np.ndarray:
        return np.asarray(-np.expm1(-f[:, None] * self.selectivity))

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "FutureStock":
        stock = self.stock
        exploitation = self.pending if f is None else self._exploitation(f)
        assert exploitation is not None
        older = one_year_older(self.numbers * stock.survival * (1 - exploitation))
        spawning = np.column_stack([self.earlier_spawning, self.numbers @ stock.spawning_output])
        parents = (
            spawning[:, -self.first_age] if self.first_age else older @ stock.spawning_output[1:]
        )
        recruits = stock.r0 * relative_recruitment(
            stock.curve, parents / self._unfished, stock.kappa
        )
        recruits = with_shocks(recruits, self.sigma_r, shocks, self.bias_correction)
        return replace(
            self,
            numbers=np.column_stack([recruits, older]),
            earlier_spawning=spawning[:, -self.first_age - 1 :],
            pending=None,
        )
