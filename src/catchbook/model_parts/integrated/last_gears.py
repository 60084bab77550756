"""What one fish adds to each series of data, by the last year's gears. An MSE samples from this.

A survey meets the fish that are present, and a fleet those that the whole fishery kills. Arrays
for an observation model have a row for each sex and age.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.derived import REFERENCE_YEARS
from catchbook.population.integrated.selection import DEAD, NUMBERS, RETAINED

_NOTHING = 1e-100


@dataclass(frozen=True)
class LastGears:
    stock: Stock
    """With NumPy's arrays."""
    view_keys: np.ndarray
    """Each view's age-length key."""
    recent: np.ndarray
    """The last years with a catch, latest last."""

    @cached_property
    def _retained(self) -> np.ndarray:
        fleets = self.stock.fleets
        return np.asarray(self.stock.selection.taken(fleets.view[-1], RETAINED, fleets.measure[-1]))

    @cached_property
    def rates(self) -> np.ndarray:
        """(F,): the fleets fish in proportion to their recent catches."""
        catch = self.stock.fleets.catch[self.recent[-REFERENCE_YEARS:]].sum(axis=0)
        available = (self.stock.history.numbers[-2] * self._retained).sum(axis=(1, 2))
        return np.asarray(catch / available)

    @cached_property
    def _killed(self) -> np.ndarray:
        dead = self.stock.selection.taken(self.stock.fleets.view[-1], DEAD, NUMBERS)
        return np.asarray(np.tensordot(self.rates, dead, 1) + _NOTHING)

    def catch(self, fleet: int) -> np.ndarray:
        """What the fleet lands, in the unit of its catch."""
        return self.by_forecast_fish(self.rates[fleet] * self._retained[fleet] / self._killed)

    def at_length(self, view: int, part: int, is_of_the_catch: bool) -> np.ndarray:
        """(S, A, G): the chance that a fish is sampled, with each length."""
        selection = self.stock.selection
        met = selection.at_age[view] / (self._killed if is_of_the_catch else 1)
        lengths = selection.keys[self.view_keys[view]] * selection.lengths(view, part)[:, None]
        return np.asarray(met[..., None] * lengths)

    def by_forecast_fish(self, per_fish: np.ndarray) -> np.ndarray:
        """From (S, A) or (S, A, B). A forecast's sexes recruit equally, whatever the stock's do."""
        sexes, ages = per_fish.shape[:2]
        stands_for = np.repeat(sexes * self.stock.biology.sex_shares, ages, axis=0)
        return np.asarray(stands_for * per_fish.reshape(sexes * ages, -1))
