"""Reference points when the catch is taken at once, at the start of the year (Wor et al. 2018)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from catchbook.inference.roots import peak
from catchbook.population.dynamics import survivorship
from catchbook.population.reference_points import FishedStock, f_at_spr

_LARGEST_F = 50.0


@dataclass(frozen=True)
class PulseEquilibrium(FishedStock):
    """Arrays end in the age axis. Leading axes (years, draws) broadcast."""

    unfished_per_recruit: float
    survival: np.ndarray
    weight: np.ndarray
    spawning_output: np.ndarray
    selectivity: np.ndarray = field(default_factory=lambda: np.ones(1))
    """For the future: (draws, A), with mean 1."""

    @property
    def unfished(self) -> np.ndarray:
        return self.r0 * self.unfished_per_recruit

    def spawning(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        return np.asarray((numbers * self.spawning_output).sum(axis=-1))

    def catch(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        return np.asarray((self.caught(numbers, f) * self.weight).sum(axis=-1))

    def caught(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        return np.asarray(numbers * _taken(f, self.selectivity))

    def f_at_spr(self, target: float) -> np.ndarray:
        return np.asarray(-np.log1p(-self.spr_target(self.selectivity, target)[0]))

    def survivors(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        return np.asarray(numbers * self.survival * (1 - _taken(f, self.selectivity)))

    def f_at(self, exploitation: float) -> np.ndarray:
        return np.asarray(-np.log1p(-exploitation) / self.selectivity.max(axis=1))

    def spr(self, exploitation: np.ndarray) -> np.ndarray:
        fished = survivorship(self.survival * (1 - exploitation)) * self.spawning_output
        return fished.sum(axis=-1) / (survivorship(self.survival) * self.spawning_output).sum(-1)

    def sustainable_yield(self, exploitation: np.ndarray) -> np.ndarray:
        """Equilibrium yield; negative where the stock would crash."""
        alive = survivorship(self.survival * (1 - exploitation))
        ratio = (alive * self.spawning_output).sum(axis=-1) / self.unfished_per_recruit
        return self.steady_recruits(ratio) * (alive * exploitation * self.weight).sum(axis=-1)

    def spr_target(self, selectivity: np.ndarray, target: float) -> tuple[np.ndarray, np.ndarray]:
        """U_target and Yield_target. NaN where no F brings the SPR down to the target."""
        largest = np.full(selectivity.shape[:-1], _LARGEST_F)
        f = f_at_spr(lambda f: self.spr(_taken(f, selectivity)), target, largest)
        return -np.expm1(-f), np.maximum(self.sustainable_yield(_taken(f, selectivity)), 0)

    def msy(self, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """U_MSY, at most 1, and MSY."""

        def yield_at(u: np.ndarray) -> np.ndarray:
            return self.sustainable_yield(u[..., None] * selectivity)

        u = peak(yield_at, np.linspace(0, 1, 51), np.ones(selectivity.shape[:-1]))
        best = yield_at(u)
        return np.where(np.isnan(best), np.nan, u), best


def _taken(f: np.ndarray, selectivity: np.ndarray) -> np.ndarray:
    return np.asarray(-np.expm1(-f[..., None] * selectivity))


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
    stock: PulseEquilibrium, exploitation: np.ndarray, spr_target: float
) -> dict[str, np.ndarray]:
    """The reference points of each year (..., T), under that year's selectivity."""
    u_target, yield_target = stock.spr_target(
        two_year_selectivity(exploitation, np.mean), spr_target
    )
    u_msy, msy = stock.msy(two_year_selectivity(exploitation, np.max))
    return {"u_target": u_target, "yield_target": yield_target, "u_msy": u_msy, "msy": msy}
