"""Tables of diagnostics, uncertainty and decisions."""

from catchbook.documents import scenario_tables
from catchbook.documents.bridge_tables import bridge, revisions
from catchbook.documents.closed_loop_tables import (
    closed_loop,
    closed_loop_risk,
    first_limits,
    procedures,
)
from catchbook.documents.tables import Table, estimate_table
from catchbook.results.stock import StockResults
from catchbook.wording import (
    LABELS,
    STATUS_QUANTITIES,
    Display,
    listed,
    number,
    percent,
    probability,
)


def diagnostics(results: StockResults) -> Table:
    rows = [
        [
            row.test,
            row.subject,
            row.verdict.upper() if row.verdict == "fail" else row.verdict,
            row.finding,
        ]
        for row in results.table("diagnostics").itertuples()
    ]
    return Table("Diagnostics.", ["Test", "Of", "Verdict", "Finding"], rows, "llll")


def posterior(results: StockResults) -> Table | None:
    if not results.has("posterior") or (table := results.table("posterior/estimates")).empty:
        return None
    rows = []
    for row in table.itertuples():
        display = results.display(row.quantity)
        sizes = (number(row.effective_size), number(row.tail_effective_size))
        estimate = display.number(row.median), display.span(row.lower, row.upper)
        rows.append(
            [display.heading(LABELS[row.quantity]), *estimate, number(row.r_hat, 4), *sizes]
        )
    headings = [
        "Quantity",
        "Median",
        f"{results.level} interval",
        "R̂",
        "Effective size",
        "In the tails",
    ]
    return Table(
        f"The posterior of the latest values.{results.reliability_note}", headings, rows, "lrrrrr"
    )


def key_quantities(results: StockResults) -> Table | None:
    if results.status_lines.is_absolute:  # the summary's text and the standard graphs have them
        return None
    known = set(results.advice.draws if results.advice else results.base.estimates["quantity"])
    quantities = [name for name in STATUS_QUANTITIES if name in known]
    if not (advice := results.advice):
        return estimate_table(results, "Key quantities.", quantities)
    rows = []
    for quantity in quantities:
        display = results.display(quantity)
        row = advice.estimate(quantity)
        cells = display.number(row["median"]), display.span(row["lower"], row["upper"])
        if row.notna().all():
            rows.append([display.heading(LABELS[quantity]), *cells])
    when = f" in {results.base.summary['last_year']}" if results.has_years else ""
    headings = ["Quantity", "Median", f"{results.level} interval"]
    return Table(f"The stock and its fishery{when}.", headings, rows, "lrr")


def intervals(results: StockResults) -> Table | None:
    sources = {"Base fit": results.base.estimates.rename(columns={"value": "median"})}
    if results.advice:
        sources["Advice"] = results.advice.estimates
    is_the_advice = results.advice and results.advice.summary["method"] == "ensemble"
    if results.has("ensemble") and results.settings["estimates_life_history"] and not is_the_advice:
        sources["Ensemble"] = results.table("ensemble/estimates")
    if results.has("posterior"):
        label = "Posterior (unreliable)" if results.sampling_failed else "Posterior"
        sources[label] = results.table("posterior/estimates")
    if len(sources) == 1:
        return None
    rows = []
    for quantity in results.base.summary["headline"]:
        display = results.display(quantity)
        estimates = (table[table["quantity"] == quantity] for table in sources.values())
        cells = [
            f"{display.number(row.median)} ({display.span(row.lower, row.upper)})" if row else "n/a"
            for row in (next(table.itertuples(), None) for table in estimates)
        ]
        rows.append([display.heading(LABELS[quantity]), *cells])
    caption = f"The latest estimates and their {results.level} intervals, by each method."
    return Table(caption, ["Quantity", *sources], rows, "l" + "r" * len(sources))


_RISKS = {
    "p_decline": "P(decline)",
    "p_below_target": "P(below target)",
    "p_below_limit": "P(below limit)",
}


def intermediate_years(results: StockResults) -> str:
    """A sentence on the catch that is assumed between the data and the advice, if any is."""
    if not results.has("projections"):
        return ""
    catches = results.analysis("projections")["intermediate_catches"]
    display = Display.for_size(max(catches, default=0), results.base.summary["units"]["biomass"])
    years = enumerate(catches, results.base.last_catch_year + 1)
    assumed = listed((f"{display.amount(catch)} in {year}" for year, catch in years), len(catches))
    return f"The catch is assumed to be {assumed}." if catches else ""


def decision_summary(results: StockResults) -> Table | None:
    if (table := results.decision_table) is None:
        return None
    display = Display.for_size(table["catch"].max(), table["unit"].iloc[0])
    first = table["year"].min()
    last = table["year"].max()
    rows = []
    for label, projected in table.groupby("option", sort=False):
        first_row = projected.iloc[0]
        last_row = projected.iloc[-1]
        rows.append(
            [
                f"{label} †" if projected["p_not_taken"].max() >= 0.05 else str(label),
                display.number(first_row["catch"]),
                percent(first_row["depletion"]),
                probability(first_row["p_below_limit"]),
                percent(last_row["depletion"]),
                probability(last_row["p_below_target"]),
                probability(last_row["p_ever_below_limit"]),
            ]
        )
    caption = (
        f"{results.illustration_note}The options, each kept up from {first} to {last}, with median "
        f"depletion at the start of the year. {intermediate_years(results)} After {first}, a rate "
        "or a rule is applied as if the stock were known."
    )
    if any(row[0].endswith("†") for row in rows):
        caption += " † In some year, 5% or more of the draws cannot supply the catch."
    headings = [
        "Option",
        display.heading(f"Catch in {first}"),
        f"Depletion in {first + 1}",
        f"Risk: below limit in {first + 1}",
        f"Depletion in {last + 1}",
        f"Risk: below target in {last + 1}",
        "Risk: ever below limit",
    ]
    return Table(caption, headings, rows, "lrrrrrr")


def decision(results: StockResults) -> Table | None:
    if (table := results.decision_table) is None:
        return None
    display = Display.for_size(table["catch"].max(), table["unit"].iloc[0])
    plain = Display(1, "")
    rows = [
        [
            row["option"],
            str(row["year"]),
            display.number(row["catch"]),
            display.number(row["catch_not_taken"]),
            number(row["depletion"]),
            plain.span(row["depletion_lower"], row["depletion_upper"]),
            *(probability(row[risk]) for risk in _RISKS),
        ]
        for _, row in table.iterrows()
    ]
    caption = (
        f"{results.illustration_note}Decision table: each year's median catch and mean catch not "
        f"taken, in {display.unit}, and the stock left at the start of the next. A decline is "
        "from the start of "
        f"{table['year'].min()}."
    )
    headings = ["Option", "Year", "Catch", "Not taken", "Depletion", f"{results.level} interval"]
    return Table(caption, [*headings, *_RISKS.values()], rows, "ll" + "r" * 7)


def fleet_catches(results: StockResults) -> Table | None:
    if not (results.has("projections") and results.analysis("projections")["by_fleet"]):
        return None
    table = results.table("projections/fleet_catches")
    first = table["year"].min()
    display = Display.for_size(table["catch"].max(), table["unit"].iloc[0])
    wide = table[table["year"] == first].pivot_table("catch", "option", "fleet", sort=False)
    rows = [[str(option), *map(display.number, by_fleet)] for option, by_fleet in wide.iterrows()]
    caption = (
        f"{results.illustration_note}Each fleet's median removals in {first}, in {display.unit}, "
        "if the fleets keep their recent shares of F."
    )
    return Table(caption, ["Option", *wide.columns], rows, "l" + "r" * wide.columns.size)


def cross_check(results: StockResults) -> Table | None:
    if not results.has("cross_check"):
        return None
    rows = [
        [
            "The base run, mean of those years",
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
    key_quantities,
    cross_check,
    diagnostics,
    posterior,
    intervals,
    decision_summary,
    decision,
    fleet_catches,
    *scenario_tables.TABLES,
    bridge,
    revisions,
    procedures,
    first_limits,
    closed_loop_risk,
    closed_loop,
)
