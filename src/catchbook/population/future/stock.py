"""The step into the future, whichever way the stock is fished. Arrays start with the draws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catchbook.inference.roots import crossing
from catchbook.population.dynamics import by_sex, one_year_older
from catchbook.population.future.draws import combined
from catchbook.population.future.recruitment import (
    AutocorrelatedRecruitment,
    ResampledRecruitment,
    StockRecruitCurve,
)
from catchbook.population.pulse_fishing import PulseEquilibrium
from catchbook.population.reference_points import Equilibrium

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
    """The biology, selectivity and stock-recruit curve of the years to come."""
    first_age: int
    sigma_r: np.ndarray
    bias_correction: np.ndarray
    """The fit's own: σ²/2 if its curve is the mean, 0 if it is the median."""
    numbers: np.ndarray
    """(draws, ages), at the start of the year."""
    earlier_spawning: np.ndarray
    """(draws, years): the spawning biomass of the years whose offspring are yet to recruit."""
    last_f: np.ndarray
    target_f: np.ndarray
    recent_catch: np.ndarray
    pending: np.ndarray | None
    """The fish that survive the last year of data. It is None in every later year."""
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

    @property
    def spawning(self) -> np.ndarray:
        return np.asarray(self.depletion * self.stock.unfished)

    @property
    def usual_f(self) -> np.ndarray:
        return self.last_f

    def spawning_under(self, f: np.ndarray) -> np.ndarray:
        return self.stock.spawning(self.numbers, f)

    def depletion_under(self, f: np.ndarray) -> np.ndarray:
        return np.asarray(self.spawning_under(f) / self.stock.unfished)

    def landings_at(self, f: np.ndarray) -> None:
        return None

    def fish(self, f: np.ndarray | None, timing: float | None) -> np.ndarray:
        if timing is None:
            return self.stock.caught(self.numbers, self.last_f if f is None else f)
        survivors = self.pending if f is None else self.stock.survivors(self.numbers, f)
        survival = survivors / np.maximum(self.numbers, 1e-300)
        return np.asarray(self.numbers * survival**timing)

    def selecting(self, like: "FutureStock", shift: float, spr_target: float) -> "FutureStock":
        def shifted(selectivity: np.ndarray) -> np.ndarray:
            ages = np.arange(selectivity.shape[-1])
            return np.apply_along_axis(
                lambda at_age: np.interp(ages - shift, ages, at_age), -1, selectivity
            )

        selectivity = by_sex(shifted, like.stock.selectivity, self.sexes)
        stock = replace(self.stock, selectivity=selectivity)
        return replace(self, stock=stock, target_f=stock.f_at_spr(spr_target))

    def f_at(self, exploitation: float) -> np.ndarray:
        return self.stock.f_at(exploitation)

    def catch_at(self, f: np.ndarray) -> np.ndarray:
        return self.stock.catch(self.numbers, f)

    def fleet_catches(self, f: np.ndarray) -> dict[str, np.ndarray]:
        stock = self.stock
        if not isinstance(stock, Equilibrium):
            return {}
        return {
            fleet: replace(stock, catch_weight=weight).catch(self.numbers, f)
            for fleet, weight in stock.fleet_weights.items()
        }

    def after(self, f: np.ndarray | None, shocks: np.ndarray | None) -> "FutureStock":
        if f is None:
            f = self.last_f
            survivors = self.pending
            spawning = self.earlier_spawning
        else:
            survivors = self.stock.survivors(self.numbers, f)
            this_spawning = self.stock.spawning(self.numbers, f)
            spawning = np.column_stack([self.earlier_spawning, this_spawning])
        numbers = by_sex(_aged, survivors, self.sexes)
        lag = self.first_age
        parents = spawning[:, -lag] if lag else self.stock.spawning(numbers, f)
        recruits, recruitment = self._next_recruits(parents, shocks)
        ages_per_sex = numbers.shape[1] // self.sexes
        numbers[:, ::ages_per_sex] = recruits[:, None] / self.sexes
        return replace(
            self,
            numbers=numbers,
            earlier_spawning=spawning[:, -lag - 1 :],
            last_f=f,
            pending=None,
            last_year=None,
            surveyed_recruits=None,
            recruitment=recruitment,
        )

    def _next_recruits(
        self, parents: np.ndarray, shocks: np.ndarray | None
    ) -> tuple[np.ndarray, AutocorrelatedRecruitment | ResampledRecruitment]:
        """Next year's recruits from this spawning biomass, and the process after them."""
        curve = StockRecruitCurve(
            parents=parents,
            recruits=self.stock.recruits(parents),
            sigma_r=self.sigma_r,
            bias_correction=self.bias_correction,
        )
        if self.surveyed_recruits is None:
            return self.recruitment.next_year(curve, shocks)
        _, recruitment = self.recruitment.next_year(curve, None)
        return self.surveyed_recruits, recruitment

    def centring_factor(self, spawning: np.ndarray) -> float:
        """The median of these draws of the last year's spawning biomass, over the mode's.

        It is not 1 in a model that reports posterior means, whose draws lie around those.
        """
        return np.median(spawning) / self._spawning_at_mode

    @property
    def _spawning_at_mode(self) -> float:
        return self.earlier_spawning[0, -1]

    def anchored(self, spawning: np.ndarray, depletion: np.ndarray) -> "FutureStock":
        """Each draw as one stock, which has this spawning biomass and yields the known catch.

        Every age and every F is drawn along its own slope, so as drawn they agree with neither.
        """
        drawn_spawning = np.append(self._spawning_at_mode, spawning)
        drawn_unfished = np.append(self.stock.unfished[0], spawning / depletion)
        # Whatever the fit's curvature says, no cohort is less certain than its prior makes it.
        widest_sd = np.hypot(np.ravel(self.sigma_r)[0], np.log(spawning).std())
        stock = self._supplying_the_catch(_tempered(self.numbers, widest_sd), drawn_spawning)
        if self.surveyed_recruits is not None:
            recruits = self.centring_factor(spawning) * _tempered(self.surveyed_recruits, widest_sd)
            stock = replace(stock, surveyed_recruits=recruits)
        r0 = self.stock.r0 * drawn_unfished / self.stock.unfished
        spawning_factor = drawn_spawning / self.earlier_spawning[:, -1]
        stock = replace(
            stock,
            stock=replace(self.stock, r0=r0),
            earlier_spawning=self.earlier_spawning * spawning_factor[:, None],
        )
        all_but_the_mode = np.arange(1, len(drawn_spawning))
        return stock.taken(all_but_the_mode)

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
        largest_f = np.full_like(spawning, _LARGEST_LAST_F)
        f = crossing(lambda f: year.catch(scaled(f), f) - catch, no_fishing, largest_f)
        return replace(self, numbers=scaled(f), pending=year.survivors(scaled(f), f), last_f=f)

    def taken(self, draws: np.ndarray) -> "FutureStock":
        return combined([self], [len(self.numbers)], draws)

    def joined(self, others: Sequence["FutureStock"]) -> "FutureStock":
        stocks = [self, *others]
        return combined(stocks, [len(stock.numbers) for stock in stocks], slice(None))


def _tempered(draws: np.ndarray, widest_sd: float) -> np.ndarray:
    """Draws pulled towards the first, which is the mode, until no log sd is above the widest."""
    with np.errstate(all="ignore"):
        log_offsets = np.nan_to_num(np.log(draws / draws[0]), posinf=0, neginf=0)
        share_kept = widest_sd / np.maximum(log_offsets[1:].std(axis=0), widest_sd)
    return np.asarray(draws * np.exp(-log_offsets * (1 - share_kept)))


def _aged(survivors: np.ndarray) -> np.ndarray:
    """Next year's numbers at age, as yet without recruits."""
    no_recruits = np.zeros_like(survivors[..., :1])
    return np.concatenate([no_recruits, one_year_older(survivors)], axis=-1)
