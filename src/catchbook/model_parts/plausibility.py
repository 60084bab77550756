"""Settings that are lengths, weights or ages, against the fish. Most faults are slips of units."""

from collections.abc import Iterator, Mapping

from catchbook.errors import Fault, SettingError, together
from catchbook.results.notices import Notice
from catchbook.settings.overrides import SettingPath
from catchbook.settings.population.indices import IndexAssumptions
from catchbook.settings.population.life_history import LengthWeight, Ogive, Units
from catchbook.units import conversion

Findings = Iterator[str | Fault]
"""Warnings, and the faults that stop a build."""

# As multiples of L∞, or of the oldest age. A slip between mm and cm is a factor of ten.
_BEYOND = 1.5
_FAR_BEYOND = 4
_TINY = 1 / 8
# Grams per cubic centimetre of length: eels are near 0.001, puffers near 0.05.
_LEANEST = 3e-4
_FATTEST = 0.3


def reported(findings: Findings, strict: bool) -> list[Notice]:
    """Raise every fault at once. A sensitivity run is meant to strain, and earns no warnings."""
    collected = list(findings)
    if faults := [finding for finding in collected if isinstance(finding, Fault)]:
        raise together(faults)
    return [Notice("warning", str(text)) for text in collected if strict]


def check_length(
    path: SettingPath, length: float | None, largest: float, unit: str, of_adults: bool = False
) -> Findings:
    """A length at which something happens to many fish. `largest` is L∞, or the oldest age's."""
    if length is None:
        return
    comparison = f"{length:g} {unit}, but the fish grow to {largest:.3g} {unit}"
    if length > _BEYOND * largest or (of_adults and length < _TINY * largest):
        yield SettingError(
            path, f"this is {comparison}; is it in another unit than `units.length`?"
        )
    elif not _TINY * largest <= length <= largest:
        yield f"The setting {'.'.join(path)} is {comparison}. Check its unit."


def check_spread(path: SettingPath, length: float | None, largest: float, unit: str) -> Findings:
    """A length that may lie well beyond the fish, such as a curve's width or its 95% point."""
    if length is not None and length > _FAR_BEYOND * largest:
        cause = f"this is {length:g} {unit}, but the fish grow to {largest:.3g} {unit}"
        yield SettingError(path, f"{cause}; is it in another unit than `units.length`?")


def check_ogives(
    ogives: Mapping[SettingPath, object], largest: float | None, unit: str, oldest: int
) -> Findings:
    """Maturity and vulnerability, by path. Lists by age need no checking."""
    for path, ogive in ogives.items():
        if not isinstance(ogive, Ogive):
            continue
        if largest is not None:
            adult = path[-1] == "maturity"
            yield from check_length((*path, "length50"), ogive.length50, largest, unit, adult)
            yield from check_spread((*path, "length95"), ogive.length95, largest, unit)
        for name, age, most in (
            ("age50", ogive.age50, _BEYOND),
            ("age95", ogive.age95, _FAR_BEYOND),
        ):
            if age is not None and age > most * oldest:
                cause = f"this is {age:g}, but the oldest age is {oldest}; it should be in years"
                yield SettingError((*path, name), cause)
        if ogive.age50 is not None and oldest < ogive.age50 <= _BEYOND * oldest:
            name = ".".join((*path, "age50"))
            yield f"The setting {name} is {ogive.age50:g}, beyond the oldest age, {oldest}."


def check_weight(
    source: str, length: float, weight: float, length_unit: str, weight_unit: str
) -> Findings:
    volume = (length * conversion(length_unit, "cm")) ** 3
    condition = weight * conversion(weight_unit, "g") / volume
    if not _LEANEST < condition < _FATTEST:
        yield (
            f"By the {source}, a fish of {length:.3g} {length_unit} weighs {weight:.3g} "
            f"{weight_unit}, which is unlike any fish. Check its units: every biomass depends "
            "on them."
        )


def check_relation(source: str, relation: LengthWeight, length: float, units: Units) -> Findings:
    weight = relation.a * length**relation.b
    yield from check_weight(source, length, weight, units.length, units.weight)


def check_bins(last_edge: float, largest_fish: float, linf: float, unit: str) -> Findings:
    if last_edge > _FAR_BEYOND * max(linf, largest_fish):
        cause = f"they run to {last_edge:g} {unit}, but L∞ is {linf:g} {unit}"
        yield SettingError("bins", f"{cause}; are they in another unit than `units.length`?")


def check_index(name: str, index: IndexAssumptions, values: int, has_cv: bool) -> Findings:
    if values < 2:
        cause = "an index needs fitted values in at least two years"
        yield SettingError(("indices", name), cause)
    elif index.sigma == 0 and not has_cv:
        cause = "this index has no cv column, so give its log-scale error here, or `estimate`; or "
        cause += "name a column of errors in `columns`, as `log_error` or `standard_error`"
        yield SettingError(("indices", name, "sigma"), cause)
    elif index.cv_multiplier != 1 and not has_cv:
        yield f"The setting indices.{name}.cv_multiplier has no effect, as the index has no CVs."
