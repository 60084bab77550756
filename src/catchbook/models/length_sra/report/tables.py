"""Length-SRA's tables."""

from catchbook.documents import advice_tables, tables
from catchbook.documents.setting_text import describe, index_error
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display, setting


def key_quantities(results: StockResults) -> Table:
    quantities = ("spawning_biomass", "depletion", "dynamic_depletion", "spr", "yield_target", "r0")
    if results.assumptions["fit"]["estimator"] == "draft-2017":
        quantities = (*quantities[:4], "msy", "r0")
    return tables.estimate_table(results, "Key quantities.", quantities)


def coverage(results: StockResults) -> Table:
    catch = results.data.tables["catch_at_length"]
    total = Display.for_size(catch["catch"].sum(), catch["unit"].iloc[0])
    detail = (
        f"{total.amount(catch['catch'].sum())} in {catch['length'].nunique()} bins from "
        f"{catch['lower'].min():g} to {catch['upper'].max():g} {catch['length_unit'].iloc[0]}"
    )
    series = [("Catch at length", catch["year"], detail)]
    if (sampled := results.data.tables.get("sample_sizes")) is not None:
        series += [
            (f"Fish measured: {name}", rows["year"], f"{tables.size_range(rows['fish'])} a year")
            for name, rows in sampled.groupby("fleet", sort=False)
        ]
    return tables.coverage_table(results, series)


def yearly_samples(results: StockResults) -> Table | None:
    if (sampled := results.data.tables.get("sample_sizes")) is None:
        return None
    return tables.sample_size_table("The number of fish measured.", sampled, "fish")


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    units, growth, recruitment = given["units"], given["growth"], given["recruitment"]
    relation = given["length_weight"]
    rows = [
        ("ages", "Ages", f"{given['ages']['first']} to {given['ages']['last']}+"),
        ("growth.linf", "Asymptotic length, L∞", describe(growth["linf"], units["length"])),
        ("growth.k", "Growth rate, K", describe(growth["k"], "per year")),
        ("growth.t0", "Age at length zero, t₀", describe(growth["t0"])),
        ("growth.cv", "CV of length at age", describe(growth["cv"])),
        (
            "natural_mortality",
            "Natural mortality, M",
            describe(given["natural_mortality"], "per year"),
        ),
    ]
    if given["weight_at_age"]:
        rows.append(("weight_at_age", "Weight", describe(given["weight_at_age"], units["weight"])))
    else:
        formula = tables.weight_formula(relation, units)
        rows.append(("length_weight", "Weight from length", formula))
    optional = [
        ("maturity", "Maturity", given["maturity"], ""),
        ("spawning_output", "Spawning output", given["spawning_output"], units["weight"]),
        ("initial_exploitation", "Earlier exploitation", given.get("initial_exploitation"), ""),
        ("recruitment.sigma", "Recruitment σ", recruitment["sigma"], ""),
        ("recruitment.r0", "Unfished recruitment, R₀", recruitment["r0"], units["numbers"]),
        ("recruitment.kappa", "Compensation ratio, κ", recruitment["kappa"], ""),
        ("recruitment.steepness", "Steepness", recruitment["steepness"], ""),
    ]
    rows += [(key, label, describe(value, unit)) for key, label, value, unit in optional if value]
    for name, index in given["indices"].items():
        for key, label, text in (
            ("sigma", "error, σ", index_error(results, name)),
            ("q_prior", "catchability, q", describe(index["q_prior"] or {})),
            ("vulnerability", "vulnerability", describe(index["vulnerability"] or 1)),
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


def yearly_fishery(results: StockResults) -> Table:
    headings = {"catch": "Catch", "removed_biomass": "Removed", "exploitation": "Exploitation"}
    headings |= {"spr": "SPR", "u_target": "Target rate", "yield_target": "Target yield"}
    headings |= {"u_msy": "MSY rate", "msy": "MSY"}
    return tables.yearly_table(results, "The fishery and its reference points by year.", headings)


TABLES = (
    key_quantities,
    coverage,
    assumptions,
    tables.estimates,
    tables.objective,
    *advice_tables.TABLES,
    tables.retrospective,
    sensitivity,
    tables.published,
    tables.yearly_stock,
    yearly_fishery,
    yearly_samples,
)
