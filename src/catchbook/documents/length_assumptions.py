"""The assumptions that every model of lengths lists."""

from catchbook.documents import tables
from catchbook.documents.setting_text import describe, index_error
from catchbook.results.stock import StockResults
from catchbook.settings.overrides import Tree
from catchbook.wording import setting

Row = tuple[str, str, str]
"""A setting's path, its label and its value."""


def growth_and_mortality(sex: Tree, units: Tree) -> list[Row]:
    """Of whichever of these the settings give."""
    rows = []
    if growth := sex["growth"]:
        rows += [
            ("growth.linf", "Asymptotic length, L∞", describe(growth["linf"], units["length"])),
            ("growth.k", "Growth rate, K", describe(growth["k"], "per year")),
            ("growth.t0", "Age at length zero, t₀", describe(growth["t0"])),
            ("growth.cv", "CV of length at age", describe(growth["cv"])),
        ]
        if young := growth.get("cv_young"):
            rows.append(("growth.cv_young", "CV at the first age", describe(young)))
    if mortality := sex["natural_mortality"]:
        rows.append(("natural_mortality", "Natural mortality, M", describe(mortality, "per year")))
    if weights := sex.get("weight_at_age"):
        rows.append(("weight_at_age", "Weight", describe(weights, units["weight"])))
    elif relation := sex["length_weight"]:
        rows.append(("length_weight", "Weight from length", tables.weight_formula(relation, units)))
    return rows


def ages_row(given: Tree) -> Row:
    return "ages", "Ages", f"{given['ages']['first']} to {given['ages']['last']}+"


def spawning_and_recruitment(given: Tree) -> list[Row]:
    units = given["units"]
    recruitment = given["recruitment"]
    optional = [
        ("maturity", "Maturity", given["maturity"], ""),
        ("spawning_output", "Spawning output", given["spawning_output"], units["weight"]),
        ("initial_exploitation", "Earlier exploitation", given.get("initial_exploitation"), ""),
        ("recruitment.sigma", "Recruitment σ", recruitment["sigma"], ""),
        ("recruitment.r0", "Unfished recruitment, R₀", recruitment["r0"], units["numbers"]),
        ("recruitment.kappa", "Compensation ratio, κ", recruitment["kappa"], ""),
        ("recruitment.steepness", "Steepness", recruitment["steepness"], ""),
    ]
    return [(key, label, describe(value, unit)) for key, label, value, unit in optional if value]


def index_rows(results: StockResults) -> list[Row]:
    rows = []
    for name, index in results.assumptions["indices"].items():
        timing = f"{index['measures']}, {setting(index['timing'])} of the way through the year"
        seen = describe(index["vulnerability"] or 1)
        if name in results.base.fleets_with("selectivity"):
            seen = "estimated from its lengths"
        elif name in results.base.fleets_with("selectivity_at_age"):
            seen = "estimated by age"
        elif gear := index.get("selectivity_of"):
            seen = f"that of {gear}"
        for key, label, text in (
            ("sigma", "error, σ", index_error(results, name)),
            ("q_prior", "catchability, q", describe(index["q_prior"] or {})),
            ("vulnerability", "vulnerability", seen),
            ("timing", "timing", timing),
        ):
            rows.append((f"indices.{name}.{key}", f"Index {name}: {label}", text))
    return rows


def table(results: StockResults, rows: list[Row]) -> tables.Table:
    stated = results.settings["natural_mortality"]
    if isinstance(stated, dict):
        origin = f", from a greatest age of {setting(stated['max_age'])}"
        rows = [
            (path, label, text + origin * (path == "natural_mortality"))
            for path, label, text in rows
        ]
    unstated = "Input files" if results.settings["archive"] else "Stock settings"
    return tables.assumption_table(results, rows, unstated)
