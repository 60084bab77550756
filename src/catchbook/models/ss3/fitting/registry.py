"""Gives each stated parameter its place in the vector, and each year's value its cell."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from catchbook.inference import problem
from catchbook.population.parts import floats

from ..equations.parameters import PRIOR_SHAPES, Cells, ParameterTable, Priors
from ..settings.parameters import Block, Deviations, Parameter, Value

_MARGIN = 0.002  # a start on a bound, or beyond it, moves this share of the range inside
_SPREAD = 0.1
_ZERO = -1  # constants count back from the end, and this is the first


class Entry(NamedTuple):
    """One place in the vector."""

    parameter: problem.Parameter
    stated: Value | None
    """None for a deviation, whose place holds its value itself."""
    phase: int | None
    is_deviation: bool = False
    """Whether it is a standard normal deviation of another parameter."""
    has_soft_bounds: bool = False


@dataclass
class Registry:
    environment: Mapping[tuple[str, int], float]
    last_year: int
    """Deviations after it are held."""
    entries: list[Entry] = field(default_factory=list)
    soft_bounds: bool = False
    """Whether the parameters that are added now have them."""
    positions: dict[str, int] = field(default_factory=dict)
    _constants: list[float] = field(default_factory=lambda: [0.0])
    _cells: dict[Cells, int] = field(default_factory=dict)

    def constant(self, value: float) -> int:
        if value not in self._constants:
            self._constants.append(value)
        return self._cell(Cells(_ZERO - self._constants.index(value), *_UNCHANGED))

    def steady(self, name: str, stated: Value) -> int:
        """The cell of a parameter that is the same in all years."""
        return self._cell(Cells(self.position(name, stated), *_UNCHANGED))

    def unbounded(self, parameter: problem.Parameter, phase: int | None) -> int:
        """The cell of a parameter that the search moves as it is."""
        return self._cell(Cells(self._add(Entry(parameter, None, phase)), *_UNCHANGED))

    def in_year(self, name: str, stated: Parameter, year: int) -> int:
        cell = Cells(self.position(name, stated), *_UNCHANGED)
        if not stated.varies:
            return self._cell(cell)
        self._add_changes(name, stated)
        if first_years := [
            first for first, block in stated.blocks.items() if _holds(first, block, year)
        ]:
            block = self.positions[f"{name}:{first_years[-1]}"]
            if stated.block_form == "replace":
                cell = cell._replace(base=block)
            else:
                cell = cell._replace(block=block, block_multiplies=stated.block_form == "multiply")
        if link := stated.link:
            cell = cell._replace(
                link=self.positions[f"{name}:link"],
                covariate=self.environment.get((link.series, year), 0.0),
                link_multiplies=link.form == "multiply",
            )
        if stated.deviations:
            cell = self._with_deviation(cell, name, stated.deviations, year)
        return self._cell(cell)

    def all_in_year(
        self, group: str, stated: Mapping[str, Parameter], names: Iterable[str], year: int
    ) -> tuple[int, ...]:
        return tuple(self.in_year(f"{group}.{name}", stated[name], year) for name in names)

    def position(self, name: str, stated: Value) -> int:
        if name in self.positions:
            return self.positions[name]
        start = _coordinate(stated, _MARGIN)
        parameter = problem.Parameter(name, start, _SPREAD, free=bool(stated.phase))
        return self._add(Entry(parameter, stated, stated.phase, has_soft_bounds=self.soft_bounds))

    def stated_vector(self) -> np.ndarray:
        """The vector of the stated values themselves, however near a bound they lie."""
        return np.array(
            [
                _coordinate(entry.stated, 1e-15) if entry.stated else entry.parameter.start
                for entry in self.entries
            ]
        )

    def table(self) -> ParameterTable:
        entries = self.entries
        is_bounded = np.array([bool(entry.stated and entry.phase) for entry in entries])
        bounds = np.array(
            [(entry.stated and entry.stated.bounds) or (0, 1) for entry in entries], float
        )
        columns = map(np.array, zip(*self._cells, strict=True))
        cells = Cells(*(floats(each) if each.dtype.kind != "i" else each for each in columns))
        return ParameterTable(
            is_bounded=is_bounded,
            lower=bounds[:, 0],
            upper=bounds[:, 1],
            has_soft_bounds=floats([entry.has_soft_bounds for entry in entries]),
            is_deviation=floats([entry.is_deviation for entry in entries]),
            constants=floats(self._constants[::-1]),
            cells=cells,
            priors={
                shape: priors for shape in PRIOR_SHAPES if (priors := self._priors(shape, bounds))
            },
        )

    def _priors(self, shape: str, bounds: np.ndarray) -> Priors | None:
        priors = {
            position: entry.stated.prior
            for position, entry in enumerate(self.entries)
            if entry.stated and entry.stated.prior and entry.stated.prior.shape == shape
        }
        if not priors:
            return None
        positions = np.array(list(priors))
        centres, sds = floats([(prior.centre, prior.sd) for prior in priors.values()]).T
        return Priors(positions, centres, sds, *bounds[positions].T)

    def _add(self, entry: Entry) -> int:
        self.positions[entry.parameter.name] = len(self.entries)
        self.entries.append(entry)
        return len(self.entries) - 1

    def _cell(self, cell: Cells) -> int:
        return self._cells.setdefault(cell, len(self._cells))

    def _add_changes(self, name: str, stated: Parameter) -> None:
        for first_year, block in stated.blocks.items():
            self.position(f"{name}:{first_year}", block)
        if stated.link:
            self.position(f"{name}:link", stated.link)
        if (deviations := stated.deviations) and f"{name}:sd" not in self.positions:
            self.position(f"{name}:sd", deviations.sd)
            first, last = deviations.years
            for year in range(first, last + 1):
                start = deviations.values.get(year, 0.0)
                is_free = bool(deviations.phase) and year <= self.last_year
                parameter = problem.Parameter(f"{name}:deviation:{year}", start, 0.3, is_free)
                self._add(Entry(parameter, None, deviations.phase, is_deviation=True))

    def _with_deviation(self, cell: Cells, name: str, deviations: Deviations, year: int) -> Cells:
        first, last = deviations.years
        if year < first or (year > last and not deviations.held_after):
            return cell
        own = self.positions[f"{name}:deviation:{min(year, last)}"]
        earliest = self.positions[f"{name}:deviation:{first}"]
        return cell._replace(
            deviation_sd=self.positions[f"{name}:sd"],
            first_deviation=earliest if deviations.form == "walk" else own,
            after_last_deviation=own + 1,
            deviation_multiplies=deviations.form == "multiply",
        )


_UNCHANGED = (_ZERO, False, _ZERO, 0.0, False, _ZERO, 0, 0, False)


def _holds(first_year: int, block: Block, year: int) -> bool:
    return first_year <= year <= (year if block.last_year is None else block.last_year)


def _coordinate(stated: Value, margin: float) -> float:
    if not (stated.phase and stated.bounds):
        return stated.value
    lower, upper = stated.bounds
    place = (stated.value - lower) / (upper - lower)
    return float(logit(place if 0 < place < 1 else np.clip(place, margin, 1 - margin)))
