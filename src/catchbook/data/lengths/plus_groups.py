"""The mean weight of the fish in an open last bin, which its nominal midpoint understates."""

from collections.abc import Callable

import numpy as np
import pandas as pd

_MORTALITIES = np.geomspace(0.2, 20, 80)  # Z/K


def plus_group_weight(
    rows: pd.DataFrame, linf: float, cv: float, weight_at: Callable[[np.ndarray], np.ndarray]
) -> float | None:
    """The mean weight of the fish in the plus group, or None if growth cannot say.

    The fish above the modal length are taken to be a steady state under constant mortality. That
    mortality is the one that gives the plus group its observed share of them. `rows` are length
    records whose open bins all start at one length.
    """
    bins = rows.groupby(["lower", "upper", "open_above"])["amount"].sum().reset_index()
    start = bins.loc[bins["open_above"], "lower"].iloc[0]
    closed = bins[bins["upper"] <= start]
    if not closed["amount"].any() or start >= linf * (1 + 2 * cv):
        return None
    widths = (closed["upper"] - closed["lower"]).clip(lower=1e-9)
    mode = closed["lower"][(closed["amount"] / widths).idxmax()]
    in_plus_group = bins.loc[bins["lower"] >= start, "amount"].sum()
    above_mode = bins.loc[bins["lower"] >= mode, "amount"].sum()
    observed_share = in_plus_group / above_mode

    below_start = np.linspace(mode, start, 50)
    above_start = np.linspace(start, linf * (1 + 5 * cv), 200)
    lengths, numbers = _steady_states(np.append(below_start, above_start[1:]), linf, cv)
    plus_numbers = np.where(lengths > start, numbers, 0)
    plus_totals = plus_numbers.sum(axis=1)
    if not (plus_totals > 0).all():
        return None
    shares = plus_totals / numbers.sum(axis=1)
    mean_weights = plus_numbers @ weight_at(lengths) / plus_totals
    # The share falls as mortality rises, and interpolation needs it rising.
    return float(np.interp(-observed_share, -shares, mean_weights))


def _steady_states(edges: np.ndarray, linf: float, cv: float) -> tuple[np.ndarray, np.ndarray]:
    """The bins' midpoints, and relative numbers (mortalities, bins) for each trial Z/K.

    Length at age is normal around von Bertalanffy's curve, with a constant CV.
    """
    ages = np.linspace(0.01, 25, 1000)  # times K
    mean_length = -linf * np.expm1(-ages)[:, None]
    lengths = (edges[:-1] + edges[1:]) / 2
    z = (lengths / mean_length - 1) / cv
    length_given_age = np.exp(-(z**2) / 2) / mean_length * np.diff(edges)
    survivors = np.exp(-np.outer(_MORTALITIES, ages))
    return lengths, survivors @ length_given_age
