"""The mean weight of the fish in an open last bin, which its nominal midpoint understates."""

from collections.abc import Callable

import numpy as np
import pandas as pd

_MORTALITIES = np.geomspace(0.2, 20, 80)  # Z/K


def plus_group_weight(
    rows: pd.DataFrame, linf: float, cv: float, weight_at: Callable[[np.ndarray], np.ndarray]
) -> float | None:
    """Under the steady mortality that gives the plus group its share of the fish above the mode.

    `rows` are length records whose open bins all start at one length. None if growth cannot say.
    """
    bins = rows.groupby(["lower", "upper", "open_above"])["amount"].sum().reset_index()
    start = bins.loc[bins["open_above"], "lower"].iloc[0]
    closed = bins[bins["upper"] <= start]
    if not closed["amount"].any() or start >= linf * (1 + 2 * cv):
        return None
    widths = (closed["upper"] - closed["lower"]).clip(lower=1e-9)
    mode = closed["lower"][(closed["amount"] / widths).idxmax()]
    share = bins.loc[bins["lower"] >= start, "amount"].sum()
    share /= bins.loc[bins["lower"] >= mode, "amount"].sum()

    ages = np.linspace(0.01, 25, 1000)  # times K
    mean = -linf * np.expm1(-ages)[:, None]
    edges = np.append(
        np.linspace(mode, start, 50), np.linspace(start, linf * (1 + 5 * cv), 200)[1:]
    )
    lengths = (edges[:-1] + edges[1:]) / 2
    at_age = np.exp(-(((lengths / mean - 1) / cv) ** 2) / 2) / mean * np.diff(edges)
    numbers = np.exp(-np.outer(_MORTALITIES, ages)) @ at_age
    large = numbers * (lengths > start)
    if not (large.sum(axis=1) > 0).all():
        return None
    shares = large.sum(axis=1) / numbers.sum(axis=1)
    weights = large @ weight_at(lengths)
    return float(np.interp(-share, -shares, weights / large.sum(axis=1)))
