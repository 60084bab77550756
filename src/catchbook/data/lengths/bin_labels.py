"""Length-bin labels (24, X24, 24-26, [24,26), <24, 64+) as edges."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from catchbook.data.files.cells import Cell, is_missing, shown
from catchbook.settings import limits
from catchbook.settings.tables import LengthTable

_NUMBER = r"(\d+(?:[.,]\d+)?(?:[eE]\+?\d{1,2})?)"
_PREFIX_OR_UNIT = re.compile(
    r"^(?:x|l|len|length|bin|cm|mm)[ _.]?(?=\d)|\s*_?([cm]m|in)\b", re.IGNORECASE
)
_RANGE = re.compile(
    rf"{_NUMBER}\s*(?:[-–—_]|to)\s*<?{_NUMBER}|[\[(]([\d.]+)\s*[,;]\s*([\d.]+)[\])]"
)
_PLUS = re.compile(
    rf"{_NUMBER}\s*(?:\+|\.|_?plus|(?:and|or|&) (?:over|above|more|up))|(?:>=?|≥)\s*{_NUMBER}"
)
_MINUS = re.compile(rf"(?:<=?|≤)\s*{_NUMBER}")
_DIGITS = 9  # edges are rounded to this many decimals, so that 0.1 + 0.2 meets 0.3


class LabelError(ValueError):
    def __init__(self, causes: dict[int, str]) -> None:
        """By the position of each faulty label."""
        self.causes = causes
        super().__init__(*causes.values())


@dataclass(frozen=True)
class Label:
    low: float
    high: float | None = None
    open_above: bool = False
    open_below: bool = False


@dataclass(frozen=True)
class SourceBins:
    """One entry per label. An open bin has a nominal width, for weighing and drawing it."""

    lower: np.ndarray
    upper: np.ndarray
    open_below: np.ndarray
    open_above: np.ndarray


def parse_label(cell: Cell) -> Label | None:
    text = _PREFIX_OR_UNIT.sub("", shown(cell)).strip()

    def numbers(match: re.Match[str]) -> list[float]:
        return [float(part.replace(",", ".")) for part in match.groups() if part]

    if match := re.fullmatch(_NUMBER, text):
        return Label(numbers(match)[0])
    if match := _RANGE.fullmatch(text):
        low, high = numbers(match)
        return Label(low, high)
    if match := _PLUS.fullmatch(text):
        return Label(numbers(match)[0], open_above=True)
    if match := _MINUS.fullmatch(text):
        return Label(numbers(match)[0], open_below=True)
    return None


def range_label(lower: Cell, upper: Cell) -> str:
    """One label for a bin whose edges stand in two columns. A missing edge leaves it open."""
    if is_missing(upper) or shown(upper).casefold() in ("inf", "+", "infinity"):
        return f"{shown(lower)}+"
    return f"<{shown(upper)}" if is_missing(lower) else f"{shown(lower)}-{shown(upper)}"


def source_bins(
    cells: Sequence[Cell], settings: LengthTable, idle: Callable[[str, str], None]
) -> SourceBins:
    """`idle` is told of each setting that these labels do not need, and why."""
    if len(cells) > limits.BINS:
        cause = f"there are {len(cells):,} bins, over the limit of {limits.BINS:,}"
        raise LabelError({0: f"{cause}; if these are single fish, set `layout: fish`"})
    labels = _parsed(cells, settings.length_unit)
    distinct = sorted(set(labels), key=lambda label: (label.low, not label.open_below))
    try:
        if any(label.open_above for label in distinct[:-1]) or any(
            label.open_below for label in distinct[1:]
        ):
            raise ValueError("an open-ended bin should be the first or the last")
        ranged = any(label.high is not None for label in labels)
        lower, upper = (_range_edges if ranged else _point_edges)(distinct, settings)
    except ValueError as error:
        raise LabelError({0: str(error)}) from None
    if ranged and settings.bin_width:
        idle("bin_width", "the bins are labelled by their ranges")
    if ranged and settings.labels and any(a.high == b.low for a, b in pairwise(distinct)):
        idle("labels", "the bins are labelled by their ranges")
    rank = {label: n for n, label in enumerate(distinct)}
    order = [rank[label] for label in labels]
    return SourceBins(
        np.maximum(lower[order], 0).round(_DIGITS),
        upper[order].round(_DIGITS),
        np.array([label.open_below for label in labels]),
        np.array([label.open_above for label in labels]),
    )


def _parsed(cells: Sequence[Cell], length_unit: str) -> list[Label]:
    labels = []
    causes: dict[int, str] = {}
    for position, cell in enumerate(_unmangled(cells)):
        unit = re.search(r"([cm]m|in)\b", shown(cell).casefold())
        if unit and unit[0] != length_unit:
            cause = f"{cell} is in {unit[0]}, but `length_unit` says {length_unit}"
            raise LabelError({**causes, position: cause})
        if re.fullmatch(r"[1-9][.,]\d{3}", shown(cell)) and length_unit == "mm":
            cell = re.sub("[.,]", "", shown(cell))  # nobody measures to a thousandth of a mm
        if (label := parse_label(cell)) is None:
            causes[position] = f"{shown(cell)[:60]!r} is not a length bin such as 24, 24-26 or 64+"
        else:
            labels.append(label)
    if causes:
        raise LabelError(causes)
    return labels


def _unmangled(cells: Sequence[Cell]) -> Sequence[Cell]:
    """R turns 24-26 into X24.26. It is a range if each ends where another starts."""
    pairs = [re.fullmatch(r"[Xx](\d+)\.(\d+)", shown(cell)) for cell in cells]
    ranges = [(int(pair[1]), int(pair[2])) for pair in pairs if pair]
    starts = {low for low, _ in ranges}
    chained = sum(high > low and bool({high, high + 1} & starts) for low, high in ranges)
    if len(ranges) < 2 or chained < len(ranges) - 1 or len(ranges) < len(cells) - 2:
        return cells
    return [
        f"{pair[1]}-{pair[2]}" if pair else cell for pair, cell in zip(pairs, cells, strict=True)
    ]


def _point_edges(labels: list[Label], settings: LengthTable) -> tuple[np.ndarray, np.ndarray]:
    if labels[0].open_below and len(labels) > 1:
        return _with_bin_below(*_point_edges(labels[1:], settings))
    if labels[-1].open_above and len(labels) > 2 and settings.labels == "midpoint":
        # Among midpoints, 55+ usually gives the edge at which the open bin starts.
        with suppress(ValueError):
            lower, upper = _point_edges(labels[:-1], settings)
            if np.isclose(labels[-1].low, upper[-1]):
                return np.append(lower, upper[-1]), np.append(upper, 2 * upper[-1] - lower[-1])
    return _edges_of_points(np.array([label.low for label in labels]), settings)


def _with_bin_below(lower: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """These edges, after one more bin as wide as the first."""
    return np.append(2 * lower[0] - upper[0], lower), np.append(lower[0], upper)


def _edges_of_points(points: np.ndarray, settings: LengthTable) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper edges from sorted midpoints, or from sorted lower edges."""
    if settings.labels is None:
        raise ValueError(
            f"is {points[0]:g} the midpoint of its bin or the lower edge? Set `labels` to "
            "`midpoint` or `lower-edge`"
        )
    gaps = np.diff(points).round(_DIGITS)
    if (gaps == 0).any():
        raise ValueError(f"two bins start at {points[gaps.argmin()]:g}")
    width = settings.bin_width
    if width is None and np.unique(gaps).size == 1:
        width = float(gaps[0])
    if isinstance(width, float):
        if not np.allclose(gaps / width, (gaps / width).round()):
            raise ValueError(f"the labels are not a multiple of `bin_width`, {width:g}, apart")
        lower = points - (width / 2 if settings.labels == "midpoint" else 0)
        return lower, lower + width
    if width is None or not gaps.size:
        raise ValueError(
            "the labels are not evenly spaced. If empty bins were left out, set `bin_width` to "
            "their width; if the bins differ in width, set it to `unequal`"
        )
    if settings.labels == "lower-edge":
        return points, np.append(points[1:], points[-1] + gaps[-1])
    return _edges_from_midpoints(points, gaps)


def _edges_from_midpoints(points: np.ndarray, gaps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Midpoints fix the edges only given one width: take it from a run of evenly spaced labels."""
    solutions = set()
    for anchor in np.flatnonzero(gaps[:-1] == gaps[1:]) + 1:
        signs = (-1.0) ** np.arange(points.size)
        alternating = np.append(0, np.cumsum(-2 * gaps * signs[:-1]))
        widths = signs * (alternating - alternating[anchor] + signs[anchor] * gaps[anchor])
        if (widths > 1e-9).all():
            solutions.add(tuple(widths.round(_DIGITS)))
    if len(solutions) != 1:
        raise ValueError(
            "these midpoints do not fix the edges of unequal bins; label the bins as ranges such "
            "as 24-26, or by lower edge with `labels: lower-edge`"
        )
    half = np.array(solutions.pop()) / 2
    return points - half, points + half


def _range_edges(labels: list[Label], settings: LengthTable) -> tuple[np.ndarray, np.ndarray]:
    closed = [label for label in labels if not (label.open_above or label.open_below)]
    if faulty := [label for label in closed if label.high is None or label.high <= label.low]:
        raise ValueError(f"the bin at {faulty[0].low:g} is not a rising range like the others")
    lower = np.array([label.low for label in closed])
    upper = np.array([label.high for label in closed], float)
    gaps = (lower[1:] - upper[:-1]).round(_DIGITS)
    if (gaps < 0).any():
        raise ValueError(f"the bins overlap at {lower[1:][gaps < 0][0]:g}")
    shift = 0.0
    if gaps.size and (gaps > 0).all():
        # 24-25, 26-27 list recorded values; where the bins end depends on how those were rounded.
        step = gaps.min()
        if step >= 0.5 and settings.labels is None:
            raise ValueError(
                f"does {lower[0]:g}-{upper[0]:g} start at {lower[0]:g} or at "
                f"{lower[0] - step / 2:g}? Set `labels` to `lower-edge` if lengths were rounded "
                "down, or to `midpoint` if to the nearest value"
            )
        shift = step / 2 if settings.labels == "midpoint" else 0
        lower = lower - shift
        upper = upper + step - shift
    if labels[0].open_below:
        lower, upper = _with_bin_below(lower, upper)
    if labels[-1].open_above:
        start = max(labels[-1].low - shift, upper[-1])
        upper = np.append(upper, start + upper[-1] - lower[-1])
        lower = np.append(lower, start)
    return lower, upper
