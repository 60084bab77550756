"""The distinct curves of selectivity among all fleets and years."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from catchbook.population.parts import floats

from ..equations import selectivity as shape_of
from ..equations.selectivity import AlongAxis, Axis, DogLegs, Selectivities
from ..settings.selectivity import DISCARD_MORTALITY, DOG_LEG, OFFSETS, RETENTION, Curve
from ..settings.stock import Assumptions
from .life_history import midpoints_of
from .registry import Registry

_FAMILIES = {"spline": "log-linear", "random-walk": "log-linear"}
_CERTAIN = 999.0  # a logit
_EVERY_LENGTH = -1e6


class _Row(NamedTuple):
    """One sex's curve."""

    path: str
    """Where its settings are."""
    cells: tuple[int, ...]
    offsets: tuple[int, ...]


class _Along(NamedTuple):
    """Both sexes' curves along one axis."""

    rows: tuple[_Row, ...]
    dog_leg: tuple[int, ...]
    follows: tuple[bool, ...]
    limits: tuple[float, float]


class _Whole(NamedTuple):
    at_length: _Along
    at_age: _Along
    retention: tuple[int, ...]
    discard_mortality: tuple[int, ...]


class CurveList:
    def __init__(self, settings: Assumptions, registry: Registry) -> None:
        self._settings = settings
        self._registry = registry
        self._curves: dict[_Whole, int] = {}
        self._numbers: dict[tuple[str, int], int] = {}
        self._stated: dict[str, Curve] = {}

    def number(self, fleet: str, year: int) -> int:
        if (fleet, year) not in self._numbers:
            self._registry.soft_bounds = self._settings.weights.soft_bounds
            whole = self._whole(fleet, year)
            self._registry.soft_bounds = False
            self._numbers[fleet, year] = self._curves.setdefault(whole, len(self._curves))
        return self._numbers[fleet, year]

    def finished(self) -> Selectivities:
        settings = self._settings
        edges = floats(settings.population_bins)
        lengths = midpoints_of(edges)
        start = min(np.searchsorted(edges, settings.double_normal_start - 1e-9), edges.size - 1)
        by_length = Axis(lengths, np.diff(edges)[(edges.size - 1) // 2], lengths[start])
        ages = floats(range(settings.oldest_age + 1))
        by_age = Axis(ages, floats(1), floats(0))
        at_length, at_age, retention, discard_mortality = zip(*self._curves, strict=True)
        discards = any(fleet.retention for fleet in settings.fleets.values())
        return Selectivities(
            at_length=self._along_axis(at_length, by_length, edges),
            at_age=self._along_axis(at_age, by_age, ages),
            retention=np.transpose(retention) if discards else None,
            discard_mortality=np.transpose(discard_mortality) if discards else None,
        )

    def _whole(self, name: str, year: int) -> _Whole:
        registry = self._registry
        fleet = self._settings.fleets[name]
        at_length = self._along(name, "length_selectivity", year)
        retention = tuple(map(registry.constant, (_EVERY_LENGTH, 1, _CERTAIN, 0)))
        dying = tuple(map(registry.constant, (0, 1, 1, 0)))
        if fleet.retention:
            retention = registry.all_in_year(
                f"fleets.{name}.retention", fleet.retention, RETENTION, year
            )
        if stated := fleet.discard_mortality:
            group = f"fleets.{name}.discard_mortality"
            dying = registry.all_in_year(group, stated, DISCARD_MORTALITY, year)
        return _Whole(at_length, self._along(name, "age_selectivity", year), retention, dying)

    def _along(self, fleet: str, setting: str, year: int) -> _Along:
        registry = self._registry
        curve: Curve = getattr(self._settings.fleets[fleet], setting)
        smallest = -np.inf if curve.smallest is None else curve.smallest
        largest = np.inf if curve.largest is None else curve.largest
        if curve.of:
            mirrored = self._along(curve.of, setting, year)
            limits = max(smallest, mirrored.limits[0]), min(largest, mirrored.limits[1])
            return mirrored._replace(limits=limits)

        path = f"fleets.{fleet}.{setting}" if curve.shape != "flat" else ""
        self._stated[path] = curve
        sexes = self._settings.biology.sexes
        cells = registry.all_in_year(f"{path}.parameters", curve.parameters, curve.names, year)
        unchanged = tuple(
            registry.constant(name == "height") for name in OFFSETS.get(curve.shape, ())
        )
        rows = [_Row(path, cells, unchanged)] * sexes
        dog_leg = (registry.constant(0),) * len(DOG_LEG)
        follows = [False] * sexes
        if (other := curve.other_sex) and sexes == 2:
            sex = int(other.sex == "males")
            group = f"fleets.{fleet}.{setting}.other_sex.parameters"
            if other.form == "dog-leg":
                dog_leg = registry.all_in_year(group, other.parameters, DOG_LEG, year)
                follows[sex] = True
            else:
                offsets = registry.all_in_year(group, other.parameters, OFFSETS[curve.shape], year)
                rows[sex] = _Row(path, cells, offsets)
        return _Along(tuple(rows), dog_leg, tuple(follows), (smallest, largest))

    def _along_axis(self, curves: tuple[_Along, ...], axis: Axis, places: np.ndarray) -> AlongAxis:
        """The limits of a curve are among the `places`."""
        builders: dict[str, Callable[[list[_Row], Axis], object]] = {
            "logistic": self._logistic,
            "double-normal": self._double_normal,
            "log-linear": self._log_linear,
        }
        distinct = dict.fromkeys(row for curve in curves for row in curve.rows)
        shapes = []
        numbers: dict[_Row, int] = {}
        for family, build in builders.items():
            if rows := [row for row in distinct if self._family(row) == family]:
                numbers |= {row: len(numbers) + n for n, row in enumerate(rows, start=1)}
                shapes.append(build(rows, axis))
        follows = floats([curve.follows for curve in curves])[..., None]
        dog_legs = DogLegs(np.transpose([curve.dog_leg for curve in curves]), follows)
        smallest, largest = np.transpose([curve.limits for curve in curves])[..., None, None]
        return AlongAxis(
            axis=axis,
            shapes=tuple(shapes),  # type: ignore[arg-type]
            row=np.array([[numbers.get(row, 0) for row in curve.rows] for curve in curves]),
            dog_legs=dog_legs if follows.any() else None,
            selected=floats((places >= smallest - 1e-9) & (places <= largest + 1e-9)),
        )

    def _family(self, row: _Row) -> str:
        shape = self._stated[row.path].shape
        return _FAMILIES.get(shape, shape)

    def _logistic(self, rows: list[_Row], axis: Axis) -> shape_of.Logistic:
        _, cells, offsets = zip(*rows, strict=True)
        return shape_of.Logistic(np.transpose(cells), np.transpose(offsets))

    def _double_normal(self, rows: list[_Row], axis: Axis) -> shape_of.DoubleNormal:
        paths, cells, offsets = zip(*rows, strict=True)
        follows = np.array([self._stated[path].last_follows_height for path in paths])
        return shape_of.DoubleNormal(np.transpose(cells), np.transpose(offsets), follows)

    def _log_linear(self, rows: list[_Row], axis: Axis) -> shape_of.LogLinear:
        most = max(1, *(len(row.cells) for row in rows))
        cells = np.zeros((most, len(rows)), int)
        basis = np.zeros((most, len(rows), axis.x.size))
        for n, row in enumerate(rows):
            cells[: len(row.cells), n] = row.cells
            basis[: len(row.cells), n] = _basis(self._stated[row.path], axis.x)
        return shape_of.LogLinear(cells, basis)


def _basis(curve: Curve, x: np.ndarray) -> np.ndarray:
    """(parameters, x): what one unit of each parameter adds to the log of the curve."""
    if curve.shape == "random-walk":
        first_ages = np.array([int(name.removeprefix("age_")) for name in curve.names])
        return np.asarray(floats(x >= first_ages[:, None]))
    first_slope, last_slope, *at_knots = np.eye(len(curve.names))
    spline = CubicSpline(curve.knots, at_knots, bc_type=((1, first_slope), (1, last_slope)))
    flat_from = x[x > curve.knots[-1]].min(initial=np.inf)
    return np.asarray(spline(np.minimum(x, flat_from)).T)
