"""Axes, and the marks that several figures draw on them."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from catchbook.figures.colours import BLUE, GREEN, INK, RED, ordered_colours
from catchbook.results.stock import StockResults
from catchbook.wording import Display

_POINT_STYLES = {"lim": (RED, ":"), "MSY": (GREEN, "--"), "pa": (INK, "-.")}


def axis_label(label: str, display: Display) -> str:
    return display.heading(textwrap.fill(label, 26), "\n")


def year_axis(axes: Axes, label: bool = True) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel("Year" if label else "")


def log_axis(axes: Axes, lowest: float, highest: float) -> None:
    """A logarithmic y axis, with plain numbers, that just holds the given values."""
    if not 0 < lowest <= highest < np.inf:
        return
    axes.set_ylim(lowest / 1.6, highest * 1.6)
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1,) if highest > 100 * lowest else (1, 2, 5)))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter("{x:,.10g}")


def series_with_band(
    axes: Axes,
    series: pd.DataFrame,
    factor: float = 1,
    colour: str = BLUE,
    label: str = "",
    headroom: float = 2,
) -> None:
    """A line, and its interval. A very wide interval runs off the top so the line stays legible."""
    value = series["value"] * factor
    lower = series["lower"] * factor
    upper = series["upper"] * factor
    axes.fill_between(series.index, lower, upper, color=colour, alpha=0.18, linewidth=0)
    axes.plot(series.index, value, color=colour, label=label or None)
    top = np.fmin(upper.max(), headroom * value.max())
    if np.isfinite(top) and top > 0:
        earlier = 0 if axes.get_autoscaley_on() else axes.get_ylim()[1]
        axes.set_ylim(0, max(1.05 * top, earlier))


def status_lines(axes: Axes, status: Mapping[str, Any], vertical: bool = False) -> None:
    """On an axis of depletion or SPR, which absolute reference points say nothing of."""
    if status.get("basis") == "absolute":
        return
    line = axes.axvline if vertical else axes.axhline
    line(status["target"], color=GREEN, linestyle="--", linewidth=1, label="Target")
    line(status["limit"], color=RED, linestyle=":", linewidth=1.3, label="Limit")
    if not vertical:
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.1 * status["target"]))


def point_lines(
    axes: Axes, points: Mapping[float, str], factor: float = 1, vertical: bool = False
) -> None:
    """Absolute reference points, with their names by their values."""
    line = axes.axvline if vertical else axes.axhline
    for value, name in points.items():
        colour, dashes = next(style for end, style in _POINT_STYLES.items() if end in name)
        line(value * factor, color=colour, linestyle=dashes, linewidth=1, label=name)
    if points and not vertical:
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.1 * factor * max(points)))


def standing_lines(axes: Axes, results: StockResults, vertical: bool = False) -> None:
    """On an axis of whatever status is stated in, in the unit that it is displayed in."""
    status_lines(axes, results.setting("status"), vertical)
    factor = results.display(results.status_quantity).factor
    point_lines(axes, results.status_lines.biomass_points, factor, vertical)


def edges_around(labels: Any) -> np.ndarray:
    """The edges of cells centred on consecutive years or ages."""
    return np.append(labels, labels[-1] + 1) - 0.5


def heat_map(
    figure: Figure,
    axes: Axes,
    years: Any,
    edges: np.ndarray,
    values: np.ndarray,
    label: str,
    colours: str,
) -> None:
    """Years across. The top 1% share a colour, so one cell cannot set the scale."""
    positive = values[values > 0]
    top = np.quantile(positive, 0.99) if positive.size else 1
    cells = np.ma.masked_where(~(values > 0), values).T
    mesh = axes.pcolormesh(edges_around(years), edges, cells, cmap=colours, vmin=0, vmax=top)
    figure.colorbar(mesh, ax=axes, label=label, extend="max" if (values > top).any() else "neither")
    axes.grid(False)
    year_axis(axes)


def period_means(axes: Axes, selectivity: pd.DataFrame, xlabel: str, count: int = 5) -> None:
    """Selectivity, with years down, as a line for each of a few periods."""
    periods = np.array_split(selectivity.index, min(count, len(selectivity)))
    for years, colour in zip(periods, ordered_colours(len(periods)), strict=True):
        label = f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
        axes.plot(selectivity.loc[years].mean(), color=colour, label=label)
    axes.set(xlabel=xlabel, ylabel="Mean selectivity", ylim=(0, None))
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=count, columnspacing=1, handlelength=1.2
    )
