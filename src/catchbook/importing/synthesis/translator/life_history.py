"""A Stock Synthesis stock's life history, as the settings of a model of lengths."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.growth_and_mortality import (
    Sex,
    settlement_age,
    sexes_of,
)
from catchbook.population.stock_recruit import compensation
from catchbook.settings import limits
from catchbook.settings.overrides import Tree
from catchbook.wording import listed, percent, spans

_CURVES = {2: "Richards'", 8: "a cessation model", **dict.fromkeys((3, 4, 5), "given a K by age")}
_STEEPEST = 0.95
_KAPPA_SD = 0.5
_VISIBLE = 0.15  # of L∞ on 1 January: smaller fish of age 0 are left out of the model


@dataclass(frozen=True)
class LifeHistory:
    """Each part is in the form of its setting."""

    ages: np.ndarray
    sexes: list[Tree]
    """growth, natural_mortality and length_weight."""
    spawning: Tree
    """maturity and perhaps fecundity, or spawning_output."""
    mortality_factors: dict[int, float]
    recruitment: Tree
    recruit_survival: float
    """From age 0 to the first age."""


def life_history(source: Synthesis, draft: Draft) -> LifeHistory:
    control = source.control
    young_age, old_age = control.options.reference_ages
    if young_age >= old_age:
        place = f"line {control.structure.lines['growth: reference ages']} (reference ages)"
        raise InputError(control.path, place, "the second should be above the first")
    sexes = sexes_of(source)
    for sex in sexes:
        young = sex.values["young length"]
        old = sex.values["old length"]
        if not (old > max(young, 0) and sex.values["K"] > 0 and sex.values["young spread"] > 0):
            where = source.summary.path if source.summary else control.path
            raise InputError(where, "growth", "these parameters give no growth curve")
    ages = _ages(sexes)
    _note_structure(source, draft)
    settings = [
        {
            "growth": _growth(sex, ages),
            "natural_mortality": _one_or_each(sex.mortality(ages)),
            "length_weight": {"a": sex.values["weight a"], "b": sex.values["weight b"]},
        }
        for sex in sexes
    ]
    return LifeHistory(
        ages,
        settings,
        _spawning(source, sexes[0], ages, draft),
        mortality_factors(source, sexes[0], draft),
        _recruitment(source, draft),
        float(np.exp(-sexes[0].mortality(np.arange(ages[0])).sum())),
    )


def _one_or_each(values: np.ndarray) -> float | np.ndarray:
    return values if np.ptp(values) else float(values[0])


def _ages(sexes: list[Sex]) -> np.ndarray:
    """To where fish have stopped growing or died out, since older ages then add nothing."""
    curves = [sex.von_bertalanffy() for sex in sexes]
    first = max(0 if -np.expm1(k * t0) > _VISIBLE else max(int(t0 + 1.3), 1) for _, k, t0 in curves)
    oldest = sexes[0].oldest
    options = sexes[0].options
    lowest = min(sex.mortality(np.array([oldest]))[0] for sex in sexes)
    last = min(max(t0 + 4 / k for _, k, t0 in curves), 7 / lowest)
    if options.mortality or options.maturity in (3, 4):
        last = max(last, oldest)
    elif options.maturity == 2:
        last = max(last, sexes[0].values["maturity 50%"] - 5 / sexes[0].values["maturity slope"])
    return np.arange(first, min(max(math.ceil(last), first + 3), limits.AGES) + 1)


def _growth(sex: Sex, ages: np.ndarray) -> Tree:
    linf, k, t0 = sex.von_bertalanffy()
    middles = ages + 0.5
    seen = np.exp(-sex.mortality(ages).cumsum() / 4)  # the common ages matter most
    line = np.polyfit(sex.length(middles), sex.sd(middles), 1, w=seen)
    ends = linf * -np.expm1(-k * (np.array([ages[0], ages[-1] + 1]) - t0))
    young, old = (np.polyval(line, ends) / ends).clip(0.02, 0.5)
    return {"linf": linf, "k": k, "t0": t0, "cv": old, "cv_young": young}


def _spawning(source: Synthesis, females: Sex, ages: np.ndarray, draft: Draft) -> Tree:
    options = females.options
    values = females.values
    half = values["maturity 50%"]
    slope = values["maturity slope"]
    if options.maturity == 5 or (options.maturity < 3 and slope >= 0):
        cause = "maturity that only wtatage.ss holds cannot be imported for a model of lengths"
        raise InputError(source.control.path, "maturity option", cause)
    maturity: Tree | np.ndarray
    if options.maturity == 1:
        maturity = {"length50": half, "length95": half - math.log(19) / slope}
    elif options.maturity == 2:
        mature = ages >= max(options.first_mature_age, 1)
        maturity = mature / (1 + np.exp(np.minimum(slope * (ages - half), 500)))
    elif options.maturity == 6:
        edges = source.data.population_edges
        shares = np.maximum.accumulate(options.maturity_values) / max(options.maturity_values)
        lengths = np.interp([0.5, 0.95], shares, edges + np.gradient(edges) / 2)
        maturity = dict(zip(("length50", "length95"), lengths, strict=True))
        draft.approximated.append("Maturity by length bin became a logistic curve that reaches 1.")
    else:
        maturity = np.array(options.maturity_values)[ages.clip(max=females.oldest)] * (ages > 0)
        if options.maturity == 4:
            return {"spawning_output": maturity}
    return {"maturity": maturity, **_fecundity(females, draft)}


def _fecundity(females: Sex, draft: Draft) -> Tree:
    """The setting, or nothing where eggs are simply weight."""
    a = females.values["eggs a"]
    b = females.values["eggs b"]
    kind = females.options.fecundity
    if (kind, a, b) in ((1, 1, 0), (3, 1, 1), (5, 0, 1)):
        return {}
    lengths = np.linspace(0.6, 1.1, 20) * females.von_bertalanffy()[0]
    output = females.eggs(lengths)
    power, scale = np.polyfit(np.log(lengths[output > 0]), np.log(output[output > 0]), 1)
    if kind not in (2, 3) and b:
        draft.approximated.append("Fecundity became the nearest power of length.")
    return {"fecundity": {"a": math.exp(scale), "b": max(power, 0.0)}}


def mortality_factors(source: Synthesis, females: Sex, draft: Draft) -> dict[int, float]:
    control = source.control
    factors = dict[int, float]()
    varying = [
        name for group in control.biology for name, parameter in group.items() if parameter.varies
    ]
    mortality = control.biology[0].get("M 0")
    if mortality and 0 < mortality.blocks <= len(control.blocks):
        years = control.blocks[mortality.blocks - 1]
        usual = females.values["M 0"]
        values = control.block_values
        if summary := source.summary:
            label = next(iter(summary.biology))
            values = [v for name, v in summary.biology.items() if name.startswith(f"{label}_BLK")]
        level = usual
        for first, last, value in zip(years[::2], years[1::2], values, strict=False):
            by_form = {0: usual * math.exp(value), 1: usual + value, 2: value, 3: level + value}
            level = by_form[mortality.block_form]
            inside = (year for year in source.data.years if first <= year <= last)
            factors |= dict.fromkeys(inside, level / usual)
        if factors:
            varying = [name for name in varying if name != "M 0"]
            draft.approximated.append(
                f"M differs in {spans(factors)} by a fixed factor, alike for every age and sex."
            )
    if varying:
        names = dict.fromkeys(name.rstrip(" 0123456789") for name in varying)
        draft.left_out.append(f"Changes through time in {listed(names)}.")
    return factors


def stock_recruit(source: Synthesis) -> tuple[int, float, float]:
    """The curve's number, its steepness or other shape, and σR."""
    values = source.control.recruitment
    curve = source.control.recruitment_curve
    if source.summary:
        values = [value for _, value in source.summary.matching("SR_.*")] or values
    _, shape, *rest = values
    more_shapes = {5: 1, 7: 1, 8: 1, 9: 1, 10: 2}.get(curve, 0)
    if len(rest) <= more_shapes:
        raise InputError(source.control.path, "stock-recruit parameters", "σR is not among these")
    return curve, shape, rest[more_shapes]


def _recruitment(source: Synthesis, draft: Draft) -> Tree:
    curve, shape, sigma = stock_recruit(source)
    if curve == 2:
        kappa = {"median": max(math.exp(shape), 1.1), "log_sd": _KAPPA_SD}
        return {"curve": "ricker", "sigma": sigma, "kappa": kappa}
    steepness = min(max(shape, 0.25), _STEEPEST)
    spread = _KAPPA_SD
    text = f"Steepness, {shape:.3g} there, is estimated under a prior around {steepness:.3g}."
    if curve not in (3, 6):
        steepness = _STEEPEST if curve == 4 else 0.6
        spread = 2 * _KAPPA_SD
        text = (
            f"Stock-recruit option {curve} became Beverton and Holt's curve, with a wide prior "
            f"around a steepness of {steepness}."
        )
        draft.caveats.append(text)
    draft.approximated.append(text)
    median = float(compensation("beverton-holt", steepness))
    return {"sigma": sigma, "kappa": {"median": median, "log_sd": spread}}


def note_pooling(source: Synthesis, draft: Draft, needs_summary: bool = True) -> None:
    data = source.data
    control = source.control
    options = source.control.options
    young_age = options.reference_ages[0]
    grave = {
        f"The {data.areas} areas were pooled into one stock, which every fleet fishes and every "
        "index measures.": data.areas > 1,
        f"The first of the {control.patterns} growth patterns stands for all.": control.patterns
        > 1,
        "The fish change sex, but here they keep the one that they recruit with.": (
            options.changes_sex
        ),
        "There is no ss_summary.sso, so life history is the control file's starting values, which "
        "may be far from the estimates.": needs_summary and not source.summary,
    }
    slight = {
        f"The {data.seasons} seasons were pooled into years.": data.seasons > 1,
        "Recruits are counted on 1 January, not when they settle; growth allows for the delay.": (
            settlement_age(source) > 0
        ),
        f"Below age {young_age:g}, the growth curve is extended in place of the run's straight "
        "line, and ages that it leaves without a length are dropped.": young_age > 0
        and not control.empirical_weights,
        "Lorenzen's M became M in inverse proportion to length.": options.mortality in (2, 6),
    }
    draft.caveats += [text for text, holds in grave.items() if holds]
    draft.approximated += [text for text, holds in (grave | slight).items() if holds]


def _note_structure(source: Synthesis, draft: Draft) -> None:
    note_pooling(source, draft)
    data = source.data
    control = source.control
    options = source.control.options
    share = control.female_share
    slight = {
        f"Spawning is on 1 January, not in month {data.spawning_month:g}.": (
            data.spawning_month > 1
        ),
        f"Growth, which was {_CURVES.get(options.growth)}, became the nearest von Bertalanffy "
        "curve.": options.growth != 1,
        "Weight and spawning output follow from length, not from wtatage.ss.": (
            control.empirical_weights
        ),
        f"Half of the recruits are female, not {percent(share)}.": data.sexes == 2 and share != 0.5,
        "The sd of length at age is linear in mean length.": options.spread != 2,
    }
    draft.approximated += [text for text, holds in slight.items() if holds]


def official_series(source: Synthesis, first_age: int, survival: float) -> pd.DataFrame | None:
    """Spawning biomass as the run counts it, and recruits carried to the first age."""
    if not (summary := source.summary) or not summary.values.get("SSB_Virgin"):
        return None
    spawning, recruits = (
        pd.Series({int(match[1]): value for match, value in summary.matching(rf"{name}_(\d+)")})
        for name in ("SSB", "Recr")
    )
    recruits.index += first_age
    share = source.control.female_share if source.data.sexes == -1 else 1
    table = pd.DataFrame(
        {
            "depletion": spawning / summary.values["SSB_Virgin"],
            "spawning_biomass": spawning / share,
            "recruitment": recruits * survival,
        }
    ).reindex(source.data.years)
    return table.where(table > 0).rename_axis("year").reset_index()
