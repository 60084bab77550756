"""The state-space model's figures."""

import numpy as np

from catchbook.figures import advice, comparisons, diagnostics, population
from catchbook.figures.axes import (
    axis_label,
    log_axis,
    period_means,
    series_with_band,
    year_axis,
)
from catchbook.figures.colours import INK, PALETTE, ordered_colours
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, percent

from . import fit_figures


def fishing(results: StockResults) -> Chart:
    at_age = results.base.matrix("fishing_at_age", "age").loc[: results.base.last_catch_year]
    fished = at_age.loc[:, at_age.any()]
    figure, (left, right) = panels(1, 2, 3.1)
    for age, colour in zip(fished, ordered_colours(fished.columns.size), strict=True):
        left.plot(fished[age], color=colour, linewidth=1, label=str(age))
    left.set(ylabel="F", ylim=(0, None))
    left.legend(
        title="Age",
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=7,
        columnspacing=0.8,
        handlelength=1,
    )
    year_axis(left)
    fbar = results.base.yearly("fishing_mortality")["value"]
    period_means(right, at_age.div(fbar[at_age.index], axis=0), "Age", count=3)
    right.locator_params(axis="x", integer=True)
    return Chart(
        figure,
        "F at each age (left), and selectivity, which is F over Fbar, by period (right).",
        "Fishing mortality by year and age.",
        f"In {at_age.index[-1]} it was highest at age {at_age.iloc[-1].idxmax()}.",
    )


def leave_out(results: StockResults) -> Chart | None:
    if not results.has("leave_out"):
        return None
    table = results.table("leave_out/series")
    quantities = results.base.summary["headline"]
    figure, axes = panels(len(quantities), 1, 5.4, sharex=True)
    for quantity, panel in zip(quantities, axes, strict=True):
        display = results.display(quantity)
        series_with_band(panel, results.base.yearly(quantity), display.factor, INK, "All indices")
        runs = table[(table["quantity"] == quantity) & table["converged"]].groupby(
            "index", sort=False
        )
        for number, (name, rows) in enumerate(runs):
            values = rows["value"] * display.factor
            colour = PALETTE[number % len(PALETTE)]
            panel.plot(
                rows["year"], values, color=colour, lw=1, label=f"Without {short(str(name), 22)}"
            )
            panel.set_ylim(0, max(panel.get_ylim()[1], 1.05 * values.max()))
        if quantity == "recruitment":
            drawn = np.concatenate([line.get_ydata() for line in panel.get_lines()])
            log_axis(panel, drawn.min(), drawn.max())
        panel.set_ylabel(axis_label(LABELS[quantity], display))
    year_axis(axes[-1])
    legend(figure, axes[0], columns=3)
    runs = results.analysis("leave_out")["indices"].values()
    changes = [abs(run["spawning_change"]) for run in runs if run["converged"]]
    return Chart(
        figure,
        f"The fit without each index, over the full fit and its {results.level} interval.",
        "Spawning biomass, F and recruitment without each index.",
        f"The last spawning biomass moves by up to {percent(max(changes))}." if changes else "",
    )


FIGURES = (
    population.status,
    population.catch_and_indices,
    fit_figures.fit_at_age,
    population.index_fit,
    fishing,
    population.recruitment,
    fit_figures.one_step_residuals,
    fit_figures.process_residuals,
    leave_out,
    comparisons.references,
    comparisons.retrospective,
    comparisons.squid,
    comparisons.sensitivity,
    *diagnostics.FIGURES,
    *advice.FIGURES,
)
