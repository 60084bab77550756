"""The catch-at-age stock after the data end, under recent selectivity and the reference weights."""

from dataclasses import dataclass, replace

import numpy as np

from catchbook.inference.delta import Arrays
from catchbook.inference.roots import bisect
from catchbook.models.biology.population import (
    RECENT_YEARS,
    one_year_older,
    relative_recruitment,
    with_shocks,
)
from catchbook.models.catch_at_age.dynamics import Inputs, caught_share
from catchbook.models.catch_at_age.fleet_settings import FISHERY
from catchbook.models.catch_at_age.reference_points import Equilibrium
from catchbook.models.catch_at_age.settings import Assumptions

_ALL_CAUGHT = 1e4  # an F, on the most selected age, that leaves next to nothing


@dataclass(frozen=True)
class FutureStock:
    """Arrays start with the draws."""

    stock: Equilibrium
    first_age: int
    sigma_r: np.ndarray
    numbers: np.ndarray  # (draws, A)
    earlier_spawning: np.ndarray  # (draws, years), the latest last
    last_f: np.ndarray
    target_f: np.ndarray
    recent_catch: np.ndarray
    pending: np.ndarray | None = None
    """The total mortality at age that the last year of data has yet to undergo."""

    @classmethod
    def after_fit(
        cls, settings: Assumptions, inputs: Inputs, derived: Arrays, selectivity_years: int
    ) -> "FutureStock":
        catch, selectivity = np.asarray(inputs.catch.observed), derived[f"selectivity:{FISHERY}"]
        fished, f = np.flatnonzero(catch), derived["fishing_mortality"][:, -1]
        stock = replace(
            Equilibrium.of(settings, inputs, derived),
            selectivity=selectivity[:, fished[-selectivity_years:]].mean(axis=1),
        )
        return cls(
            stock,
            settings.ages.first,
            derived["sigma_r"],
            derived["numbers_at_age"][:, -1],
            derived["spawning_biomass"],
            f,
            stock.f_at_spr(settings.fit.spr_target),
            np.full_like(f, catch[fished[-RECENT_YEARS:]].mean()),
            f[:, None] * selectivity[:, -1] + stock.mortality,
        )

    @property
    def depletion(self) -> np.ndarray:
        """At this year's spawning, if fishing stays as it was last year until then."""
        spawning = self.earlier_spawning[:, -1]
        if self.pending is None:
            spawning = self.stock.spawning(self.numbers, self.last_f)
        return np.asarray(spawning / self.stock.unfished)

    def f_at(self, exploitation: float) -> np.ndarray:
        stock = self.stock
        highest = _ALL_CAUGHT / stock.selectivity.max(axis=1)

        def takes_less(f: np.ndarray) -> np.ndarray:
            share = caught_share(f[:, None] * stock.selectivity, stock.mortality)
            return np.asarray(share.max(axis=1) < exploitation)

        return bisect(takes_less, 0 * highest, highest)

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        return self.stock.catch(self.numbers, f)

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "FutureStock":
        stock, spawning, total = self.stock, self.earlier_spawning, self.pending
        if f is not None:
            total = stock.total_mortality(f)
            spawning = np.column_stack([spawning, stock.spawning(self.numbers, f)])
        assert total is not None
        last_f = self.last_f if f is None else f
        numbers = np.column_stack([0 * last_f, one_year_older(self.numbers * np.exp(-total))])
        parents = (
            spawning[:, -self.first_age] if self.first_age else stock.spawning(numbers, last_f)
        )
        mean = stock.r0 * relative_recruitment(stock.curve, parents / stock.unfished, stock.kappa)
        numbers[:, 0] = with_shocks(mean, self.sigma_r, shocks, self.sigma_r**2 / 2)
        earlier = spawning[:, -self.first_age - 1 :]
        return replace(self, numbers=numbers, earlier_spawning=earlier, last_f=last_f, pending=None)
