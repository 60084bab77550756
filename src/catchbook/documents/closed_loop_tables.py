"""The tables of the management strategy evaluation."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from catchbook.analyses.mse.performance import TERMS, WORST_RISK, last_term
from catchbook.documents.tables import Table
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, Display, number, percent, setting, symbol

_ESTIMATORS = {
    "model": "This model, refitted",
    "index": "The indices",
    "truth": "The true stock",
    "none": "Nothing",
}


def risk_findings(results: StockResults) -> dict[str, Any]:
    """Which procedures meet the risk in every operating model, for the section's opening."""
    design = results.analysis("closed_loop")
    table = results.table("closed_loop/performance")
    fishing = set(table.query("statistic == 'mean_catch' and value > 0")["procedure"])
    # Knowing the truth and never fishing are yardsticks, not choices.
    choices = [
        name
        for name, procedure in design["procedures"].items()
        if name in fishing and procedure["estimator"] != "truth"
    ]
    risks = table[table["statistic"].str.startswith(WORST_RISK)]
    by_term = risks.pivot_table("value", "procedure", "statistic", aggfunc="max", sort=False)
    worst = by_term.max(axis=1)
    unfished = worst.drop(index=list(fishing))
    term = last_term(table)
    late = by_term[WORST_RISK + term]
    return {
        "safe": [name for name in choices if worst[name] <= design["risk"]],
        "safest": worst[choices].idxmin() if choices else None,
        "least": worst[choices].min(),
        "unfished": unfished.max() if len(unfished) else None,
        "last_term": term,
        "safe_in_last_term": [name for name in choices if late[name] <= design["risk"]],
    }


def procedures(results: StockResults) -> Table | None:
    if not results.has_closed_loop:
        return None
    status = results.status_lines
    rows = []
    first_year = results.table("closed_loop/trajectories")["year"].min()
    usual_lag = first_year - results.base.last_catch_year
    rules = {"ramp": f"{100 * status.target:g}-{100 * status.limit:g} rule", "target": "Target F"}
    if status.fmsy:
        rules = {"ramp": "ICES's advice rule", "target": "FMSY"}
    elif status.is_absolute:
        spr = percent(results.assumptions["fit"]["spr_target"])
        rules = dict.fromkeys(rules, f"F at an SPR of {spr}")
    for name, procedure in results.analysis("closed_loop")["procedures"].items():
        kind = procedure["estimator"]
        catch = procedure["catch"]
        kept = "Recent catch" if catch is None else f"Catch of {setting(catch)}"
        rule = {"index": "Last limit × index ratio", "none": kept}.get(
            kind, rules[procedure["rule"]]
        )
        if procedure["multiple"] != 1:
            rule += f" × {setting(procedure['multiple'])}"
        interval = "" if kind == "none" else str(procedure["interval"])
        lag = str(procedure["lag"] or usual_lag) if kind in ("model", "index") else ""
        rows.append(
            [
                name,
                _ESTIMATORS[kind],
                rule,
                interval,
                lag,
                percent(procedure["cap"]) if procedure["cap"] else "",
            ]
        )
    headings = ["Procedure", "Estimates from", "Harvest control rule", "Interval", "Lag", "Cap"]
    caption = "The management procedures. Intervals and lags are in years."
    return Table(caption, headings, rows, "lllrrr")


def first_limits(results: StockResults) -> Table | None:
    if not results.has_closed_loop:
        return None
    if not (firsts := results.analysis("closed_loop")["first_assessments"]):
        return None
    table = pd.DataFrame(firsts).T
    status = results.status_quantity
    status_display = results.display(status)
    display = Display.for_size(table["limit"].max(), results.base.summary["units"]["biomass"])
    rows = [
        [
            str(name),
            display.number(first["limit"]),
            display.number(first["refit_limit"]),
            _share(first["refit_limit"] / first["limit"] - 1 if first["limit"] else None),
            status_display.number(first["estimate"]),
            status_display.number(first["refit_estimate"]),
        ]
        for name, first in table.iterrows()
    ]
    caption = (
        f"This document's estimator and the evaluation's refit, on the same data: the limit for "
        f"{table['year'].min():.0f}, in {display.unit}, and "
        f"{status_display.heading(symbol(status))} in {results.base.last_catch_year}. "
        "The refit's are medians over the replicates."
    )
    headings = ["Procedure", "Limit: document", "Limit: refit", "Difference"]
    headings += [f"{LABELS[status]}: document", f"{LABELS[status]}: refit"]
    return Table(caption, headings, rows, "lrrrrr")


def _scores(results: StockResults) -> Iterator[tuple[list[str], pd.DataFrame]]:
    """Each row's first cells, and its statistics. An operating model is named once."""
    table = results.table("closed_loop/performance")
    for operating_model, rows in table.groupby("operating_model", sort=False):
        for row, (name, scores) in enumerate(rows.groupby("procedure", sort=False)):
            yield ["" if row else str(operating_model), str(name)], scores.set_index("statistic")


def closed_loop_risk(results: StockResults) -> Table | None:
    if not results.has_closed_loop:
        return None
    design = results.analysis("closed_loop")
    years = range(1, design["years"] + 1)
    terms = {term: years[span] for term, span in TERMS.items() if years[span]}
    rows = []
    for labels, scores in _scores(results):
        risks = scores.loc[[WORST_RISK + term for term in terms]]
        cells = [f"{risk.value:.0%} ± {100 * risk.se:.0f}" for risk in risks.itertuples()]
        rows.append([*labels, *cells, _meets(scores, design)])
    caption = (
        "Simulated risk: the probability of being below the limit in the worst year of each term "
        "(ICES's Prob3), ± its Monte Carlo error in points. A procedure meets the risk if none is "
        f"above {percent(design['risk'])}; a question mark means that the worst is within two "
        f"errors of that. With {design['replicates']} replicates, the largest of several years "
        "can be too high by about one error."
    )
    spans = [f"{term.capitalize()}: years {span[0]}–{span[-1]}" for term, span in terms.items()]
    headings = ["Operating model", "Procedure", *spans, "Meets risk"]
    return Table(caption, headings, rows, "ll" + "r" * len(spans) + "l")


def _meets(scores: pd.DataFrame, design: dict[str, Any]) -> str:
    worst = scores.filter(like=WORST_RISK, axis=0)["value"].max()
    accepted = design["risk"]
    error = math.sqrt(accepted * (1 - accepted) / design["replicates"])
    answer = "yes" if worst <= accepted else "no"
    return f"{answer}?" if abs(worst - accepted) < 2 * error else answer


def closed_loop(results: StockResults) -> Table | None:
    if not results.has_closed_loop:
        return None
    design = results.analysis("closed_loop")
    catches = results.table("closed_loop/performance").query("statistic == 'mean_catch'")
    display = Display.for_size(catches["value"].max(), results.base.summary["units"]["biomass"])
    status = results.status_quantity
    status_display = results.display(status)
    rows = []
    for labels, scores in _scores(results):
        value = scores["value"]
        rows.append(
            [
                *labels,
                _meets(scores, design),
                display.number(value["mean_catch"]),
                _share(value["catch_variation"]),
                number(value[f"final_{status}"] * status_display.factor, 2),
                _share(value.get("assessment_bias")),
                _share(value.get("failed_fits")),
            ]
        )
    caption = (
        f"Simulated performance. Catch is the mean, in {display.unit}, and variation its mean "
        f"yearly change. Final {symbol(status)} is the median. Bias is the median error of "
        f"estimated {symbol(status)}, and failed the share of assessments that gave no limit."
    )
    headings = [
        "Operating model",
        "Procedure",
        "Meets risk",
        "Catch",
        "Variation",
        status_display.heading(f"Final {symbol(status)}"),
    ]
    return Table(caption, [*headings, "Bias", "Failed"], rows, "lllrrrrr")


def _share(value: float | None) -> str:
    return "" if pd.isna(value) else f"{value:z.0%}".replace("-", "−")
