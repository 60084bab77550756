"""The catch-at-age model's tables."""

from collections.abc import Iterator
from typing import Any

from catchbook.documents import advice_tables, tables
from catchbook.documents.setting_text import describe, index_error
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import listed, percent, setting, spans

Row = tuple[str, str, str]
_BY_YEAR = "a table by year and age"
_LIKELIHOODS = {"logistic": "multivariate logistic", "robust": "robust normal"}


def coverage(results: StockResults) -> Table:
    data = results.data.tables
    catch = data["catch"]
    display = results.display("catch")
    series = []
    for name, rows in catch.groupby("fleet", sort=False):
        span = f"{display.number(rows['catch'].min())} to {display.amount(rows['catch'].max())}"
        if discarded := rows["discards"].sum() / rows["catch"].sum():
            span += f"; {percent(discarded)} is discards"
        series.append(
            (f"Catch: {name}" if catch["fleet"].nunique() > 1 else "Catch", rows["year"], span)
        )
    for name, rows in data["compositions"].groupby("fleet", sort=False):
        detail = f"{rows['age'].min()} to {rows['age'].max()}+"
        sizes = rows["sample_size"].dropna()
        detail += f"; sample size {tables.size_range(sizes)}" if len(sizes) else ""
        series.append((f"Ages: {name}", rows["year"], detail))
    return tables.coverage_table(results, series)


def selectivity_text(given: dict[str, Any]) -> str:
    if given["shape"] == "length-sra":
        return f"fixed, from the Length-SRA fit of {given['stock']}"
    shapes = {
        "logistic": "logistic, first age free" if given["free_first_age"] else "logistic",
        "spline": f"spline on {given['along']}, {given['knots']} knots",
        "coefficients": "free by age"
        + (", {} to {}".format(*given["ages"]) if given["ages"] else ""),
    }
    changes = {
        f"new in {listed(given['blocks'])}": given["blocks"],
        "new every year": given["yearly"],
        f"{given['year_knots']} knots over years": given["year_knots"],
    }
    weights = {**given["penalties"], "step sd": given["step_sd"]}
    weights |= {f"drift in {name}": sd for name, sd in given["drift"].items()}
    penalties = [
        f"{name.replace('_', ' ')} {setting(value)}"
        for name, value in weights.items()
        if value and not isinstance(value, dict)
    ]
    changes["known at some ages"] = given.get("fixed")
    when = [text for text, holds in changes.items() if holds]
    return "; ".join(filter(None, [shapes[given["shape"]], *when, ", ".join(penalties)]))


def _ages_text(results: StockResults, given: dict[str, Any], path: str) -> str:
    parts = [_LIKELIHOODS.get(given["likelihood"], given["likelihood"])]
    if given["ages"]:
        parts.append("ages {} to {}+".format(*given["ages"]))
    if given["sigma"]:
        parts.append(f"sd {setting(given['sigma'])}")
    if given["sample_size"]:
        parts.append(f"{setting(given['sample_size'])} fish a year")
    tuned = {
        ".".join(entry["setting"]): entry["value"]
        for entry in results.base.summary["tuned_settings"]
    }
    if given["weight"] == "francis":
        parts.append(f"Francis weight {setting(tuned[f'{path}.weight'])}")
    elif given["weight"] != 1:
        parts.append(f"weight {setting(given['weight'])}")
    if given["ageing_error"] and "ageing_error" in results.data.tables:
        parts.append("with ageing error")
    return "; ".join(parts)


def _fleet_rows(
    results: StockResults, label: str, path: str, given: dict[str, Any]
) -> Iterator[Row]:
    selectivity = given["selectivity"]
    if given.get("at_age"):
        yield f"{path}.at_age", f"{label}: catchability", "estimated for each age"
    elif selectivity is None:
        yield (
            f"{path}.vulnerability",
            f"{label}: vulnerability",
            describe(given["vulnerability"] or 1),
        )
    else:
        text = (
            f"as {selectivity}" if isinstance(selectivity, str) else selectivity_text(selectivity)
        )
        yield f"{path}.selectivity", f"{label}: selectivity", text
    if ages := given["compositions"]:
        compositions_path = f"{path}.compositions"
        yield compositions_path, f"{label}: ages", _ages_text(results, ages, compositions_path)


def _index_text(results: StockResults, name: str, index: dict[str, Any]) -> str:
    q = index["catchability"]
    parts = [
        f"{index['measures']}, {setting(index['timing'])} of the way through the year",
        f"covariance matrix, sds × {setting(index['cv_multiplier'])}"
        if index["error"] == "covariance"
        else f"{index['error']} error: {index_error(results, name)}",
        f"q {q.replace('-', ' ') if isinstance(q, str) else setting(q)}"
        + (f", {describe(index['q_prior'])}" if index["q_prior"] else ""),
    ]
    if index["skip_years"]:
        parts.append(f"{listed(index['skip_years'])} not fitted")
    return "; ".join(parts)


def _fishery_rows(
    results: StockResults, label: str, path: str, given: dict[str, Any]
) -> Iterator[Row]:
    if given["f_sd"]:
        yield f"{path}.f_sd", f"{label}: F about its mean", f"log sd {setting(given['f_sd'])}"
    if given["mean_f_prior"]:
        yield f"{path}.mean_f_prior", f"{label}: mean F", describe(given["mean_f_prior"])
    others = spans(map(int, given["sigma_by_year"]))
    text = setting(given["sigma"])
    if others:
        text += f"; another in {others}"
    yield f"{path}.sigma", f"{label}: catch error, σ", text
    yield from _fleet_rows(results, label, path, given)


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    recruitment = given["recruitment"]
    mortality = given["natural_mortality"]
    spawning = f"{setting(given['spawning_timing'])} of the way through the year"
    if (before := given["fishing_before_spawning"]) is not None:
        spawning += f", after {setting(before)} of F"
    if isinstance(mortality, dict):
        factor = mortality["factor"]
        mortality = _BY_YEAR if factor == 1 else f"{_BY_YEAR}, × {setting(factor)}"
    else:
        mortality = describe(mortality, "per year")
    if spread := given["mortality_log_sd"]:
        mortality = f"prior median {mortality}, log sd {setting(spread)}"
    rows = [
        ("ages", "Ages", f"{given['ages']['first']} to {given['ages']['last']}+"),
        ("natural_mortality", "Natural mortality, M", mortality),
        ("maturity", "Maturity", describe(given["maturity"]) if given["maturity"] else _BY_YEAR),
        (
            "spawning_timing",
            "Spawning",
            f"{spawning}; share counted {setting(given['female_share'])}",
        ),
        ("recruitment.sigma", "Recruitment σ", describe(recruitment["sigma"])),
        (
            "recruitment.r0",
            "Unfished recruitment, R₀",
            f"prior around the mean recruitment, log sd {setting(spread)}"
            if (spread := recruitment["r0_spread"])
            else describe(recruitment["r0"], given["units"]["numbers"]),
        ),
        ("recruitment.steepness", "Steepness", describe(recruitment["steepness"])),
    ]
    if joint := recruitment["variance_prior"]:
        gamma = f"gamma({setting(joint['precision_shape'])}, {setting(joint['precision_rate'])})"
        text = f"total precision {gamma}; the index's share, {describe(joint['share'])}"
        rows.append(("recruitment.variance_prior", "Variances", text))
    levels = "log sd {}; first year {}".format(
        *(setting(recruitment[key]) for key in ("level_sd", "initial_sd"))
    )
    rows.append(("recruitment.level_sd", "Recruits about their own level", levels))
    rows += _fishery_rows(results, "Fishery", "fishery", given["fishery"])
    for name, fleet in given["fleets"].items():
        rows += _fishery_rows(results, f"Fleet {name}", f"fleets.{name}", fleet)
    for name, index in given["indices"].items():
        rows.append((f"indices.{name}", f"Index {name}", _index_text(results, name, index)))
        rows += _fleet_rows(results, f"Index {name}", f"indices.{name}", index)
    unstated = "Input files and settings" if results.settings["archive"] else "Stock settings"
    return tables.assumption_table(results, rows, unstated)


def tier_1(results: StockResults) -> Table | None:
    if not results.assumptions["reference_points"]["tier_1"]:
        return None
    quantities = ("fishable_biomass", "u_msy", "u_msy_harmonic", "u_msy_arithmetic")
    limits = ("tier_1_adjustment", "abc", "ofl", "next_catch", "second_abc", "second_ofl")
    year = results.base.summary["last_year"] + 1
    caption = f"Tier 1 limits for {year}, and for the second year, {year + 1}."
    caption = results.illustration_note + caption
    return tables.estimate_table(results, caption, (*quantities, *limits))


def sensitivity(results: StockResults) -> Table | None:
    headings = {"spawning_biomass": "Spawning biomass", "depletion": "Depletion", "steepness": "h"}
    headings |= {"f_msy": "F at MSY", "msy": "MSY"}
    headings |= {"abc": "ABC"} if "abc" in results.base.summary else {}
    return tables.sensitivity_table(results, {**headings, "objective": "Objective"})


def yearly_fishery(results: StockResults) -> Table:
    headings = {"catch": "Catch", "removed_biomass": "Fitted catch", "fishing_mortality": "F"}
    headings |= {"fishing_mortality±": "F", "spr": "SPR", "spawning_ages": "Spawning ages"}
    return tables.yearly_table(
        results, "The fishery, and the diversity of spawners, by year.", headings
    )


TABLES = (
    coverage,
    assumptions,
    tables.estimates,
    tier_1,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    tables.yearly_stock,
    yearly_fishery,
)
