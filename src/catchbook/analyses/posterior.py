"""The posterior by NUTS, with the statistics that say whether to believe it."""

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.delta import quantiles
from catchbook.inference.optimum import polish
from catchbook.inference.sampling import sample
from catchbook.inference.search import best_point, first_inverse_hessian
from catchbook.settings.overrides import Tree

_DRAWS_AT_ONCE = 512


def mixing(chains: np.ndarray) -> dict[str, float]:
    """Rank-normalised R̂, and the bulk and tail effective sizes, of (chains, draws)."""
    with np.errstate(all="ignore"):
        return {
            "r_hat": float(array_stats.rhat(chains)),
            "effective_size": float(array_stats.ess(chains, method="bulk")),
            "tail_effective_size": float(array_stats.ess(chains, method="tail", prob=(0.05, 0.95))),
        }


def run(fitted: Fitted, settings: Tree) -> Findings:
    assessment = fitted.assessment
    problem = assessment.posterior_problem
    fit_settings = assessment.fit_settings
    space = problem.space
    level = fit_settings.interval_level
    point = best_point(problem, fit_settings.starts, fitted.random("mode"))
    mode = polish(problem, point, fit_settings.gradient_tolerance)
    root = (
        space.basis.T @ mode.covariance_root
        if mode.converged
        else np.sqrt(first_inverse_hessian(space))
    )
    options = {key: value for key, value in settings.items() if key != "enabled"}
    draws = sample(problem, point, root, **options, seed=fitted.seed, progress=fitted.progress)

    shape = draws.divergent.shape
    vectors = draws.vectors.reshape(-1, draws.vectors.shape[-1])
    pieces = [
        assessment.key_quantities(fitted.derived(vectors[first : first + _DRAWS_AT_ONCE]))
        for first in range(0, len(vectors), _DRAWS_AT_ONCE)
    ]
    scalars = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    estimates = pd.DataFrame(
        {"quantity": name, **quantiles(values, level), **mixing(values.reshape(shape))}
        for name, values in scalars.items()
        if np.ptp(values) > 0
    ).astype(dict.fromkeys(("median", "lower", "upper"), float))
    parameters = pd.DataFrame(
        mixing(draws.vectors[..., n]) for n in np.flatnonzero(space.column("free"))
    )
    everything = pd.concat([estimates, parameters])
    chain, draw = (np.indices(shape) + 1).reshape(2, -1)
    labels = {"chain": chain, "draw": draw, "divergent": draws.divergent.ravel()}
    summary = {
        "chains": shape[0],
        "draws": draws.divergent.size,
        "divergences": draws.divergent.sum(),
        "at_max_tree_depth": (draws.steps >= 2 ** settings["max_tree_depth"] - 1).sum(),
        # A chain that never moved has no R̂, and that must not pass for a good one.
        "largest_r_hat": everything["r_hat"].max(skipna=False),
        "smallest_effective_size": everything["effective_size"].min(skipna=False),
    }
    tables = {
        "estimates": estimates,
        "draws": pd.DataFrame({**labels, "log_density": draws.log_density.ravel(), **scalars}),
        "parameter_draws": pd.DataFrame(vectors, columns=space.column("name")),
        **assessment.draw_tables(vectors),
    }
    return Findings(summary, tables)
