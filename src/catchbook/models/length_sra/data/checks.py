"""Whether the settings can describe the data. Most failures are slips of units."""

import numpy as np

from catchbook.errors import SettingError
from catchbook.model_parts import plausibility
from catchbook.model_parts.lengths import checks
from catchbook.model_parts.lengths.life_history import length_at_age
from catchbook.model_parts.lengths.observed import Observed
from catchbook.model_parts.plausibility import Findings, check_index
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice
from catchbook.settings.section import validating_settings

from ..settings.stock import Assumptions

# In standard deviations of length at age. Past the first, the model has almost no such fish, and
# a handful in the catch would decide the size of the stock.
_IMPOSSIBLE = 4.0
_UNLIKELY = 3.0


@validating_settings
def check(settings: Assumptions, dataset: Dataset, strict: bool = True) -> list[Notice]:
    observed = Observed.of(dataset, list(settings.indices))
    return plausibility.reported(_findings(settings, observed, strict), strict)


def _findings(settings: Assumptions, observed: Observed, strict: bool) -> Findings:
    rows = zip(settings.indices.items(), observed.index, observed.index_cv, strict=True)
    for (name, index), values, cv in rows:
        yield from check_index(name, index, int(np.isfinite(values).sum()), bool(cv.any()))
    catch = observed.catch
    pooled = catch.numbers.sum(axis=0)
    findings = list(checks.against_lengths(settings, catch.edges, pooled, observed.growth_by_year))
    yield from findings
    if any(
        isinstance(finding, SettingError) and finding.path == ("growth", "linf")
        for finding in findings
    ):
        return
    if strict:
        yield from _check_lengths(settings, observed)
    if (years := catch.years.size) < settings.ages.count / 2:
        yield (
            f"There are only {years} years of catch for {settings.ages.count} ages, so most "
            "cohorts are seen for little of their lives and the priors weigh heavily."
        )


def _check_lengths(settings: Assumptions, observed: Observed) -> Findings:
    catch = observed.catch
    unit = settings.units.length
    linf = settings.growth.linf
    mean, cv = length_at_age(settings, catch.years, observed.growth_by_year)
    beyond = {
        "large": (catch.edges[:-1] / mean[:, -1:] - 1) / cv,
        "small": (1 - catch.edges[1:] / mean[:, :1]) / cv,
    }
    for size, distance in beyond.items():
        worst = distance[catch.numbers > 0].max()
        if worst <= _UNLIKELY:
            continue
        outside = (distance > _UNLIKELY) & (catch.numbers > 0)
        bins = np.flatnonzero(outside.any(axis=0))
        year = catch.years[outside.any(axis=1)][0]
        share = f"{100 * catch.numbers[outside].sum() / catch.numbers.sum():.2g}% of the catch"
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
            yield SettingError("growth.linf" if size == "large" else "ages.first", text)
        else:
            yield f"{text.replace('`', '')}."
