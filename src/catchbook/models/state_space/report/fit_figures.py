"""Figures of how the state-space model fits its data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from catchbook.figures.axes import log_axis, year_axis
from catchbook.figures.colours import BLUE, INK, RED, ordered_colours
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.wording import number

from ..settings.fleets import FISHERY

_AREA_PER_SD = 22  # in square points
_TALLEST = 8.4  # inches


def _title(fleet: str) -> str:
    return "Catch" if fleet == FISHERY else short(fleet, 60)


def fit_at_age(results: StockResults) -> Chart:
    fleets = results.base.fleets_with("observed_at_age")
    ages = results.base.matrix("numbers_at_age", "age").columns
    colours = dict(zip(ages, ordered_colours(ages.size), strict=True))
    figure, axes = panels(len(fleets), 1, min(0.7 + 2 * len(fleets), _TALLEST))
    for fleet, panel in zip(fleets, axes, strict=True):
        observed = results.base.matrix("observed_at_age", "age", fleet)
        observed = observed.dropna(how="all").dropna(axis=1, how="all")
        predicted = results.base.matrix("predicted_at_age", "age", fleet)
        predicted = predicted.loc[observed.index[0] : observed.index[-1]]
        for age in observed:
            panel.plot(observed[age], "o", color=colours[age], markersize=2)
            panel.plot(predicted[age], color=colours[age], linewidth=0.8, label=f"Age {age:g}")
        log_axis(panel, observed.min(axis=None), observed.max(axis=None))
        panel.set(title=_title(fleet), ylabel="Numbers" if fleet == FISHERY else "Index")
        year_axis(panel, label=panel is axes[-1])
    legend(figure, *axes, columns=7)
    return Chart(
        figure,
        "Observations at age (dots) and their fitted values (lines), on a log scale.",
        "Observed and fitted values by year and age, for each fleet.",
    )


def one_step_residuals(results: StockResults) -> Chart | None:
    if not results.has("residuals"):
        return None
    table = results.table("residuals/one_step")
    by_fleet = {_title(str(fleet)): rows for fleet, rows in table.groupby("fleet", sort=False)}
    summary = results.analysis("residuals")
    return Chart(
        _bubbles(by_fleet),
        "One-step-ahead residuals. Blue is an observation above its prediction, and area is size.",
        "One-step-ahead residuals by year and age.",
        f"Their mean is {number(summary['mean'], 2)} and their sd {number(summary['sd'])}.",
    )


def process_residuals(results: StockResults) -> Chart | None:
    if not results.has("residuals"):
        return None
    table = results.table("residuals/process")
    titles = {"numbers": "Log N", "fishing": "Log F, by the first age of each state"}
    by_process = {titles[str(name)]: rows for name, rows in table.groupby("process", sort=False)}
    return Chart(
        _bubbles(by_process),
        "Process residuals, from one random draw. Blue is a state above its prediction.",
        "Process residuals by year and age.",
        f"The largest is {number(table['residual'].abs().max(), 2)} standard deviations.",
    )


def _bubbles(groups: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each table of year, age and residual. A series without ages has one row."""
    heights = [0.55 + 0.13 * max(rows["age"].nunique(), 1) for rows in groups.values()]
    height = min(0.7 + sum(heights), _TALLEST)
    figure, axes = panels(len(groups), 1, height, sharex=True, height_ratios=heights)
    for (title, rows), panel in zip(groups.items(), axes, strict=True):
        rows = rows.dropna(subset="residual")
        ages = rows["age"].astype(float).fillna(0)
        colours = np.where(rows["residual"] > 0, BLUE, RED)
        sizes = _AREA_PER_SD * rows["residual"].abs()
        panel.scatter(rows["year"], ages, sizes, colours, alpha=0.6, linewidths=0)
        panel.set_title(title)
        if rows["age"].notna().any():
            panel.set(ylabel="Age", ylim=(ages.min() - 0.7, ages.max() + 0.7))
            panel.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        else:
            panel.set_yticks([])
    for size in (1, 2, 3):
        axes[0].scatter([], [], _AREA_PER_SD * size, INK, alpha=0.4, lw=0, label=f"{size} sd")
    year_axis(axes[-1])
    legend(figure, axes[0])
    return figure
