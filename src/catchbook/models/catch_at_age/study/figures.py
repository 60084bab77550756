"""The figures of a selectivity study."""

from catchbook.figures.study import boxes, error_boxes, selectivity_grid
from catchbook.figures.style import Chart, short
from catchbook.results.study import StudyResults

from .settings import STATISTICS


def errors(study: StudyResults) -> Chart:
    return error_boxes(study, ("f_msy", "msy", "b_msy", "unfished_spawning_biomass"))


def statistics(study: StudyResults) -> Chart:
    names = [name for name in STATISTICS if name.startswith("rmse")] + ["mu_1", "omega"]
    titles = {name: STATISTICS[name] for name in names}
    figure, axes = boxes(study, study.statistics.dropna(subset="value"), "value", titles)
    for name, panel in zip(names, axes, strict=True):
        panel.set_ylabel("Log scale" if name.startswith("rmse") else "Share of the full fit")
    text = "Residuals and retrospective bias over the replicates, by true and assumed selectivity."
    return Chart(figure, f"{text} Boxes hold half of the fits.", text)


def selectivity(study: StudyResults) -> Chart:
    table = study.selectivity[study.selectivity["year"] == study.selectivity["year"].max()]
    names = list(study.scenarios)[:6]
    titles = {name: short(name, 20) for name in study.estimators}
    figure = selectivity_grid(table, names, "estimator", titles, 0.9 + 1.25 * len(names))
    text = (
        "The last year's selectivity, on which the reference points rest: true forms down, and "
        "assumed ones across."
    )
    return Chart(figure, text, text)


FIGURES = (errors, statistics, selectivity)
