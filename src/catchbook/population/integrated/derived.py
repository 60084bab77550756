"""The quantities that follow from a stock's history, and the stock after the data end."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from jax import Array

from catchbook.inference.delta import Arrays
from catchbook.inference.engine import jnp
from catchbook.population.dynamics import RECENT_YEARS, AnyArray
from catchbook.population.future import FutureStock, LastYear
from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.fishing import over_fish
from catchbook.population.integrated.selection import DEAD, NUMBERS, WEIGHT
from catchbook.population.reference_points import Equilibrium
from catchbook.settings import limits

REFERENCE_YEARS = 2
_NOTHING = 1e-300


def recent_years(catch: np.ndarray) -> np.ndarray:
    """The last rows of (years, F) with a catch, latest last. With too few, the first repeats."""
    fished = np.flatnonzero(catch.any(axis=1))
    return np.asarray(
        fished[np.arange(fished.size - limits.SELECTIVITY_YEARS, fished.size).clip(0)]
    )


def stock_quantities(
    stock: Stock, replay: Stock, last: AnyArray, recent: AnyArray, r0: Array, spr_mortality: Array
) -> dict[str, Array]:
    """Sexes and ages share the last axis.

    `replay` has the same year classes and no catch. `r0` counts the recruits in January.
    `spr_mortality` is the M that SPR and the reference points suppose.
    """
    biology = stock.biology
    history = stock.history
    years = len(history.fishing)
    numbers = history.numbers[:-1]
    output = biology.spawning_output[:-1]
    spawning = stock.spawning[:-1]
    dead, dead_weight = (
        history.rates[..., None, None] * stock.selection.taken(stock.fleets.view, DEAD, measure)
        for measure in (NUMBERS, WEIGHT)
    )
    mean_weight = dead_weight.sum(axis=1) / (dead.sum(axis=1) + _NOTHING)
    # A forecast's sexes recruit equally, so one of its fish stands for this many.
    stands_for = biology.sex_shares * len(biology.sex_shares)

    def spawning_per_recruit(total_mortality: Array) -> Array:
        return over_fish(biology.per_recruit(total_mortality) * output)

    return {
        "unfished_spawning_biomass": stock.unfished,
        "spawning_biomass": spawning,
        "total_biomass": over_fish(numbers * biology.weight[:-1]),
        "depletion": spawning / stock.unfished,
        "dynamic_depletion": spawning / replay.spawning[:-1],
        "recruitment": numbers[:, :, 0].sum(axis=1),
        "next_recruitment": history.numbers[-1, :, 0].sum(),
        "exploitation": (dead.sum(axis=1) * history.alive).mean(axis=(1, 2)),
        "fishing_mortality": history.fishing.mean(axis=(1, 2)),
        "spr": spawning_per_recruit(spr_mortality + history.fishing)
        / spawning_per_recruit(spr_mortality),
        "removed_by_fleet": over_fish((numbers * history.alive)[:, None] * dead_weight),
        "per_recruit_change": r0 * spawning_per_recruit(spr_mortality)[last] / stock.unfished,
        "last_mortality": biology.mortality[last].ravel(),
        "spawning_output": (stands_for * output[last]).ravel(),
        "weight": (stands_for * biology.weight[last]).ravel(),
        "last_numbers": (numbers[last] / stands_for).ravel(),
        "recent_fishing": history.fishing.reshape(years, -1)[recent],
        "recent_yield": (stands_for * history.fishing * mean_weight).reshape(years, -1)[recent],
    }


def log_shortfall(stock: Stock) -> Array:
    """(T, F): the log of each catch over what the model takes."""
    has_catch = stock.fleets.catch > 0
    wanted = jnp.where(has_catch, stock.fleets.catch, 1)
    return jnp.log(wanted / jnp.where(has_catch, stock.history.taken, 1))


@dataclass(frozen=True)
class RecentEquilibrium(Equilibrium):
    """Under recent biology. SB₀ and the stock-recruit curve stay those of the fit."""

    per_recruit_change: np.ndarray = field(default_factory=lambda: np.ones(1))
    """(..., 1): a recruit's unfished spawning output under recent biology, over that behind SB₀."""

    @property
    def unfished(self) -> np.ndarray:
        return np.asarray(super().unfished / self.per_recruit_change[..., 0])

    def steady_recruits(self, spr: np.ndarray) -> np.ndarray:
        return super().steady_recruits(spr * self.per_recruit_change[..., 0])


class Outlook(NamedTuple):
    """What reference points and a forecast need, besides a batch of derived quantities.

    Those are the `stock_quantities`, and r0, kappa, sigma_r, catch and the usual mortality. A model
    that counts its recruits later in the year adds `january_r0`.
    """

    curve: str
    first_age: int
    sexes: int
    last: int
    recent: np.ndarray
    """The last years with a catch, latest last."""
    is_surveyed_after: bool = False

    def equilibrium(self, derived: Arrays, years: int = REFERENCE_YEARS) -> Equilibrium:
        """Under the fleets' mix and selectivity in the last `years` with a catch."""
        fishing = derived["recent_fishing"][..., -years:, :]
        yields = derived["recent_yield"][..., -years:, :]
        mean_f = fishing.mean(axis=-1, keepdims=True)
        selectivity = (fishing / mean_f).mean(axis=-2)
        selected_weight = (yields / mean_f).mean(axis=-2)
        return RecentEquilibrium(
            curve=self.curve,
            r0=derived.get("january_r0", derived["r0"]),
            kappa=derived["kappa"],
            mortality=derived["mortality"],
            spawning_output=derived["spawning_output"],
            spawning_timing=0.0,
            selectivity=selectivity,
            catch_weight=selected_weight / np.maximum(selectivity, _NOTHING),
            fishable_weight=derived["weight"],
            sexes=self.sexes,
            per_recruit_change=derived["per_recruit_change"][..., None],
        )

    def future(self, derived: Arrays, years: int, spr_target: float) -> FutureStock:
        stock = self.equilibrium(derived, years)
        last = self.last
        spawning = derived["spawning_biomass"][:, : last + 1]
        recent = np.unique(self.recent)[-RECENT_YEARS:]
        last_year = replace(self.equilibrium(derived, 1), mortality=derived["last_mortality"])
        last_f = derived["fishing_mortality"][:, last]
        recruits = np.column_stack([derived["recruitment"], derived["next_recruitment"]])
        before_the_data = [spawning[:, 0]] * self.first_age
        sigma_r = np.asarray(derived["sigma_r"][0])
        return FutureStock(
            stock=stock,
            first_age=self.first_age,
            sigma_r=sigma_r,
            bias_correction=sigma_r**2 / 2,
            numbers=derived["last_numbers"],
            earlier_spawning=np.column_stack([*before_the_data, spawning]),
            last_f=last_f,
            target_f=stock.f_at_spr(spr_target),
            recent_catch=derived["catch"][:, recent].mean(axis=1),
            pending=last_year.survivors(derived["last_numbers"], last_f),
            sexes=self.sexes,
            last_year=LastYear(last_year, catch=derived["catch"][:, last]),
            surveyed_recruits=recruits[:, last + 1] if self.is_surveyed_after else None,
        )
