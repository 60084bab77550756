"""The tables of a selectivity study. A published value stands in brackets after ours."""

import math
from collections.abc import Callable

import pandas as pd

from catchbook.documents.study_tables import claims, median_table, signed
from catchbook.documents.tables import Table
from catchbook.results.study import StudyResults
from catchbook.wording import setting

from .settings import STATISTICS

CRITERIA = {
    "penalised_dic": "DIC, whole objective",
    "dic": "DIC, data alone",
    "omega": "Retrospective Ω",
    "f_msy": "Bias in F at MSY",
    "msy": "Bias in MSY",
    "rmse_fishery_ages": "RMSE, fishery ages",
}


def scores(study: StudyResults, criterion: str, scenario: str) -> pd.DataFrame:
    """Each estimator's `score`, lowest and best first, with its Monte Carlo `error`."""
    table = study.choice
    names = {"mean": "score", "mean_se": "error"}
    if criterion in ("f_msy", "msy"):
        table = study.summary.assign(median=study.summary["median"].abs())
        names = {"median": "score", "median_se": "error"}
    rows = table[(table["quantity"] == criterion) & (table["scenario"] == scenario)]
    return rows.rename(columns=names).dropna(subset="score").sort_values("score", kind="stable")


def ranking(study: StudyResults) -> Table:
    published = (study.settings["published"] or {}).get("rankings", {})
    rows = []
    agreed = []
    for criterion, label in CRITERIA.items():
        for scenario in study.scenarios:
            ranked = scores(study, criterion, scenario)
            names = ranked["estimator"].tolist()
            row = [label, scenario, _in_order(ranked) or "n/a"]
            theirs = [n for n in published.get(criterion, {}).get(scenario, []) if n in names]
            if theirs:
                agreed.append(theirs[0] == names[0])
            if published:
                row += [", ".join(theirs), _agreement(names, theirs)]
            rows.append(row)
    caption = (
        "Assumed selectivities from best to worst. ≈ marks a gap within two Monte Carlo errors."
    )
    if agreed:
        caption += f" The best is the published one in {sum(agreed)} of {len(agreed)} rankings."
    headings = ["Criterion", "Truth", "Here"]
    if published:
        headings += ["Published", "Agree"]
    return Table(caption, headings, rows, "l" * len(headings))


def _in_order(ranked: pd.DataFrame) -> str:
    """The estimators, joined by > where a gap is over two Monte Carlo errors and else by ≈."""
    gap_errors = (ranked["error"] ** 2 + ranked["error"].shift() ** 2) ** 0.5
    is_clear = (ranked["score"].diff() > 2 * gap_errors).tolist()[1:]
    marks = ["", *(" > " if clear else " ≈ " for clear in is_clear)]
    return "".join(mark + name for mark, name in zip(marks, ranked["estimator"], strict=False))


def _agreement(ours: list[str], published: list[str]) -> str:
    if not published:
        return ""
    if published == ours:
        return "order"
    return "best" if published[0] == ours[0] else "no"


def _statistics(
    study: StudyResults, caption: str, formats: dict[str, Callable[[float], str]]
) -> Table:
    means = study.choice.set_index(["quantity", "scenario", "estimator"])["mean"].to_dict()
    published = (study.settings["published"] or {}).get("statistics", {})

    def cell(name: str, scenario: str, estimator: str) -> str:
        ours = means.get((name, scenario, estimator), math.nan)
        theirs = published.get(name, {}).get(scenario, {}).get(estimator)
        text = "n/a" if math.isnan(ours) else formats[name](ours)
        return text if theirs is None else f"{text} ({formats[name](theirs)})"

    rows = [
        [scenario, estimator, *(cell(name, scenario, estimator) for name in formats)]
        for scenario in study.scenarios
        for estimator in study.estimators
    ]
    if set(published) & set(formats):
        caption += " Published values are in brackets."
    headings = ["Truth", "Assumed", *(STATISTICS[name] for name in formats)]
    return Table(caption, headings, rows, "ll" + "r" * len(formats))


def information(study: StudyResults) -> Table:
    names = ("parameters", "penalised_dic", "effective_parameters", "dic")
    caption = "Mean DIC above that of the best assumption, in both of its forms."
    return _statistics(study, caption, dict.fromkeys(names, "{:,.0f}".format))


def residuals(study: StudyResults) -> Table:
    names = [name for name in STATISTICS if name.startswith("rmse")]
    return _statistics(study, "Mean RMSE, on the log scale.", dict.fromkeys(names, "{:.2f}".format))


def retrospective(study: StudyResults) -> Table:
    formats = dict.fromkeys(("mu_1", "mu_2", "omega", "mad"), lambda value: signed(value)[:-1])
    return _statistics(study, "Retrospective statistics of spawning biomass, in percent.", formats)


def medians(study: StudyResults) -> Table:
    headings = {"f_msy": "F at MSY", "msy": "MSY", "b_msy": "Biomass at MSY"}
    headings |= {"unfished_spawning_biomass": "SB₀", "spawning_biomass": "Last biomass"}
    return median_table(study, headings)


def scenarios(study: StudyResults) -> Table:
    rows = [
        [
            name,
            ", ".join(map(str, given["blocks"])) or "none",
            *(", ".join(map(setting, given[key])) for key in ("length50", "scale")),
            f"{given['targeting']:g}",
        ]
        for name, given in study.settings["scenarios"].items()
    ]
    headings = ["Truth", "New blocks", "Length at 50%", "Scale", "Targeting"]
    return Table("The true selectivities.", headings, rows, "lllll")


TABLES = (ranking, claims, scenarios, information, residuals, retrospective, medians)
