"""The one style of all figures, and their layout."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catchbook.figures.colours import RED
from catchbook.results.storage import atomic

WIDTH = 6.7  # inches: the text width of the PDF
_DOTS_PER_INCH = 180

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
    subject: str
    description: str
    """For those who cannot see it."""
    finding: str = ""
    """The values that it shows, which end both its caption and its alt text."""

    def save(self, folder: Path, name: str, simulated: bool) -> dict[str, str]:
        if simulated:
            self.figure.supxlabel("Simulated data", x=0.995, ha="right", color=RED, size=9)
        self.figure.set_dpi(_DOTS_PER_INCH)
        if layout := self.figure.get_layout_engine():
            # Left to `savefig`, the layout would cost a second drawing of the whole figure.
            layout.execute(self.figure)
            self.figure.set_layout_engine(None)
        with atomic(folder / f"{name}.png") as scratch:
            self.figure.savefig(scratch, dpi=_DOTS_PER_INCH, metadata={"Software": None})
        parts = {"caption": self.subject, "alt": self.description}
        return {key: f"{text} {self.finding}".rstrip() for key, text in parts.items()}


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.8, **options: Any
) -> tuple[Figure, Any]:
    """A figure of page width, and its axes as a flat array."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for panel in axes:
        panel.grid(axis="y")
    return figure, axes


def small_multiples(count: int, xlabel: str, ylabel: str, **options: Any) -> tuple[Figure, Any]:
    """`count` panels on one x axis, three to a row, labelled along the outer edges."""
    columns = min(count, 3)
    rows = math.ceil(count / columns)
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
        for panel in axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper left", ncols=columns)


def short(name: str, width: int = 34) -> str:
    """A user's name, cut to fit. The space keeps matplotlib from hiding one that starts with _."""
    name = name if len(name) <= width else f"{name[: width - 1]}…"
    return f" {name}" if name.startswith("_") else name
