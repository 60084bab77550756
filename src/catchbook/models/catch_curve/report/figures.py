"""The catch curve's figures."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catchbook.figures import advice, bridge, comparisons, diagnostics
from catchbook.figures.axes import status_lines
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE, SKY
from catchbook.figures.style import Chart, legend, panels, short, small_multiples
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, number, percent, symbol

from . import gear_figures

_PAIRED_DRAWS = 1500


def _by_sample(
    results: StockResults,
    table: pd.DataFrame,
    label: str,
    draw: Callable[[Axes, pd.DataFrame], None],
) -> Figure:
    """A panel for each value of the table's `index`, against length."""
    groups = table.groupby("index", sort=False)
    figure, axes = small_multiples(
        len(groups), f"Length ({results.base.summary['units']['length']})", label
    )
    for (name, rows), panel in zip(groups, axes, strict=True):
        draw(panel, rows)
        panel.set_title(short(str(name), 26))
    if axes[0].get_legend_handles_labels()[0]:
        legend(figure, axes[0])
    return figure


def _counts(panel: Axes, rows: pd.DataFrame, column: str = "observed") -> None:
    panel.fill_between(
        rows["length"], rows[column], step="mid", color=SKY, linewidth=0, label="Observed"
    )


def status(results: StockResults) -> Chart:
    figure, (axes,) = panels(height=1.8)
    value = results.base.status
    if advice := results.advice:
        spr = advice.estimate("spr")
        value = spr["median"]
        band = f"{results.level} interval"
        axes.hist(advice.draws["spr"], 80, (0, 1), density=True, color=SKY)
        axes.axvspan(spr["lower"], spr["upper"], color=SKY, alpha=0.2, linewidth=0, label=band)
    axes.axvline(value, color=INK, label="Median" if advice else "Where the search stopped")
    status_lines(axes, results.setting("status"), vertical=True)
    axes.set(xlabel=LABELS["spr"], xlim=(0, 1), yticks=[], ylabel="Density")
    legend(figure, axes)
    text = f"The spawning potential ratio, estimated at {number(value)}."
    return Chart(figure, text, text)


def length_frequencies(results: StockResults) -> Chart:
    rows = results.base.observations
    rows = rows.merge(results.data.tables["length_frequencies"], on=["period", "gear", "length"])
    rows["share"] = 100 * rows["frequency"] / rows.groupby("index")["frequency"].transform("sum")
    figure = _by_sample(
        results, rows, "Share (%)", lambda panel, sample: _counts(panel, sample, "share")
    )
    means = (rows["share"] * rows["length"] / 100).groupby(rows["index"]).sum()
    unit = results.base.summary["units"]["length"]
    spread = f"Mean length ranges from {number(means.min())} to {number(means.max())} {unit}."
    return Chart(figure, "The length composition of each sample.", "Length samples.", spread)


def _against_counts(
    results: StockResults, column: str, colour: str, label: str
) -> tuple[Figure, str]:
    def draw(panel: Axes, rows: pd.DataFrame) -> None:
        _counts(panel, rows)
        panel.plot(rows["length"], rows[column], color=colour, linewidth=1.1, label=label)

    rows = results.base.observations
    misplaced = (rows["observed"] - rows[column]).abs().sum() / (2 * rows["observed"].sum())
    figure = _by_sample(results, rows, "Count", draw)
    return figure, f"It misplaces {percent(misplaced)} of the fish."


def prior_check(results: StockResults) -> Chart:
    figure, miss = _against_counts(results, "prior_predicted", ORANGE, "Expected before fitting")
    return Chart(
        figure, "The counts beside the model at its priors' centres.", "Prior check.", miss
    )


def length_fit(results: StockResults) -> Chart:
    figure, miss = _against_counts(results, "predicted", INK, "Fitted")
    return Chart(figure, "The counts beside the fitted model.", "Fit to the length samples.", miss)


def residuals(results: StockResults) -> Chart:
    def draw(panel: Axes, rows: pd.DataFrame) -> None:
        panel.axhspan(-2, 2, color=GREY, alpha=0.12, linewidth=0)
        panel.axhline(0, color=INK, linewidth=0.6)
        panel.plot(
            rows["length"], rows["residual"] / rows["sigma"], "o", color=BLUE, markersize=2.5
        )

    rows = results.base.observations
    scaled = (rows["residual"] / rows["sigma"]).dropna().abs()
    outside = f"{(scaled > 2).sum()} of {len(scaled)} lie beyond ±2 (the grey band)."
    return Chart(
        _by_sample(results, rows, "Residual", draw),
        "Pearson residuals, where over half a fish is expected.",
        "Residuals by length.",
        outside,
    )


def selectivity(results: StockResults) -> Chart:
    table = results.base.curves
    note = ""
    if results.has("posterior"):
        bands = results.table("posterior/selectivity")
        table = table.merge(bands, left_on=["index", "x"], right_on=["gear", "length"])
        note = f" Bands are {results.level} posterior intervals.{results.reliability_note}"

    def draw(panel: Axes, rows: pd.DataFrame) -> None:
        if note:
            panel.fill_between(
                rows["x"], rows["lower"], rows["upper"], color=BLUE, alpha=0.25, linewidth=0
            )
        panel.plot(rows["x"], rows["y"], color=BLUE, linewidth=1.1, label="Base fit")
        panel.axvline(results.base.summary["linf"], color=GREY, linestyle=":", label="L∞")

    peaks = table.loc[table.groupby("index")["y"].idxmax(), "x"]
    unit = results.base.summary["units"]["length"]
    spread = f"The peaks lie from {peaks.min():g} to {peaks.max():g} {unit}."
    caption = f"Each gear's selectivity, scaled to a peak of 1. {spread}{note}"
    return Chart(
        _by_sample(results, table, "Selectivity", draw), caption, f"Selectivity by gear. {spread}"
    )


def linf_sensitivity(results: StockResults) -> Chart | None:
    def without_linf(settings: dict[str, object]) -> dict[str, object]:
        return {**settings, "linf": None}

    runs = [
        run.result
        for run in results.variants
        if run.converged and without_linf(run.settings) == without_linf(results.assumptions)
    ]
    if not runs:
        return None
    figure, (axes,) = panels(height=2.6)
    for result, colour, label in [
        *((run, INK, "Other priors on L∞") for run in runs),
        (results.base, BLUE, "Base"),
    ]:
        spr = result.estimate("spr")
        axes.vlines(result.summary["linf"], spr["lower"], spr["upper"], color=colour, alpha=0.5)
        axes.plot(
            result.summary["linf"], spr["value"], "o", color=colour, markersize=5, label=label
        )
    status_lines(axes, results.setting("status"))
    axes.set(xlabel=f"Estimated L∞ ({results.base.summary['units']['length']})", ylabel="SPR")
    legend(figure, axes)
    points = [(run.summary["linf"], run.status) for run in (*runs, results.base)]
    ends = [f"{number(spr)} at L∞ = {number(linf)}" for linf, spr in (min(points), max(points))]
    spread = f"The SPR is {' and '.join(ends)}."
    return Chart(figure, "The SPR under other priors on L∞.", "SPR against L∞.", spread)


def posterior_pairs(results: StockResults) -> Chart | None:
    if not results.has("posterior"):
        return None
    draws = results.table("posterior/draws")
    names = [
        name for name in ("linf", "growth_shape", "mk", "f_over_m", "spr") if draws[name].std()
    ]
    size = len(names) - 1
    shown = draws[:: math.ceil(len(draws) / _PAIRED_DRAWS)]
    figure, axes = panels(size, size, 5.6, sharex="col", sharey="row")
    for (row, column), panel in np.ndenumerate(axes.reshape(size, size)):
        across = names[column]
        down = names[row + 1]
        panel.set_visible(column <= row)
        panel.plot(shown[across], shown[down], "o", color=BLUE, ms=1.2, alpha=0.35, mew=0)
        panel.set_xlabel(symbol(across) if row == size - 1 else "")
        panel.set_ylabel(symbol(down) if column == 0 else "")
    links = draws[names].corr("spearman")["spr"].drop("spr")
    closest = links.abs().idxmax()
    link = f"The SPR follows {symbol(closest)} most closely"
    link += f" (rank correlation {number(links[closest], 2)})."
    return Chart(
        figure,
        f"Posterior draws, pair by pair.{results.reliability_note}",
        "Posterior pairs.",
        link,
    )


FIGURES = (
    status,
    length_frequencies,
    gear_figures.catch_by_gear,
    gear_figures.catch_lengths,
    prior_check,
    length_fit,
    residuals,
    selectivity,
    comparisons.sensitivity,
    linf_sensitivity,
    diagnostics.jitter,
    diagnostics.profiles,
    diagnostics.self_test,
    advice.posterior,
    advice.ensemble,
    posterior_pairs,
    gear_figures.transitions,
    gear_figures.transition_lengths,
    bridge.bridge,
)
