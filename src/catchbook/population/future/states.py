"""The future of a state-space model, in which survival and F have process error.

Arrays start with the draws. There are A ages and S states of F.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from catchbook.population.dynamics import one_year_older
from catchbook.population.future.draws import combined
from catchbook.population.future.recruitment import ResampledRecruitment
from catchbook.population.reference_points import Equilibrium


@dataclass(frozen=True)
class YearBiology:
    """Each is by age."""

    mortality: np.ndarray
    stock_weight: np.ndarray
    maturity: np.ndarray
    m_before_spawning: np.ndarray
    f_before_spawning: np.ndarray
    catch_weight: np.ndarray
    landed_share: np.ndarray
    landed_weight: np.ndarray


@dataclass(frozen=True)
class YearStates:
    numbers: np.ndarray
    """(draws, A), at the start of the year."""
    fishing: np.ndarray
    """(draws, A): F at age if nothing is changed. A chosen F scales it."""


@dataclass(frozen=True)
class ProcessError:
    n_mean: np.ndarray
    """(A,), on the log scale, like the next. Those of the recruits are not used."""
    n_sd: np.ndarray
    f_step_root: np.ndarray
    """(S × A,): from S independent scores to a step in log F at each age."""

    def factors(self, shocks: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """On next year's numbers at age, and on its F at age."""
        ages = self.n_sd.shape[-1]
        root = self.f_step_root.reshape(*self.f_step_root.shape[:-1], -1, ages)
        if shocks is None:
            return np.exp(self.n_mean), np.ones(ages)
        n_scores, f_scores = np.split(further_scores(shocks, ages + root.shape[-2]), [ages], axis=1)
        f_steps = (f_scores[:, None] @ root)[:, 0]
        return np.exp(self.n_mean + self.n_sd * n_scores), np.exp(f_steps)


def further_scores(shocks: np.ndarray, count: int) -> np.ndarray:
    """(draws, count): standard normal scores, for which each draw's one shock is the seed.

    So a draw's errors depend on nothing but its shocks, whichever draws it is simulated with. The
    generator is SplitMix64 (Steele et al. 2014), which unlike NumPy's takes many seeds at once.
    """
    seeds = np.ascontiguousarray(shocks, float).view(np.uint64)[:, None]
    bits = seeds + np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(multiplier)
    return np.asarray(ndtri(((bits >> np.uint64(12)) + 0.5) / 2.0**52))


@dataclass(frozen=True)
class FutureStates:
    """The protocol's `AgedFuture`. It has no unfished level, and so no depletion."""

    year: int
    """Counted from the last with a catch."""
    states: YearStates
    estimated: dict[int, YearStates]
    """The later years that surveys have let the fit see."""
    biology: dict[int, YearBiology]
    """By year. The last holds for all later years."""
    held_selectivity: np.ndarray | None
    """F at age over Fbar, where it does not drift."""
    errors: ProcessError
    recruitment: ResampledRecruitment
    earlier_spawning: np.ndarray
    """(draws, first age): that of the years before this one whose offspring are yet to recruit."""
    fbar_weights: np.ndarray
    has_plus_group: bool
    recent_catch: np.ndarray
    spr_target: float

    @property
    def _biology(self) -> YearBiology:
        return self.biology[min(self.year, max(self.biology))]

    @property
    def _selectivity(self) -> np.ndarray:
        if self.year and self.held_selectivity is not None:
            return self.held_selectivity
        return np.asarray(self.states.fishing / self.usual_f[:, None])

    @property
    def _fished(self) -> Equilibrium:
        """For its arithmetic of one year, and per recruit. It has no stock-recruit curve."""
        biology = self._biology
        no_curve = np.full(len(self.states.numbers), np.nan)
        return Equilibrium(
            curve="",
            r0=no_curve,
            kappa=no_curve,
            mortality=biology.mortality,
            spawning_output=biology.maturity * biology.stock_weight,
            spawning_timing=biology.m_before_spawning,
            fishing_timing=biology.f_before_spawning,
            selectivity=self._selectivity,
            catch_weight=biology.catch_weight,
            fishable_weight=biology.catch_weight,
            has_plus_group=self.has_plus_group,
        )

    @property
    def usual_f(self) -> np.ndarray:
        return np.asarray((self.states.fishing * self.fbar_weights).sum(axis=1))

    @property
    def target_f(self) -> np.ndarray:
        return self._fished.f_at_spr(float(np.ravel(self.spr_target)[0]))

    @property
    def recruits(self) -> np.ndarray:
        return self.states.numbers[:, 0]

    @property
    def spawning(self) -> np.ndarray:
        return self.spawning_under(self.usual_f)

    @property
    def depletion(self) -> np.ndarray:
        return np.full(len(self.states.numbers), np.nan)

    def depletion_under(self, f: np.ndarray) -> np.ndarray:
        return self.depletion

    def spawning_under(self, f: np.ndarray) -> np.ndarray:
        return self._fished.spawning(self.states.numbers, f)

    def f_at(self, exploitation: float) -> np.ndarray:
        return self._fished.f_at(exploitation)

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        return self._fished.catch(self.states.numbers, f)

    def fleet_catches(self, f: np.ndarray) -> dict[str, np.ndarray]:
        return {}

    def landings_at(self, f: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        biology = self._biology
        if (biology.landed_share == 1).all():
            return None
        landed = self._fished.caught(self.states.numbers, f) * biology.landed_share
        share_of_f = (self._selectivity * biology.landed_share * self.fbar_weights).sum(axis=1)
        return (landed * biology.landed_weight).sum(axis=1), f * share_of_f

    def fish(self, f: np.ndarray | None, timing: float | None) -> np.ndarray:
        f = self.usual_f if f is None else f
        if timing is None:
            return self._fished.caught(self.states.numbers, f)
        return np.asarray(self.states.numbers * np.exp(-timing * self._fished.total_mortality(f)))

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "FutureStates":
        f = self.usual_f if f is None else f
        spawning = np.column_stack([self.earlier_spawning, self.spawning_under(f)])
        later = replace(self, year=self.year + 1, earlier_spawning=spawning[:, 1:])
        if later.year in self.estimated:
            return replace(later, states=self.estimated[later.year])
        survivors = self._fished.survivors(self.states.numbers, f)
        older = one_year_older(survivors) if self.has_plus_group else survivors[:, :-1]
        n_factors, f_factors = self.errors.factors(shocks)
        numbers = np.column_stack([np.zeros(len(older)), older]) * n_factors
        later = replace(later, states=YearStates(numbers, self.states.fishing * f_factors))
        recruits_at_age_0 = not self.earlier_spawning.shape[1]
        parents = later.spawning_under(f) if recruits_at_age_0 else spawning[:, 0]
        numbers[:, 0] = self.recruitment.recruits(parents, shocks)
        return later

    def anchored(self, spawning: np.ndarray, depletion: np.ndarray) -> "FutureStates":
        """The states are drawn jointly, so each draw is one stock already."""
        return self.taken(np.arange(1, len(spawning) + 1))

    def selecting(self, like: Any, shift: float, spr_target: float) -> "FutureStates":
        ages = np.arange(self.states.numbers.shape[1])
        shifted = np.array([np.interp(ages - shift, ages, row) for row in like._selectivity])
        fbar = (shifted * self.fbar_weights).sum(axis=1, keepdims=True)
        return replace(self, held_selectivity=shifted / fbar)

    def taken(self, draws: np.ndarray) -> "FutureStates":
        return combined([self], [len(self.states.numbers)], draws)

    def joined(self, others: Sequence["FutureStates"]) -> "FutureStates":
        stocks = [self, *others]
        return combined(stocks, [len(stock.states.numbers) for stock in stocks], slice(None))
