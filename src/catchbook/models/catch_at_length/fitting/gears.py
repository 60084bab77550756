"""Each gear's parameters of selectivity and retention, their priors, and its curve in each year."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from catchbook.model_parts.lengths.life_history import ages_of
from catchbook.population.parts import floats
from catchbook.released_names.tables import PARAMETER_LABELS

from ..data.observed import Observed, Samples
from ..data.samples import UNSEXED
from ..data.weights import lengths_at_age
from ..equations.gears import KNOTS, Blocks, Drift, Gears, Retentions, Selectivities
from ..settings.fleets import Selectivity
from ..settings.stock import Assumptions
from .peel import Peel
from .priors import Prior, PriorList

USUAL_CHANGE = 0.02
# Means and sds. The size at 50% is centred on the lower quartile of the gear's fish.
_LOG_HALF_SD = 0.4
_LOG_WIDTH = {"length": (math.log(0.25), 0.7), "age": (math.log(0.4), 0.7)}
_LOG_DOME = (math.log(0.7), 1.0)
_NO_DOME = (-10.0, 1.0)
_MALE_OFFSET = (0.0, 0.15)
_BLOCK_OFFSETS = {"block_half": (0.0, 0.3), "block_width": (0.0, 0.5), "block_dome": (0.0, 0.7)}
_RETAINED_FROM = 0.85  # of that quartile
_RETENTION = {"log_retention_width": (math.log(0.15), 0.7), "logit_retained": (3.0, 2.0)}
_RETENTION_OFFSETS = {
    "block_retention_half": (0.0, 0.3),
    "block_retention_width": (0.0, 0.5),
    "block_retained": (0.0, 1.5),
}


class _Rows(NamedTuple):
    """One gear's distinct curves of selectivity, or one fleet's of retention."""

    positions: list[int]
    block_positions: np.ndarray  # (rows, 3)
    is_later: np.ndarray  # (rows,)
    of_year: np.ndarray  # (T + 1,)


class _Gear(NamedTuple):
    rows: _Rows
    male_offset: int
    steps: range
    knot_deviations: range
    walk: np.ndarray  # (rows, steps)
    change: float
    scale: float
    is_by_age: bool


class GearList:
    def __init__(
        self, settings: Assumptions, observed: Observed, kept: Peel, priors: PriorList
    ) -> None:
        self._settings = settings
        self._observed = observed
        self._priors = priors
        self._gears: dict[str, _Gear] = {}
        self._retentions: dict[str, _Rows] = {}
        self._curves: dict[tuple[int, int], int] = {}
        for name in observed.gears:
            self._add_gear(name, kept.last_year_of(kept.sample_years[name]))
        for name in observed.discard_mortality:
            self._add_retention(name, kept.last_year)

    def _add_gear(self, name: str, last: int) -> None:
        """Its selectivity does not drift after the year `last`."""
        selectivity = self._selectivity(name)
        axis = selectivity.by or ("length" if name in self._observed.samples else "age")
        priors = {
            f"log_{axis}50": (math.log(self._lower_quartile(name, axis, last)), _LOG_HALF_SD),
            "log_width": _LOG_WIDTH[axis],
            "log_dome": _LOG_DOME if selectivity.domed else _NO_DOME,
        }
        fixed = [] if selectivity.domed else ["log_dome", "block_dome"]
        positions = self._priors.add_each(priors, name, fixed)
        is_sexed = any((samples.sexes != UNSEXED).any() for samples in self._samples(name))
        male_label = f"male_offset:{name}"
        male_offset = self._priors.add(
            male_label, _MALE_OFFSET, bool(self._settings.males and is_sexed)
        )

        drifts = name in self._observed.fleets.values() and selectivity.change != 0
        sampled = np.unique(np.concatenate([samples.years for samples in self._samples(name)]))
        walk_years = sampled if drifts else sampled[:1]
        nearest = abs(self._observed.index_years[:, None] - walk_years).argmin(axis=1)
        rows, walk_row = self._rows(
            name, positions, selectivity.blocks, _BLOCK_OFFSETS, nearest, fixed
        )
        self._gears[name] = _Gear(
            rows=rows,
            male_offset=male_offset,
            steps=self._priors.add_scores(f"step:{name}", walk_years[1:]),
            knot_deviations=self._priors.add_scores(
                f"{PARAMETER_LABELS['knot_deviation']}:{name}", range(KNOTS.size)
            ),
            walk=_walk(walk_years, last)[walk_row],
            change=selectivity.change if isinstance(selectivity.change, float) else USUAL_CHANGE,
            scale=self._scale(axis),
            is_by_age=axis == "age",
        )

    def _add_retention(self, fleet: str, last: int) -> None:
        half = _RETAINED_FROM * self._lower_quartile(self._observed.fleets[fleet], "length", last)
        priors = {"log_retention_length50": (math.log(half), _LOG_HALF_SD), **_RETENTION}
        positions = self._priors.add_each(priors, fleet)
        blocks = self._selectivity(fleet).retention_blocks
        steady = np.zeros(self._observed.index_years.size, int)
        self._retentions[fleet], _ = self._rows(
            fleet, positions, blocks, _RETENTION_OFFSETS, steady
        )

    def curve(self, owner: str, row: int) -> int:
        """The number of a fleet's or a survey's curve, in a year that counts from 0."""
        gear = self._observed.fleets.get(owner, owner)
        by_gear = {name: each.rows for name, each in self._gears.items()}
        retention = 1 + _overall(self._retentions, owner, row) if owner in self._retentions else 0
        return self._curves.setdefault((_overall(by_gear, gear, row), retention), len(self._curves))

    def finished(self) -> Gears:
        gears = list(self._gears.values())
        numbers = np.arange(len(gears))
        is_by_age = np.array([gear.is_by_age for gear in gears])
        selectivities = Selectivities(
            gear=numbers.repeat([len(gear.walk) for gear in gears]),
            positions=np.transpose([gear.rows.positions for gear in gears]),
            male_offset=np.array([gear.male_offset for gear in gears]),
            knot_deviations=np.array([gear.knot_deviations for gear in gears]),
            scale=floats([gear.scale for gear in gears]),
            blocks=_blocks([gear.rows for gear in gears]),
            drift=Drift(
                steps=np.array([step for gear in gears for step in gear.steps], int),
                gear=numbers.repeat([len(gear.steps) for gear in gears]),
                sd=floats([gear.change for gear in gears]),
                walk=block_diag(*(gear.walk for gear in gears)),
            ),
            is_by_age=is_by_age if is_by_age.any() else None,
        )
        return Gears(selectivities, self._all_retentions(), *np.transpose(list(self._curves)))

    def _all_retentions(self) -> Retentions | None:
        if not (fleets := list(self._retentions.values())):
            return None
        counts = [rows.is_later.size for rows in fleets]
        mortality = [self._observed.discard_mortality[name] for name in self._retentions]
        return Retentions(
            positions=np.repeat([rows.positions for rows in fleets], counts, axis=0).T,
            blocks=_blocks(fleets),
            discard_mortality=floats(mortality).repeat(counts),
        )

    def _rows(
        self,
        name: str,
        positions: list[int],
        first_years: list[int],
        offsets: dict[str, Prior],
        walk_row: np.ndarray,
        fixed: Sequence[str] = (),
    ) -> tuple[_Rows, np.ndarray]:
        """A row for each block and each place in the walk; and each row's place in the walk."""
        first_years = sorted(set(first_years))
        by_block = [self._priors.add_each(offsets, f"{name}:{year}", fixed) for year in first_years]
        block = np.searchsorted(first_years, self._observed.index_years, side="right")
        pairs, of_year = np.unique(np.column_stack([block, walk_row]), axis=0, return_inverse=True)
        block_positions = np.array([positions, *by_block])[pairs[:, 0]]
        return _Rows(positions, block_positions, pairs[:, 0] > 0, of_year.ravel()), pairs[:, 1]

    def _selectivity(self, name: str) -> Selectivity:
        return self._settings.selectivity.get(name, Selectivity())

    def _samples(self, name: str) -> list[Samples]:
        return [
            kind[name] for kind in (self._observed.samples, self._observed.aged) if name in kind
        ]

    def _scale(self, axis: str) -> float:
        if axis == "age":
            oldest_read = max(
                (aged.fish.shape[1] for aged in self._observed.aged.values()), default=0
            )
            return self._settings.ages.first + (oldest_read or self._settings.ages.count)
        assert self._settings.growth
        return self._settings.growth.linf

    def _lower_quartile(self, name: str, axis: str, last: int) -> float:
        """Of the gear's lengths, or else of its ages; and in the one or the other."""
        samples, *_ = self._samples(name)
        is_used = samples.years <= last
        cumulative = (samples.fish[is_used] if is_used.any() else samples.fish).sum(axis=0).cumsum()
        has_lengths = name in self._observed.samples
        ages = ages_of(self._settings)
        edges = self._observed.edges if has_lengths else ages[0] + np.arange(cumulative.size + 1)
        quartile = np.interp(0.25, np.append(0, cumulative / cumulative[-1]), edges)
        if has_lengths == (axis == "length"):
            return float(quartile)
        growth = ages + 0.5, lengths_at_age(self._settings, 0.5)
        return float(np.interp(quartile, *(growth[::-1] if has_lengths else growth)))


def _walk(years: np.ndarray, last: int) -> np.ndarray:
    """(years, steps): what each step adds to each year's departure from the mean."""
    kept = max((years <= last).sum(), 1)
    walk = np.tri(years.size, years.size - 1, -1) * np.sqrt(np.diff(years))
    return np.asarray(walk[np.minimum(np.arange(years.size), kept - 1)] - walk[:kept].mean(axis=0))


def _overall(owners: dict[str, _Rows], name: str, row: int) -> int:
    """The number of an owner's row in some year, among those of all owners."""
    earlier = list(owners.values())[: list(owners).index(name)]
    return sum(rows.is_later.size for rows in earlier) + int(owners[name].of_year[row])


def _blocks(owners: list[_Rows]) -> Blocks:
    positions = np.concatenate([rows.block_positions for rows in owners]).T
    return Blocks(positions, floats(np.concatenate([rows.is_later for rows in owners])))
