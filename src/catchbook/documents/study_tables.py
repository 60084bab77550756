"""The tables that every simulation study has."""

import math

from catchbook.documents.tables import Table
from catchbook.results.study import StudyResults


def signed(error: float) -> str:
    return "n/a" if math.isnan(error) else f"{100 * error:z.1f}%".replace("-", "−")


def error_table(study: StudyResults, headings: dict[str, str], column: str, caption: str) -> Table:
    values = study.summary.set_index(["scenario", "estimator", "quantity"])
    rows = [
        [
            scenario,
            estimator,
            str(values["failed"][scenario, estimator, "r0"]),
            *(signed(values[column][scenario, estimator, quantity]) for quantity in headings),
        ]
        for scenario in study.scenarios
        for estimator in study.estimators
    ]
    names = ["Scenario", "Estimator", "Failed", *headings.values()]
    return Table(caption, names, rows, "ll" + "r" * (1 + len(headings)))


def median_table(study: StudyResults, headings: dict[str, str]) -> Table:
    caption = (
        f"Median relative errors, and the fits that failed out of {study.settings['replicates']}."
    )
    return error_table(study, headings, "median", caption)


def claims(study: StudyResults) -> Table | None:
    summary = study.summary
    rows = []
    for claim in study.settings["claims"]:
        estimators = claim["estimators"] or study.estimators[:1]
        matching = summary[
            (summary["quantity"] == claim["quantity"])
            & summary["scenario"].isin(claim["scenarios"])
            & summary["estimator"].isin(estimators)
        ]
        lowest = -math.inf if claim["lowest"] is None else claim["lowest"]
        highest = math.inf if claim["highest"] is None else claim["highest"]
        misses = matching[~matching["median"].between(lowest, highest)]
        places = ", ".join(misses["scenario" if len(estimators) == 1 else "estimator"].unique())
        span = " to ".join(dict.fromkeys(map(signed, matching["median"].agg(["min", "max"]))))
        verdict = f"not in {places}" if places else "holds"
        verdict = "does not hold" if len(misses) == len(matching) else verdict
        rows.append([claim["text"], ", ".join(claim["scenarios"]), span, verdict])
    named = any(claim["estimators"] for claim in study.settings["claims"])
    whose = "" if named else f" of the {study.estimators[0]} estimator"
    caption = f"Published claims beside the median errors{whose}."
    return (
        Table(caption, ["Claim", "Scenarios", "Found", "Verdict"], rows, "llrl") if rows else None
    )
