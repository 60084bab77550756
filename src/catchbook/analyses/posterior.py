"""The posterior by NUTS, with the statistics that say whether to believe it."""

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.delta import quantiles
from catchbook.inference.optimum import polish
from catchbook.inference.sampling import Draws, sample
from catchbook.inference.search import best_point, first_inverse_hessian
from catchbook.inference.year_class_scale import year_class_scale
from catchbook.settings.analyses import Posterior
from catchbook.settings.section import validating_settings

_DRAWS_AT_ONCE = 512


def mixing(chains: np.ndarray) -> dict[str, float]:
    """Rank-normalised R̂, and the bulk and tail effective sizes, of (chains, draws)."""
    with np.errstate(all="ignore"):
        return {
            "r_hat": float(array_stats.rhat(chains)),
            "effective_size": float(array_stats.ess(chains, method="bulk")),
            "tail_effective_size": float(array_stats.ess(chains, method="tail", prob=(0.05, 0.95))),
        }


@validating_settings
def run(fitted: Fitted, design: Posterior) -> Findings:
    if fitted.assessment.posterior_problem.random_effects:
        return Findings({"skipped": "the sampler cannot integrate out random effects"}, {})
    assessment = fitted.assessment
    space = assessment.posterior_problem.space
    draws = _sample_from_the_mode(fitted, design)
    chains_by_draws = draws.divergent.shape
    vectors = draws.vectors.reshape(-1, draws.vectors.shape[-1])
    scalars = _key_quantities(fitted, vectors)
    level = assessment.fit_settings.interval_level
    estimates = pd.DataFrame(
        {"quantity": name, **quantiles(values, level), **mixing(values.reshape(chains_by_draws))}
        for name, values in scalars.items()
        if np.ptp(values) > 0
    ).astype(dict.fromkeys(("median", "lower", "upper"), float))
    free_positions = np.flatnonzero(space.column("free"))
    parameter_mixing = pd.DataFrame(mixing(draws.vectors[..., n]) for n in free_positions)
    all_mixing = pd.concat([estimates, parameter_mixing])
    summary = {
        "chains": len(draws.divergent),
        "draws": draws.divergent.size,
        "divergences": draws.divergent.sum(),
        "at_max_tree_depth": (draws.steps >= 2**design.max_tree_depth - 1).sum(),
        # A chain that never moved has no R̂, and that must not pass for a good one.
        "largest_r_hat": all_mixing["r_hat"].max(skipna=False),
        "smallest_effective_size": all_mixing["effective_size"].min(skipna=False),
    }
    chain, draw = (np.indices(chains_by_draws) + 1).reshape(2, -1)
    labels = {"chain": chain, "draw": draw, "divergent": draws.divergent.ravel()}
    tables = {
        "estimates": estimates,
        "draws": pd.DataFrame({**labels, "log_density": draws.log_density.ravel(), **scalars}),
        "parameter_draws": pd.DataFrame(vectors, columns=space.column("name")),
        **assessment.draw_tables(vectors),
    }
    return Findings(summary, tables)


def _sample_from_the_mode(fitted: Fitted, design: Posterior) -> Draws:
    """The density's own mode, which need not be the fit's, gives the first scale of the steps."""
    problem = fitted.assessment.posterior_problem
    fit_settings = fitted.assessment.fit_settings
    point = best_point(problem, fit_settings.starts, fitted.random("mode"))
    mode = polish(problem, point, fit_settings.gradient_tolerance)
    scale = None
    if mode.converged:
        root = problem.space.basis.T @ problem.space.free_columns(mode.covariance_root)
        if names := fitted.assessment.blended_year_classes:
            scale = year_class_scale(problem.space, *names, point, root)
    else:
        root = np.sqrt(first_inverse_hessian(problem.space))
    return sample(
        problem,
        point,
        root,
        chains=design.chains,
        warmup=design.warmup,
        draws=design.draws,
        target_acceptance=design.target_acceptance,
        max_tree_depth=design.max_tree_depth,
        seed=fitted.seed,
        year_classes=scale,
        progress=fitted.progress,
    )


def _key_quantities(fitted: Fitted, vectors: np.ndarray) -> dict[str, np.ndarray]:
    pieces = [
        fitted.assessment.key_quantities(fitted.derived(vectors[first : first + _DRAWS_AT_ONCE]))
        for first in range(0, len(vectors), _DRAWS_AT_ONCE)
    ]
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
