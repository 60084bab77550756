"""Length-SRA's tables."""

from typing import Any

import pandas as pd

from catchbook.documents import advice_tables, tables
from catchbook.documents.tables import Table
from catchbook.stock_results import StockResults
from catchbook.wording import Display, number, setting


def key_quantities(results: StockResults) -> Table:
    quantities = ("spawning_biomass", "depletion", "dynamic_depletion", "spr", "yield_target", "r0")
    if results.assumptions["fit"]["estimator"] == "draft-2017":
        quantities = (*quantities[:4], "msy", "r0")
    return tables.estimate_table(results, "Key quantities.", quantities)


def estimates(results: StockResults) -> Table:
    quantities = list(dict.fromkeys(results.base.estimates["quantity"]))
    quantities.remove("recruitment_deviation")
    return tables.estimate_table(results, "Parameters and derived quantities.", quantities)


def coverage(results: StockResults) -> Table:
    catch, indices = results.data.tables["catch_at_length"], results.data.tables["indices"]

    def row(name: str, years: pd.Series, detail: str) -> list[str]:
        return [name, f"{years.min()}–{years.max()}", str(years.nunique()), detail]

    total = Display.for_size(catch["catch"].sum(), catch["unit"].iloc[0])
    detail = (
        f"{total.amount(catch['catch'].sum())} in {catch['length'].nunique()} bins from "
        f"{catch['lower'].min():g} to {catch['upper'].max():g} {catch['length_unit'].iloc[0]}"
    )
    rows = [row("Catch at length", catch["year"], detail)]
    for name, values in indices.groupby("index", sort=False):
        display = Display.for_size(values["value"].max(), values["unit"].iloc[0])
        span = f"{display.number(values['value'].min())} to {display.amount(values['value'].max())}"
        rows.append(row(f"Index: {name}", values["year"], span))
    return Table("The data.", ["Series", "Period", "Years", "Values"], rows, "llrl")


def _describe(value: Any, unit: str = "") -> str:
    """A setting in words: a number, a list at age, an ogive or a prior."""
    if isinstance(value, list):
        return f"by age, from {setting(value[0])} to {setting(value[-1])} {unit}".strip()
    if not isinstance(value, dict):
        return f"{setting(value)} {unit}".strip()
    given = {key: setting(item) for key, item in value.items() if item is not None}
    if "age50" in given:
        return f"logistic: 50% at age {given['age50']}, 95% at {given['age95']}"
    if "length50" in given:
        return f"logistic: 50% at length {given['length50']}, 95% at {given['length95']}"
    prior = "flat prior on its log"
    if "median" in given:
        spread = f"log sd {given['log_sd']}" if "log_sd" in given else f"sd {given['sd']}"
        prior = f"prior median {_describe(value['median'], unit)}, {spread}"
    bounds = [
        f"{word} {given[key]}" for key, word in (("lower", "from"), ("upper", "to")) if key in given
    ]
    return "; ".join(filter(None, [prior, " ".join([*bounds, unit]).strip() if bounds else ""]))


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    units, growth, recruitment = given["units"], given["growth"], given["recruitment"]
    relation = given["length_weight"]
    rows = [
        ("ages", "Ages", f"{given['ages']['first']} to {given['ages']['last']}+"),
        ("growth.linf", "Asymptotic length, L∞", _describe(growth["linf"], units["length"])),
        ("growth.k", "Growth rate, K", _describe(growth["k"], "per year")),
        ("growth.t0", "Age at length zero, t₀", _describe(growth["t0"])),
        ("growth.cv", "CV of length at age", _describe(growth["cv"])),
        (
            "natural_mortality",
            "Natural mortality, M",
            _describe(given["natural_mortality"], "per year"),
        ),
    ]
    if given["weight_at_age"]:
        rows.append(("weight_at_age", "Weight", _describe(given["weight_at_age"], units["weight"])))
    else:
        formula = tables.weight_formula(relation, units)
        rows.append(("length_weight", "Weight from length", formula))
    optional = [
        ("maturity", "Maturity", given["maturity"], ""),
        ("spawning_output", "Spawning output", given["spawning_output"], units["weight"]),
        ("recruitment.sigma", "Recruitment σ", recruitment["sigma"], ""),
        ("recruitment.r0", "Unfished recruitment, R₀", recruitment["r0"], units["numbers"]),
        ("recruitment.kappa", "Compensation ratio, κ", recruitment["kappa"], ""),
        ("recruitment.steepness", "Steepness", recruitment["steepness"], ""),
    ]
    rows += [(key, label, _describe(value, unit)) for key, label, value, unit in optional if value]
    for name, index in given["indices"].items():
        sigma = "estimated" if index["sigma"] == "estimate" else _describe(index["sigma"])
        if results.data.tables["indices"].groupby("index")["cv"].count()[name]:
            sigma = f"yearly CVs × {setting(index['cv_multiplier'])}; added σ {sigma}"
        for key, label, text in (
            ("sigma", "error, σ", sigma),
            ("q_prior", "catchability, q", _describe(index["q_prior"] or {})),
            ("vulnerability", "vulnerability", _describe(index["vulnerability"] or 1)),
            (
                "timing",
                "timing",
                f"{index['measures']}, {setting(index['timing'])} of the way through the year",
            ),
        ):
            rows.append((f"indices.{name}.{key}", f"Index {name}: {label}", text))

    unstated = "Input files" if results.settings["archive"] else "Stock settings"
    return tables.assumption_table(results, rows, unstated)


def sensitivity(results: StockResults) -> Table | None:
    headings = {"depletion": "Depletion", "r0": "R₀", "kappa": "κ", "q": "q"}
    headings |= {"u_target": "Target rate", "yield_target": "Target yield"}
    headings |= {"catch_shortfall": "Shortfall", "objective": "Objective"}
    return tables.sensitivity_table(results, headings)


def yearly_stock(results: StockResults) -> Table:
    headings = {"spawning_biomass": "Spawning biomass", "spawning_biomass±": "Biomass"}
    headings |= {
        "depletion": "Depletion",
        "depletion±": "Depletion",
        "dynamic_depletion": "Dynamic depletion",
    }
    return tables.yearly_table(
        results, "The stock by year.", {**headings, "recruitment": "Recruits"}
    )


def yearly_fishery(results: StockResults) -> Table:
    headings = {"catch": "Catch", "removed_biomass": "Removed", "exploitation": "Exploitation"}
    headings |= {"spr": "SPR", "u_target": "Target rate", "yield_target": "Target yield"}
    headings |= {"u_msy": "MSY rate", "msy": "MSY"}
    return tables.yearly_table(results, "The fishery and its reference points by year.", headings)


def cross_check(results: StockResults) -> Table | None:
    if not results.has("cross_check"):
        return None
    rows = [
        [
            "Length-SRA, mean of those years",
            number(results.analysis("cross_check")["base_spr"]),
            "",
            "",
        ]
    ]
    for row in results.table("cross_check/estimates").itertuples():
        label = f"Catch curve, {row.shape}{'' if row.converged else ' (did not converge)'}"
        rows.append(
            [
                label,
                number(row.value),
                Display(1, "").span(row.lower, row.upper),
                number(row.objective),
            ]
        )
    headings = ["Model", "SPR", f"{results.level} interval", "Objective"]
    return Table("The spawning potential ratio by each model.", headings, rows, "lrrr")


TABLES = (
    cross_check,
    key_quantities,
    coverage,
    assumptions,
    estimates,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    yearly_stock,
    yearly_fishery,
)
