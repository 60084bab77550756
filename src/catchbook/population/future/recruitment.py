"""The two ways in which a forecast recruits. Arrays start with the draws."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

_GRID = np.linspace(0.05, 0.95, 10)


class StockRecruitCurve(NamedTuple):
    """What the fitted curve says of one year class."""

    parents: np.ndarray
    recruits: np.ndarray
    sigma_r: np.ndarray
    bias_correction: np.ndarray


@dataclass(frozen=True)
class AutocorrelatedRecruitment:
    """A log deviation from the curve is a lasting level, which is AR(1), plus yearly noise.

    In a plain AR(1), one strong year class would wipe out the memory of many poor ones. A Kalman
    filter follows the level. Variances are in units of σR², and the defaults give independent
    deviations.
    """

    lasting_share: np.ndarray | float = 0.0
    """The level's share of σR²."""
    persistence: np.ndarray | float = 0.0
    """The level's autocorrelation from one year to the next."""
    level: np.ndarray | float = 0.0
    level_variance: np.ndarray | float = 0.0

    @classmethod
    def fitted_to(cls, deviations: np.ndarray, is_known: np.ndarray) -> "AutocorrelatedRecruitment":
        """From deviations (draws, years), of which only the years that are known count.

        The share and the persistence are their posterior means under flat priors, given the first
        draw, which is the mode. Each draw then ends at a level of its own.
        """
        shares, persistences = (axis.ravel() for axis in np.meshgrid(_GRID, _GRID))
        candidates = cls(shares, persistences, level_variance=shares)
        _, log_likelihood = candidates._filtered(deviations[:1], is_known)
        weights = np.exp(log_likelihood - log_likelihood.max())
        share = np.average(shares, weights=weights)
        persistence = np.average(persistences, weights=weights)
        before_the_data = cls(share, persistence, level_variance=share)
        in_the_last_year, _ = before_the_data._filtered(deviations, is_known)
        return in_the_last_year

    @property
    def autocorrelation(self) -> np.ndarray | float:
        """That of the deviations themselves, a year apart."""
        return self.lasting_share * self.persistence

    def next_year(
        self, curve: StockRecruitCurve, shocks: np.ndarray | None
    ) -> tuple[np.ndarray, "AutocorrelatedRecruitment"]:
        """The recruits, and the process after them. Without shocks they are at their mean."""
        process = self._a_year_on()
        variance = process._deviation_variance
        if shocks is None:
            log_mean = process.level + curve.sigma_r**2 * (variance - 1) / 2
            return curve.recruits * np.exp(log_mean), process
        surprise = curve.sigma_r * np.sqrt(variance) * shocks
        deviation = process.level + surprise
        recruits = curve.recruits * np.exp(deviation - curve.bias_correction)
        return recruits, process._having_seen(surprise)

    @property
    def _deviation_variance(self) -> np.ndarray | float:
        return self.level_variance + 1 - self.lasting_share

    def _a_year_on(self) -> "AutocorrelatedRecruitment":
        """The Kalman filter's prediction step."""
        variance_kept = self.persistence**2
        variance = variance_kept * self.level_variance + (1 - variance_kept) * self.lasting_share
        return replace(self, level=self.persistence * self.level, level_variance=variance)

    def _having_seen(self, surprise: np.ndarray) -> "AutocorrelatedRecruitment":
        """The Kalman filter's update, from a deviation less its prediction."""
        gain = self.level_variance / self._deviation_variance
        level = self.level + gain * surprise
        return replace(self, level=level, level_variance=(1 - gain) * self.level_variance)

    def _filtered(
        self, deviations: np.ndarray, is_known: np.ndarray
    ) -> tuple["AutocorrelatedRecruitment", np.ndarray]:
        """The process in the last year, and the log-likelihood with the scale profiled out."""
        process = self
        squares = np.full(np.shape(self.lasting_share), 1e-300)
        log_variances = np.zeros(np.shape(self.lasting_share))
        for deviation, known in zip(deviations.T, is_known, strict=True):
            process = process._a_year_on()
            if known:
                surprise = deviation - process.level
                squares = squares + surprise**2 / process._deviation_variance
                log_variances = log_variances + np.log(process._deviation_variance)
                process = process._having_seen(surprise)
        return process, -(is_known.sum() * np.log(squares) + log_variances) / 2


@dataclass(frozen=True)
class ResampledRecruitment:
    """The year classes of a stated period come again, each as likely as the others.

    Below the smallest spawning stock that produced one of them, they shrink in proportion.
    Otherwise no catch could ever endanger recruitment.
    """

    year_classes: np.ndarray
    """(draws, years), from the smallest to the largest."""
    fewest_parents: np.ndarray

    @classmethod
    def of(
        cls,
        derived: Mapping[str, np.ndarray],
        columns: np.ndarray,
        first_age: int,
        centring: float = 1.0,
    ) -> "ResampledRecruitment":
        """The first draw's year classes, those of the mode, at each draw's own level.

        The draws' errors in single year classes would count as variation.
        """
        recruits = derived["recruitment"][:, columns]
        level = np.exp(np.log(recruits / recruits[0]).mean(axis=1, keepdims=True))
        parents = derived["spawning_biomass"][:, (columns - first_age).clip(0)]
        return cls(
            year_classes=centring * level * np.sort(recruits[0]),
            fewest_parents=centring * parents.min(axis=1),
        )

    def next_year(
        self, curve: StockRecruitCurve, shocks: np.ndarray | None
    ) -> tuple[np.ndarray, "ResampledRecruitment"]:
        return self.recruits(curve.parents, shocks), self

    def recruits(self, parents: np.ndarray, shocks: np.ndarray | None) -> np.ndarray:
        from scipy.special import ndtr  # here, because most forecasts need no SciPy

        draws, count = self.year_classes.shape
        if shocks is None:
            recruits = self.year_classes.mean(axis=1)
        else:
            rank = np.minimum(ndtr(shocks) * count, count - 1).astype(int)
            recruits = self.year_classes[np.arange(draws), rank]
        return np.asarray(recruits * np.minimum(parents / self.fewest_parents, 1))
