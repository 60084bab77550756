"""The model's length bins, and which of them each record falls in."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from catchbook.errors import SettingError
from catchbook.settings import limits
from catchbook.settings.tables import Bins

_SLACK = 1e-7


def even_edges(start: float, end: float, width: float) -> np.ndarray:
    count = np.ceil((end - start) / width - _SLACK)
    if count > limits.BINS:
        cause = f"{start:g} to {end:g} makes {count:,.0f} bins, over the limit of {limits.BINS:,}"
        raise SettingError("bins", f"{cause}; check the length unit, or set a wider `width`")
    return (start + width * np.arange(max(count, 0) + 1)).round(9)


def fixed_edges(settings: Bins) -> np.ndarray:
    """The edges of settings that leave nothing to the data."""
    if settings.edges:
        return np.array(settings.edges)
    return even_edges(settings.start or 0, settings.end or 0, settings.width or 1)


def model_edges(records: Sequence[pd.DataFrame], settings: Bins) -> np.ndarray:
    """The edges that the settings ask for, or else the finest that every table can fill."""
    rows = pd.concat(records)
    single_fish = rows["lower"] == rows["upper"]
    # Converted bins share no edges with any others, so they are divided among the model's.
    converted = rows.get("converted", pd.Series(False, rows.index))
    indivisible = ~converted | rows["open_below"] | rows["open_above"]
    if settings.edges:
        edges = np.array(settings.edges)
    elif settings.width:
        edges = _edges_of_width(rows, settings, settings.width)
    elif single_fish.all():
        raise SettingError("bins.width", "one row per fish needs a bin width")
    else:
        unconverted = rows[~single_fish & ~converted]
        first_binned = next(
            record for record in records if (record["lower"] < record["upper"]).any()
        )
        edges = _shared_edges(unconverted if len(unconverted) else first_binned, settings)
        cutting = _splitting(edges[1:-1], rows[converted & indivisible])
        edges = edges[np.concatenate([[True], ~cutting, [True]])]
    if not 3 <= edges.size <= limits.BINS + 1:
        cause = f"the lengths fill {max(edges.size - 1, 0):,} bin(s); there should be 2 to "
        raise SettingError("bins", f"{cause}{limits.BINS:,}, with edges that all fleets share")
    if (split := _splitting(edges[1:-1], rows[indivisible & (rows["amount"] > 0)])).any():
        cause = f"the edge at {edges[1:-1][split][0]:g} would cut a bin of the data"
        raise SettingError("bins", f"{cause}; choose edges that the data share")
    return edges


def _edges_of_width(rows: pd.DataFrame, settings: Bins, width: float) -> np.ndarray:
    """Even bins that hold every record, in step with the data's own bins if it has any."""
    single_fish = rows["lower"] == rows["upper"]
    start = settings.start
    if start is None:
        origin = 0.0 if single_fish.all() else rows.loc[~single_fish, "lower"].min()
        steps_to_smallest = np.floor((rows["lower"].min() - origin) / width + _SLACK)
        start = origin + steps_to_smallest * width
    # A fish that lies exactly on an edge belongs to the bin above it.
    reach = rows["upper"] + np.where(single_fish, 10 * _SLACK * width, 0)
    return even_edges(start, settings.end or reach.max(), width)


def _shared_edges(rows: pd.DataFrame, settings: Bins) -> np.ndarray:
    """The finest edges that cut none of these records' bins, within the settings' bounds."""
    bins = rows.drop_duplicates(["lower", "upper", "open_below", "open_above"]).sort_values("lower")
    edges = np.union1d(bins["lower"], bins["upper"])
    # Fill a gap with bins as wide as the one before it: they were left out for being empty.
    lower = bins["lower"].to_numpy()
    upper = bins["upper"].to_numpy()
    for n in np.flatnonzero(lower[1:] > np.maximum.accumulate(upper)[:-1]):
        edges = np.union1d(edges, even_edges(upper[n], lower[n + 1], upper[n] - lower[n])[:-1])
    inner = edges[1:-1][~_splitting(edges[1:-1], bins)]
    start = edges[0] if settings.start is None else settings.start
    end = settings.end or edges[-1]
    inner = inner[(inner > start) & (inner < end)]
    # Bounds beyond the data add empty bins of the outer width.
    if inner.size and start < edges[0]:
        inner = np.union1d(inner, -even_edges(-edges[0], -start, inner[0] - edges[0])[:-1])
    if inner.size and end > edges[-1]:
        inner = np.union1d(inner, even_edges(edges[-1], end, edges[-1] - inner[-1])[:-1])
    return np.concatenate([[start], inner, [end]])


def _splitting(edges: np.ndarray, rows: pd.DataFrame) -> np.ndarray:
    """Whether each edge would cut through one of these records' bins."""
    bins = rows[rows["lower"] < rows["upper"]].drop_duplicates(
        ["lower", "upper", "open_below", "open_above"]
    )
    lower = np.where(bins["open_below"], -np.inf, bins["lower"])
    upper = np.where(bins["open_above"], np.inf, bins["upper"])
    inside = (edges[:, None] > lower + _SLACK) & (edges[:, None] < upper - _SLACK)
    return np.asarray(inside.any(axis=1))


def place_in_bins(rows: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    """Add each record's `bin`, whether it was `pooled` into it, and the `length` it weighs as."""
    rows = _divided(rows, edges) if "converted" in rows and rows["converted"].any() else rows
    centre = (rows["lower"] + rows["upper"]).to_numpy() / 2
    position = np.searchsorted(edges, centre + _SLACK, side="right") - 1
    inside = position.clip(0, edges.size - 2)
    pooled = position != inside
    # Single fish weigh as their bin's midpoint, just as they would in a binned table.
    as_binned = (rows["lower"] == rows["upper"]) & ~pooled
    length = np.where(as_binned, (edges[inside] + edges[inside + 1]) / 2, centre)
    return rows.assign(bin=inside, pooled=pooled, length=length)


def _divided(rows: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    """Closed bins cut at the edges, with their fish taken to be evenly spread."""
    is_open = rows["open_below"] | rows["open_above"]
    closed = rows[~is_open]
    cuts = np.concatenate([[0], edges, [np.inf]])
    lower = np.maximum(closed["lower"].to_numpy()[:, None], cuts[:-1])
    upper = np.minimum(closed["upper"].to_numpy()[:, None], cuts[1:])
    row, part = np.nonzero(upper - lower > _SLACK)
    pieces = closed.iloc[row]
    share = (upper - lower)[row, part] / (pieces["upper"] - pieces["lower"])
    cut = pieces.assign(
        lower=lower[row, part], upper=upper[row, part], amount=pieces["amount"] * share
    )
    return pd.concat([cut, rows[is_open]], ignore_index=True)
