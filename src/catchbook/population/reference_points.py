"""A stock at equilibrium and its reference points, when fishing goes on all year (Baranov)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from catchbook.inference.roots import crossing, peak
from catchbook.population.dynamics import by_sex, caught_share, survivorship
from catchbook.population.stock_recruit import equilibrium_recruitment, relative_recruitment

LARGEST_F = 20.0
_ALL_CAUGHT = 0.9999  # no F takes every fish
_GRID = np.append(0, np.geomspace(0.005, LARGEST_F, 40))


@dataclass(frozen=True)
class FishedStock:
    """A stock-recruit curve. Each way of fishing adds what a year at some F does to the fish."""

    curve: str
    r0: np.ndarray
    kappa: np.ndarray

    @property
    def unfished(self) -> np.ndarray:
        """SB₀, the unfished spawning biomass."""
        raise NotImplementedError

    def recruits(self, spawning: np.ndarray) -> np.ndarray:
        return self.r0 * relative_recruitment(self.curve, spawning / self.unfished, self.kappa)

    def steady_recruits(self, spr: np.ndarray) -> np.ndarray:
        """Equilibrium recruitment. It is negative beyond the fishing that crashes the stock."""
        return self.r0 * equilibrium_recruitment(self.curve, np.maximum(spr, 1e-12), self.kappa)


def f_at_spr(
    spr: Callable[[np.ndarray], np.ndarray], target: float, largest: np.ndarray
) -> np.ndarray:
    """The F at which `spr(F)` is the target, or NaN where no F up to the `largest` reaches it."""
    f = crossing(lambda f: target - spr(f), np.zeros_like(largest), largest)
    return np.where(spr(largest) < target, f, np.nan)


@dataclass(frozen=True)
class Equilibrium(FishedStock):
    """A stock under continuous fishing. F multiplies `selectivity`, whose mean over ages is 1.

    Arrays at age end in the age axis. Leading axes, such as draws, broadcast.
    """

    mortality: np.ndarray
    """M at age."""
    spawning_output: np.ndarray
    """What one fish of each age adds to the spawning biomass."""
    spawning_timing: np.ndarray | float
    """The share of the year's mortality that comes before spawning."""
    selectivity: np.ndarray
    catch_weight: np.ndarray
    fishable_weight: np.ndarray
    """The weight at age in the biomass that U_MSY is a share of."""
    sexes: int = 1
    """With two, the age axis holds the females and then the males, who recruit in equal numbers."""
    fishing_timing: np.ndarray | float | None = None
    """The share of F that comes before spawning, if it differs from that of M."""
    fleet_weights: dict[str, np.ndarray] = field(default_factory=dict)
    """With several fleets: each one's part of `catch_weight`."""
    has_plus_group: bool = True

    def _reaching_spawning(self, total: np.ndarray) -> np.ndarray:
        """The share of a year's first fish that lives until spawning, from Z at age."""
        if self.fishing_timing is None:
            return np.exp(-self.spawning_timing * total)
        fishing = total - self.mortality
        return np.exp(-self.spawning_timing * self.mortality - self.fishing_timing * fishing)

    def _survivorship(self, total: np.ndarray) -> np.ndarray:
        survival = np.exp(-total)
        if not self.has_plus_group:
            survival[..., -1] = 0
        return np.asarray(by_sex(survivorship, survival, self.sexes) / self.sexes)

    def total_mortality(self, f: np.ndarray) -> np.ndarray:
        return np.asarray(f)[..., None] * self.selectivity + self.mortality

    def _spawning_per_recruit(self, total: np.ndarray) -> np.ndarray:
        spawners = self._survivorship(total) * self._reaching_spawning(total)
        return np.asarray((spawners * self.spawning_output).sum(axis=-1))

    @property
    def unfished(self) -> np.ndarray:
        return self.r0 * self._spawning_per_recruit(self.mortality)

    def spr(self, f: np.ndarray) -> np.ndarray:
        """The spawning potential ratio: spawning per recruit under F, over that without fishing."""
        fished = self._spawning_per_recruit(self.total_mortality(f))
        return fished / self._spawning_per_recruit(self.mortality)

    def numbers(self, f: np.ndarray) -> np.ndarray:
        """Equilibrium numbers at age, at the start of the year."""
        alive = self._survivorship(self.total_mortality(f))
        return self.steady_recruits(self.spr(f))[..., None] * alive

    def survivors(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        return np.asarray(numbers * np.exp(-self.total_mortality(f)))

    def f_at(self, exploitation: float) -> np.ndarray:
        """The F that catches this share of the most selected age."""

        def excess(f: np.ndarray) -> np.ndarray:
            share = caught_share(f[:, None] * self.selectivity, self.mortality)
            return np.asarray(share.max(axis=1) - exploitation)

        # An age loses more than that share once both F / Z and 1 − exp(−F) pass its square root.
        root = np.sqrt(min(exploitation, _ALL_CAUGHT))
        enough = np.maximum(self.mortality * root / (1 - root), -np.log1p(-root))
        highest = 1 / (self.selectivity / enough).max(axis=1)
        return crossing(excess, np.zeros_like(highest), highest)

    def catch(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        """The weight of the catch."""
        return np.asarray((self.caught(numbers, f) * self.catch_weight).sum(axis=-1))

    def caught(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        """The catch in numbers at age."""
        share = caught_share(np.asarray(f)[..., None] * self.selectivity, self.mortality)
        return np.asarray(numbers * share)

    def spawning(self, numbers: np.ndarray, f: np.ndarray) -> np.ndarray:
        alive = numbers * self._reaching_spawning(self.total_mortality(f))
        return np.asarray((alive * self.spawning_output).sum(axis=-1))

    def fishable(self, numbers: np.ndarray) -> np.ndarray:
        return np.asarray((numbers * self.selectivity * self.fishable_weight).sum(axis=-1))

    def sustainable_yield(self, f: np.ndarray) -> np.ndarray:
        return self.catch(self.numbers(f), f)

    def f_at_spr(self, target: float) -> np.ndarray:
        return f_at_spr(self.spr, target, np.full(np.shape(self.r0), LARGEST_F))

    def msy(self) -> dict[str, np.ndarray]:
        """MSY and its F, spawning biomass and rate. NaN where yield rises up to the largest F."""
        f = peak(self.sustainable_yield, _GRID, np.ones(np.shape(self.r0)))
        f_msy = np.where(f < 0.999 * LARGEST_F, f, np.nan)
        numbers = self.numbers(f_msy)
        msy = self.catch(numbers, f_msy)
        return {
            "msy": msy,
            "f_msy": f_msy,
            "b_msy": self.spawning(numbers, f_msy),
            "u_msy": msy / self.fishable(numbers),
        }

    def points(self, spr_target: float) -> dict[str, np.ndarray]:
        """Every reference point, by its name in the results."""
        f = self.f_at_spr(spr_target)
        return {
            **self.msy(),
            "f_target": f,
            "yield_target": np.maximum(self.sustainable_yield(f), 0),
            "f_spr40": self.f_at_spr(0.4),
            "f_spr35": self.f_at_spr(0.35),
        }
