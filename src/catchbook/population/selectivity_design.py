"""From a selectivity's settings to its parameters, its design matrices and its penalty weights."""

from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from catchbook.inference.problem import Parameter
from catchbook.population.parts import Layout, Span, floats
from catchbook.population.selectivity import Curve
from catchbook.population.settings.selectivity import SelectivitySettings

_STEEPEST_SCALE = 0.05
_UNSELECTED = 1e-6
_DRIFTING = ("age50", "scale", "first_age")


def spline_weights(knots: int, points: np.ndarray, ends: str = "natural") -> np.ndarray:
    """(..., knots): how evenly spaced knots on [0, 1] add up to a cubic spline at `points`."""
    condition = "clamped" if ends == "flat" else "natural"
    spline = CubicSpline(np.linspace(0, 1, knots), np.eye(knots), bc_type=condition)
    return np.asarray(spline(points.clip(0, 1)))


def fixed_curve(selectivity: np.ndarray) -> Curve:
    return Curve(floats([]), floats(np.log(selectivity)), {}, None, "fixed", range(0), True)


def step_weight(sd: float | None) -> float:
    return 1 / (2 * sd**2) if sd else 0.0


def _holding(coefficients: list[Parameter], known: dict[int, float]) -> list[Parameter]:
    """Any known value above zero sets the level, in place of the middle coefficient."""
    logs = {f"age_{age}": float(np.log(max(value, _UNSELECTED))) for age, value in known.items()}
    return [
        replace(each, start=logs[each.name], free=False)
        if each.name in logs
        else replace(each, free=each.free or any(known.values()))
        for each in coefficients
    ]


@dataclass(frozen=True)
class Design:
    given: SelectivitySettings
    span: Span
    length: np.ndarray  # (T, A)

    def curve(self, name: str, layout: Layout, scaled: bool) -> Curve:
        """With `scaled`, even a logistic curve gets a mean of 1."""
        given = self.given
        (labels, periods) = self.periods()
        logistic = given.shape == "logistic"
        basis, one_set = self.logistic() if logistic else self.linear()
        used = np.asarray(periods.any(axis=0))
        constant = np.zeros(len(one_set), bool)
        if logistic and given.yearly and not (given.step_sd or given.penalties.time_curvature):
            constant = np.array(
                [getattr(given.drift, n) is None for n in _DRIFTING[: len(one_set)]]
            )
        moves = used[:, None] & (~constant | (np.arange(used.size) == 0)[:, None])
        known = cycle(given.fixed if given.fixed and given.shape == "coefficients" else [{}])
        positions = layout.add_all(
            replace(each, name=f"{each.name}:{name}{label}", free=each.free and bool(free))
            for label, row in zip(labels, moves, strict=True)
            for each, free in zip(_holding(one_set, next(known)), row, strict=True)
        )
        return Curve(
            floats(periods),
            floats(basis),
            {key: floats(weight) for key, weight in self.weights(used, len(one_set)).items()},
            floats(constant) if constant.any() else None,
            "logistic" if logistic else "linear",
            positions,
            scaled or given.mean_one or not logistic,
        )

    def _change_years(self) -> list[int]:
        given = self.given
        later = self.span.years[self.span.years > self.span.first].tolist()
        if given.yearly:
            return [year for year in later if given.step_sd_by_year.get(year) != 0]
        return later if given.year_knots else [year for year in given.blocks if year in later]

    def starts(self) -> list[int]:
        return [self.span.first, *self._change_years()]

    def periods(self) -> tuple[list[str], np.ndarray]:
        """Years outside the span take the nearest year's parameters."""
        span = self.span
        knots = self.given.year_knots
        years = span.years.clip(span.first, max(span.first, span.last))
        if knots:
            # A peel keeps no more knots than it has years.
            count = max(min(knots, span.last - span.first + 1), 2)
            weights = spline_weights(count, (years - span.first) / max(span.last - span.first, 1))
            labels = [f":year_knot_{n + 1}" for n in range(knots)]
            return labels, np.pad(weights, ((0, 0), (0, knots - count)))
        starts = self.starts()
        picked = np.eye(len(starts))[np.searchsorted(starts, years, side="right") - 1]
        labels = [f":{year}" for year in starts] if len(starts) > 1 else [""]
        return labels, picked * (span.first <= span.last)

    def logistic(self) -> tuple[np.ndarray, list[Parameter]]:
        ages = self.span.ages
        midpoint = ages[0] + min(ages.size / 4, 3)
        width = ages.size
        one_set = [
            Parameter("age50", midpoint, 0.5, True, ages[0] - width, ages[-1] + width),
            Parameter("log_scale", 0, 0.2, True, np.log(_STEEPEST_SCALE), np.log(width)),
        ]
        return ages, one_set + [Parameter("first_age", 1, 0.2)] * self.given.free_first_age

    def points(self, axis: np.ndarray, over: int | None = None) -> np.ndarray:
        """Ages or lengths, from 0 to 1."""
        return np.asarray(
            (axis - axis.min(over, keepdims=True)) / np.ptp(axis, over, keepdims=True)
        )

    def linear(self) -> tuple[np.ndarray, list[Parameter]]:
        given = self.given
        span = self.span
        ages = self.span.ages
        if given.shape == "coefficients":
            first, last = given.ages or (ages[0], ages[-1])
            names = [f"age_{age}" for age in range(first, last + 1)]
            basis = np.eye(len(names))[ages.clip(first, last) - first][None]
        else:
            names = [f"knot_{n + 1}" for n in range(given.knots)]
            axis = ages[None]
            if given.along == "length":
                axis = self.length[
                    np.minimum(np.arange(len(self.length)), span.last - span.years[0])
                ]
            basis = spline_weights(given.knots, self.points(axis), given.ends)
        # Scaling to a mean of 1 leaves the level undecided, so the middle parameter stays at 0.
        return basis, [Parameter(name, 0.0, 0.2, name != names[len(names) // 2]) for name in names]

    @property
    def first_own_age(self) -> int:
        return self.given.ages[0] if self.given.ages and self.given.shape == "coefficients" else 0

    @property
    def walking(self) -> np.ndarray:
        """(T, A): the cells of the random walk."""
        ages = self.span.ages
        youngest, oldest = self.given.step_ages or ages[[0, -1]]
        return np.asarray(self.span.between()[:, None] * (ages >= youngest) * (ages <= oldest))

    @property
    def selected(self) -> np.ndarray:
        """(T or 1, A): 0 at ages that are fixed at nothing, which no penalty should pull on."""
        given = self.given
        ages = self.span.ages
        if not (given.fixed and given.shape == "coefficients"):
            return np.ones((1, ages.size))
        own = ages.clip(*given.ages) if given.ages else ages
        seen = np.array([[known.get(age, 1) > 0 for age in own] for known in given.fixed], float)
        block = np.searchsorted(given.blocks, self.span.years, side="right")
        return np.asarray(seen[block % len(seen)])

    def weights(self, used: np.ndarray, size: int) -> dict[str, Any]:
        given = self.given
        span = self.span
        penalties = self.given.penalties
        active = span.between()[:, None]
        curved = penalties.curvature_years
        seen = self.selected * np.ones_like(active)
        pairs = seen[:, 1:] * seen[:, :-1]
        masks = {
            "curvature": span.between(curved.first, curved.last)[:, None]
            * pairs[:, 1:]
            * pairs[:, :-1],
            **dict.fromkeys(
                ("dome", "rise"), active * pairs * (span.ages[:-1] >= self.first_own_age)
            ),
            "convexity": active * pairs[:, 1:] * pairs[:, :-1],
            "time_curvature": active[:-2] * active[2:],
        }
        weights = {
            name: w * mask for name, mask in masks.items() if (w := getattr(penalties, name))
        }
        if penalties.ceiling and given.fixed and given.shape == "coefficients":
            scaled = np.resize([any(known.values()) for known in given.fixed], used.size)
            weights["ceiling"] = penalties.ceiling * (scaled * used)[:, None]
        if given.step_sd or given.step_sd_by_year:
            sds = {y: given.step_sd_by_year.get(y, given.step_sd) for y in self._change_years()}
            yearly = np.array([[step_weight(sds.get(year))] for year in span.years.tolist()])
            weights["steps"] = (yearly * self.walking * seen)[1:] * seen[:-1]
        own = [getattr(given.drift, name) for name in _DRIFTING[:size]]
        if any(drifts := own if given.shape == "logistic" else [given.drift.knots]):
            weights["drift"] = np.outer(used[1:], list(map(step_weight, drifts)))
        return weights
