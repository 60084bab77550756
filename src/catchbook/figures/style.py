"""The one style of all figures, and the small parts that they share."""

import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from catchbook.storage import atomic
from catchbook.wording import Display

# Okabe and Ito's colour-blind-safe palette.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, GREY, INK = "#56B4E9", "#CC79A7", "#8C8C8C", "#222222"
PALETTE = (BLUE, ORANGE, GREEN, RED, PINK, SKY, INK, GREY)
WIDTH = 6.7  # inches: the text width of the PDF

mpl.rcParams.update(
    {
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#E8E8E8",
        "legend.frameon": False,
        "lines.linewidth": 1.4,
        "lines.markersize": 3.5,
        "text.parse_math": False,  # users' names may hold dollar signs
    }
)


@dataclass(frozen=True)
class Chart:
    figure: Figure
    caption: str
    alt: str

    def save(self, path: Path, simulated: bool) -> None:
        if simulated:
            self.figure.supxlabel("Simulated data", x=0.995, ha="right", color=RED, size=9)
        with atomic(path) as scratch:
            self.figure.savefig(scratch, dpi=180, metadata={"Software": None})


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.8, **options: Any
) -> tuple[Figure, Any]:
    """A figure of page width, and its axes as a flat array."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for each in axes:
        each.grid(axis="y")
    return figure, axes


def small_multiples(count: int, xlabel: str, ylabel: str, **options: Any) -> tuple[Figure, Any]:
    """`count` panels on one x axis, three to a row, labelled along the outer edges."""
    columns = min(count, 3)
    rows = -(-count // columns)
    figure, axes = panels(rows, columns, min(0.8 + 1.55 * rows, 8.5), sharex=True, **options)
    for unused in axes[count:]:
        unused.set_visible(False)
    for panel in axes[::columns]:
        panel.set_ylabel(ylabel)
    for panel in axes[count - columns : count]:
        panel.set_xlabel(xlabel)
        panel.tick_params(labelbottom=True)
    return figure, axes[:count]


def legend(figure: Figure, *axes: Axes, columns: int = 4) -> None:
    """One legend above the panels, where it hides no data."""
    entries = {
        label: handle
        for each in axes
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper left", ncols=columns)


def short(name: str, width: int = 34) -> str:
    """A user's name, cut to fit. The space keeps matplotlib from hiding one that starts with _."""
    name = name if len(name) <= width else f"{name[: width - 1]}…"
    return f" {name}" if name.startswith("_") else name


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
    axes.yaxis.set_major_formatter("{x:,g}")


def series_with_band(
    axes: Axes,
    series: pd.DataFrame,
    factor: float = 1,
    colour: str = BLUE,
    label: str = "",
    headroom: float = 2,
) -> None:
    """A line, and its interval. A very wide interval runs off the top so the line stays legible."""
    value, lower, upper = (series[column] * factor for column in ("value", "lower", "upper"))
    axes.fill_between(series.index, lower, upper, color=colour, alpha=0.18, linewidth=0)
    axes.plot(series.index, value, color=colour, label=label or None)
    top = np.fmin(upper.max(), headroom * value.max())
    if np.isfinite(top) and top > 0:
        earlier = 0 if axes.get_autoscaley_on() else axes.get_ylim()[1]
        axes.set_ylim(0, max(1.05 * top, earlier))


def status_lines(axes: Axes, status: dict[str, float], vertical: bool = False) -> None:
    line = axes.axvline if vertical else axes.axhline
    line(status["target"], color=GREEN, linestyle="--", linewidth=1, label="Target")
    line(status["limit"], color=RED, linestyle=":", linewidth=1.3, label="Limit")
    if not vertical:
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.1 * status["target"]))


def ordered_colours(count: int) -> np.ndarray:
    return mpl.colormaps["viridis"](np.linspace(0.15, 0.88, count))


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
