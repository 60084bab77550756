"""Every fleet's observations and parameters, side by side as the columns of one matrix."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from catchbook.population.parts import floats

from ..data.observed import Observed, Series
from ..equations.inputs import Correlation, Fleet, Observations
from ..equations.observations import CATCH_AT_AGE
from ..settings.fleets import AT_AGE, FISHERY, ObservationError
from ..settings.stock import Assumptions
from .design import Design, FleetDesign
from .parameters import NONE


@dataclass(frozen=True)
class _Block:
    """One fleet's columns."""

    fleet: Fleet
    series: Series
    error: ObservationError
    positions: FleetDesign
    is_age: np.ndarray
    """(stock's ages, columns)."""
    is_fitted: np.ndarray
    """(years, columns): whether the cell is in a year that is kept, at an age that is fitted."""

    @property
    def is_seen(self) -> np.ndarray:
        return np.asarray(np.isfinite(self.series.values))

    @property
    def surveyed_age(self) -> np.ndarray:
        is_single_age = np.full(len(self.fleet.columns), self.fleet.measures == AT_AGE)
        is_single_age[-1] &= self.fleet.plus_group is None
        return np.asarray(self.is_age & is_single_age)

    @property
    def log_sd_by_weight(self) -> np.ndarray:
        weights = self.series.weights
        variances = {"relative": 1 / weights, "variances": weights, "cvs": np.log1p(weights**2)}
        return np.asarray(np.log(variances[self.error.weights_are]) / 2)

    def each_column(self, value: float) -> np.ndarray:
        return np.full(len(self.fleet.columns), value, float)


def observations_of(
    settings: Assumptions, observed: Observed, design: Design, last_rows: Mapping[str, int]
) -> Observations:
    blocks = list(_blocks(settings, observed, design, last_rows))

    def joined(part: Callable[[_Block], np.ndarray]) -> np.ndarray:
        return np.concatenate([part(block) for block in blocks], axis=-1)

    def if_any(part: Callable[[_Block], np.ndarray]) -> np.ndarray | None:
        positions = joined(part)
        return positions if (positions != NONE).any() else None

    is_fitted = joined(lambda block: block.is_fitted)
    is_seen = joined(lambda block: block.is_seen)
    is_tabled = joined(lambda block: block.series.is_tabled[:, None] & block.is_fitted)
    log_sd_by_weight = joined(lambda block: block.log_sd_by_weight)
    tail_share = joined(lambda block: block.each_column(block.error.heavy_tails))
    return Observations(
        fleets=tuple(block.fleet for block in blocks),
        log_observed=np.log(np.where(is_seen, joined(lambda block: block.series.values), 1)),
        is_counted=floats(is_fitted & is_seen),
        is_missing=floats(is_tabled & ~is_seen),
        caught_age=floats(joined(lambda block: block.is_age & (block is blocks[0]))),
        surveyed_age=floats(joined(lambda block: block.surveyed_age)),
        timing=joined(lambda block: block.each_column(block.fleet.timing)),
        q=joined(lambda block: block.positions.q),
        sd=joined(lambda block: block.positions.sd),
        correlations=tuple(_correlation(block, design) for block in blocks),
        power=if_any(lambda block: block.positions.power),
        multiplier=if_any(lambda block: block.positions.multiplier),
        extra_sd=if_any(lambda block: block.positions.extra_sd),
        variance_link=if_any(lambda block: block.positions.variance_link),
        log_sd_by_weight=None if np.isnan(log_sd_by_weight).all() else log_sd_by_weight,
        weight_is_relative=joined(
            lambda block: block.each_column(block.error.weights_are != "variances")
        ),
        tail_share=tail_share if tail_share.any() else None,
    )


def _blocks(
    settings: Assumptions, observed: Observed, design: Design, last_rows: Mapping[str, int]
) -> Iterator[_Block]:
    first_column = 0
    for name, series in observed.series.items():
        index = settings.indices.get(name)
        error: ObservationError = index or settings.fishery
        sums_older_ages = series.is_plus_group and series.ages[-1] < observed.ages[-1]
        fleet = Fleet(
            name=name,
            measures=index.measures if index else CATCH_AT_AGE,
            columns=range(first_column, first_column + len(series.ages)),
            timing=index.timing if index else 0,
            plus_group=series.ages[-1] - observed.ages[0] if sums_older_ages else None,
            correlation=error.correlation,
        )
        first_column = fleet.columns.stop
        is_whole = last_rows[name] >= series.last_row  # its blank last rows are then gaps too
        is_kept_year = (np.arange(observed.years.size) <= last_rows[name]) | is_whole
        yield _Block(
            fleet=fleet,
            series=series,
            error=error,
            positions=design.fleets[name],
            is_age=np.array(observed.ages)[:, None] == np.array(series.ages),
            is_fitted=is_kept_year[:, None] & _is_fitted_age(name, series, design),
        )


def _is_fitted_age(name: str, series: Series, design: Design) -> np.ndarray:
    return np.asarray(np.isin(series.ages, design.fished_ages) | (name != FISHERY))


def _correlation(block: _Block, design: Design) -> Correlation | None:
    """It is the same in every peel, whose years are masked afterwards."""
    if not block.positions.correlation.size:
        return None
    is_seen = block.is_seen & _is_fitted_age(block.fleet.name, block.series, design)
    patterns, pattern_of_year = np.unique(is_seen, axis=0, return_inverse=True)
    return Correlation(block.positions.correlation, patterns, pattern_of_year.ravel())


def positions_with_data(given: Observations) -> Iterator[np.ndarray]:
    """Those of the parameters that some fitted observation depends on."""
    is_counted = given.is_counted > 0
    has_weight = np.zeros_like(is_counted)
    if given.log_sd_by_weight is not None:
        has_weight = np.isfinite(given.log_sd_by_weight)
    for positions, cells in (
        (given.q, is_counted),
        (given.power, is_counted),
        (given.multiplier, is_counted),
        (given.sd, is_counted & (~has_weight | (given.weight_is_relative > 0))),
        (given.extra_sd, is_counted & ~has_weight),
        (given.variance_link, is_counted & ~has_weight),
    ):
        if positions is not None:
            yield np.broadcast_to(positions, cells.shape)[cells]
    for fleet, correlation in zip(given.fleets, given.correlations, strict=True):
        if correlation and is_counted[:, fleet.place].any():
            yield correlation.parameters
