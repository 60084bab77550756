"""Whether the settings can describe the data."""

from collections.abc import Iterable

import numpy as np

from catchbook.data.dataset import Dataset
from catchbook.errors import SettingError
from catchbook.models.catch_at_age.fleet_settings import FISHERY, STOCK
from catchbook.models.catch_at_age.observed import Observed
from catchbook.models.catch_at_age.settings import Assumptions, path_of
from catchbook.notices import Notice, listed
from catchbook.settings.overrides import SettingPath, Tree

FEWEST_YEARS = 3
_WEIGHT_RATIO = 5


def check(settings: Tree, dataset: Dataset, strict: bool = True) -> list[Notice]:
    assumptions, observed = Assumptions.model_validate(settings), Observed.of(dataset)
    _check_indices(assumptions, observed)
    _check_compositions(assumptions, observed)
    _check_selectivities(assumptions, observed)
    _check_years(assumptions, observed)
    warnings = []
    for fleet, weight in observed.weights.items():
        ratio = weight.mean() / observed.weights[STOCK].mean()
        if strict and not 1 / _WEIGHT_RATIO < ratio < _WEIGHT_RATIO:
            warnings.append(f"The {fleet} weights are {ratio:.3g} times the stock's: check units.")
    return [Notice("warning", text) for text in warnings]


def _within(values: Iterable[int | None], allowed: Iterable[int], path: SettingPath) -> None:
    allowed = list(allowed)
    if strays := [value for value in values if value is not None and value not in allowed]:
        raise SettingError(path, f"{listed(strays)} should lie from {allowed[0]} to {allowed[-1]}")


def _check_indices(settings: Assumptions, observed: Observed) -> None:
    for name, index in settings.indices.items():
        series, unskipped = observed.indices.get(name), ~np.isin(observed.years, index.skip_years)
        if series is None or ((series.weight > 0) & unskipped).sum() < 2:
            cause = "an index needs fitted values in at least two years; to drop it, set it to null"
            raise SettingError(path_of(name), cause)
        if index.error == "covariance" and series.covariance is None:
            raise SettingError(path_of(name, "covariance"), "`error: covariance` needs the matrix")
        if index.sigma == 0 and np.isnan(series.cv).all():
            cause = "this index has no cv column, so give its log-scale error here, or `estimate`"
            raise SettingError(path_of(name, "sigma"), cause)


def _check_compositions(settings: Assumptions, observed: Observed) -> None:
    for fleet, given in settings.compositions.items():
        samples, path = observed.samples[fleet], path_of(fleet, "compositions")
        _within(given.ages or (), range(samples.ages[0], samples.ages[1] + 1), (*path, "ages"))
        sampled = samples.proportions[:, observed.ages >= (given.ages or samples.ages)[0]].any(1)
        if sampled.sum() < (FEWEST_YEARS if fleet == FISHERY or given.weight == "francis" else 1):
            cause = f"fish were aged in {sampled.sum()} year(s), and this needs {FEWEST_YEARS}"
            raise SettingError(path, cause)
        lacking = observed.years[sampled & np.isnan(samples.sizes)]
        if given.likelihood != "logistic" and not given.sample_size and lacking.size:
            cause = "the table has no `sample size` column, so give the effective number of fish"
            raise SettingError((*path, "sample_size"), cause)


def _check_selectivities(settings: Assumptions, observed: Observed) -> None:
    for fleet, given in settings.selectivities.items():
        path = path_of(fleet, "selectivity")
        for name in ("ages", "step_ages"):
            _within(getattr(given, name) or (), observed.ages, (*path, name))
        years = range(observed.first_year(fleet), observed.years[-1] + 1)
        _within(given.blocks, years, (*path, "blocks"))
        if given.shape == "spline" and given.knots > observed.ages.size:
            raise SettingError((*path, "knots"), "there cannot be more knots than ages")
        if (given.year_knots or 0) > len(years):
            raise SettingError((*path, "year_knots"), "there cannot be more knots than years")
        if given.along == "length" and not np.ptp(observed.weight(fleet), axis=1).all():
            raise SettingError((*path, "along"), "the weights do not change with age")


def _check_years(settings: Assumptions, observed: Observed) -> None:
    recruitment, points, years = settings.recruitment, settings.reference_points, observed.years
    if (observed.catch > 0).sum() < FEWEST_YEARS:
        raise SettingError((FISHERY, "landings"), f"catch is needed in {FEWEST_YEARS} years")
    first = max(recruitment.first_year or 0, years[0] + settings.ages.first)
    informing = set(range(first, years[-1] - recruitment.skip_last + 1))
    if len(informing - set(recruitment.skip_years)) < 2:
        raise SettingError("recruitment", "fewer than two year classes are left for the curve")
    if points.selectivity_years + points.selectivity_lag > years.size:
        raise SettingError("reference_points.selectivity_years", "the data have too few years")
    if settings.weight_model and observed.weighings is not None:
        weighed = observed.weighings["year"].min()
        if (settings.weight_model.first_year or weighed) > weighed:
            raise SettingError("weight_model.first_year", f"the weights begin in {weighed}")
