"""From a selectivity's settings to its parameters, its design matrices and its penalty weights."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from catchbook.inference.problem import Parameter
from catchbook.models.catch_at_age.parts import Layout, floats
from catchbook.models.catch_at_age.selectivity import Curve
from catchbook.models.catch_at_age.selectivity_settings import Selectivity

_STEEPEST_SCALE = 0.05
_DRIFTING = ("age50", "scale", "first_age")


@dataclass(frozen=True)
class Span:
    """The model's years and ages, and the years in which a fleet is fitted."""

    years: np.ndarray
    ages: np.ndarray
    first: int
    last: int

    def between(self, first: int | None = None, last: int | None = None) -> np.ndarray:
        early, late = max(self.first, first or self.first), min(self.last, last or self.last)
        return (self.years >= early) & (self.years <= late)


def spline_weights(knots: int, points: np.ndarray, ends: str = "natural") -> np.ndarray:
    """(..., knots): how evenly spaced knots on [0, 1] add up to a cubic spline at `points`."""
    condition = "clamped" if ends == "flat" else "natural"
    spline = CubicSpline(np.linspace(0, 1, knots), np.eye(knots), bc_type=condition)
    return np.asarray(spline(points.clip(0, 1)))


def fixed_curve(selectivity: np.ndarray) -> Curve:
    return Curve(floats([]), floats(np.log(selectivity)), {}, None, "fixed", range(0), True)


def design(
    name: str, given: Selectivity, span: Span, length: np.ndarray, layout: Layout, scaled: bool
) -> Curve:
    """`length` is by year and age. With `scaled`, even a logistic curve gets a mean of 1."""
    labels, periods = _periods(given, span)
    logistic = given.shape == "logistic"
    basis, one_set = _logistic(given, span.ages) if logistic else _linear(given, span, length)
    used = np.asarray(periods.any(axis=0))
    constant = np.zeros(len(one_set), bool)
    if logistic and given.yearly and not (given.step_sd or given.penalties.time_curvature):
        constant = np.array(
            [getattr(given.drift, name) is None for name in _DRIFTING[: len(one_set)]]
        )
    moves = used[:, None] & (~constant | (np.arange(used.size) == 0)[:, None])
    positions = layout.add_all(
        replace(each, name=f"{each.name}:{name}{label}", free=each.free and bool(free))
        for label, row in zip(labels, moves, strict=True)
        for each, free in zip(one_set, row, strict=True)
    )
    weights = _shape_weights(given, span) | _walk_weights(given, span, used, len(one_set))
    return Curve(
        floats(periods),
        floats(basis),
        {penalty: floats(weight) for penalty, weight in weights.items()},
        floats(constant) if constant.any() else None,
        "logistic" if logistic else "linear",
        positions,
        scaled or given.mean_one or not logistic,
    )


def _change_years(given: Selectivity, span: Span) -> list[int]:
    later = span.years[span.years > span.first].tolist()
    if given.yearly:
        return [year for year in later if given.step_sd_by_year.get(year) != 0]
    return later if given.year_knots else [year for year in given.blocks if year in later]


def _periods(given: Selectivity, span: Span) -> tuple[list[str], np.ndarray]:
    """Years outside the span take the nearest year's parameters."""
    years = span.years.clip(span.first, max(span.first, span.last))
    if given.year_knots:
        # A peel keeps no more knots than it has years.
        count = max(min(given.year_knots, span.last - span.first + 1), 2)
        weights = spline_weights(count, (years - span.first) / max(span.last - span.first, 1))
        labels = [f":year_knot_{n + 1}" for n in range(given.year_knots)]
        return labels, np.pad(weights, ((0, 0), (0, given.year_knots - count)))
    delay = given.quirks.delayed_changes
    starts = [span.first, *(year + delay for year in _change_years(given, span))]
    picked = np.eye(len(starts))[np.searchsorted(starts, years, side="right") - 1]
    labels = [f":{year}" for year in starts] if len(starts) > 1 else [""]
    return labels, picked * (span.first <= span.last)


def _logistic(given: Selectivity, ages: np.ndarray) -> tuple[np.ndarray, list[Parameter]]:
    midpoint, width = ages[0] + min(ages.size / 4, 3), ages.size
    one_set = [
        Parameter("age50", midpoint, 0.5, True, ages[0] - width, ages[-1] + width),
        Parameter("log_scale", 0, 0.2, True, np.log(_STEEPEST_SCALE), np.log(width)),
    ]
    return ages, one_set + [Parameter("first_age", 1, 0.2)] * given.free_first_age


def _linear(
    given: Selectivity, span: Span, length: np.ndarray
) -> tuple[np.ndarray, list[Parameter]]:
    ages, held_young = span.ages, False
    if given.shape == "coefficients":
        first, last = given.ages or (ages[0], ages[-1])
        names = [f"age_{age}" for age in range(first, last + 1)]
        basis = np.eye(len(names))[ages.clip(first, last) - first][None]
        if held_young := bool(given.quirks.young_ages_at_one and first > ages[0]):
            basis = basis * (ages >= first)[:, None]
    else:
        names, axis = [f"knot_{n + 1}" for n in range(given.knots)], ages[None]
        if given.along == "length":
            axis = length[np.minimum(np.arange(len(length)), span.last - span.years[0])]
        over = 1 if given.quirks.yearly_length_range else None
        points = (axis - axis.min(over, keepdims=True)) / np.ptp(axis, over, keepdims=True)
        basis = spline_weights(given.knots, points, given.ends)
    # Scaling to a mean of 1 leaves the level undecided, so the middle parameter stays at 0.
    anchor = None if held_young else names[len(names) // 2]
    return basis, [Parameter(name, 0.0, 0.2, name != anchor) for name in names]


def _shape_weights(given: Selectivity, span: Span) -> dict[str, Any]:
    penalties, active = given.penalties, span.between()[:, None]
    has_own = span.ages[:-1] >= (
        given.ages[0] if given.ages and given.shape == "coefficients" else 0
    )
    curved = span.between(penalties.curvature_years.first, penalties.curvature_years.last)
    masks = {
        "curvature": curved[:, None],
        "dome": active * has_own,
        "rise": active * has_own,
        "time_curvature": active[:-2] * active[2:],
    }
    weights = {name: w * mask for name, mask in masks.items() if (w := getattr(penalties, name))}
    if given.shape == "coefficients" and given.quirks.young_ages_at_one and not has_own.all():
        weights["level"] = given.quirks.young_ages_at_one
    return weights


def _walk_weights(given: Selectivity, span: Span, used: np.ndarray, size: int) -> dict[str, Any]:
    def weight(sd: float | None) -> float:
        return 1 / (2 * sd**2) if sd else 0.0

    weights, (youngest, oldest) = {}, given.step_ages or span.ages[[0, -1]]
    walking = span.between()[:, None] * (span.ages >= youngest) * (span.ages <= oldest)
    if given.step_sd or given.step_sd_by_year:
        changes = _change_years(given, span)
        sds = {year: given.step_sd_by_year.get(year, given.step_sd) for year in changes}
        yearly = np.array([[weight(sds.get(year))] for year in span.years.tolist()])
        weights["steps"] = (yearly * walking)[1:]
    if given.quirks.first_step_from_one:
        first = span.years[:, None] == span.first
        weights["first_step"] = weight(given.step_sd) * first * walking
    drift = given.drift
    own = [getattr(drift, name) for name in _DRIFTING[:size]]
    if any(drifts := own if given.shape == "logistic" else [drift.knots]):
        weights["drift"] = np.outer(used[1:], [weight(sd) for sd in drifts])
    return weights
