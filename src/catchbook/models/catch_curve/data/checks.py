"""Whether the settings can describe the samples."""

import numpy as np

from catchbook.data.sample_sizes import FEW_FISH, fish_behind
from catchbook.errors import SettingError
from catchbook.model_parts import plausibility
from catchbook.model_parts.plausibility import Findings, check_length, check_spread
from catchbook.population.growth import weight_at_length
from catchbook.results.dataset import Dataset
from catchbook.results.notices import Notice
from catchbook.settings.section import validating_settings
from catchbook.wording import listed

from ..settings.stock import Assumptions
from .samples import Samples


@validating_settings
def check(settings: Assumptions, dataset: Dataset, strict: bool = True) -> list[Notice]:
    samples = Samples.of(dataset)
    return plausibility.reported(_findings(settings, samples, strict), strict)


def _findings(assumed: Assumptions, samples: Samples, strict: bool) -> Findings:
    unit = assumed.units.length
    linf = assumed.linf.mean
    counts = np.allclose(samples.frequencies, samples.frequencies.round())
    if assumed.fit.sample_size == "as-given" and not counts:
        cause = "the frequencies are not counts of fish, so give their effective size"
        yield SettingError("fit.sample_size", f"{cause}, or `square-root`")
    largest = samples.edges[:-1][samples.frequencies.any(axis=(0, 1))].max()
    reach = (linf + 2 * assumed.linf.sd) * (1 + 5 / np.sqrt(assumed.growth_shape.median))
    if not linf / 5 < samples.edges[-1] or largest > reach * (1 if strict else 3):
        yield SettingError(
            "linf.mean",
            f"L∞ is {linf:g} {unit}, but the largest fish is {largest:g} {unit}. Check for mm "
            "against cm and fork against total length, or pool the largest fish with `bins.end`",
        )
        return
    yield from plausibility.check_bins(samples.edges[-1], largest, linf, unit)
    yield from _check_lengths(assumed)
    relations = {"length-weight relation": assumed.length_weight}
    for name, gear in assumed.gears.items():
        if gear.length_weight:
            relations[f"length-weight relation of {name}"] = gear.length_weight
    for source, relation in relations.items():
        weight = float(weight_at_length(np.array(linf), relation))
        yield from plausibility.check_weight(source, linf, weight, unit, assumed.units.weight)
    yield from _check_sample_sizes(assumed, samples)


def _check_lengths(assumed: Assumptions) -> Findings:
    scale = assumed.linf.mean, assumed.units.length
    yield from check_length(("maturity", "length50"), assumed.maturity.length50, *scale, True)
    yield from check_spread(("maturity", "length95"), assumed.maturity.length95, *scale)
    reference = assumed.mortality.reference_length
    yield from check_length(("mortality", "reference_length"), reference, *scale)
    for name, component in assumed.components.items():
        yield from check_length(("components", name, "location"), component.location, *scale)
        for key in ("sd", "right_sd"):
            yield from check_spread(("components", name, key), getattr(component, key), *scale)


def _check_sample_sizes(assumed: Assumptions, samples: Samples) -> Findings:
    few = []
    for period, frequencies in zip(samples.periods, samples.frequencies, strict=True):
        sizes = fish_behind(frequencies, counted=assumed.fit.sample_size == "as-given")
        when = f" in {period}" if len(samples.periods) > 1 else ""
        few += [
            f"{gear}{when} ({size:.0f} fish)"
            for gear, size in zip(samples.gears, sizes, strict=True)
            if 0 < size < FEW_FISH
        ]
    if few:
        yield f"Fewer than {FEW_FISH} fish were measured for {listed(few)}."
