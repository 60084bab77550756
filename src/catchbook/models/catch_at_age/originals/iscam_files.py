"""The .dat and .ctl files of iSCAM, as Martell and Stewart used them."""

import math
from pathlib import Path
from typing import NamedTuple

from catchbook.data.files.number_stream import (
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    NumberStream,
    Rule,
    between,
)
from catchbook.settings import limits
from catchbook.settings.overrides import Tree, merged

from ..settings.fleets import FISHERY, STOCK
from .archive import Archived, ByAge, IndexValue, last_year, next_year, year_list

END_MARK = 999
_FLAT = 0
_NORMAL = 1
_BETA = 3
_GAMMA = 4
_NUMBERS = 1
_SPAWNERS = 3
_LOGISTIC = 1
_YEARLY = 4
_BICUBIC = 5
_AT_LENGTH = 12


def _only(why: str, *allowed: float) -> Rule:
    return (lambda value: value in allowed, f"be {' or '.join(map(str, allowed))}: {why}")


def read(dat: Path, ctl: Path | None) -> Archived:
    stream = NumberStream(dat)
    _refuse_later_layout(stream)
    first_year = stream.whole("first year")
    years = range(first_year, last_year(stream, first_year) + 1)
    first_age = stream.whole("first age", between(0, limits.AGES - 1))
    ages = range(first_age, stream.whole("last age", between(first_age + 1, limits.AGES)) + 1)
    gears = stream.whole("number of gears", between(1, 50))
    _require_one_fishery(stream, gears)
    archived = Archived()
    archived.settings = {
        "ages": {"first": ages[0], "last": ages[-1]},
        **_read_life_history(stream),
        "fishery": {"compositions": {}},
        "indices": {},
    }
    for year in years:
        stream.whole("catch, year", between(year, year))
        archived.catch[year] = stream.number(f"catch in {year}", NON_NEGATIVE)
        stream.numbers(f"catch in {year}", gears - 1, _only("gear 1 is the one fishery", 0))
    gear_of = _read_indices(stream, archived, years, gears)
    fleets = {**{gear: name for name, gear in reversed(gear_of.items())}, 1: FISHERY}
    _read_compositions(stream, archived, years, ages, fleets)
    archived.weights[STOCK] = _read_weights(stream, years, ages)
    stream.end_mark(END_MARK)
    if ctl:
        control = _read_control(NumberStream(ctl), archived, years, gears, gear_of, fleets)
        archived.settings = merged(archived.settings, control)
    return archived


def _refuse_later_layout(stream: NumberStream) -> None:
    """It has areas, groups and sexes where this one has two years and an age."""
    areas, groups, sexes, fourth = stream.numbers("dimensions", 4)
    stream.position = 0
    if max(areas, groups) < 100 and sexes in (1, 2) and (areas >= groups or fourth > limits.AGES):
        raise stream.error(
            "first year",
            "this file opens with areas, groups and sexes, so it is in iSCAM's later layout (since "
            "2013), which is not read. Give its data as tables; see docs/data.md",
        )


def _require_one_fishery(stream: NumberStream, gears: int) -> None:
    stream.number("allocation to gear 1", POSITIVE)
    stream.numbers("allocation", gears - 1, _only("gear 1 is the one fishery", 0))
    stream.number("catch type", _only("the catch is in weight", 1))
    stream.numbers("catch type", gears - 1)


def _read_life_history(stream: NumberStream) -> Tree:
    mortality, *_ = stream.numbers("mortality and growth", 4)
    relation = {key: stream.number(f"length-weight {key}", POSITIVE) for key in "ab"}
    age50 = stream.number("age at maturity")
    scale = stream.number("maturity scale", POSITIVE)
    return {
        "natural_mortality": mortality,
        "length_weight": relation,
        "maturity": {"age50": age50, "age95": age50 + scale * math.log(19)},
    }


def _read_weights(stream: NumberStream, years: range, ages: range) -> ByAge:
    weights: dict[int, list[float]] = {}
    for _ in range(stream.whole("rows of weight at age", between(1, len(years)))):
        year = next_year(stream, "weight at age", years, weights)
        weights[year] = stream.numbers(f"weight in {year}", len(ages), POSITIVE)
    return ByAge(ages[0], weights)


def _read_indices(
    stream: NumberStream, archived: Archived, years: range, gears: int
) -> dict[str, int]:
    count = stream.whole("number of indices", between(1, 50))
    sizes = [stream.whole("rows of an index", between(1, len(years))) for _ in range(count)]
    kinds = [stream.whole("index type", between(1, 3)) for _ in range(count)]
    gear_of = {}
    for number, (size, kind) in enumerate(zip(sizes, kinds, strict=True), start=1):
        name = "survey" if count == 1 else f"survey-{number}"
        rows: list[IndexValue] = []
        gear_rule = between(1, gears)
        timing_rule = SHARE
        for _ in range(size):
            year = next_year(stream, name, years, (row.year for row in rows))
            value = stream.number(f"{name} in {year}", POSITIVE)
            gear = stream.whole(f"{name} in {year}, gear", gear_rule)
            weight = stream.number(f"{name} in {year}, weight", NON_NEGATIVE)
            timing = stream.number(f"{name} in {year}, timing", timing_rule)
            gear_rule = _only("an index keeps one", gear)
            timing_rule = _only("an index keeps one", timing)
            rows.append(IndexValue(year, value, weight=weight))
        archived.indices[name] = rows
        gear_of[name] = gear
        settings = {"timing": timing, "measures": "numbers" if kind == _NUMBERS else "biomass"}
        spawners = {"vulnerability": archived.settings["maturity"]} if kind == _SPAWNERS else {}
        archived.settings["indices"][name] = settings | spawners
    return gear_of


def _read_compositions(
    stream: NumberStream, archived: Archived, years: range, ages: range, fleets: dict[int, str]
) -> None:
    count = stream.whole("sets of compositions", between(1, len(fleets)))

    def of_each_set(what: str, rule: Rule) -> list[int]:
        return [stream.whole(f"compositions, {what}", rule) for _ in range(count)]

    sizes = of_each_set("rows", between(1, len(years)))
    firsts = of_each_set("first age", between(ages[0], ages[-1] - 1))
    lasts = of_each_set("last age", between(ages[1], ages[-1]))
    for size, first, last in zip(sizes, firsts, lasts, strict=True):
        rows: dict[int, list[float]] = {}
        unread = [gear for gear, name in fleets.items() if name not in archived.compositions]
        rule = _only("the fishery and each index's gear may have one set", *sorted(unread))
        for _ in range(size):
            year = next_year(stream, "compositions", years, rows)
            gear = stream.whole(f"ages in {year}, gear", rule)
            rule = _only("a set keeps one gear", gear)
            rows[year] = stream.numbers(f"ages in {year}", last - first + 1, NON_NEGATIVE)
        archived.compositions[fleets[gear]] = ByAge(first, rows)
        if gear != 1:
            archived.settings["indices"][fleets[gear]]["compositions"] = {}


def _read_control(
    stream: NumberStream,
    archived: Archived,
    years: range,
    gears: int,
    gear_of: dict[str, int],
    fleets: dict[int, str],
) -> Tree:
    """The settings of a control file. Start values are used only for fixed parameters."""
    recruitment, mortality, sigma = _read_leading(stream, list(gear_of))
    ages = archived.settings["ages"]
    selectivities = _read_selectivities(stream, years, gears, ages["last"] - ages["first"] + 1)
    count = stream.whole("number of q priors", between(len(gear_of), len(gear_of)))
    q_kinds = stream.numbers("q prior type", count, _only("q is constant", _FLAT, _NORMAL))
    q_means = stream.numbers("q prior mean", count)
    q_sds = stream.numbers("q prior sd", count)
    rules: dict[int, Rule] = {
        2: between(1, 2),
        5: _only("the first year's numbers are estimated", 0),
        6: _only("only empty ages are pooled", 0),
        10: (lambda phase: phase < 0, "be negative: M does not change by year"),
        13: SHARE,
        14: _only("the file has no sample sizes for a multinomial", 1),
        **dict.fromkeys((4, 7, 9), POSITIVE),
    }
    switch = {n: stream.number(f"switch {n}", rules.get(n)) for n in range(1, 16)}
    stream.end_mark(END_MARK)

    logistic = {"compositions": {"likelihood": "logistic"}}
    indices: Tree = {}
    for (name, gear), kind, mean, sd in zip(gear_of.items(), q_kinds, q_means, q_sds, strict=True):
        indices[name] = {"sigma": sigma, "catchability": "mean-log-ratio"}
        indices[name] |= {"q_prior": {"median": math.exp(mean), "log_sd": sd}} if kind else {}
        indices[name] |= logistic if name in archived.compositions else {}
        if "vulnerability" not in archived.settings["indices"][name]:
            is_first_of_its_gear = fleets[gear] == name
            indices[name]["selectivity"] = (
                selectivities[gear - 1] if is_first_of_its_gear else fleets[gear]
            )
    return {
        "natural_mortality": mortality,
        "spawning_timing": switch[13],
        "recruitment": {"curve": "ricker" if switch[2] == 2 else "beverton-holt", **recruitment},
        "fishery": {
            "sigma": switch[4],
            "mean_f_prior": {"median": switch[7], "log_sd": switch[9]},
            "selectivity": selectivities[0],
            **logistic,
        },
        "indices": indices,
    }


class _Prior(NamedTuple):
    """An estimated parameter's bounds, its kind of prior, and that prior's two parameters."""

    bounds: list[float]
    kind: float
    p1: float
    p2: float

    def as_beta(self) -> Tree:
        alpha, beta = (self.p1, self.p2) if self.kind == _BETA else (1, 1)
        return {"alpha": alpha, "beta": beta, "range": self.bounds}

    def as_lognormal(self) -> Tree:
        """The settings of a parameter that the file holds as its logarithm."""
        prior = {"median": math.exp(self.p1), "log_sd": self.p2} if self.kind else {}
        lower, upper = self.bounds
        return {**prior, "lower": math.exp(lower), "upper": math.exp(upper)}


def _read_parameter(stream: NumberStream, name: str, *priors: int) -> tuple[float, _Prior | None]:
    """Its start value, and its prior if it is estimated."""
    rule: Rule = (lambda value: abs(value) < 700, "lie within ±700")
    start, lower, upper = stream.numbers(f"{name}, start and bounds", 3, rule)
    is_estimated = stream.whole(f"{name}, phase") >= 0
    if is_estimated and not priors:
        raise stream.error(f"{name}, phase", "this cannot be estimated; make it negative")
    allowed = _only("no other is read", *priors) if is_estimated else None
    kind = stream.number(f"{name}, prior", allowed)
    p1, p2 = stream.numbers(f"{name}, prior", 2)
    return start, _Prior([lower, upper], kind, p1, p2) if is_estimated else None


def _read_leading(stream: NumberStream, indices: list[str]) -> tuple[Tree, float, float | str]:
    """The recruitment settings, M, and the indices' σ."""
    stream.whole("number of parameters", between(7, 7))
    log_r0, r0_prior = _read_parameter(stream, "ln R0", _FLAT, _NORMAL)
    steepness, steepness_prior = _read_parameter(stream, "steepness", _FLAT, _BETA)
    log_mortality, _ = _read_parameter(stream, "ln M")
    for name in ("ln mean recruitment", "ln initial recruitment"):
        _, prior = _read_parameter(stream, name, _FLAT)
        if prior is None:
            raise stream.error(name, "this is always estimated; give it a positive phase")
    share, share_prior = _read_parameter(stream, "rho", _FLAT, _BETA)
    precision, gamma = _read_parameter(stream, "precision", _GAMMA)
    recruitment: Tree = {
        "r0": r0_prior.as_lognormal() if r0_prior else math.exp(log_r0),
        "steepness": steepness_prior.as_beta() if steepness_prior else steepness,
        "level_sd": 2,
        "initial_sd": 2,
    }
    if share_prior and gamma and len(indices) == 1:
        joint: Tree = {"index": indices[0], "share": share_prior.as_beta()}
        joint |= {"precision_shape": gamma.p1, "precision_rate": gamma.p2}
        recruitment |= {"sigma": "estimate", "variance_prior": joint}
        return recruitment, math.exp(log_mortality), "estimate"
    if share_prior or gamma or not (0 < share < 1 and precision > 0):
        cause = "rho and the precision should both be fixed, or with one index both be estimated"
        raise stream.error("precision", cause)
    recruitment["sigma"] = math.sqrt((1 - share) / precision)
    return recruitment, math.exp(log_mortality), math.sqrt(share / precision)


def _read_selectivities(stream: NumberStream, years: range, gears: int, ages: int) -> list[Tree]:
    known = _only("no other type is read", _LOGISTIC, 3, _YEARLY, _BICUBIC, _AT_LENGTH)
    rows = {
        name: stream.numbers(f"selectivity {name}", gears, rule)
        for name, rule in {
            "type": known,
            "start midpoint": None,
            "start scale": None,
            "age knots": between(0, 50),
            "year knots": between(0, 100),
            "phase": (lambda phase: phase > 0, "be positive: selectivity is estimated"),
            **dict.fromkeys(("curvature", "dome", "time curvature"), NON_NEGATIVE),
            "blocks": between(1, len(years)),
        }.items()
    }
    selectivities = []
    for gear in range(gears):
        column = {name: row[gear] for name, row in rows.items()}
        starts = year_list(stream, "selectivity blocks", years, int(column["blocks"]))
        settings: Tree = {"shape": "logistic"}
        if column["type"] != _LOGISTIC:
            # The program divides its two curvature weights by the number of ages.
            penalties = {"curvature": column["curvature"] / ages, "dome": column["dome"]}
            if column["type"] in (_YEARLY, _BICUBIC):
                penalties["time_curvature"] = column["time curvature"] / ages
            settings = {
                "shape": "spline",
                "knots": int(column["age knots"]),
                "penalties": penalties,
            }
            settings["along"] = "length" if column["type"] == _AT_LENGTH else "age"
        changes: dict[float, Tree] = {
            _YEARLY: {"yearly": True},
            _BICUBIC: {"year_knots": int(column["year knots"])},
        }
        selectivities.append(settings | changes.get(column["type"], {"blocks": starts[1:]}))
    return selectivities
