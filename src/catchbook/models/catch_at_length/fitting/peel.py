"""The years that a fit keeps."""

import numpy as np

from ..data.observed import Observed


class Peel:
    """A series that runs a year past the catch stays a year ahead."""

    def __init__(self, observed: Observed, peel: int) -> None:
        self.year_count = observed.years.size - peel
        self.last_year = int(observed.years[self.year_count - 1])
        self._last_catch_year = observed.years[-1]
        self.sample_years: dict[str, np.ndarray] = {}
        for name, samples in [*observed.samples.items(), *observed.aged.items()]:
            self.sample_years[name] = np.union1d(
                samples.years, self.sample_years.get(name, samples.years)
            )
        self.index_years = {
            name: observed.index_years[np.isfinite(series.value)]
            for name, series in observed.indices.items()
        }
        all_series = [*self.sample_years.values(), *self.index_years.values()]
        self.first_observed_year = np.concatenate(all_series).min()
        self.is_surveyed_after = any(
            self.last_year_of(years) > self.last_year and self.last_year + 1 in years
            for years in all_series
        )

    def last_year_of(self, series_years: np.ndarray) -> int:
        is_ahead = (series_years > self._last_catch_year).any()
        return self.last_year + 1 if is_ahead else self.last_year
