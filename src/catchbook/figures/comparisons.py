"""Figures that set other runs beside the base run."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from catchbook.figures.axes import axis_label, log_axis, series_with_band, standing_lines, year_axis
from catchbook.figures.colours import BLUE, GREEN, GREY, INK, ORANGE, RED, ordered_colours
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults, Variant
from catchbook.wording import LABELS, number, symbol

_SQUID_EXTRA = 3  # year classes older than the longest peel


def retrospective(results: StockResults) -> Chart | None:
    table = results.table("retrospective")
    rhos = results.json("retrospective")["mohns_rho"]
    if table.empty:
        return None
    figure, axes = panels(len(rhos), 2, 6.3, sharex=True)
    colours = ordered_colours(table["peel"].max())
    for (quantity, rho), left, right in zip(rhos.items(), axes[::2], axes[1::2], strict=True):
        display = results.display(quantity)
        full = results.base.yearly(quantity)
        series_with_band(left, full, display.factor, INK, "Full fit")
        for peel, rows in table[table["quantity"] == quantity].groupby("peel"):
            converged = rows["converged"].all()
            label = f"To {rows['year'].max()}{'' if converged else ' (did not converge)'}"
            style = {"color": colours[peel - 1], "ls": "-" if converged else ":", "lw": 1}
            style |= {"marker": "o", "markevery": [-1]}
            left.plot(rows["year"], rows["value"] * display.factor, label=label, **style)
            right.plot(rows["year"], 100 * rows["relative_difference"], **style)
            left.set_ylim(0, max(left.get_ylim()[1], 1.05 * rows["value"].max() * display.factor))
        if quantity == "recruitment":
            drawn = np.concatenate([line.get_ydata() for line in left.get_lines()])
            log_axis(left, drawn.min(), drawn.max())
        left.set_ylabel(axis_label(LABELS[quantity], display))
        right.axhline(0, color=INK, linewidth=0.7)
        if right.get_ylim()[1] > 500:
            right.set_yscale("symlog", linthresh=100)
            right.yaxis.set_major_formatter("{x:,.0f}")
            right.set_ylim(bottom=-110)
        right.set(ylabel="Difference (%)", title=f"Mohn's rho {number(rho)}")
    for panel in axes[-2:]:
        year_axis(panel)
    legend(figure, axes[0], columns=6 if table["converged"].all() else 3)
    rho_text = f"Mohn's rho for spawning biomass is {number(rhos['spawning_biomass'])}."
    return Chart(
        figure,
        "Peels over the full fit and its interval (left), and as relative differences from it "
        "(right). Dots mark each peel's last year.",
        "Retrospective peels of spawning biomass, recruitment and fishing.",
        rho_text,
    )


def squid(results: StockResults) -> Chart | None:
    table = results.table("retrospective")
    if not len(table := table[(table["quantity"] == "recruitment") & table["converged"]]):
        return None
    full = results.base.yearly("recruitment")["value"]
    fits = table.pivot(index="year", columns="peel", values="value").reindex(full.index)
    fits[0] = full
    recent = fits.tail(fits.columns.max() + _SQUID_EXTRA)
    ratios = recent.div(recent[0], axis=0).sort_index(axis=1, ascending=False)
    ratios = ratios[ratios.count(axis=1) > 1]
    figure, (left, right) = panels(1, 2, 3.2, sharex=True)
    display = results.display("recruitment")
    for (year, cohort), colour in zip(ratios.iterrows(), ordered_colours(len(ratios)), strict=True):
        seen = full.index[-1] - cohort.dropna().index - year + 1
        sizes = cohort.dropna() * full[year] * display.factor
        left.plot(seen, sizes, "o-", color=colour, markersize=2.5, label=str(year))
        right.plot(seen, cohort.dropna(), "o-", color=colour, markersize=2.5)
    drawn = np.concatenate([line.get_ydata() for line in left.get_lines()])
    log_axis(left, drawn.min(), drawn.max())
    log_axis(right, ratios.min(axis=None), ratios.max(axis=None))
    right.axhline(1, color=INK, linewidth=0.7)
    left.set_ylabel(axis_label(LABELS["recruitment"], display))
    right.set_ylabel("Over the full fit's estimate")
    for panel in (left, right):
        year_axis(panel)
        panel.set_xlabel("Years of data since recruiting")
    legend(figure, left, columns=8)
    return Chart(
        figure,
        "Each recent year class, by the year in which it recruited, as the fits gain data on it.",
        "Estimates of recent year classes across the peels.",
    )


def sensitivity(results: StockResults) -> Chart | None:
    if not results.variants:
        return None
    runs = [results.base_variant, *results.variants]
    rows_height = 0.5 + 0.17 * len(runs)
    quantity = results.status_quantity
    if results.has_years:
        height = min(2.8 + rows_height, 8.6)
        figure, (top, bottom) = panels(2, 1, height, height_ratios=[2.2, rows_height])
        _trajectories(top, runs, results)
    else:
        figure, (bottom,) = panels(height=min(0.5 + rows_height, 8.6))
    display = results.display(quantity)
    for position, run in enumerate(runs):
        last = run.result.estimate(quantity)[["value", "lower", "upper"]] * display.factor
        marker = "o" if run.converged else "x"
        bottom.hlines(position, last["lower"], last["upper"], color=GREY if position else BLUE)
        bottom.plot(
            last["value"], position, marker, color=INK if position else BLUE, markersize=4.5
        )
    standing_lines(bottom, results, vertical=True)
    labels = [short(run.label) + ("" if run.converged else " (did not converge)") for run in runs]
    bottom.set_yticks(range(len(runs)), labels)
    values = [run.result.summary[quantity] * display.factor for run in runs if run.converged]
    values = values or [np.nan]
    right = min(bottom.get_xlim()[1], np.fmax(2 * max(values), 1))
    label = display.heading(f"Latest {symbol(quantity)}")
    bottom.set(xlabel=label, xlim=(0, right), ylim=(len(runs) - 0.4, -0.6))
    legend(figure, *figure.axes)
    spread = f"The latest value ranges from {number(min(values))} to {number(max(values))}."
    return Chart(
        figure,
        f"{LABELS[quantity]} in every run, with {results.level} intervals.",
        f"{LABELS[quantity]} across {len(runs)} runs.",
        spread,
    )


def _trajectories(axes: Axes, runs: list[Variant], results: StockResults) -> None:
    quantity = results.status_quantity
    display = results.display(quantity)
    base, *others = (run.result.yearly(quantity)["value"] * display.factor for run in runs)
    for run, trajectory in zip(runs[1:], others, strict=True):
        if run.converged:
            axes.plot(trajectory, color=GREY, linewidth=0.7, label="Other runs")
    axes.plot(base, color=BLUE, linewidth=2, label="Base")
    standing_lines(axes, results)
    drawn = np.concatenate([line.get_ydata() for line in axes.get_lines()])
    log_axis(axes, drawn.min(), drawn.max())
    axes.set_ylabel(display.heading(f"{LABELS[quantity]} (log scale)", "\n"))
    year_axis(axes)


def references(results: StockResults) -> Chart | None:
    table = results.other_series
    trends = table["quantity"] == "spawning_trend"
    table = table.assign(quantity=table["quantity"].mask(trends, "spawning_biomass"), trend=trends)
    estimated = set(results.base.series["quantity"])
    if not (quantities := [name for name in table["quantity"].unique() if name in estimated]):
        return None
    colours = dict(zip(table["label"].unique(), cycle([INK, ORANGE, GREEN, RED]), strict=False))
    figure, axes = panels(len(quantities), 1, 0.6 + 1.9 * len(quantities), sharex=True)
    for quantity, panel in zip(quantities, axes, strict=True):
        display = results.display(quantity)
        ours = results.base.yearly(quantity)
        if results.advice and len(advised := results.advice.yearly(quantity)):
            ours = advised
        series_with_band(panel, ours, display.factor, label="This assessment")
        for label, rows in table[table["quantity"] == quantity].groupby("label", sort=False):
            theirs = rows.set_index("year")
            factor = display.factor
            if theirs["trend"].any():
                shared = ours.index.intersection(theirs.index)
                factor *= ours["value"][shared].mean() / theirs["value"][shared].mean()
            series_with_band(panel, theirs, factor, colours[label], short(str(label), 36))
            panel.set_ylim(0, np.fmax(panel.get_ylim()[1], 1.05 * factor * theirs["value"].max()))
        panel.set_ylabel(axis_label(LABELS[quantity], display))
    year_axis(axes[-1])
    legend(figure, *axes)
    return Chart(
        figure,
        f"This assessment beside the others, with {results.level} intervals where there are any.",
        "This assessment and the others, by year.",
    )
