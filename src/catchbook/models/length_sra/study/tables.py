"""The tables of a Length-SRA study."""

from typing import Any

import pandas as pd

from catchbook.documents.study_tables import claims, error_table, median_table, signed
from catchbook.documents.tables import Table
from catchbook.results.study import StudyResults
from catchbook.wording import setting

HEADINGS = {"r0": "R₀", "kappa": "κ", "depletion": "Depletion", "yield_target": "Target yield"}
HEADINGS |= {"u_target": "Target rate", "q": "q", "msy": "MSY", "u_msy": "MSY rate"}


def worst_case(study: StudyResults) -> Table | None:
    rows = study.summary[study.summary["scenario"].isin(study.well_specified)]
    if rows.empty:
        return None
    cells = [
        [heading, *(_worst_median(rows, quantity, name) for name in study.estimators)]
        for quantity, heading in HEADINGS.items()
    ]
    caption = (
        "The largest median error over the scenarios whose assumptions are right, and where it is."
    )
    return Table(caption, ["Quantity", *study.estimators], cells, "l" + "r" * len(study.estimators))


def _worst_median(summary: pd.DataFrame, quantity: str, estimator: str) -> str:
    rows = summary[(summary["quantity"] == quantity) & (summary["estimator"] == estimator)]
    if (medians := rows.set_index("scenario")["median"].dropna()).empty:
        return "n/a"
    scenario = medians.abs().idxmax()
    return f"{signed(medians[scenario])} ({scenario})"


def medians(study: StudyResults) -> Table:
    return median_table(study, HEADINGS)


def typical_errors(study: StudyResults) -> Table:
    caption = "Median absolute relative errors: a typical fit's miss."
    return error_table(study, HEADINGS, "median_absolute", caption)


def _changes(truth: Any, assumed: Any, path: str = "") -> list[str]:
    if isinstance(truth, dict) and isinstance(assumed, dict):
        return [
            text
            for key in truth
            for text in _changes(truth[key], assumed.get(key), f"{path}.{key}")
        ]
    if isinstance(assumed, float):
        shown = setting(assumed)
    else:
        shown = "none" if assumed is None else "changed"
    return [] if truth == assumed else [f"{path[1:].removeprefix('recruitment.')} {shown}"]


def scenarios(study: StudyResults) -> Table:
    rows = [
        [
            name,
            *(
                given[key] if isinstance(given[key], str) else "as given"
                for key in ("exploitation", "selectivity")
            ),
            setting(given["catch_error"]),
            setting(given["index_error"]),
            "; ".join(_changes(study.scenarios[name]["truth"], study.scenarios[name]["assumed"])),
        ]
        for name, given in study.settings["scenarios"].items()
    ]
    headings = [
        "Scenario",
        "Exploitation",
        "Selectivity",
        "Catch error",
        "Index error",
        "Wrongly assumed",
    ]
    return Table("The scenarios.", headings, rows, "lllrrl")


TABLES = (worst_case, scenarios, medians, typical_errors, claims)
