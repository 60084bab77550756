"""The step into the future, whichever way the stock is fished. Arrays start with the draws."""

from dataclasses import dataclass, replace

import numpy as np

from catchbook.population.dynamics import by_sex, one_year_older
from catchbook.population.pulse_fishing import PulseEquilibrium
from catchbook.population.reference_points import Equilibrium


@dataclass(frozen=True)
class FutureStock:
    """The protocol's `Future`, for a model with ages."""

    stock: Equilibrium | PulseEquilibrium
    first_age: int
    sigma_r: np.ndarray
    bias_correction: np.ndarray
    """The fit's own: σ²/2 if its curve is the mean, 0 if it is the median."""
    numbers: np.ndarray  # (draws, A)
    earlier_spawning: np.ndarray  # (draws, years), the latest last
    last_f: np.ndarray
    target_f: np.ndarray
    recent_catch: np.ndarray
    pending: np.ndarray | None
    """In the last year of data, whose spawning is known: the fish that survive its catch."""
    sexes: int = 1

    @property
    def depletion(self) -> np.ndarray:
        """At this year's spawning, if fishing stays as it was last year until then."""
        spawning = self.earlier_spawning[:, -1]
        if self.pending is None:
            spawning = self.stock.spawning(self.numbers, self.last_f)
        return np.asarray(spawning / self.stock.unfished)

    def f_at(self, exploitation: float) -> np.ndarray:
        return self.stock.f_at(exploitation)

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        return self.stock.catch(self.numbers, f)

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "FutureStock":
        stock, spawning, survivors = self.stock, self.earlier_spawning, self.pending
        if f is not None:
            survivors = stock.survivors(self.numbers, f)
            spawning = np.column_stack([spawning, stock.spawning(self.numbers, f)])
        last_f = self.last_f if f is None else f
        numbers, lag = by_sex(_aged, survivors, self.sexes), self.first_age
        recruits = stock.recruits(spawning[:, -lag] if lag else stock.spawning(numbers, last_f))
        if shocks is not None:
            recruits = recruits * np.exp(self.sigma_r * shocks - self.bias_correction)
        numbers[:, :: numbers.shape[1] // self.sexes] = recruits[:, None] / self.sexes
        earlier = spawning[:, -lag - 1 :]
        return replace(self, numbers=numbers, earlier_spawning=earlier, last_f=last_f, pending=None)


def _aged(survivors: np.ndarray) -> np.ndarray:
    return np.concatenate([0 * survivors[..., :1], one_year_older(survivors)], axis=-1)
