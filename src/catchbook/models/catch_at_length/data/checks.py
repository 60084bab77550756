"""Whether the settings can describe the data. Most failures are slips of units."""

import numpy as np
import pandas as pd

from catchbook.errors import SettingError
from catchbook.model_parts import plausibility
from catchbook.model_parts.lengths import checks
from catchbook.model_parts.plausibility import Findings, check_index
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice
from catchbook.settings.overrides import SettingPath
from catchbook.settings.section import validating_settings
from catchbook.wording import listed, percent, spans

from ..settings.stock import Assumptions
from .observed import Observed
from .samples import FEMALE, MALE
from .weights import usual_weights

NO_INDEX = (
    "There is no index of abundance. The stock's size and status then rest on the samples alone, "
    "where fewer large fish can mean heavier fishing, slower growth or a domed selectivity. "
    "Expect larger errors than with an index, and a recent change in the stock to be seen late."
)
_FAR = 4  # standard deviations of length at the oldest age
_MANY = 0.01  # of the fish sampled
# A mean weight, over that of the oldest fish.
_LIGHTEST = 0.002
_HEAVIEST = 3


@validating_settings
def check(settings: Assumptions, dataset: Dataset, strict: bool = True) -> list[Notice]:
    return plausibility.reported(_findings(settings, Observed.of(dataset)), strict)


def _findings(settings: Assumptions, observed: Observed) -> Findings:
    gears = observed.gears
    for name, index in settings.indices.items():
        series = observed.indices[name]
        values = int(np.isfinite(series.value).sum())
        has_cv = bool(np.isfinite(series.cv).any())
        yield from check_index(name, index, values, has_cv)
        if index.selectivity_of not in (None, *gears):
            cause = f"this should be a fleet or survey with samples: {listed(gears)}"
            yield SettingError(("indices", name, "selectivity_of"), cause)
    for name in [
        name for name in settings.selectivity if name not in [*gears, *observed.discard_mortality]
    ]:
        cause = f"no fleet or survey with samples has this name; there are {listed(gears)}"
        yield SettingError(("selectivity", name), cause)
    if outside := set(settings.mortality_factors) - set(observed.index_years):
        yield SettingError("mortality_factors", f"{spans(outside)} is outside the catch years")
    if not settings.indices:
        yield NO_INDEX
    yield from _check_blocks(settings, observed)
    yield from _check_mean_weights(settings, observed)
    yield from _check_sexes(settings, observed)
    if observed.samples:
        yield from _check_growth(settings, observed)
    else:
        ogives: dict[SettingPath, object] = {("maturity",): settings.maturity}
        yield from plausibility.check_ogives(ogives, None, "", settings.ages.last)


def _check_blocks(settings: Assumptions, observed: Observed) -> Findings:
    first, last = observed.years[[0, -1]]
    for name, selectivity in settings.selectivity.items():
        for setting in ("blocks", "retention_blocks"):
            if outside := [y for y in getattr(selectivity, setting) if not first < y <= last]:
                cause = f"a block should begin after {first} and by {last}, unlike {spans(outside)}"
                yield SettingError(("selectivity", name, setting), cause)
        if selectivity.retention_blocks and name not in observed.discard_mortality:
            cause = "this needs the fleet's `discards`, with `retention: true`"
            yield SettingError(("selectivity", name, "retention_blocks"), cause)


def _check_mean_weights(settings: Assumptions, observed: Observed) -> Findings:
    heaviest = usual_weights(settings, observed).max()
    for fleet, rows in observed.mean_weights.groupby("fleet", sort=False):
        if not _LIGHTEST * heaviest < (typical := rows["value"].median()) < _HEAVIEST * heaviest:
            unit = settings.units.weight
            cause = (
                f"a typical one is {typical:.3g} {unit}, but the oldest fish weigh {heaviest:.3g}"
            )
            yield SettingError(("catch", str(fleet), "mean_weights"), f"{cause}; check its `unit`")


def _check_growth(settings: Assumptions, observed: Observed) -> Findings:
    assert settings.growth
    pooled = np.vstack([samples.fish for samples in observed.samples.values()]).sum(axis=0)
    yield from checks.against_lengths(settings, observed.edges, pooled, observed.growth_by_year)
    sexes = [settings.growth]
    if settings.males and settings.males.growth:
        sexes.append(settings.males.growth)
        females_linf = settings.growth.linf
        males_linf = settings.males.growth.linf
        unit = settings.units.length
        if not females_linf / 3 < males_linf < 3 * females_linf:
            cause = f"this is {males_linf:g} {unit}, but the females' is {females_linf:g} {unit}"
            yield SettingError("males.growth.linf", f"{cause}; is it in another unit?")
    limit = max(growth.linf * (1 + _FAR * growth.cv) for growth in sexes)
    if (share := pooled[observed.edges[:-1] > limit].sum() / pooled.sum()) > _MANY:
        yield (
            f"{percent(share)} of the fish measured are over {limit:.3g} {settings.units.length}, "
            "which the growth curve can hardly reach. Check L∞, and how the fish were measured."
        )


def _check_sexes(settings: Assumptions, observed: Observed) -> Findings:
    males = settings.males
    if males and males.length_weight and settings.growth:
        linf = (males.growth or settings.growth).linf
        yield from plausibility.check_relation(
            "males' length-weight relation", males.length_weight, linf, settings.units
        )
    if males:
        return
    lengths = [(f"lengths of {gear}", samples) for gear, samples in observed.samples.items()]
    ages = [(f"ages of {gear}", samples) for gear, samples in observed.aged.items()]
    for subject, samples in [*lengths, *ages]:
        sexes = pd.Series(samples.sexes).groupby(samples.years).agg(frozenset)
        for sex in (FEMALE, MALE):
            if len(years := sexes.index[sexes == {sex}]):
                yield (
                    f"The {subject} are of {sex}s alone in {spans(years)}, but were fitted "
                    "as those of the whole catch. If the sexes differ, give the setting males."
                )
