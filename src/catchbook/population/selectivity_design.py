"""From a selectivity's settings to its parameters, its design matrices and its penalty weights.

As in `selectivity.py`, there are P sets of K parameters, T years and A ages.
"""

from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from catchbook.inference.problem import Parameter
from catchbook.population.parts import Layout, Span, floats
from catchbook.population.selectivity import Curve
from catchbook.settings.population.selectivity import SelectivitySettings

_STEEPEST_SCALE = 0.05
_UNSELECTED = 1e-6
_LOGISTIC_PARAMETERS = ("age50", "scale", "first_age")  # as the `drift` settings name them


def spline_weights(knots: int, points: np.ndarray, ends: str = "natural") -> np.ndarray:
    """(..., knots): how evenly spaced knots on [0, 1] add up to a cubic spline at `points`."""
    condition = "clamped" if ends == "flat" else "natural"
    spline = CubicSpline(np.linspace(0, 1, knots), np.eye(knots), bc_type=condition)
    return np.asarray(spline(points.clip(0, 1)))


def fixed_curve(selectivity: np.ndarray) -> Curve:
    """A selectivity (T, A) without parameters."""
    return Curve(
        periods=floats([]),
        basis=floats(np.log(selectivity)),
        weights={},
        constant=None,
        form="fixed",
        positions=range(0),
        mean_one=True,
    )


def step_weight(sd: float | None) -> float:
    """The weight on a squared step that makes it normal with this sd."""
    return 1 / (2 * sd**2) if sd else 0.0


def _with_known_ages(coefficients: list[Parameter], known: dict[int, float]) -> list[Parameter]:
    """Fix the known ages. Any of them above zero sets the level, in place of the middle one."""
    log_known = {
        f"age_{age}": float(np.log(max(value, _UNSELECTED))) for age, value in known.items()
    }
    is_level_known = any(known.values())
    return [
        replace(coefficient, start=log_known[coefficient.name], free=False)
        if coefficient.name in log_known
        else replace(coefficient, free=coefficient.free or is_level_known)
        for coefficient in coefficients
    ]


@dataclass(frozen=True)
class Design:
    """One fleet's selectivity settings, over the years and ages of a fit."""

    settings: SelectivitySettings
    span: Span
    length: np.ndarray
    """(T, A): length at age, for a spline along length."""

    def curve(self, name: str, layout: Layout, scaled: bool) -> Curve:
        """Add the fleet's parameters to the layout. With `scaled`, any shape has a mean of 1."""
        labels, periods = self.periods()
        is_logistic = self.settings.shape == "logistic"
        basis, one_set = self.logistic() if is_logistic else self.linear()
        is_set_used = np.asarray(periods.any(axis=0))
        is_constant = self._constant_parameters(len(one_set))
        is_first_set = np.arange(is_set_used.size) == 0
        is_free = is_set_used[:, None] & (~is_constant | is_first_set[:, None])
        parameters = []
        known_ages = cycle(self.settings.fixed if self._has_known_ages else [{}])
        for label, free_in_set, known in zip(labels, is_free, known_ages, strict=False):
            for parameter, free in zip(_with_known_ages(one_set, known), free_in_set, strict=True):
                full_name = f"{parameter.name}:{name}{label}"
                parameters.append(
                    replace(parameter, name=full_name, free=parameter.free and bool(free))
                )
        weights = self.weights(is_set_used, len(one_set))
        return Curve(
            periods=floats(periods),
            basis=floats(basis),
            weights={penalty: floats(weight) for penalty, weight in weights.items()},
            constant=floats(is_constant) if is_constant.any() else None,
            form="logistic" if is_logistic else "linear",
            positions=layout.add_all(parameters),
            mean_one=scaled or self.settings.mean_one or not is_logistic,
        )

    @property
    def _has_known_ages(self) -> bool:
        return bool(self.settings.fixed) and self.settings.shape == "coefficients"

    def _logistic_drift_sds(self, size: int) -> list[float | None]:
        return [getattr(self.settings.drift, name) for name in _LOGISTIC_PARAMETERS[:size]]

    def _constant_parameters(self, size: int) -> np.ndarray:
        """(K,): those of a yearly logistic curve that nothing ties from one year to the next."""
        settings = self.settings
        are_years_tied = settings.step_sd or settings.penalties.time_curvature
        if settings.shape == "logistic" and settings.yearly and not are_years_tied:
            return np.array([sd is None for sd in self._logistic_drift_sds(size)])
        return np.zeros(size, bool)

    def _change_years(self) -> list[int]:
        settings = self.settings
        later_years = self.span.years[self.span.years > self.span.first].tolist()
        if settings.yearly:
            return [year for year in later_years if settings.step_sd_by_year.get(year) != 0]
        if settings.year_knots:
            return later_years
        return [year for year in settings.blocks if year in later_years]

    def starts(self) -> list[int]:
        """The first year of each selectivity block."""
        return [self.span.first, *self._change_years()]

    def periods(self) -> tuple[list[str], np.ndarray]:
        """Each set's label, and its weight in each year (T, P).

        Years outside the span take the nearest year's parameters.
        """
        span = self.span
        years = span.years.clip(span.first, max(span.first, span.last))
        if knots := self.settings.year_knots:
            # A peel keeps no more knots than it has years.
            kept_knots = max(min(knots, span.last - span.first + 1), 2)
            points = (years - span.first) / max(span.last - span.first, 1)
            weights = spline_weights(kept_knots, points)
            labels = [f":year_knot_{knot}" for knot in range(1, knots + 1)]
            return labels, np.pad(weights, ((0, 0), (0, knots - kept_knots)))
        starts = self.starts()
        block_of_year = np.searchsorted(starts, years, side="right") - 1
        labels = [f":{year}" for year in starts] if len(starts) > 1 else [""]
        has_fitted_years = span.first <= span.last
        return labels, np.eye(len(starts))[block_of_year] * has_fitted_years

    def logistic(self) -> tuple[np.ndarray, list[Parameter]]:
        """The basis of a logistic curve, which is the ages, and one set of its parameters."""
        ages = self.span.ages
        age50 = Parameter(
            "age50",
            start=ages[0] + min(ages.size / 4, 3),
            spread=0.5,
            lower=ages[0] - ages.size,
            upper=ages[-1] + ages.size,
        )
        log_scale = Parameter(
            "log_scale", start=0, spread=0.2, lower=np.log(_STEEPEST_SCALE), upper=np.log(ages.size)
        )
        if self.settings.free_first_age:
            return ages, [age50, log_scale, Parameter("first_age", start=1, spread=0.2)]
        return ages, [age50, log_scale]

    def points(self, axis: np.ndarray, over: int | None = None) -> np.ndarray:
        """Ages or lengths, rescaled to run from 0 to 1."""
        lowest = axis.min(over, keepdims=True)
        return np.asarray((axis - lowest) / np.ptp(axis, over, keepdims=True))

    def linear(self) -> tuple[np.ndarray, list[Parameter]]:
        """The basis (T or 1, A, K) of coefficients or of a spline, and one set of parameters."""
        settings = self.settings
        ages = self.span.ages
        if settings.shape == "coefficients":
            first, last = settings.ages or (ages[0], ages[-1])
            names = [f"age_{age}" for age in range(first, last + 1)]
            basis = np.eye(len(names))[ages.clip(first, last) - first][None]
        else:
            names = [f"knot_{knot}" for knot in range(1, settings.knots + 1)]
            axis = self._lengths_to_last_year if settings.along == "length" else ages[None]
            basis = spline_weights(settings.knots, self.points(axis), settings.ends)
        # Scaling to a mean of 1 leaves the level undecided, so the middle parameter stays at 0.
        middle = names[len(names) // 2]
        return basis, [Parameter(name, 0.0, spread=0.2, free=name != middle) for name in names]

    @property
    def _lengths_to_last_year(self) -> np.ndarray:
        """(T, A): peeled years repeat the last fitted one, so that they cannot affect the fit."""
        last_row = self.span.last - self.span.years[0]
        return self.length[np.minimum(np.arange(len(self.length)), last_row)]

    @property
    def first_own_age(self) -> int:
        """The first age with a coefficient of its own."""
        ages = self.settings.ages
        return ages[0] if ages and self.settings.shape == "coefficients" else 0

    @property
    def walking(self) -> np.ndarray:
        """(T, A): the cells of the random walk."""
        ages = self.span.ages
        youngest, oldest = self.settings.step_ages or ages[[0, -1]]
        return np.asarray(self.span.between()[:, None] * (ages >= youngest) * (ages <= oldest))

    @property
    def selected(self) -> np.ndarray:
        """(T, A): 0 at ages that are fixed at nothing, which no penalty should pull on."""
        settings = self.settings
        ages = self.span.ages
        if not self._has_known_ages:
            return np.ones((self.span.years.size, ages.size))
        coefficient_ages = ages.clip(*settings.ages) if settings.ages else ages
        by_block = [[known.get(age, 1) > 0 for age in coefficient_ages] for known in settings.fixed]
        block_of_year = np.searchsorted(settings.blocks, self.span.years, side="right")
        return np.array(by_block, float)[block_of_year % len(by_block)]

    def weights(self, used: np.ndarray, size: int) -> dict[str, Any]:
        """The weight of each penalty in use. `used` (P,) marks the sets that some year takes."""
        settings = self.settings
        weights = self._shape_weights()
        if settings.penalties.ceiling and self._has_known_ages:
            is_scaled = np.resize([any(known.values()) for known in settings.fixed], used.size)
            weights["ceiling"] = settings.penalties.ceiling * (is_scaled * used)[:, None]
        if settings.step_sd or settings.step_sd_by_year:
            weights["steps"] = self._random_walk_weights()
        is_logistic = settings.shape == "logistic"
        drift_sds = self._logistic_drift_sds(size) if is_logistic else [settings.drift.knots]
        if any(drift_sds):
            weights["drift"] = np.outer(used[1:], [step_weight(sd) for sd in drift_sds])
        return weights

    def _shape_weights(self) -> dict[str, Any]:
        """Those on differences of log selectivity, each masked to the cells where it counts."""
        span = self.span
        penalties = self.settings.penalties
        is_fitted = span.between()[:, None]
        curvature_years = penalties.curvature_years
        is_curved = span.between(curvature_years.first, curvature_years.last)[:, None]
        selected_pairs = self.selected[:, 1:] * self.selected[:, :-1]
        selected_triples = selected_pairs[:, 1:] * selected_pairs[:, :-1]
        slopes = is_fitted * selected_pairs * (span.ages[:-1] >= self.first_own_age)
        masks = {
            "curvature": is_curved * selected_triples,
            "dome": slopes,
            "rise": slopes,
            "convexity": is_fitted * selected_triples,
            "time_curvature": is_fitted[:-2] * is_fitted[2:],
        }
        return {
            name: getattr(penalties, name) * mask
            for name, mask in masks.items()
            if getattr(penalties, name)
        }

    def _random_walk_weights(self) -> np.ndarray:
        """(T − 1, A): those on the step into each year."""
        settings = self.settings
        sds = {
            year: settings.step_sd_by_year.get(year, settings.step_sd)
            for year in self._change_years()
        }
        yearly = np.array([[step_weight(sds.get(year))] for year in self.span.years.tolist()])
        return np.asarray((yearly * self.walking * self.selected)[1:] * self.selected[:-1])
