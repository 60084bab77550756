"""ICES's advice rule, and the F that meets any other aim in the advised year."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catchbook.inference.roots import bisect
from catchbook.protocol import AgedFuture
from catchbook.settings.status import Status

Centre = Callable[[np.ndarray], np.ndarray]
"""From a quantity's value in each draw, to the value that a decision is made on."""


def median(values: np.ndarray) -> np.ndarray:
    """For draws of one stock, which managers cannot tell apart."""
    return np.asarray(np.median(values, keepdims=True))


def each(values: np.ndarray) -> np.ndarray:
    """For stocks that are each known, and managed by themselves."""
    return values


def at_fbar(stock: AgedFuture, fbar: np.ndarray | float, centre: Centre = median) -> np.ndarray:
    """Each draw's F, when one factor on their usual F brings its centre to `fbar`."""
    usual = stock.usual_f if (stock.usual_f > 0).all() else np.ones_like(stock.usual_f)
    return np.asarray(fbar * usual / centre(usual))


@dataclass(frozen=True)
class Outlook:
    """The stock at the start of the advised year. Its methods take and give central values."""

    stock: AgedFuture
    shocks: np.ndarray | None
    """Those of the year that follows."""
    max_exploitation: float
    centre: Centre = median

    def catch(self, fbar: np.ndarray) -> np.ndarray:
        return self.centre(self.stock.catch_at(at_fbar(self.stock, fbar, self.centre)))

    def spawning(self, fbar: np.ndarray) -> np.ndarray:
        return self.centre(self.stock.spawning_under(at_fbar(self.stock, fbar, self.centre)))

    def next_spawning(self, fbar: np.ndarray) -> np.ndarray:
        """Any fishing before next year's spawning is at the same Fbar."""
        later = self.stock.after(at_fbar(self.stock, fbar, self.centre), self.shocks)
        return self.centre(later.spawning_under(at_fbar(later, fbar, self.centre)))

    def fbar_for_catch(self, catch: float) -> np.ndarray:
        return self._highest_fbar(lambda fbar: self.catch(fbar) < catch)

    def fbar_for_spawning(self, spawning: float) -> np.ndarray:
        """That which leaves this spawning biomass next year, or zero if none does."""
        return self._highest_fbar(lambda fbar: self.next_spawning(fbar) > spawning)

    def reduced(self, fbar: float, status: Status) -> np.ndarray:
        """`fbar` × SSB / MSY Btrigger, below that trigger. SSB may itself depend on F."""
        trigger = status.msy_btrigger
        full = np.full_like(self.centre(self.stock.usual_f), fbar)
        if not trigger:
            return full
        lower = bisect(lambda f: f < fbar * self.spawning(f) / trigger, 0 * full, full)
        return np.where(self.spawning(full) >= trigger, full, lower)

    def advised_fbar(self, status: Status) -> np.ndarray:
        """FMSY, reduced below MSY Btrigger, and further if that is what it takes to reach Blim."""
        assert status.fmsy
        fbar = self.reduced(status.fmsy, status)
        if not status.blim or (is_safe := self.next_spawning(fbar) >= status.blim).all():
            return fbar
        return np.where(is_safe, fbar, self.fbar_for_spawning(status.blim))

    def _highest_fbar(self, is_allowed: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        largest = self.centre(self.stock.f_at(self.max_exploitation))
        none = np.zeros_like(largest)
        return np.asarray(bisect(is_allowed, none, largest) * is_allowed(none))
