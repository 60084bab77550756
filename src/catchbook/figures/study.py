"""The figures of a simulation study."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from catchbook.figures.style import BLUE, INK, PALETTE, Chart, legend, panels, short
from catchbook.study_results import StudyResults
from catchbook.wording import LABELS, number, setting

QUANTITIES = ("r0", "kappa", "depletion", "yield_target", "u_target", "q")


def errors(study: StudyResults) -> Chart:
    figure, axes = panels(3, 2, 7, sharex=True)
    usable = study.errors[study.errors["converged"]].dropna(subset="relative_error")
    cells = dict(list(usable.groupby(["quantity", "estimator", "scenario"])["relative_error"]))
    width, places = 0.8 / len(study.estimators), np.arange(len(study.scenarios))
    for quantity, panel in zip(QUANTITIES, axes, strict=True):
        for n, estimator in enumerate(study.estimators):
            panel.boxplot(
                [
                    100 * cells.get((quantity, estimator, name), np.array([]))
                    for name in study.scenarios
                ],
                positions=places - 0.4 + (n + 0.5) * width,
                widths=0.8 * width,
                showfliers=False,
                showcaps=False,
                patch_artist=True,
                manage_ticks=False,
                boxprops={"facecolor": PALETTE[n], "linewidth": 0},
                whiskerprops={"color": PALETTE[n], "linewidth": 0.7},
                medianprops={"color": INK, "linewidth": 1},
            )
        panel.axhline(0, color=INK, linewidth=0.6, zorder=0)
        panel.set(title=LABELS[quantity], ylabel="Relative error (%)")
        panel.set_ylim(max(panel.get_ylim()[0], -100), min(panel.get_ylim()[1], 200))
        panel.set_xticks(
            places, [short(name, 18) for name in study.scenarios], rotation=40, ha="right"
        )
    keys = [Patch(color=PALETTE[n], label=name) for n, name in enumerate(study.estimators)]
    figure.legend(handles=keys, loc="outside upper left", ncols=3)
    counted = f"{study.settings['replicates']} replicates of {len(study.scenarios)} scenarios."
    caption = (
        "Relative errors of converged fits: medians, quartiles, and whiskers to 1.5 times the "
        f"range between quartiles, cut off at 200%. Yearly quantities are for the last year. "
        f"{counted}"
    )
    return Chart(
        figure, caption, f"Box plots of relative error by scenario and estimator. {counted}"
    )


def _selectivity_grid(study: StudyResults, names: list[str], years: np.ndarray) -> Figure:
    """A row for each scenario and a column for each year, for the first estimator."""
    table = study.selectivity[study.selectivity["estimator"] == study.estimators[0]]
    height = min(0.9 + 1.15 * len(names), 8.4)
    figure, axes = panels(len(names), len(years), height, sharex=True, sharey="row")
    for row, name in zip(axes.reshape(len(names), -1), names, strict=True):
        for panel, year in zip(row, years, strict=True):
            _selectivity_panel(panel, table[(table["scenario"] == name) & (table["year"] == year)])
        row[0].set(ylabel=short(name, 16), ylim=(0, None))
    for top, bottom, year in zip(axes, axes[-len(years) :], years, strict=False):
        top.set_title(f"Year {year}")
        bottom.set_xlabel("Age")
    figure.supylabel("Selectivity (mean 1)", size=8.5)
    legend(figure, axes[0])
    return figure


def _selectivity_panel(panel: Axes, rows: pd.DataFrame) -> None:
    for low, high, alpha, label in (
        ("lower", "upper", 0.15, "95% of fits"),
        ("q25", "q75", 0.3, "Half of fits"),
    ):
        panel.fill_between(
            rows["age"], rows[low], rows[high], color=BLUE, alpha=alpha, lw=0, label=label
        )
    panel.plot(rows["age"], rows["median"], color=BLUE, linewidth=1.1, label="Median")
    panel.plot(rows["age"], rows["truth"], color=INK, linewidth=1, linestyle="--", label="True")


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
    effect = (
        f"The oldest age's median selectivity over the true one, in the last year, is {ratios}."
    )
    caption = f"Selectivity at age when the fit is given a wrong L∞. {effect}"
    return Chart(
        _selectivity_grid(study, names, years), caption, f"Selectivity under a wrong L∞. {effect}"
    )


FIGURES = (errors, selectivity, wrong_linf)
