"""The step into the future, whichever way the stock is fished. Arrays start with the draws."""

from collections.abc import Sequence
from dataclasses import dataclass, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from catchbook.inference.roots import bisect
from catchbook.population.dynamics import by_sex, one_year_older
from catchbook.population.future.recruitment import (
    AutocorrelatedRecruitment,
    ResampledRecruitment,
    StockRecruitCurve,
)
from catchbook.population.pulse_fishing import PulseEquilibrium
from catchbook.population.reference_points import Equilibrium

Part = TypeVar("Part", bound=Any)
_ONE_A_DRAW = {"r0", "kappa", "unfished_per_recruit", "sigma_r", "bias_correction"}
_ONE_A_DRAW |= {"last_f", "target_f", "recent_catch", "catch", "surveyed_recruits"}
_ONE_A_DRAW |= {"lasting_share", "persistence", "level", "level_variance", "fewest_parents"}
_LARGEST_LAST_F = 50.0
_INDEPENDENT = AutocorrelatedRecruitment()


@dataclass(frozen=True)
class LastYear:
    """The last year of data, whose own biology and selectivity may differ from the forecast's."""

    stock: Equilibrium | PulseEquilibrium
    catch: np.ndarray
    """The weight that is known to have been caught."""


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
    last_year: LastYear | None = None
    surveyed_recruits: np.ndarray | None = None
    """The next year's recruits, where a survey after the last catch has let the fit see them."""
    recruitment: AutocorrelatedRecruitment | ResampledRecruitment = _INDEPENDENT

    @property
    def recruits(self) -> np.ndarray:
        return np.asarray(self.numbers[:, 0] * self.sexes)

    @property
    def depletion(self) -> np.ndarray:
        """At this year's spawning, if fishing stays as it was last year until then."""
        spawning = self.earlier_spawning[:, -1]
        if self.pending is None:
            spawning = self.stock.spawning(self.numbers, self.last_f)
        return np.asarray(spawning / self.stock.unfished)

    def depletion_under(self, f: np.ndarray) -> np.ndarray:
        return np.asarray(self.stock.spawning(self.numbers, f) / self.stock.unfished)

    def fish(self, f: np.ndarray | None, timing: float | None) -> np.ndarray:
        if timing is None:
            return self.stock.caught(self.numbers, self.last_f if f is None else f)
        left = self.pending if f is None else self.stock.survivors(self.numbers, f)
        return np.asarray(self.numbers * (left / np.maximum(self.numbers, 1e-300)) ** timing)

    def selecting(self, like: "FutureStock", shift: float, spr_target: float) -> "FutureStock":
        def moved(values: np.ndarray) -> np.ndarray:
            ages = np.arange(values.shape[-1])
            return np.apply_along_axis(lambda row: np.interp(ages - shift, ages, row), -1, values)

        stock = replace(self.stock, selectivity=by_sex(moved, like.stock.selectivity, self.sexes))
        return replace(self, stock=stock, target_f=stock.f_at_spr(spr_target))

    def f_at(self, exploitation: float) -> np.ndarray:
        return self.stock.f_at(exploitation)

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        return self.stock.catch(self.numbers, f)

    def fleet_catches(self, f: np.ndarray) -> dict[str, np.ndarray]:
        if not isinstance(stock := self.stock, Equilibrium):
            return {}
        parts = {
            name: replace(stock, catch_weight=own) for name, own in stock.fleet_weights.items()
        }
        return {name: part.catch(self.numbers, f) for name, part in parts.items()}

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "FutureStock":
        stock = self.stock
        spawning = self.earlier_spawning
        survivors = self.pending
        if f is not None:
            survivors = stock.survivors(self.numbers, f)
            spawning = np.column_stack([spawning, stock.spawning(self.numbers, f)])
        last_f = self.last_f if f is None else f
        numbers = by_sex(_aged, survivors, self.sexes)
        lag = self.first_age
        parents = spawning[:, -lag] if lag else stock.spawning(numbers, last_f)
        curve = StockRecruitCurve(
            parents, stock.recruits(parents), self.sigma_r, self.bias_correction
        )
        if self.surveyed_recruits is None:
            recruits, recruitment = self.recruitment.next_year(curve, shocks)
        else:
            recruits = self.surveyed_recruits
            _, recruitment = self.recruitment.next_year(curve, None)
        numbers[:, :: numbers.shape[1] // self.sexes] = recruits[:, None] / self.sexes
        return replace(
            self,
            numbers=numbers,
            earlier_spawning=spawning[:, -lag - 1 :],
            last_f=last_f,
            pending=None,
            last_year=None,
            surveyed_recruits=None,
            recruitment=recruitment,
        )

    def anchored(self, spawning: np.ndarray, depletion: np.ndarray) -> "FutureStock":
        """Each draw as one stock, which has this spawning biomass and yields the known catch.

        Every age and every F is drawn along its own slope, so as drawn they agree with neither.
        """
        mode_spawning = self.earlier_spawning[0, -1]
        drawn_spawning = np.append(mode_spawning, spawning)
        drawn_unfished = np.append(self.stock.unfished[0], spawning / depletion)
        # Whatever the fit's curvature says, no cohort is less certain than its prior makes it.
        widest_sd = np.hypot(np.ravel(self.sigma_r)[0], np.log(spawning).std())
        stock = self._supplying_the_catch(_tempered(self.numbers, widest_sd), drawn_spawning)
        if self.surveyed_recruits is not None:
            # A model that reports posterior means centres its draws away from the mode.
            centring = np.median(spawning) / mode_spawning
            recruits = centring * _tempered(self.surveyed_recruits, widest_sd)
            stock = replace(stock, surveyed_recruits=recruits)
        growth = drawn_spawning / self.earlier_spawning[:, -1]
        stock = replace(
            stock,
            stock=replace(self.stock, r0=self.stock.r0 * drawn_unfished / self.stock.unfished),
            earlier_spawning=self.earlier_spawning * growth[:, None],
        )
        return stock.taken(np.arange(1, len(drawn_spawning)))

    def _supplying_the_catch(self, numbers: np.ndarray, spawning: np.ndarray) -> "FutureStock":
        """With these numbers scaled to this spawning biomass, and the F that takes the catch."""
        assert self.pending is not None
        year = self.last_year.stock if self.last_year else self.stock

        def scaled(f: np.ndarray) -> np.ndarray:
            return np.asarray(numbers * (spawning / year.spawning(numbers, f))[:, None])

        if not self.last_year:  # a plug-in that does not state its catch keeps its own survival
            survival = self.pending / np.maximum(self.numbers, 1e-300)
            numbers = scaled(self.last_f)
            return replace(self, numbers=numbers, pending=numbers * survival)
        catch = self.last_year.catch
        no_fishing = np.zeros_like(spawning)
        f = bisect(
            lambda f: year.catch(scaled(f), f) < catch, no_fishing, no_fishing + _LARGEST_LAST_F
        )
        return replace(self, numbers=scaled(f), pending=year.survivors(scaled(f), f), last_f=f)

    def taken(self, draws: np.ndarray) -> "FutureStock":
        return _combined([self], [len(self.numbers)], draws)

    def joined(self, others: Sequence["FutureStock"]) -> "FutureStock":
        stocks = [self, *others]
        return _combined(stocks, [len(each.numbers) for each in stocks], slice(None))


def _tempered(draws: np.ndarray, widest_sd: float) -> np.ndarray:
    """Draws pulled towards the first, the mode, until no log sd is above the widest."""
    with np.errstate(all="ignore"):
        moves = np.nan_to_num(np.log(draws / draws[0]), posinf=0, neginf=0)
        kept = widest_sd / np.maximum(moves[1:].std(axis=0), widest_sd)
    return np.asarray(draws * np.exp(-moves * (1 - kept)))


def _combined(parts: Sequence[Part], counts: Sequence[int], kept: np.ndarray | slice) -> Part:
    """Every array gets a row for each draw, even one that the draws of a part share."""

    def rows(values: Sequence[Any], one_a_draw: bool = False) -> Any:
        if is_dataclass(first := values[0]):
            return _combined(values, counts, kept)
        if isinstance(first, dict):
            return {key: rows([each[key] for each in values]) for key in first}
        if not isinstance(first, np.ndarray | float):
            return first
        tail = () if one_a_draw else np.atleast_1d(first).shape[-1:]
        filled = (np.broadcast_to(v, (n, *tail)) for v, n in zip(values, counts, strict=True))
        return np.concatenate(list(filled))[kept]

    fields = {name: [getattr(each, name) for each in parts] for name in vars(parts[0])}
    return replace(parts[0], **{n: rows(own, n in _ONE_A_DRAW) for n, own in fields.items()})


def _aged(survivors: np.ndarray) -> np.ndarray:
    return np.concatenate([0 * survivors[..., :1], one_year_older(survivors)], axis=-1)
