"""Per-recruit reference points (Wor et al. 2018, table 4). Arrays end in the age axis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catchbook.inference.roots import bisect, peak
from catchbook.models.biology.population import equilibrium_recruitment, survivorship

_LARGEST_F = 50.0


@dataclass(frozen=True)
class Equilibrium:
    """A stock at equilibrium. Leading axes (years, draws) broadcast."""

    curve: str
    r0: np.ndarray
    kappa: np.ndarray
    unfished_per_recruit: float
    survival: np.ndarray
    weight: np.ndarray
    spawning_output: np.ndarray

    def spr(self, exploitation: np.ndarray) -> np.ndarray:
        fished = survivorship(self.survival * (1 - exploitation)) * self.spawning_output
        return fished.sum(axis=-1) / (survivorship(self.survival) * self.spawning_output).sum(-1)

    def sustainable_yield(self, exploitation: np.ndarray) -> np.ndarray:
        """Equilibrium yield; negative where the stock would crash."""
        alive = survivorship(self.survival * (1 - exploitation))
        ratio = (alive * self.spawning_output).sum(axis=-1) / self.unfished_per_recruit
        recruits = equilibrium_recruitment(self.curve, np.maximum(ratio, 1e-12), self.kappa)
        return self.r0 * recruits * (alive * exploitation * self.weight).sum(axis=-1)

    def spr_target(self, selectivity: np.ndarray, target: float) -> tuple[np.ndarray, np.ndarray]:
        """U_target and Yield_target. NaN where no F brings the SPR down to the target."""

        def exploitation(f: np.ndarray) -> np.ndarray:
            return -np.expm1(-f[..., None] * selectivity)

        largest = np.full(selectivity.shape[:-1], _LARGEST_F)
        f = bisect(lambda f: self.spr(exploitation(f)) > target, 0 * largest, largest)
        f = np.where(self.spr(exploitation(largest)) < target, f, np.nan)
        return -np.expm1(-f), np.maximum(self.sustainable_yield(exploitation(f)), 0)

    def msy(self, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """U_MSY, at most 1, and MSY."""

        def yield_at(u: np.ndarray) -> np.ndarray:
            return self.sustainable_yield(u[..., None] * selectivity)

        u = peak(yield_at, np.linspace(0, 1, 51), np.ones(selectivity.shape[:-1]))
        best = yield_at(u)
        return np.where(np.isnan(best), np.nan, u), best


def normalised(exploitation: np.ndarray, scale: Callable[..., np.ndarray]) -> np.ndarray:
    """Exploitation over its mean or maximum on the last axis. NaN in a year without catch."""
    size = scale(exploitation, axis=-1, keepdims=True)
    return exploitation / np.where(size > 0, size, np.nan)


def two_year_selectivity(exploitation: np.ndarray, scale: Callable[..., np.ndarray]) -> np.ndarray:
    """Each year's selectivity (..., T, A), averaged with the year before's if that had a catch."""
    current = normalised(exploitation, scale)
    previous = np.concatenate([current[..., :1, :], current[..., :-1, :]], axis=-2)
    return (
        np.where(np.isnan(current), previous, current)
        + np.where(np.isnan(previous), current, previous)
    ) / 2


def yearly_targets(
    stock: Equilibrium, exploitation: np.ndarray, spr_target: float
) -> dict[str, np.ndarray]:
    """The reference points of each year (..., T), under that year's selectivity."""
    u_target, yield_target = stock.spr_target(
        two_year_selectivity(exploitation, np.mean), spr_target
    )
    u_msy, msy = stock.msy(two_year_selectivity(exploitation, np.max))
    return {"u_target": u_target, "yield_target": yield_target, "u_msy": u_msy, "msy": msy}
