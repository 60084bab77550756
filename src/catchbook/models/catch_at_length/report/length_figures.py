"""Figures of the length samples, their fit, and selectivity. Each has a panel for each gear."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from catchbook.figures.axes import year_axis
from catchbook.figures.colours import BLUE, INK, ORANGE, ordered_colours
from catchbook.figures.style import Chart, legend, short, small_multiples
from catchbook.results.run import RunResult
from catchbook.results.stock import StockResults
from catchbook.wording import percent

from ..data.samples import FEMALE, MALE

_SEXES = {"": ("Unsexed", INK), f" ({FEMALE})": ("Females", ORANGE), f" ({MALE})": ("Males", BLUE)}
_LARGEST_RESIDUAL = 4


def _panels(results: StockResults, x: str, y: str, **options: Any) -> tuple[Figure, dict[str, Any]]:
    gears = results.base.summary["gears"]
    length = results.base.summary["units"]["length"]
    labels = (label.format(length) for label in (x, y))
    figure, axes = small_multiples(len(gears), *labels, **options)
    figure.set_figheight(max(figure.get_figheight(), 2.8))
    for gear, panel in zip(gears, axes, strict=True):
        panel.set_title(short(gear, 26))
        if x == "Year":
            year_axis(panel, bool(panel.get_xlabel()))
    return figure, dict(zip(gears, axes, strict=True))


def _series(result: RunResult, gear: str) -> dict[str, tuple[str, str]]:
    """A gear's series of samples, with the label and colour of each."""
    present = result.fleets_with("observed_share")
    return {gear + ending: style for ending, style in _SEXES.items() if gear + ending in present}


def _sizes(result: RunResult, series: str) -> pd.Series:
    rows = result.matrices.query("quantity == 'effective_size' and fleet == @series")
    return rows.set_index("year")["value"]


def _fish(result: RunResult, side: str, series: str) -> pd.DataFrame:
    """Effective numbers, by year and length."""
    return result.matrix(f"{side}_share", "length", series).mul(_sizes(result, series), axis=0)


def _fish_of_all_sexes(result: RunResult, side: str, gear: str) -> pd.DataFrame:
    by_sex = [_fish(result, side, series) for series in _series(result, gear)]
    return pd.concat(by_sex).groupby("year").sum()


def length_fit(results: StockResults) -> Chart:
    figure, axes = _panels(results, "Length ({})", "Share (%)")
    for gear, panel in axes.items():
        for series, (label, colour) in _series(results.base, gear).items():
            seen = _fish(results.base, "observed", series).sum()
            fitted = _fish(results.base, "predicted", series).sum()
            panel.plot(100 * seen / seen.sum(), "o", color=colour, markersize=2)
            panel.plot(100 * fitted / fitted.sum(), color=colour, linewidth=1, label=label)
        panel.set_ylim(0, None)
    legend(figure, *axes.values())
    return Chart(
        figure,
        "Observed (points) and fitted (lines) lengths, pooled over the years.",
        "Observed and fitted length compositions by gear.",
    )


def mean_length(results: StockResults) -> Chart:
    figure, axes = _panels(results, "Year", "Mean length ({})")
    means = results.base.mean_lengths()
    for gear, panel in axes.items():
        for series, (label, colour) in _series(results.base, gear).items():
            panel.plot(means[series]["observed"], "o", color=colour, markersize=2)
            panel.plot(means[series]["predicted"], color=colour, linewidth=1, label=label)
    legend(figure, *axes.values())
    return Chart(
        figure,
        "Observed (points) and fitted (lines) mean length.",
        "Observed and fitted mean length by gear and year.",
    )


def length_residuals(results: StockResults) -> Chart:
    figure, axes = _panels(results, "Year", "Length ({})", sharey=True)
    samples = results.data.tables["length_samples"]
    sizes = []
    edges = np.append(np.unique(samples["lower"]), samples["upper"].max())
    for gear, panel in axes.items():
        seen = _fish_of_all_sexes(results.base, "observed", gear)
        fitted = _fish_of_all_sexes(results.base, "predicted", gear)
        residuals = (seen - fitted) / np.sqrt(fitted)
        sizes.append(residuals.abs().to_numpy()[fitted.to_numpy() >= 1])
        years = np.arange(seen.index.min(), seen.index.max() + 2)
        cells = residuals.reindex(years[:-1]).to_numpy().T
        limits = {"vmin": -_LARGEST_RESIDUAL, "vmax": _LARGEST_RESIDUAL}
        mesh = panel.pcolormesh(years - 0.5, edges, cells, cmap="RdBu", **limits)
        panel.grid(False)
    figure.colorbar(mesh, ax=list(axes.values()), label="Residual", extend="both", aspect=30)
    beyond = np.concatenate(sizes) > 2
    finding = ""
    if beyond.size:
        finding = f"Of the cells that expect a fish, {percent(beyond.mean())} lie beyond ±2."
    return Chart(
        figure,
        "Pearson residuals of the lengths, with the sexes pooled. Blue is more fish than fitted. "
        "Diagonal bands are misfitted cohorts, and horizontal ones misfitted selectivity.",
        "Residuals of the lengths by gear, year and length.",
        finding,
    )


def selectivity(results: StockResults) -> Chart:
    figure, axes = _panels(results, "Length ({})", "Selectivity", sharey=True)
    base = results.base
    falls = {}
    for gear, panel in axes.items():
        curves = base.matrix("selectivity", "length", gear)
        sampled = pd.concat(_sizes(base, series) for series in _series(base, gear)).index.unique()
        sampled = sampled.sort_values() if base.summary["gears"][gear]["change"] else []
        for year, colour in zip(sampled, ordered_colours(len(sampled)), strict=True):
            panel.plot(curves.loc[year], color=colour, linewidth=0.5, alpha=0.7)
        panel.plot(curves.iloc[-1], color=INK, label="Last year")
        if (males := f"{gear} ({MALE})") in base.fleets_with("selectivity"):
            latest = base.matrix("selectivity", "length", males).iloc[-1]
            panel.plot(latest, color=INK, linestyle="--", linewidth=1, label="Males, last year")
        panel.set_ylim(0, 1.05)
        falls[gear] = np.interp(base.summary["linf"], curves.columns, curves.iloc[-1])
    legend(figure, *axes.values())
    best = max(falls, key=falls.__getitem__)
    return Chart(
        figure,
        "Selectivity at length. Thin lines are the sampled years, from purple to green.",
        "Selectivity at length by gear.",
        f"Fish of length L∞ are best selected by {best}, at {percent(falls[best])} of its peak.",
    )
