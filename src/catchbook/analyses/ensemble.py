"""Life-history uncertainty: refits over distributions for the values that the model fixes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pydantic import ValidationError

from catchbook.analyses.fitted import Findings, Fitted
from catchbook.inference.delta import quantiles
from catchbook.inference.linear_draws import scattered
from catchbook.inference.refitting import log_errors, refit
from catchbook.protocol import Assessment
from catchbook.settings.analyses import Ensemble
from catchbook.settings.overrides import scaled, value_at, with_value
from catchbook.settings.section import validating_settings

_STARTS = 3
_GROUP = 32  # members fitted together
DRAWS = 4000
_ERROR_DRAWS = 200


def draw_factors(design: Ensemble, randoms: Sequence[np.random.Generator]) -> pd.DataFrame:
    """Each member's factor on each input."""
    scores = np.array([random.standard_normal(len(design.inputs)) for random in randoms])
    scores = scores @ np.linalg.cholesky(design.correlation_matrix()).T
    return pd.DataFrame(
        {
            name: uncertain.median_factor * np.exp(uncertain.log_sd * column)
            for (name, uncertain), column in zip(design.inputs.items(), scores.T, strict=True)
        }
    )


def influence(factors: pd.DataFrame, outcome: np.ndarray) -> dict[str, float]:
    """Standardised regression coefficients of ln outcome on the ln factors, taken together."""
    table = np.log(np.column_stack([factors, outcome]))
    scores = (table - table.mean(axis=0)) / table.std(axis=0)
    coefficients = np.linalg.lstsq(scores[:, :-1], scores[:, -1])[0]
    return dict(zip(factors.columns, coefficients.tolist(), strict=True))


def member_of(fitted: Fitted, factors: pd.Series) -> Assessment | None:
    """The model with its settings times these factors, or None if those are impossible."""
    settings = fitted.settings
    for name, factor in factors.items():
        path = tuple(name.split("."))
        settings = with_value(settings, path, scaled(value_at(settings, path), factor))
    try:
        return fitted.set_up(settings, 0)
    except ValidationError:
        return None


def parameter_table(assessment: Assessment, vectors: np.ndarray, member: int) -> pd.DataFrame:
    table = pd.DataFrame(vectors, columns=assessment.problem.space.column("name"))
    return pd.concat([pd.DataFrame({"member": np.full(len(table), member)}), table], axis=1)


@validating_settings
def run(fitted: Fitted, design: Ensemble) -> Findings:
    """Refit the model for each member, and pool the members that converge."""
    members, parameter_draws = _refit_members(fitted, design)
    usable = members[members["converged"]]
    summary = {"members": design.members, "converged": len(usable), "design": design.as_tree()}
    if len(usable) <= 2 * len(design.inputs):
        no_estimates = pd.DataFrame(columns=["quantity", "median", "lower", "upper"])
        return Findings(
            summary | {"influence": {}}, {"members": members, "estimates": no_estimates}
        )
    status = usable[fitted.result.summary["headline"][0]]
    summary["influence"] = influence(usable[list(design.inputs)], status)
    tables = {
        "members": members,
        "estimates": _pooled_estimates(fitted, usable),
        "parameter_draws": pd.concat(parameter_draws),
    }
    return Findings(summary, tables)


def _refit_members(fitted: Fitted, design: Ensemble) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """A row for each member, with its factors and estimates; and draws around each one's fit."""
    factors = draw_factors(design, [fitted.random("inputs", n) for n in range(design.members)])
    draws_each = max(DRAWS // design.members, 2)
    group_size = 1 if fitted.assessment.problem.is_fitted_singly else _GROUP
    estimates = []
    parameter_draws = []
    for first in range(0, design.members, group_size):
        group = factors.iloc[first : first + group_size]
        group_estimates, group_draws = _refit_group(fitted, group, draws_each)
        estimates.append(group_estimates)
        parameter_draws += group_draws
        fitted.progress(min((first + group_size) / design.members, 1))
    members = pd.concat([factors, pd.concat(estimates, ignore_index=True)], axis=1)
    members.insert(0, "member", members.index + 1)
    return members, parameter_draws


def _refit_group(
    fitted: Fitted, factors: pd.DataFrame, draws_each: int
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """The base model stands in for an impossible member, whose results are then blanked."""
    positions = factors.index.tolist()
    drawn = [member_of(fitted, row) for _, row in factors.iterrows()]
    is_possible = np.array([model is not None for model in drawn])
    models = [model or fitted.assessment for model in drawn]
    problems = [model.problem for model in models]
    starts = [fitted.starts(model, _STARTS, n) for model, n in zip(models, positions, strict=True)]
    refits = refit(problems, np.array(starts), fitted.assessment.fit_settings.gradient_tolerance)
    converged = refits.converged & is_possible

    values, errors = log_errors(problems, refits, models[0].key_quantities)
    headline = fitted.result.summary["headline"]
    columns = {name: values[name] for name in headline}
    columns |= {f"{name}_log_se": errors[name] for name in headline}
    estimates = pd.DataFrame(columns).where(pd.Series(is_possible), axis=0)

    draws = []
    for n in np.flatnonzero(converged).tolist():
        random = fitted.random("draws", positions[n])
        vectors = scattered(refits.vectors[n], refits.covariance_roots[n], draws_each, random)
        draws.append(parameter_table(models[n], vectors, member=positions[n] + 1))
    return estimates.assign(converged=converged), draws


def _pooled_estimates(fitted: Fitted, members: pd.DataFrame) -> pd.DataFrame:
    """Intervals that hold each member's own estimation error, and the spread between members."""
    level = fitted.assessment.fit_settings.interval_level
    scores = fitted.random("estimation").standard_normal((_ERROR_DRAWS, len(members)))
    rows = []
    for name in fitted.result.summary["headline"]:
        pooled = members[name].to_numpy() * np.exp(members[f"{name}_log_se"].to_numpy() * scores)
        rows.append({"quantity": name, **quantiles(pooled.ravel(), level)})
    return pd.DataFrame(rows)
