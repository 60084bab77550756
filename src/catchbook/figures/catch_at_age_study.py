"""The figures of a selectivity study."""

from catchbook.figures.study import boxes, error_boxes, selectivity_panel
from catchbook.figures.style import Chart, legend, panels, short, year_axis
from catchbook.study_results import StudyResults
from catchbook.wording import STATISTICS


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
    names, columns = list(study.scenarios)[:6], len(study.estimators)
    figure, axes = panels(len(names), columns, 0.9 + 1.25 * len(names), sharex=True, sharey="row")
    for row, name in zip(axes.reshape(len(names), -1), names, strict=True):
        for panel, estimator in zip(row, study.estimators, strict=True):
            selectivity_panel(
                panel, table[(table["scenario"] == name) & (table["estimator"] == estimator)]
            )
        row[0].set(ylabel=short(name, 16), ylim=(0, None))
    for top, bottom, estimator in zip(axes, axes[-columns:], study.estimators, strict=False):
        top.set_title(short(estimator, 20))
        year_axis(bottom)
        bottom.set_xlabel("Age")
    figure.supylabel("Selectivity (mean 1)", size=8.5)
    legend(figure, axes[0])
    text = (
        "The last year's selectivity, on which the reference points rest: true forms down, and "
        "assumed ones across."
    )
    return Chart(figure, text, text)


FIGURES = (errors, statistics, selectivity)
