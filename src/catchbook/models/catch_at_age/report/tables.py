"""The catch-at-age model's tables."""

from collections.abc import Iterator
from typing import Any

from catchbook.documents import advice_tables, tables
from catchbook.documents.setting_text import describe, index_error
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import listed, setting

Row = tuple[str, str, str]
_LIKELIHOODS = {"logistic": "multivariate logistic", "robust": "robust normal"}


def coverage(results: StockResults) -> Table:
    data = results.data.tables
    catch, display = data["catch"], results.display("catch")
    span = f"{display.number(catch['catch'].min())} to {display.amount(catch['catch'].max())}"
    series = [("Catch", catch["year"], span)]
    for name, rows in data["compositions"].groupby("fleet", sort=False):
        detail, sizes = f"{rows['age'].min()} to {rows['age'].max()}+", rows["sample_size"].dropna()
        detail += f"; sample size {tables.size_range(sizes)}" if len(sizes) else ""
        series.append((f"Ages: {name}", rows["year"], detail))
    return tables.coverage_table(results, series)


def selectivity_text(given: dict[str, Any]) -> str:
    if given["shape"] == "length-sra":
        return f"fixed, from the Length-SRA fit of {given['stock']}"
    shapes = {
        "logistic": "logistic" + ", first age free" * given["free_first_age"],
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
    when = [text for text, holds in changes.items() if holds]
    return "; ".join(filter(None, [shapes[given["shape"]], *when, ", ".join(penalties)]))


def _ages_text(results: StockResults, given: dict[str, Any], path: str) -> str:
    parts = [_LIKELIHOODS.get(given["likelihood"], given["likelihood"])]
    if given["ages"]:
        parts.append("ages {} to {}+".format(*given["ages"]))
    if given["sample_size"]:
        parts.append(f"{setting(given['sample_size'])} fish a year")
    tuned = {
        ".".join(each["setting"]): each["value"] for each in results.base.summary["tuned_settings"]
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
    if selectivity is None:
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
        own = f"{path}.compositions"
        yield own, f"{label}: ages", _ages_text(results, ages, own)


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
    return "; ".join(
        parts + [f"{listed(index['skip_years'])} not fitted"] * bool(index["skip_years"])
    )


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    recruitment, fishery = given["recruitment"], given["fishery"]
    spawning = f"{setting(given['spawning_timing'])} of the way through the year"
    rows = [
        ("ages", "Ages", f"{given['ages']['first']} to {given['ages']['last']}+"),
        (
            "natural_mortality",
            "Natural mortality, M",
            describe(given["natural_mortality"], "per year"),
        ),
        ("maturity", "Maturity", describe(given["maturity"])),
        (
            "spawning_timing",
            "Spawning",
            f"{spawning}; share counted {setting(given['female_share'])}",
        ),
        ("recruitment.sigma", "Recruitment σ", describe(recruitment["sigma"])),
        (
            "recruitment.r0",
            "Unfished recruitment, R₀",
            describe(recruitment["r0"], given["units"]["numbers"]),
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
    if fishery["f_sd"]:
        rows.append(
            ("fishery.f_sd", "Fishery: F about its mean", f"log sd {setting(fishery['f_sd'])}")
        )
    if fishery["mean_f_prior"]:
        rows.append(("fishery.mean_f_prior", "Fishery: mean F", describe(fishery["mean_f_prior"])))
    rows.append(("fishery.sigma", "Fishery: catch error, σ", setting(fishery["sigma"])))
    rows += _fleet_rows(results, "Fishery", "fishery", fishery)
    for name, index in given["indices"].items():
        rows.append((f"indices.{name}", f"Index {name}", _index_text(results, name, index)))
        rows += _fleet_rows(results, f"Index {name}", f"indices.{name}", index)
    unstated = "Input files and settings" if results.settings["archive"] else "Stock settings"
    return tables.assumption_table(results, rows, unstated)


def tier_1(results: StockResults) -> Table | None:
    if not results.assumptions["reference_points"]["tier_1"]:
        return None
    quantities = ("fishable_biomass", "u_msy", "u_msy_harmonic", "u_msy_arithmetic")
    caption = f"Tier 1 limits for {results.base.summary['last_year'] + 1}."
    return tables.estimate_table(results, caption, (*quantities, "tier_1_adjustment", "abc", "ofl"))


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
