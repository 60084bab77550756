"""The closed loop's tables."""

import pandas as pd

from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import Display, number, percent, probability, setting

_ESTIMATORS = {
    "model": "This model, refitted",
    "index": "The indices",
    "truth": "The true stock",
    "none": "Nothing",
}


def procedures(results: StockResults) -> Table | None:
    if not results.has_closed_loop:
        return None
    status, rows = results.settings["status"], []
    rules = {
        "ramp": f"{100 * status['target']:g}-{100 * status['limit']:g} rule",
        "target": "Target F",
    }
    for name, own in results.analysis("closed_loop")["procedures"].items():
        kind, catch = own["estimator"], own["catch"]
        kept = "Recent catch" if catch is None else f"Catch of {setting(catch)}"
        rule = {"index": "Last limit × index ratio", "none": kept}.get(kind, rules[own["rule"]])
        rule += f" × {setting(own['multiple'])}" * (own["multiple"] != 1)
        interval = "" if kind == "none" else str(own["interval"])
        lag = str(own["lag"]) if kind in ("model", "index") else ""
        rows.append(
            [
                name,
                _ESTIMATORS[kind],
                rule,
                interval,
                lag,
                percent(own["cap"]) if own["cap"] else "",
            ]
        )
    headings = ["Procedure", "Sees", "Rule", "Interval", "Lag", "Cap"]
    return Table("The procedures. Intervals and lags are in years.", headings, rows, "lllrrr")


def closed_loop(results: StockResults) -> Table | None:
    if not results.has_closed_loop:
        return None
    table, risk = results.table("closed_loop/performance"), results.analysis("closed_loop")["risk"]
    unit = results.base.summary["units"]["biomass"]
    display = Display.for_size(table.query("statistic == 'mean_catch'")["value"].max(), unit)
    rows, shown = [], None
    for (world, name), own in table.groupby(["operating_model", "procedure"], sort=False):
        value, error = (own.set_index("statistic")[column] for column in ("value", "se"))
        below, margin = value["p_below_limit"], 2 * error["p_below_limit"]
        verdict = ("yes" if below <= risk else "no") + "?" * bool(abs(below - risk) < margin)
        rows.append(
            [
                *("" if world == shown else str(world), str(name), probability(below), verdict),
                *(display.number(value["mean_catch"]), _share(value["catch_variation"])),
                number(value["final_depletion"], 2),
                *(_share(value.get(each)) for each in ("assessment_bias", "failed_fits")),
            ]
        )
        shown = world
    caption = (
        f"Simulated performance. A procedure meets the risk if at most {percent(risk)} of years "
        "are below the limit; a question mark means that this is within two Monte Carlo errors. "
        f"Catch is the mean, in {display.unit}, and variation its yearly change. Bias is that of "
        "estimated depletion."
    )
    headings = ["World", "Procedure", "Below limit", "Meets risk", "Catch", "Variation"]
    return Table(caption, [*headings, "Final depletion", "Bias", "Failed"], rows, "llrlrrrrr")


def _share(value: float | None) -> str:
    return "" if pd.isna(value) else f"{value:z.0%}".replace("-", "−")
