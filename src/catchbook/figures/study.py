"""The parts of figures that every simulation study uses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from catchbook.figures.axes import year_axis
from catchbook.figures.colours import BLUE, INK, PALETTE
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.study import StudyResults
from catchbook.wording import LABELS


def boxes(
    study: StudyResults, table: pd.DataFrame, column: str, titles: dict[str, str]
) -> tuple[Figure, Any]:
    """A panel for each quantity, with a box for each scenario and estimator."""
    figure, axes = panels(len(titles) // 2, 2, 1 + len(titles), sharex=True)
    cells = dict(list(table.groupby(["quantity", "estimator", "scenario"])[column]))
    width = 0.8 / len(study.estimators)
    places = np.arange(len(study.scenarios))
    colours = [PALETTE[n % len(PALETTE)] for n in range(len(study.estimators))]
    for (quantity, title), panel in zip(titles.items(), axes, strict=True):
        for n, estimator in enumerate(study.estimators):
            panel.boxplot(
                [cells.get((quantity, estimator, name), np.array([])) for name in study.scenarios],
                positions=places - 0.4 + (n + 0.5) * width,
                widths=0.8 * width,
                showfliers=False,
                showcaps=False,
                patch_artist=True,
                manage_ticks=False,
                boxprops={"facecolor": colours[n], "linewidth": 0},
                whiskerprops={"color": colours[n], "linewidth": 0.7},
                medianprops={"color": INK, "linewidth": 1},
            )
        panel.set_title(title)
        panel.set_xticks(
            places, [short(name, 18) for name in study.scenarios], rotation=40, ha="right"
        )
    keys = [Patch(color=colours[n], label=name) for n, name in enumerate(study.estimators)]
    figure.legend(handles=keys, loc="outside upper left", ncols=4)
    return figure, axes


def error_boxes(study: StudyResults, quantities: Sequence[str]) -> Chart:
    usable = study.errors[study.errors["converged"]].dropna(subset="relative_error")
    percentages = usable.assign(percent=100 * usable["relative_error"])
    figure, axes = boxes(study, percentages, "percent", {name: LABELS[name] for name in quantities})
    for panel in axes:
        panel.axhline(0, color=INK, linewidth=0.6, zorder=0)
        panel.set_ylabel("Relative error (%)")
        panel.set_ylim(max(panel.get_ylim()[0], -100), min(panel.get_ylim()[1], 200))
    counted = f"{study.settings['replicates']} replicates of {len(study.scenarios)} scenarios."
    return Chart(
        figure,
        "Relative errors of converged fits: medians, quartiles, and whiskers to 1.5 times the "
        "range between quartiles, cut off at 200%. Yearly quantities are for the last year.",
        "Box plots of relative error by scenario and estimator.",
        counted,
    )


def selectivity_grid(
    table: pd.DataFrame, names: list[str], across: str, titles: dict[Any, str], height: float
) -> Figure:
    """A row for each scenario in `names`, and a column for each of the `titles` of `across`."""
    figure, axes = panels(len(names), len(titles), height, sharex=True, sharey="row")
    for row, name in zip(axes.reshape(len(names), -1), names, strict=True):
        for panel, key in zip(row, titles, strict=True):
            _selectivity_panel(panel, table[(table["scenario"] == name) & (table[across] == key)])
        row[0].set(ylabel=short(name, 16), ylim=(0, None))
    for top, bottom, title in zip(axes, axes[-len(titles) :], titles.values(), strict=False):
        top.set_title(title)
        year_axis(bottom)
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
