"""The .dat and .ctl files of iSCAM, as Martell and Stewart used them."""

import math
from pathlib import Path

from catchbook.data.files.number_stream import NON_NEGATIVE, POSITIVE, NumberStream, Rule, between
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
_SHARE: Rule = (lambda value: 0 <= value <= 1, "be from 0 to 1")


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
    stream.number("allocation to gear 1", POSITIVE)
    stream.numbers("allocation", gears - 1, _only("gear 1 is the one fishery", 0))
    stream.number("catch type", _only("the catch is in weight", 1))
    stream.numbers("catch type", gears - 1)
    mortality, *_ = stream.numbers("mortality and growth", 4)
    relation = {key: stream.number(f"length-weight {key}", POSITIVE) for key in "ab"}
    half = stream.number("age at maturity")
    scale = stream.number("maturity scale", POSITIVE)
    found = Archived()
    found.settings = {
        "ages": {"first": ages[0], "last": ages[-1]},
        "natural_mortality": mortality,
        "length_weight": relation,
        "maturity": {"age50": half, "age95": half + scale * math.log(19)},
        "fishery": {"compositions": {}},
        "indices": {},
    }
    for year in years:
        stream.whole("catch, year", between(year, year))
        found.catch[year] = stream.number(f"catch in {year}", NON_NEGATIVE)
        stream.numbers(f"catch in {year}", gears - 1, _only("gear 1 is the one fishery", 0))
    gear_of = _read_indices(stream, found, years, gears)
    fleets = {**{gear: name for name, gear in reversed(gear_of.items())}, 1: FISHERY}
    _read_compositions(stream, found, years, ages, fleets)
    weights: dict[int, list[float]] = {}
    for _ in range(stream.whole("rows of weight at age", between(1, len(years)))):
        year = next_year(stream, "weight at age", years, weights)
        weights[year] = stream.numbers(f"weight in {year}", len(ages), POSITIVE)
    found.weights[STOCK] = ByAge(first_age, weights)
    stream.end_mark(END_MARK)
    if ctl:
        control = _read_control(NumberStream(ctl), found, years, gears, gear_of, fleets)
        found.settings = merged(found.settings, control)
    return found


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


def _read_indices(
    stream: NumberStream, found: Archived, years: range, gears: int
) -> dict[str, int]:
    count = stream.whole("number of indices", between(1, 50))
    sizes = [stream.whole("rows of an index", between(1, len(years))) for _ in range(count)]
    kinds = [stream.whole("index type", between(1, 3)) for _ in range(count)]
    gear_of = {}
    for number, (size, kind) in enumerate(zip(sizes, kinds, strict=True), start=1):
        name = "survey" if count == 1 else f"survey-{number}"
        rows: list[IndexValue] = []
        gear_rule = between(1, gears)
        timing_rule = _SHARE
        for _ in range(size):
            year = next_year(stream, name, years, (row.year for row in rows))
            value = stream.number(f"{name} in {year}", POSITIVE)
            gear = stream.whole(f"{name} in {year}, gear", gear_rule)
            weight = stream.number(f"{name} in {year}, weight", NON_NEGATIVE)
            timing = stream.number(f"{name} in {year}, timing", timing_rule)
            gear_rule, timing_rule = (_only("an index keeps one", v) for v in (gear, timing))
            rows.append(IndexValue(year, value, weight=weight))
        found.indices[name] = rows
        gear_of[name] = gear
        settings = {"timing": timing, "measures": "numbers" if kind == _NUMBERS else "biomass"}
        spawners = {"vulnerability": found.settings["maturity"]} if kind == _SPAWNERS else {}
        found.settings["indices"][name] = settings | spawners
    return gear_of


def _read_compositions(
    stream: NumberStream, found: Archived, years: range, ages: range, fleets: dict[int, str]
) -> None:
    count = stream.whole("sets of compositions", between(1, len(fleets)))
    sizes, firsts, lasts = (
        [stream.whole(f"compositions, {what}", rule) for _ in range(count)]
        for what, rule in (
            ("rows", between(1, len(years))),
            ("first age", between(ages[0], ages[-1] - 1)),
            ("last age", between(ages[1], ages[-1])),
        )
    )
    for size, first, last in zip(sizes, firsts, lasts, strict=True):
        rows: dict[int, list[float]] = {}
        unread = [gear for gear, name in fleets.items() if name not in found.compositions]
        rule = _only("the fishery and each index's gear may have one set", *sorted(unread))
        for _ in range(size):
            year = next_year(stream, "compositions", years, rows)
            gear = stream.whole(f"ages in {year}, gear", rule)
            rule = _only("a set keeps one gear", gear)
            rows[year] = stream.numbers(f"ages in {year}", last - first + 1, NON_NEGATIVE)
        found.compositions[fleets[gear]] = ByAge(first, rows)
        if gear != 1:
            found.settings["indices"][fleets[gear]]["compositions"] = {}


def _read_control(
    stream: NumberStream,
    found: Archived,
    years: range,
    gears: int,
    gear_of: dict[str, int],
    fleets: dict[int, str],
) -> Tree:
    """The settings of a control file. Start values are used only for fixed parameters."""
    recruitment, mortality, sigma = _read_leading(stream, list(gear_of))
    ages = found.settings["ages"]
    selectivities = _read_selectivities(stream, years, gears, ages["last"] - ages["first"] + 1)
    count = stream.whole("number of q priors", between(len(gear_of), len(gear_of)))
    q_kinds = stream.numbers("q prior type", count, _only("q is constant", _FLAT, _NORMAL))
    q_means, q_sds = (stream.numbers(f"q prior {part}", count) for part in ("mean", "sd"))
    rules: dict[int, Rule] = {
        2: between(1, 2),
        5: _only("the first year's numbers are estimated", 0),
        6: _only("only empty ages are pooled", 0),
        10: (lambda phase: phase < 0, "be negative: M does not change by year"),
        13: _SHARE,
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
        indices[name] |= logistic if name in found.compositions else {}
        if "vulnerability" not in found.settings["indices"][name]:
            own = fleets[gear] == name
            indices[name]["selectivity"] = selectivities[gear - 1] if own else fleets[gear]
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


def _read_leading(stream: NumberStream, indices: list[str]) -> tuple[Tree, float, float | str]:
    """The recruitment settings, M, and the indices' σ."""
    stream.whole("number of parameters", between(7, 7))

    def row(name: str, *priors: int) -> tuple[float, Tree | None]:
        """Its start, and if it is estimated its bounds and prior."""
        rule: Rule = (lambda value: abs(value) < 700, "lie within ±700")
        start, lower, upper = stream.numbers(f"{name}, start and bounds", 3, rule)
        free = stream.whole(f"{name}, phase") >= 0
        if free and not priors:
            raise stream.error(f"{name}, phase", "this cannot be estimated; make it negative")
        kind = stream.number(f"{name}, prior", _only("no other is read", *priors) if free else None)
        one, two = stream.numbers(f"{name}, prior", 2)
        given = {"bounds": [lower, upper], "kind": kind, "one": one, "two": two}
        return start, given if free else None

    def beta(given: Tree) -> Tree:
        shapes = (given["one"], given["two"]) if given["kind"] == _BETA else (1, 1)
        return {"alpha": shapes[0], "beta": shapes[1], "range": given["bounds"]}

    log_r0, r0 = row("ln R0", _FLAT, _NORMAL)
    if r0:
        prior = {"median": math.exp(r0["one"]), "log_sd": r0["two"]} if r0["kind"] else {}
        r0 = {**prior, **dict(zip(("lower", "upper"), map(math.exp, r0["bounds"]), strict=True))}
    steepness, steepness_prior = row("steepness", _FLAT, _BETA)
    log_mortality, _ = row("ln M")
    for name in ("ln mean recruitment", "ln initial recruitment"):
        if row(name, _FLAT)[1] is None:
            raise stream.error(name, "this is always estimated; give it a positive phase")
    (share, share_prior) = row("rho", _FLAT, _BETA)
    (precision, gamma) = row("precision", _GAMMA)
    recruitment: Tree = {
        "r0": r0 or math.exp(log_r0),
        "steepness": beta(steepness_prior) if steepness_prior else steepness,
        "level_sd": 2,
        "initial_sd": 2,
    }
    if share_prior and gamma and len(indices) == 1:
        joint = {"index": indices[0], "share": beta(share_prior)}
        joint |= {"precision_shape": gamma["one"], "precision_rate": gamma["two"]}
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
        own = {name: row[gear] for name, row in rows.items()}
        starts = year_list(stream, "selectivity blocks", years, int(own["blocks"]))
        settings: Tree = {"shape": "logistic"}
        if own["type"] != _LOGISTIC:
            # The program divides its two curvature weights by the number of ages.
            penalties = {"curvature": own["curvature"] / ages, "dome": own["dome"]}
            if own["type"] in (_YEARLY, _BICUBIC):
                penalties["time_curvature"] = own["time curvature"] / ages
            settings = {"shape": "spline", "knots": int(own["age knots"]), "penalties": penalties}
            settings["along"] = "length" if own["type"] == _AT_LENGTH else "age"
        changes: dict[float, Tree] = {
            _YEARLY: {"yearly": True},
            _BICUBIC: {"year_knots": int(own["year knots"])},
        }
        selectivities.append(settings | changes.get(own["type"], {"blocks": starts[1:]}))
    return selectivities
