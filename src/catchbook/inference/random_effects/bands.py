"""The Hessian of states in time: a band around the diagonal, so that its cost is linear in years.

There are T years of n states, and a year's states meet only those of the m years on either side.
A band is stored as LAPACK stores a lower one, transposed: `band[j, r]` is the matrix's (j + r, j).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.linalg import lapack


@dataclass(frozen=True)
class BandLayout:
    years: int
    per_year: int
    memory: int

    @property
    def size(self) -> int:
        return self.years * self.per_year

    @property
    def width(self) -> int:
        """The rows below a year's first state, itself included, that can be other than zero."""
        return (self.memory + 1) * self.per_year

    @cached_property
    def probes(self) -> np.ndarray:
        """(width, T n): directions whose products with the Hessian give every element of it.

        Each moves one state in every (m + 1)th year at once.
        """
        return np.asarray(
            np.arange(self.width)[:, None] == np.arange(self.size) % self.width, float
        )

    def band_of(self, products: np.ndarray) -> np.ndarray:
        """From the Hessian's product with each probe, by substitution (Powell and Toint 1979).

        With w the width, row i of the probe through column j is H[i, j] + H[j + w, i]. Row j + w
        of the probe through column i is H[j + w, i] + H[i + w, j + w]. So the difference of the
        two leaves H[i, j] − H[i + w, j + w], and such differences add up from the last year.
        """
        padded = np.append(products, 0)
        own, partner = self._in_products
        differences = padded.take(own) - padded.take(partner)
        band = _accumulate(differences[::-1])[::-1]
        return np.asarray(band.reshape(-1, self.width)[: self.size])

    def trace_weights(self, inverse_band: np.ndarray) -> np.ndarray:
        """Weights on those products whose sum is ½ tr(W H), given the band of W."""
        own, partner = self._in_products
        on_band = np.zeros(own.shape)
        on_band.reshape(-1, self.width)[: self.size] = inverse_band
        on_band[..., 0] /= 2
        on_differences = _accumulate(on_band)
        weights = np.zeros(self.probes.size + 1)
        weights[own] = on_differences
        weights[partner] -= on_differences
        return weights[:-1].reshape(self.probes.shape)

    def blocks_of(self, band: np.ndarray) -> np.ndarray:
        """(T, (m + 1) n, n): each year's columns, from its own rows down. Only the lower part."""
        blocks = np.zeros((self.years, self.width, self.per_year))
        blocks.ravel()[self._in_blocks] = band.ravel()[self._in_band]
        return blocks

    def band_of_blocks(self, blocks: np.ndarray) -> np.ndarray:
        band = np.zeros((self.size, self.width))
        band.ravel()[self._in_band] = blocks.ravel()[self._in_blocks]
        return band

    @cached_property
    def _elements(self) -> tuple[np.ndarray, np.ndarray]:
        """The row and column of each element that can be other than zero, in the lower triangle."""
        column, below = np.indices((self.size, self.width))
        row = column + below
        years_apart = row // self.per_year - column // self.per_year
        exists = (row < self.size) & (years_apart <= self.memory)
        return row[exists], column[exists]

    @cached_property
    def _in_band(self) -> np.ndarray:
        row, column = self._elements
        return np.asarray(column * self.width + row - column)

    @cached_property
    def _in_products(self) -> tuple[np.ndarray, np.ndarray]:
        """The two products of each element, or −1 for none. The columns come in runs of w."""
        runs = math.ceil(self.size / self.width)
        column, below = np.indices((runs * self.width, self.width)).reshape(2, runs, self.width, -1)
        row = column + below
        next_column = column + self.width
        own = column % self.width * self.size + row
        partner = row % self.width * self.size + next_column
        return np.where(row < self.size, own, -1), np.where(next_column < self.size, partner, -1)

    @cached_property
    def _in_blocks(self) -> np.ndarray:
        row, column = self._elements
        year, state = np.divmod(column, self.per_year)
        row_in_block = row - year * self.per_year
        return np.asarray((year * self.width + row_in_block) * self.per_year + state)


def _accumulate(runs: np.ndarray) -> np.ndarray:
    """Running sums down the first axis, in place. NumPy's `cumsum` is far slower on that axis."""
    for earlier, later in pairwise(runs):
        later += earlier
    return runs


@dataclass(frozen=True)
class Cholesky:
    """L, where L Lᵀ is a banded Hessian H."""

    layout: BandLayout
    band: np.ndarray

    @classmethod
    def of(cls, layout: BandLayout, band: np.ndarray, damping: float = 0) -> "Cholesky | None":
        """None unless H, with `damping` added to its diagonal, is positive definite."""
        damped = band.copy()
        damped[:, 0] += damping
        factor, failure = lapack.dpbtrf(damped.T, lower=1, overwrite_ab=1)
        return None if failure or not np.isfinite(factor[0]).all() else cls(layout, factor.T)

    @property
    def half_log_determinant(self) -> float:
        return float(np.log(self.band[:, 0]).sum())

    def solve(self, right_side: np.ndarray) -> np.ndarray:
        """H⁻¹ times a vector, or times each column of a matrix."""
        solution, _ = lapack.dpbtrs(self.band.T, right_side, lower=1)
        return np.asarray(solution)

    def scatter(self, scores: np.ndarray) -> np.ndarray:
        """L⁻ᵀ times each column, which gives standard normal scores the covariance H⁻¹."""
        solution, _ = lapack.dtbtrs(self.band.T, scores, uplo="L", trans="T")
        return np.asarray(solution)

    def scatter_around(self, year: int, scores: np.ndarray) -> np.ndarray:
        """As `scatter`, but given that the states of this year do not move."""
        n = self.layout.per_year
        held = slice(year * n, (year + 1) * n)
        covariances = self.solve(np.eye(self.layout.size, n, -held.start))
        moves = self.scatter(scores)
        return np.asarray(moves - covariances @ np.linalg.solve(covariances[held], moves[held]))

    @cached_property
    def inverse_blocks(self) -> np.ndarray:
        """H⁻¹ within the band, as `BandLayout.blocks_of` lays it out (Takahashi et al. 1973)."""
        n = self.layout.per_year
        blocks = self.layout.blocks_of(self.band)
        inverse_diagonals = np.linalg.inv(blocks[:, :n])
        # Given the later years, a year's states have this covariance, and this regression on them.
        conditionals = inverse_diagonals.swapaxes(1, 2) @ inverse_diagonals
        regressions = -blocks[:, n:] @ inverse_diagonals
        remembered = self.layout.memory * n
        window = np.zeros((self.layout.width, self.layout.width))
        for year in reversed(range(self.layout.years)):
            window[n:, n:] = window[:remembered, :remembered]
            with_later_years = window[n:, n:] @ regressions[year]
            window[n:, :n] = with_later_years
            window[:n, n:] = with_later_years.T
            window[:n, :n] = conditionals[year] + regressions[year].T @ with_later_years
            blocks[year] = window[:, :n]
        return blocks

    def yearly_roots(self) -> np.ndarray:
        """(T n, n): a root of each year's own covariance, one below the other."""
        n = self.layout.per_year
        variances, axes = np.linalg.eigh(self.inverse_blocks[:, :n])
        return np.asarray(axes * np.sqrt(variances.clip(0))[:, None]).reshape(-1, n)
