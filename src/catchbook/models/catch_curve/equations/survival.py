"""Numbers at length per recruit, when each fish has its own gamma-distributed asymptotic length.

The integral over that length λ uses Gauss-Legendre nodes between the bin edges. They do not move
with the parameters, so the growth times are constants, bins may be unequal, and a large gamma shape
is as safe as a small one. Functions take NumPy and JAX arrays alike.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln

from catchbook.population.dynamics import AnyArray

from ..settings.stock import Assumptions

NODES = 5
_PRIOR_REACH = 5  # standard deviations


class Quadrature(NamedTuple):
    lengths: np.ndarray  # (Q,): the nodes λ
    log_weights: np.ndarray  # (Q,)
    crossing: np.ndarray  # (Q, B): the time that each takes to cross each bin, where it does
    reaches: np.ndarray  # (Q, B): 1 where it grows as far as the bin


def quadrature(edges: np.ndarray, settings: Assumptions, nodes: int = NODES) -> Quadrature:
    """A rule that resolves every gamma distribution that the priors allow."""
    cuts = _panel_ends(edges, settings)
    widths = np.diff(cuts)[:, None]
    points, weights = np.polynomial.legendre.leggauss(nodes)
    share = (points + 1) / 2
    # Survival rises from each edge as a power of the distance; squaring the variable smooths that.
    lengths = (np.array(cuts[:-1])[:, None] + widths * share**2).ravel()
    left_to_grow = lengths[:, None] - edges
    at_lower_edge = left_to_grow[:, :-1]
    at_upper_edge = left_to_grow[:, 1:]
    crosses = at_upper_edge > 0
    return Quadrature(
        lengths=lengths,
        log_weights=np.log(widths * share * weights).ravel(),
        crossing=np.log(np.where(crosses, at_lower_edge, 1) / np.where(crosses, at_upper_edge, 1)),
        reaches=(at_lower_edge > 0).astype(float),
    )


def _panel_ends(edges: np.ndarray, settings: Assumptions) -> list[float]:
    """The bin edges, divided until no panel is wider than the narrowest gamma's sd."""
    linf = settings.linf
    shape = settings.growth_shape
    spread = np.exp(_PRIOR_REACH * shape.log_sd / 2)
    narrowest_sd = linf.mean / np.sqrt(shape.median) / spread
    largest_mean = linf.mean + _PRIOR_REACH * linf.sd
    cuts = [0.0] if edges[0] > 0 else []
    for lower, upper in pairwise(edges[:-1]):
        panels = int(np.ceil((upper - lower) / narrowest_sd))
        cuts += np.linspace(lower, upper, panels, endpoint=False).tolist()
    cuts.append(edges[-2])
    width = min(narrowest_sd, edges[-1] - edges[-2])
    while cuts[-1] < largest_mean * (1 + 9 * spread / np.sqrt(shape.median)):
        cuts.append(cuts[-1] + width)
        width = 1.5 * width if cuts[-1] > largest_mean else min(1.5 * width, narrowest_sd)

    # Hardly any fish stops growing below this (the gamma's 4.5 sd quantile, by Wilson-Hilferty).
    skew = spread / (3 * np.sqrt(shape.median))
    shortest = (linf.mean - _PRIOR_REACH * linf.sd) * max(1 - skew**2 - 4.5 * skew, 0) ** 3
    first_needed = max(int(np.searchsorted(cuts, shortest)) - 1, 0)
    return cuts[first_needed:]


def node_masses(rule: Quadrature, linf: AnyArray, shape: AnyArray, log_gamma: AnyArray) -> AnyArray:
    """The gamma probability (..., Q) that each node carries. `log_gamma` is ln Γ(shape)."""
    xp = linf.__array_namespace__()
    rate = shape / linf
    log_scale = (shape * xp.log(rate) - log_gamma)[..., None]
    log_kernel = (shape[..., None] - 1) * xp.log(rule.lengths) - rate[..., None] * rule.lengths
    return xp.exp(rule.log_weights + log_scale + log_kernel)


def masses_at(rule: Quadrature, values: Mapping[str, AnyArray]) -> np.ndarray:
    """The same in NumPy, at the `linf` and `growth_shape` of one draw."""
    linf = np.asarray(values["linf"])
    shape = np.asarray(values["growth_shape"])
    return np.asarray(node_masses(rule, linf, shape, np.asarray(gammaln(shape))))


def numbers_at_length(rule: Quadrature, masses: AnyArray, mortality: AnyArray) -> AnyArray:
    """N (..., B) under total mortality Z (..., B). The last bin holds all longer fish."""
    xp = mortality.__array_namespace__()
    reaching = _reaching(rule, masses, mortality)
    leaving = xp.concatenate([reaching[..., 1:], xp.zeros_like(reaching[..., :1])], axis=-1)
    return (reaching - leaving) / mortality


def _reaching(rule: Quadrature, masses: AnyArray, mortality: AnyArray) -> AnyArray:
    """The share of recruits that lives to enter each bin."""
    if isinstance(mortality, np.ndarray):
        bins = mortality.shape[-1]
        hazard = rule.crossing @ (mortality[..., None] * np.triu(np.ones((bins, bins)), 1))
        return (masses[..., None, :] @ (rule.reaches * np.exp(-hazard)))[..., 0, :]
    import jax  # here, because checking the data needs no JAX

    # Inside a compiled loop XLA multiplies matrices slowly, so go bin by bin.
    def cross(alive: Any, cell: tuple[Any, ...]) -> tuple[Any, Any]:
        time, reaches, rate = cell
        return alive * xp.exp(-time * rate[..., None]), alive @ reaches

    xp = mortality.__array_namespace__()
    cells = rule.crossing.T, rule.reaches.T, xp.moveaxis(mortality, -1, 0)
    _, reaching = jax.lax.scan(cross, masses * xp.ones_like(mortality[..., :1]), cells)
    return xp.moveaxis(reaching, 0, -1)
