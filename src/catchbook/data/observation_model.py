"""The observation model: how the fish in a simulated stock give one series of data."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class ObservationModel:
    """One series, such as a fleet's catch, a survey's index or a sample of ages.

    A year has B values: one for an index, or one for each bin of a composition. Their expectation
    is the numbers at each of A ages times `per_fish`. Observation error is then added.
    """

    table: str
    """The cleaned table that holds the series."""
    labels: dict[str, str]
    """The values of the columns that pick the series' rows, such as `{"index": "acoustic"}`."""
    column: str
    """The column that holds its values."""
    per_fish: np.ndarray
    """(A, B): what one fish of each age adds to each value, such as selectivity × weight."""
    timing: float | None = None
    """The share of the year at which a survey meets the stock. None observes the catch."""
    sd: np.ndarray | float = 0.0
    """The sd of the lognormal error in each value."""
    last_expected: np.ndarray | None = None
    """For an index: its expected values in the last year of data, which give its catchability."""
    total: float | None = None
    """For a composition: the sum of its values. Without it they sum to the expected values."""
    sample_size: float | None = None
    """For a composition: its effective sample size, or 0 if `sd` is its only error."""
    shared_error: np.ndarray = field(default_factory=lambda: np.zeros(1))
    """For a composition: what one normal score, shared by all bins, adds to each log share."""
    correlation_root: np.ndarray | None = None
    """(B, B): the Cholesky factor of the correlation between the values' errors, if any."""
    power: np.ndarray | float = 1
    """For an index: it is proportional to this power of the fish that it meets."""

    def observe(self, expected: np.ndarray, random: np.random.Generator | None) -> np.ndarray:
        """One year's values, from their expectation. Without a generator they have no error."""
        observed = expected
        if random:
            scores = random.standard_normal(expected.size + 1)
            shared_score = scores[0]
            bin_scores = scores[1:]
            if self.correlation_root is not None:
                bin_scores = self.correlation_root @ bin_scores
            observed = expected * np.exp(self.sd * bin_scores + self.shared_error * shared_score)
        is_composition = self.sample_size is not None
        if not is_composition or not observed.any():
            return observed
        if random and self.sample_size:
            fish = max(round(self.sample_size), 1)
            observed = random.multinomial(fish, observed / observed.sum())
        total = self.total or expected.sum()
        return np.asarray(observed * total / observed.sum())
