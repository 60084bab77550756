"""A known stock, fished for a given catch, and noisy observations of it.

It is written apart from the fitted model, year by year in NumPy, so that each checks the other.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catchbook.errors import SettingError
from catchbook.inference.roots import bisect
from catchbook.population.dynamics import caught_share, one_year_older

_LARGEST_F = 5.0


@dataclass(frozen=True)
class Schedule:
    """Arrays are (years, ages), except that M is by age alone and the catch by year alone."""

    mortality: np.ndarray
    spawning_output: np.ndarray
    spawning_timing: float
    catch_weight: np.ndarray
    catch: np.ndarray


@dataclass(frozen=True)
class History:
    numbers: np.ndarray
    selectivity: np.ndarray
    f: np.ndarray
    total_mortality: np.ndarray
    spawning: np.ndarray

    def present(self, timing: float | None) -> np.ndarray:
        """Numbers at some time of year, or with None their mean over it."""
        total = self.total_mortality
        return self.numbers * (
            -np.expm1(-total) / total if timing is None else np.exp(-timing * total)
        )


def fish(
    schedule: Schedule,
    initial: np.ndarray,
    recruits: Callable[[list[float]], float],
    selectivity: Callable[[int, np.ndarray], np.ndarray],
) -> History:
    """Run the stock forward from `initial`, the first year's numbers above the first age.

    `recruits` is given the spawning biomass of the years so far. `selectivity` is given a year and
    its numbers at age. Each year's F is the one that takes the scheduled catch.
    """
    rows = []
    older = initial
    spawning = list[float]()
    for year in range(schedule.catch.size):
        numbers = np.append(recruits(spawning), older)
        selected = selectivity(year, numbers)
        selected = selected / selected.mean()
        f = _f_taking(schedule, year, numbers, selected)
        total = f * selected + schedule.mortality
        spawners = numbers * np.exp(-schedule.spawning_timing * total)
        spawning.append(spawners @ schedule.spawning_output[year])
        rows.append((numbers, selected, f, total, spawning[-1]))
        older = one_year_older(numbers * np.exp(-total))
    return History(*map(np.array, zip(*rows, strict=True)))


def _f_taking(schedule: Schedule, year: int, numbers: np.ndarray, selected: np.ndarray) -> float:
    def falls_short(f: np.ndarray) -> np.ndarray:
        caught = numbers * caught_share(f * selected, schedule.mortality)
        return np.asarray(caught @ schedule.catch_weight[year] < schedule.catch[year])

    if not schedule.catch[year]:
        return 0.0
    if falls_short(np.array(_LARGEST_F)):
        raise SettingError(
            "truth", f"the simulated stock cannot supply the catch of year {year + 1}"
        )
    return float(bisect(falls_short, np.array(0.0), np.array(_LARGEST_F)))


def with_logistic_error(amounts: np.ndarray, sd: float, random: np.random.Generator) -> np.ndarray:
    """Each year's proportions, with multivariate logistic error."""
    drawn = amounts * np.exp(sd * random.standard_normal(amounts.shape))
    return np.asarray(drawn / drawn.sum(axis=1, keepdims=True))


def with_lognormal_error(values: np.ndarray, sd: float, random: np.random.Generator) -> np.ndarray:
    return np.asarray(values * np.exp(sd * random.standard_normal(values.shape) - sd**2 / 2))
