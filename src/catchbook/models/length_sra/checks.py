"""Whether the settings can describe the data. Most failures are slips of units."""

import numpy as np

from catchbook.data.dataset import Dataset
from catchbook.errors import SettingError
from catchbook.models.biology.growth import weight_at_length
from catchbook.models.length_sra.life_history import length_at_age
from catchbook.models.length_sra.observed import Observed
from catchbook.models.length_sra.settings import Assumptions
from catchbook.notices import Notice
from catchbook.settings.overrides import Tree
from catchbook.units import conversion

# In standard deviations of length at age. Past the first, the model has almost no such fish, and
# a handful in the catch would decide the size of the stock.
_IMPOSSIBLE, _UNLIKELY = 4.0, 3.0
# Grams per cubic centimetre of length: eels are near 0.001, puffers near 0.05.
_CONDITION = (3e-4, 0.3)


def check(settings: Tree, dataset: Dataset, strict: bool = True) -> list[Notice]:
    assumptions = Assumptions.model_validate(settings)
    observed = Observed.of(dataset, list(assumptions.indices))
    rows = zip(assumptions.indices.items(), observed.index, observed.index_cv, strict=True)
    for (name, index), values, cv in rows:
        if np.isfinite(values).sum() < 2:
            raise SettingError(("indices", name), "an index needs values in at least two years")
        if index.sigma == 0 and not cv.any():
            cause = "this index has no cv column, so give its log-scale error here, or `estimate`"
            raise SettingError(("indices", name, "sigma"), cause)
    if not strict:
        return []
    warnings = [*_check_lengths(assumptions, observed), *_check_weights(assumptions, observed)]
    if (years := observed.catch.years.size) < assumptions.ages.count / 2:
        warnings.append(
            f"There are only {years} years of catch for {assumptions.ages.count} ages, so most "
            "cohorts are seen for little of their lives and the priors weigh heavily."
        )
    return [Notice("warning", text) for text in warnings]


def _check_lengths(settings: Assumptions, observed: Observed) -> list[str]:
    catch, unit, linf = observed.catch, settings.units.length, settings.growth.linf
    mean, cv = length_at_age(settings, catch.years, observed.growth_by_year)
    by_length = catch.numbers.sum(axis=0)
    typical = catch.midpoints[np.searchsorted(by_length.cumsum(), by_length.sum() / 2)]
    if not linf / 8 < typical < 2 * linf and (typical > linf or catch.edges[-1] < linf / 5):
        raise SettingError(
            "growth.linf",
            f"L∞ is {linf:g} {unit}, but a typical fish in the catch is {typical:g} {unit}. One of "
            "them is probably in mm and the other in cm: check `length_unit` and `units.length`",
        )
    beyond = {
        "large": (catch.edges[:-1] / mean[:, -1:] - 1) / cv,
        "small": (1 - catch.edges[1:] / mean[:, :1]) / cv,
    }
    warnings = []
    for size, distance in beyond.items():
        worst = distance[catch.numbers > 0].max()
        if worst <= _UNLIKELY:
            continue
        outside = (distance > _UNLIKELY) & (catch.numbers > 0)
        bins, year = np.flatnonzero(outside.any(axis=0)), catch.years[outside.any(axis=1)][0]
        share = f"{100 * catch.numbers[outside].sum() / by_length.sum():.2g}% of the catch"
        if size == "large":
            text = (
                f"{share} is over {catch.edges[bins[0]]:g} {unit} (first in {year}), far beyond L∞ "
                f"= {linf:g} {unit}: up to {worst:.1f} standard deviations above the oldest age. "
                "Check that both are fork length or both total length, and `growth.cv`; or pool "
                "the largest fish with `bins.end`"
            )
        else:
            text = (
                f"{share} is under {catch.edges[bins[-1] + 1]:g} {unit} (first in {year}), up to "
                f"{worst:.1f} standard deviations below the mean length at the first age. Lower "
                "`ages.first`, check `growth`, or pool the smallest fish with `bins.start`"
            )
        if worst > _IMPOSSIBLE:
            raise SettingError("growth.linf" if size == "large" else "ages.first", text)
        warnings.append(f"{text.replace('`', '')}.")
    return warnings


def _check_weights(settings: Assumptions, observed: Observed) -> list[str]:
    units = settings.units
    length = length_at_age(settings, observed.catch.years[:1], None)[0][0, -1]
    weights: dict[str, float] = {}
    if settings.length_weight:
        weights["length-weight relation"] = float(weight_at_length(length, settings.length_weight))
    if settings.weight_at_age:
        weights["weight at age"] = settings.weight_at_age[-1]
    volume = (length * conversion(units.length, "cm")) ** 3
    return [
        f"By the {source}, a fish of {length:.3g} {units.length} weighs {weight:.3g} "
        f"{units.weight}, which is unlike any fish. Check its units: every biomass depends on them."
        for source, weight in weights.items()
        if not _CONDITION[0] < weight * conversion(units.weight, "g") / volume < _CONDITION[1]
    ]
