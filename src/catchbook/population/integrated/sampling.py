"""What the stock predicts of each kind of observation.

Shapes use K occasions, N samples of ages, B bins of read age, R ranges of length and D ageing
errors.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.integrated.cohorts import Stock
from catchbook.population.integrated.fishing import over_fish
from catchbook.population.integrated.selection import KeyChoice, ViewList
from catchbook.population.parts import floats

OCCASION = ["row", "timing", "view", "part"]
"""The columns that say when and how fish were met. `row` counts the years from 0. A `timing` is a
share of the year, or NaN for the year's whole catch."""


class Occasions(NamedTuple):
    row: AnyArray  # (K,)
    timing: AnyArray
    is_all_year: AnyArray
    view: AnyArray
    part: AnyArray
    key: KeyChoice

    @classmethod
    def of(cls, table: pd.DataFrame, views: ViewList) -> "Occasions":
        view = table["view"].to_numpy(int)
        return cls(
            row=table["row"].to_numpy(int),
            timing=floats(table["timing"].astype(float).fillna(0)),
            is_all_year=table["timing"].isna().to_numpy(),
            view=view,
            part=table["part"].to_numpy(int),
            key=KeyChoice.of(views.keys_of(view)),
        )

    def present(self, stock: Stock) -> Array:
        """(K, S, A): the fish that are there to be met."""
        history = stock.history
        all_year = history.alive[jnp.minimum(self.row, len(history.alive) - 1)]
        at_the_time = jnp.exp(-self.timing[:, None, None] * stock.total_mortality[self.row])
        surviving = jnp.where(self.is_all_year[:, None, None], all_year, at_the_time)
        return history.numbers[self.row] * surviving

    def total(self, stock: Stock, measure: AnyArray, part: AnyArray | None = None) -> Array:
        """(K,): the numbers or the weight selected, of each occasion's own part or of another."""
        per_fish = stock.selection.taken(self.view, self.part if part is None else part, measure)
        return over_fish(self.present(stock) * per_fish)

    def lengths(self, stock: Stock) -> Array:
        """(K, S, G): the numbers selected."""
        selection = stock.selection
        met = self.present(stock) * selection.at_age[self.view]
        at_length = self.key.to_lengths(selection.keys, met)
        return at_length * selection.lengths(self.view, self.part)


class Ageings(NamedTuple):
    """Occasions on which fish were aged. Many share one view and part, which is their kind."""

    occasions: Occasions
    error: AnyArray  # (K,)
    kind: AnyArray  # (K,)
    kind_view: AnyArray
    kind_part: AnyArray
    kind_key: AnyArray

    @classmethod
    def of(cls, table: pd.DataFrame, views: ViewList) -> "Ageings":
        """From the columns of an OCCASION, and `error`."""
        kinds, kind = np.unique(table[["view", "part"]].to_numpy(int), axis=0, return_inverse=True)
        view, part = kinds.T
        error = table["error"].to_numpy(int)
        return cls(Occasions.of(table, views), error, kind.ravel(), view, part, views.keys_of(view))

    def read(self, stock: Stock, ageing_errors: Array, at_length: AnyArray) -> Array:
        """(K, R, S, B): the fish of each read age, counted by each column of `at_length` (G, R).

        `ageing_errors` (D, A, B) holds the chance of each read age, for each true one.
        """
        selection = stock.selection
        selected = selection.lengths(self.kind_view, self.kind_part)[:, :, None]
        counted = (selection.keys[self.kind_key] * selected) @ at_length
        met = self.occasions.present(stock) * selection.at_age[self.occasions.view]
        read = met[..., None] * ageing_errors[self.error][:, None]
        return jnp.einsum("ksar,ksab->krsb", counted[self.kind], read)


class AgeSamples(NamedTuple):
    """Each is of the fish in a range of lengths. Ages conditional on length have a narrow one."""

    ageings: Ageings
    ranges: AnyArray  # (G, R), 1 or 0
    ageing: AnyArray  # (N,)
    length_range: AnyArray  # (N,)

    @classmethod
    def of(cls, table: pd.DataFrame, in_range: np.ndarray, views: ViewList) -> "AgeSamples":
        """From a row for each sample, as `Ageings` wants it, and its lengths (N, G)."""
        columns = [*OCCASION, "error"]
        ageing = table.groupby(columns, sort=False, dropna=False).ngroup().to_numpy()
        ranges, length_range = np.unique(in_range, axis=0, return_inverse=True)
        ageings = Ageings.of(table.drop_duplicates(columns), views)
        return cls(ageings, floats(ranges.T), ageing, length_range.ravel())

    def expected(self, stock: Stock, ageing_errors: Array) -> Array:
        """(N, S, B): numbers, not yet shares."""
        return self.ageings.read(stock, ageing_errors, self.ranges)[self.ageing, self.length_range]
