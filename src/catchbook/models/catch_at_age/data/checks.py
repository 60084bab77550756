"""Whether the settings can describe the data."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from catchbook.errors import SettingError
from catchbook.model_parts import plausibility
from catchbook.model_parts.plausibility import Findings
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice
from catchbook.settings.overrides import SettingPath
from catchbook.settings.section import validating_settings
from catchbook.units import conversion
from catchbook.wording import counted, listed, spans

from ..settings.fleets import FISHERY, STOCK
from ..settings.stock import Assumptions
from .observed import Observed

FEWEST_YEARS = 3
_WEIGHT_RATIO = 5
_FISH_KILOGRAMS = (2e-3, 700)


@validating_settings
def check(settings: Assumptions, dataset: Dataset, strict: bool = True) -> list[Notice]:
    observed = Observed.of(dataset)
    parts = _check_indices, _check_compositions, _check_selectivities, _check_years, _check_biology
    findings = (finding for part in parts for finding in part(settings, observed))
    return plausibility.reported(findings, strict)


def _within(values: Iterable[int | None], allowed: Iterable[int], path: SettingPath) -> Findings:
    allowed = list(allowed)
    if strays := [value for value in values if value is not None and value not in allowed]:
        yield SettingError(path, f"{listed(strays)} should lie from {allowed[0]} to {allowed[-1]}")


def _idle_years(years: Iterable[int], used: Iterable[int], path: SettingPath) -> Findings:
    if strays := set(years) - set(used):
        yield f"The setting {'.'.join(path)} has no effect in {spans(strays)}, which has no data."


def _check_biology(settings: Assumptions, observed: Observed) -> Findings:
    units = settings.units
    relation = settings.length_weight
    largest = None
    heaviest = observed.weights[STOCK].mean(axis=0).max()
    if relation:
        largest = (heaviest / relation.a) ** (1 / relation.b)
        source = "length-weight relation"
        yield from plausibility.check_weight(source, largest, heaviest, units.length, units.weight)
    if not _FISH_KILOGRAMS[0] < heaviest * conversion(units.weight, "kg") < _FISH_KILOGRAMS[1]:
        yield (
            f"The oldest fish weigh {heaviest:.3g} {units.weight}, which is unlike any fish. Check "
            "the unit of the weight at age: every number of fish depends on it."
        )
    ogives: dict[SettingPath, object] = {("maturity",): settings.maturity}
    for name, index in settings.indices.items():
        ogives["indices", name, "vulnerability"] = index.vulnerability
    yield from plausibility.check_ogives(ogives, largest, units.length, settings.ages.last)
    for fleet, weight in observed.weights.items():
        ratio = weight.mean() / observed.weights[STOCK].mean()
        if not 1 / _WEIGHT_RATIO < ratio < _WEIGHT_RATIO:
            yield f"The {fleet} weights are {ratio:.3g} times the stock's: check units."


def _check_indices(settings: Assumptions, observed: Observed) -> Findings:
    for name, index in settings.indices.items():
        series = observed.indices.get(name)
        unskipped = ~np.isin(observed.years, index.skip_years)
        if series is None:
            yield from plausibility.check_index(name, index, 0, False)
        elif index.error == "covariance" and series.covariance is None:
            yield SettingError(
                settings.path_of(name, "covariance"), "`error: covariance` needs the matrix"
            )
        else:
            fitted = ((series.weight > 0) & unskipped).sum()
            has_cv = not np.isnan(series.cv).all()
            yield from plausibility.check_index(name, index, fitted, has_cv)
            surveyed = observed.years[np.isfinite(series.value)]
            yield from _idle_years(index.skip_years, surveyed, settings.path_of(name, "skip_years"))


def _check_compositions(settings: Assumptions, observed: Observed) -> Findings:
    for fleet, given in settings.compositions.items():
        samples = observed.samples[fleet]
        path = settings.path_of(fleet, "compositions")
        yield from _within(
            given.ages or (), range(samples.ages[0], samples.ages[1] + 1), (*path, "ages")
        )
        sampled = samples.proportions[:, observed.ages >= (given.ages or samples.ages)[0]].any(1)
        if sampled.sum() < (FEWEST_YEARS if fleet == FISHERY or given.weight == "francis" else 1):
            cause = f"fish were aged in {sampled.sum()} year(s), and this needs {FEWEST_YEARS}"
            yield SettingError(path, cause)
        lacking = observed.years[sampled & np.isnan(samples.sizes)]
        if given.likelihood != "logistic" and not given.sample_size and lacking.size:
            cause = "the table has no `sample size` column, so give the effective number of fish"
            yield SettingError((*path, "sample_size"), cause)


def _check_selectivities(settings: Assumptions, observed: Observed) -> Findings:
    for fleet, given in settings.selectivities.items():
        path = settings.path_of(fleet, "selectivity")
        for name in ("ages", "step_ages"):
            yield from _within(getattr(given, name) or (), observed.ages, (*path, name))
        first, last = given.ages or observed.ages[[0, -1]]
        yield from _within(chain(*given.fixed), range(first, last + 1), (*path, "fixed"))
        years = range(observed.first_year(fleet), observed.years[-1] + 1)
        yield from _within(given.blocks, years, (*path, "blocks"))
        yield from _idle_years(given.step_sd_by_year, observed.years, (*path, "step_sd_by_year"))
        if given.shape == "spline" and given.knots > observed.ages.size:
            yield SettingError((*path, "knots"), "there cannot be more knots than ages")
        if (given.year_knots or 0) > len(years):
            yield SettingError((*path, "year_knots"), "there cannot be more knots than years")
        if given.along == "length" and not np.ptp(observed.weight(fleet), axis=1).all():
            yield SettingError((*path, "along"), "the weights do not change with age")


def _check_years(settings: Assumptions, observed: Observed) -> Findings:
    recruitment = settings.recruitment
    points = settings.reference_points
    years = observed.catch_years
    yield from _within(settings.f_ages or (), observed.ages, ("f_ages",))
    for name, catch in observed.catches.items():
        yield from _idle_years(
            settings.fisheries[name].sigma_by_year, years, settings.path_of(name, "sigma_by_year")
        )
        if (catch > 0).sum() < (fewest := FEWEST_YEARS if name == FISHERY else 1):
            cause = f"catch is needed in {counted(fewest, 'year')}"
            yield SettingError(settings.path_of(name, "landings"), cause)
    first = max(recruitment.first_year or 0, years[0] + settings.ages.first)
    informing = set(range(first, years[-1] - recruitment.skip_last + 1))
    if len(informing - set(recruitment.skip_years)) < 2:
        yield SettingError("recruitment", "fewer than two year classes are left for the curve")
    yield from _idle_years(recruitment.skip_years, years, ("recruitment", "skip_years"))
    yield from _idle_years(recruitment.sigma_by_year, years, ("recruitment", "sigma_by_year"))
    if points.selectivity_years + points.selectivity_lag > years.size:
        yield SettingError("reference_points.selectivity_years", "the data have too few years")
    if settings.weight_model and observed.weighings is not None:
        weighed = observed.weighings["year"].min()
        if (settings.weight_model.first_year or weighed) > weighed:
            yield SettingError("weight_model.first_year", f"the weights begin in {weighed}")
