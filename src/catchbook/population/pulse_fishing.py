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
    """A stock that spawns, is fished at once, and then suffers the year's natural mortality.

    Arrays end in the age axis. Leading axes, such as years or draws, broadcast.
    """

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
        return np.asarray(numbers * _share_caught(f, self.selectivity))

    def f_at_spr(self, target: float) -> np.ndarray:
        u_target, _ = self.spr_target(self.selectivity, target)
        return np.asarray(-np.log1p(-u_target))

    def survivors(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        return np.asarray(numbers * self.survival * (1 - _share_caught(f, self.selectivity)))

    def f_at(self, exploitation: float) -> np.ndarray:
        return np.asarray(-np.log1p(-exploitation) / self.selectivity.max(axis=1))

    def spr(self, exploitation: np.ndarray) -> np.ndarray:
        """The spawning potential ratio under these exploitation rates at age."""
        fished = survivorship(self.survival * (1 - exploitation)) * self.spawning_output
        unfished = survivorship(self.survival) * self.spawning_output
        return fished.sum(axis=-1) / unfished.sum(axis=-1)

    def sustainable_yield(self, exploitation: np.ndarray) -> np.ndarray:
        """Equilibrium yield under these rates at age, negative where the stock would crash."""
        per_recruit = survivorship(self.survival * (1 - exploitation))
        spr = (per_recruit * self.spawning_output).sum(axis=-1) / self.unfished_per_recruit
        yield_per_recruit = (per_recruit * exploitation * self.weight).sum(axis=-1)
        return self.steady_recruits(spr) * yield_per_recruit

    def spr_target(self, selectivity: np.ndarray, target: float) -> tuple[np.ndarray, np.ndarray]:
        """U_target and Yield_target. NaN where no F brings the SPR down to the target."""
        largest = np.full(selectivity.shape[:-1], _LARGEST_F)
        f = f_at_spr(lambda f: self.spr(_share_caught(f, selectivity)), target, largest)
        u_target = -np.expm1(-f)
        yield_target = self.sustainable_yield(_share_caught(f, selectivity))
        return u_target, np.maximum(yield_target, 0)

    def msy(self, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """U_MSY, at most 1, and MSY."""

        def yield_at(u: np.ndarray) -> np.ndarray:
            return self.sustainable_yield(u[..., None] * selectivity)

        u = peak(yield_at, np.linspace(0, 1, 51), np.ones(selectivity.shape[:-1]))
        msy = yield_at(u)
        return np.where(np.isnan(msy), np.nan, u), msy


def _share_caught(f: np.ndarray, selectivity: np.ndarray) -> np.ndarray:
    return np.asarray(-np.expm1(-f[..., None] * selectivity))


def normalised(exploitation: np.ndarray, scale: Callable[..., np.ndarray]) -> np.ndarray:
    """Exploitation over its mean or maximum on the last axis. NaN in a year without catch."""
    size = scale(exploitation, axis=-1, keepdims=True)
    return exploitation / np.where(size > 0, size, np.nan)


def two_year_selectivity(exploitation: np.ndarray, scale: Callable[..., np.ndarray]) -> np.ndarray:
    """Each year's selectivity (..., T, A), averaged with the year before's if that had a catch."""
    current = normalised(exploitation, scale)
    previous = np.concatenate([current[..., :1, :], current[..., :-1, :]], axis=-2)
    this_year = np.where(np.isnan(current), previous, current)
    year_before = np.where(np.isnan(previous), current, previous)
    return (this_year + year_before) / 2


def yearly_targets(
    stock: PulseEquilibrium, exploitation: np.ndarray, spr_target: float
) -> dict[str, np.ndarray]:
    """The reference points of each year (..., T), under that year's selectivity."""
    mean_one = two_year_selectivity(exploitation, np.mean)
    peak_one = two_year_selectivity(exploitation, np.max)
    u_target, yield_target = stock.spr_target(mean_one, spr_target)
    u_msy, msy = stock.msy(peak_one)
    return {"u_target": u_target, "yield_target": yield_target, "u_msy": u_msy, "msy": msy}
