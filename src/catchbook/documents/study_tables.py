"""The tables of a simulation study."""

import math
from typing import Any

from catchbook.documents.tables import Table
from catchbook.study_results import StudyResults
from catchbook.wording import setting

HEADINGS = {"r0": "R₀", "kappa": "κ", "depletion": "Depletion", "yield_target": "Target yield"}
HEADINGS |= {"u_target": "Target rate", "q": "q", "msy": "MSY", "u_msy": "MSY rate"}


def signed(error: float) -> str:
    return "n/a" if math.isnan(error) else f"{100 * error:z.1f}%".replace("-", "−")


def worst_case(study: StudyResults) -> Table | None:
    rows = study.summary[study.summary["scenario"].isin(study.well_specified)]
    if rows.empty:
        return None
    cells = []
    for quantity, heading in HEADINGS.items():
        medians = [
            rows.loc[
                (rows["quantity"] == quantity) & (rows["estimator"] == name), ["median", "scenario"]
            ].dropna()
            for name in study.estimators
        ]
        worst = [own.loc[own["median"].abs().idxmax()] if len(own) else None for own in medians]
        cells.append(
            [
                heading,
                *(
                    "n/a" if w is None else f"{signed(w['median'])} ({w['scenario']})"
                    for w in worst
                ),
            ]
        )
    caption = (
        "The largest median error over the scenarios whose assumptions are right, and where it is."
    )
    return Table(caption, ["Quantity", *study.estimators], cells, "l" + "r" * len(study.estimators))


def _by_scenario(study: StudyResults, column: str, caption: str) -> Table:
    values = study.summary.set_index(["scenario", "estimator", "quantity"])
    rows = [
        [
            scenario,
            estimator,
            str(values["failed"][scenario, estimator, "r0"]),
            *(signed(values[column][scenario, estimator, quantity]) for quantity in HEADINGS),
        ]
        for scenario in study.scenarios
        for estimator in study.estimators
    ]
    headings = ["Scenario", "Estimator", "Failed", *HEADINGS.values()]
    return Table(caption, headings, rows, "ll" + "r" * (1 + len(HEADINGS)))


def medians(study: StudyResults) -> Table:
    caption = (
        f"Median relative errors, and the fits that failed out of {study.settings['replicates']}."
    )
    return _by_scenario(study, "median", caption)


def typical_errors(study: StudyResults) -> Table:
    return _by_scenario(
        study, "median_absolute", "Median absolute relative errors: a typical fit's miss."
    )


def claims(study: StudyResults) -> Table | None:
    own = study.summary[study.summary["estimator"] == study.estimators[0]]
    rows = []
    for claim in study.settings["claims"]:
        found = own[
            (own["quantity"] == claim["quantity"]) & own["scenario"].isin(claim["scenarios"])
        ]
        lowest, highest = (
            float(default) if claim[key] is None else claim[key]
            for key, default in (("lowest", "-inf"), ("highest", "inf"))
        )
        misses = found.loc[~found["median"].between(lowest, highest), "scenario"]
        span = f"{signed(found['median'].min())} to {signed(found['median'].max())}"
        verdict = f"not in {', '.join(misses)}" if len(misses) else "holds"
        rows.append([claim["text"], ", ".join(claim["scenarios"]), span, verdict])
    caption = f"Published claims beside the median errors of the {study.estimators[0]} estimator."
    return (
        Table(caption, ["Claim", "Scenarios", "Found", "Verdict"], rows, "llrl") if rows else None
    )


def _changes(truth: Any, assumed: Any, path: str = "") -> list[str]:
    if isinstance(truth, dict) and isinstance(assumed, dict):
        return [
            text
            for key in truth
            for text in _changes(truth[key], assumed.get(key), f"{path}.{key}")
        ]
    shown = (
        setting(assumed) if isinstance(assumed, float) else "none" if assumed is None else "changed"
    )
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
