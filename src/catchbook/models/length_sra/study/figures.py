"""The figures of a Length-SRA study."""

import numpy as np
from matplotlib.figure import Figure

from catchbook.figures.study import error_boxes, selectivity_grid
from catchbook.figures.style import Chart
from catchbook.results.study import StudyResults
from catchbook.wording import number, setting

QUANTITIES = ("r0", "kappa", "depletion", "yield_target", "u_target", "q")


def errors(study: StudyResults) -> Chart:
    return error_boxes(study, QUANTITIES)


def _selectivity_grid(study: StudyResults, names: list[str], years: np.ndarray) -> Figure:
    """A row for each scenario and a column for each year, for the first estimator."""
    table = study.selectivity[study.selectivity["estimator"] == study.estimators[0]]
    titles = {year: f"Year {year}" for year in years}
    return selectivity_grid(table, names, "year", titles, min(0.9 + 1.15 * len(names), 8.4))


def selectivity(study: StudyResults) -> Chart | None:
    table = study.selectivity
    names = [name for name in study.well_specified if name in set(table["scenario"])][:8]
    if not names:
        return None
    years = table.loc[table["scenario"] == names[0], "year"].unique()
    figure = _selectivity_grid(study, names, np.unique([*years[:4], years[-1]]))
    text = f"True selectivity at age and its estimates by the {study.estimators[0]} estimator."
    return Chart(figure, text, text)


def wrong_linf(study: StudyResults) -> Chart | None:
    table = study.selectivity[study.selectivity["estimator"] == study.estimators[0]]
    related = {study.scenarios[name]["draws"] for name in study.wrong_linf}
    names = [name for name in {*study.wrong_linf, *related} if name in set(table["scenario"])]
    if not names:
        return None
    names = sorted(names, key=lambda name: (study.linf(name, "assumed"), name))[:8]
    years = table.loc[table["scenario"] == names[0], "year"].unique()[-4:]
    oldest = table[table["age"] == table["age"].max()].groupby("scenario").last()
    ratios = "; ".join(
        f"{number(oldest['median'][name] / oldest['truth'][name], 2)} "
        f"at L∞ = {setting(study.linf(name, 'assumed'))}"
        for name in names
    )
    return Chart(
        _selectivity_grid(study, names, years),
        "Selectivity at age when the fit is given a wrong L∞.",
        "Selectivity under a wrong L∞.",
        f"The oldest age's median selectivity over the true one, in the last year, is {ratios}.",
    )


FIGURES = (errors, selectivity, wrong_linf)
