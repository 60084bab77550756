"""How a stock's fish become the values of one of its series."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Gauge:
    """A year's B values are linear in the fish at age, and then err."""

    table: str
    labels: dict[str, str]
    """Those that pick its rows of the cleaned table."""
    column: str
    reading: np.ndarray  # (A, B)
    timing: float | None = None
    """When in the year it meets the stock. None reads the fish that are caught."""
    sd: np.ndarray | float = 0.0
    """Of a lognormal error in each value."""
    level: np.ndarray | None = None
    """For an index: its expected values in the last year of data, which give its catchability."""
    total: float | None = None
    """For a sample: the sum of its values. Without it they sum to the fish that were read."""
    fish: float | None = None
    """For a sample: its effective size, or 0 if `sd` is its only error."""
    tilt: np.ndarray = field(default_factory=lambda: np.zeros(1))
    """For a sample: what one standard normal score adds to the log of each share."""

    def values(self, expected: np.ndarray, random: np.random.Generator | None) -> np.ndarray:
        """Without a generator, they have no error."""
        seen = expected
        if random:
            scores = random.standard_normal(expected.size + 1)
            seen = expected * np.exp(self.sd * scores[1:] + self.tilt * scores[0])
        if self.fish is None or not seen.any():
            return seen
        if random and self.fish:
            seen = random.multinomial(max(round(self.fish), 1), seen / seen.sum())
        return np.asarray(seen * (self.total or expected.sum()) / seen.sum())
