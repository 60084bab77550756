"""The catch curve's tables."""

from catchbook.documents import advice_tables, tables
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, Display, number, percent, setting

_REFERENCE_POINTS = {
    "f20": "Effort for an SPR of 20%",
    "f30": "Effort for an SPR of 30%",
    "f40": "Effort for an SPR of 40%",
    "f01": "Effort at F0.1",
    "s20": "Selected length for an SPR of 20%",
    "s40": "Selected length for an SPR of 40%",
    "smy": "Selected length for the most yield",
}


def coverage(results: StockResults) -> Table:
    keys = ["period", "gear"]
    fitted = results.base.observations.groupby(keys, sort=False)["observed"].sum()
    measured = results.data.tables["length_frequencies"].groupby(keys)["frequency"].sum()
    landed = results.data.tables["landings"].set_index(keys)["landed"]
    rows = [
        [
            *key[::-1],
            number(measured[key]),
            f"{count:,.0f}",
            number(landed[key]) if landed[key] else "survey",
        ]
        for key, count in fitted.items()
    ]
    return Table(
        "The samples.",
        ["Gear", "Period", "Total frequency", "Count fitted", "Landed (t)"],
        rows,
        "llrrr",
    )


def assumptions(results: StockResults) -> Table:
    given = results.assumptions
    length = results.base.summary["units"]["length"]
    mortality = given["mortality"]
    relation = given["length_weight"]

    def lognormal(median: float, log_sd: float) -> str:
        return f"prior median {setting(median)}, log sd {setting(log_sd)}"

    at = (
        f", at {setting(mortality['reference_length'])} {length}"
        if mortality["reference_length"]
        else ""
    )
    length50, length95 = results.base.summary["maturity_lengths"]
    rows = [
        (
            "linf",
            LABELS["linf"],
            f"prior mean {setting(given['linf']['mean'])} {length}, "
            f"sd {setting(given['linf']['sd'])}",
        ),
        *(
            (name, LABELS[name], lognormal(**given[name]))
            for name in ("growth_shape", "dispersion")
        ),
        (
            "mortality",
            LABELS["mk"],
            lognormal(results.base.estimate("mk")["prior_median"], mortality["log_sd"]) + at,
        ),
        (
            "maturity",
            "Maturity",
            f"50% at {setting(length50)} {length}, 95% at {setting(length95)}",
        ),
        ("length_weight", "Weight from length", tables.weight_formula(relation, given["units"])),
    ]
    for name, gear in given["gears"].items():
        parts = (
            gear["selectivity"] if isinstance(gear["selectivity"], dict) else [gear["selectivity"]]
        )
        shapes = [
            f"{part} ({given['components'][part]['shape']})"
            if part in given["components"]
            else part
            for part in parts
        ]
        rows.append((f"gears.{name}", f"Selectivity of {name}", " + ".join(shapes)))
    return tables.assumption_table(results, rows, "Settings or defaults")


def estimates(results: StockResults) -> Table:
    quantities = [
        name for name in dict.fromkeys(results.base.estimates["quantity"]) if name in LABELS
    ]
    return tables.estimate_table(results, "Parameters and derived quantities.", quantities)


def gear_impact(results: StockResults) -> Table:
    table = results.base.estimates
    summary = results.base.summary
    by_gear = table[table["index"] != ""].pivot(index="index", columns="quantity", values="value")
    rows = [
        [
            gear,
            percent(by_gear["catch_share"][gear]),
            percent(by_gear["gear_ypr"][gear] / summary["ypr"]),
            number(by_gear["spr_without"][gear]),
            percent(by_gear["ypr_without"][gear] / summary["ypr"] - 1),
        ]
        for gear in table.loc[table["quantity"] == "fk", "index"]
    ]
    caption = (
        "Each gear's share, and the fishery without it. "
        f"With all gears the SPR is {number(summary['spr'])}."
    )
    return Table(
        caption,
        ["Gear", "Of the fish", "Of the yield", "SPR without it", "Change in yield without it"],
        rows,
        "lrrrr",
    )


def reference_points(results: StockResults) -> Table:
    summary = results.base.summary
    headings = ["Reference point", "Factor"]
    rows = [
        [label, "none" if summary[key] is None else number(summary[key])]
        for key, label in _REFERENCE_POINTS.items()
    ]
    caption = "The factor on present effort, or on the selected lengths, that reaches each point."
    if results.has("posterior"):
        drawn = results.table("posterior/reference_points").set_index("quantity")
        headings += ["Posterior median", f"{results.level} interval", "Draws that have one"]
        caption += results.reliability_note
        for row, (_, estimate) in zip(
            rows, drawn.loc[list(_REFERENCE_POINTS)].iterrows(), strict=True
        ):
            row += [
                number(estimate["median"]),
                Display(1, "").span(estimate["lower"], estimate["upper"]),
                percent(estimate["share_solved"]),
            ]
    return Table(caption, headings, rows, "l" + "r" * (len(headings) - 1))


def sensitivity(results: StockResults) -> Table | None:
    headings = {
        "spr": "SPR",
        "linf": "L∞",
        "growth_shape": "α",
        "mk": "M/K",
        "f_over_m": "Peak F/M",
    }
    return tables.sensitivity_table(results, {**headings, "objective": "Objective"})


def transitions(results: StockResults) -> Table | None:
    if not results.has("transitions"):
        return None
    table = results.table("transitions/series")
    rows = []
    for name, scenario_rows in table[table["gear"] == ""].groupby("scenario", sort=False):
        spr = scenario_rows[scenario_rows["quantity"] == "spr"]
        catch = scenario_rows[scenario_rows["quantity"] == "catch"]
        cells = spr.iloc[0], spr.iloc[-1], catch.iloc[1], catch.iloc[-1]
        spans = (f"{c['median']:.2f} ({c['lower']:.2f}–{c['upper']:.2f})" for c in cells)
        rows.append([str(name), *spans])
    caption = f"Medians and {results.level} intervals. Catch is by weight, over today's."
    headings = ["Scenario", "SPR today", "SPR, settled", "Catch at first", "Catch, settled"]
    return Table(caption, headings, rows, "lrrrr")


TABLES = (
    coverage,
    assumptions,
    estimates,
    gear_impact,
    reference_points,
    transitions,
    tables.objective,
    *advice_tables.TABLES,
    sensitivity,
    tables.published,
)
