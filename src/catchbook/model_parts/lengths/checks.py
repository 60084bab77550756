"""A life history against the lengths that were measured. Most failures are slips of units."""

import numpy as np
import pandas as pd

from catchbook.errors import SettingError
from catchbook.model_parts import plausibility
from catchbook.model_parts.lengths.settings import Biology
from catchbook.model_parts.plausibility import Findings
from catchbook.population.growth import mean_length, weight_at_length
from catchbook.settings.overrides import SettingPath


def against_lengths(
    settings: Biology, edges: np.ndarray, by_length: np.ndarray, growth_by_year: pd.DataFrame | None
) -> Findings:
    unit = settings.units.length
    linf = settings.growth.linf
    midpoints = (edges[:-1] + edges[1:]) / 2
    typical = midpoints[np.searchsorted(by_length.cumsum(), by_length.sum() / 2)]
    if not linf / 8 < typical < 2 * linf and (typical > linf or edges[-1] < linf / 5):
        yield SettingError(
            "growth.linf",
            f"L∞ is {linf:g} {unit}, but a typical fish in the catch is {typical:g} {unit}. One of "
            "them is probably in mm and the other in cm: check `length_unit` and `units.length`",
        )
        return
    ogives: dict[SettingPath, object] = {("maturity",): settings.maturity}
    for name, index in settings.indices.items():
        ogives["indices", name, "vulnerability"] = index.vulnerability
    yield from plausibility.check_ogives(ogives, linf, unit, settings.ages.last)
    largest = edges[1:][by_length > 0].max()
    yield from plausibility.check_bins(edges[-1], largest, linf, unit)
    if growth_by_year is not None:
        yield from _check_yearly_growth(settings, growth_by_year)
    yield from _check_weights(settings)


def _check_yearly_growth(settings: Biology, growth_by_year: pd.DataFrame) -> Findings:
    linf = settings.growth.linf
    yearly = growth_by_year.set_index("year")["linf"]
    if len(odd := yearly[(yearly > 3 * linf) | (yearly < linf / 3)]):
        cause = f"L∞ is {odd.iloc[0]:g} in {odd.index[0]}, against {linf:g} in `growth`"
        yield SettingError("growth_by_year", f"{cause}; it should be in `units.length`")


def _check_weights(settings: Biology) -> Findings:
    units = settings.units
    growth = settings.growth
    length = float(mean_length(np.array(settings.ages.last), growth.linf, growth.k, growth.t0))
    weights: dict[str, float] = {}
    if settings.length_weight:
        weights["length-weight relation"] = float(
            weight_at_length(np.array(length), settings.length_weight)
        )
    if settings.weight_at_age:
        weights["weight at age"] = settings.weight_at_age[-1]
    if settings.spawning_output and settings.spawning_measure == "biomass":
        weights["spawning output"] = max(settings.spawning_output)
    for source, weight in weights.items():
        yield from plausibility.check_weight(source, length, weight, units.length, units.weight)
