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
from catchbook.settings.overrides import Tree, scaled, value_at, with_value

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
            name: given.median_factor * np.exp(given.log_sd * column)
            for (name, given), column in zip(design.inputs.items(), scores.T, strict=True)
        }
    )


def influence(factors: pd.DataFrame, outcome: np.ndarray) -> dict[str, float]:
    """Standardised regression coefficients of ln outcome on the ln factors, taken together."""
    table = np.log(np.column_stack([factors, outcome]))
    scores = (table - table.mean(axis=0)) / table.std(axis=0)
    coefficients = np.linalg.lstsq(scores[:, :-1], scores[:, -1])[0]
    return dict(zip(factors.columns, coefficients.tolist(), strict=True))


def member_of(fitted: Fitted, factors: pd.Series) -> Assessment | None:
    """None where the drawn values are impossible, such as a CV above 1."""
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


def run(fitted: Fitted, settings: Tree) -> Findings:
    design = Ensemble.model_validate(settings)
    fit_settings = fitted.assessment.fit_settings
    factors = draw_factors(design, [fitted.random("inputs", n) for n in range(design.members)])
    rows = []
    draws = []
    headline = fitted.result.summary["headline"]
    each = max(DRAWS // design.members, 2)
    # Stiff problems are searched singly anyway, and may differ in which parameters are free.
    group = 1 if fitted.assessment.problem.stiff else _GROUP
    for first in range(0, design.members, group):
        drawn = [
            member_of(fitted, row) for _, row in factors.iloc[first : first + group].iterrows()
        ]
        members = [member or fitted.assessment for member in drawn]
        starts = [fitted.starts(member, _STARTS, first + n) for n, member in enumerate(members)]
        problems = [member.problem for member in members]
        found = refit(problems, np.array(starts), fit_settings.gradient_tolerance)
        values, errors = log_errors(problems, found, members[0].key_quantities)
        columns = {name: values[name] for name in headline}
        columns |= {f"{name}_log_se": errors[name] for name in headline}
        possible = np.array([member is not None for member in drawn])
        table = pd.DataFrame(columns).where(pd.Series(possible), axis=0)
        rows.append(table.assign(converged=found.converged & possible))
        for n in np.flatnonzero(found.converged & possible).tolist():
            random = fitted.random("draws", first + n)
            vectors = scattered(found.vectors[n], found.covariance_roots[n], each, random)
            draws.append(parameter_table(members[n], vectors, first + n + 1))
        fitted.progress(min((first + group) / design.members, 1))
    table = pd.concat([factors, pd.concat(rows, ignore_index=True)], axis=1)
    table.insert(0, "member", table.index + 1)

    usable = table[table["converged"]]
    enough = len(usable) > 2 * len(design.inputs)
    noise = fitted.random("estimation").standard_normal((_ERROR_DRAWS, len(usable)))
    estimates = []
    for name in headline if enough else ():
        # Each member's own estimation error, on top of the spread between members.
        pooled = usable[name].to_numpy() * np.exp(usable[f"{name}_log_se"].to_numpy() * noise)
        estimates.append(
            {"quantity": name, **quantiles(pooled.ravel(), fit_settings.interval_level)}
        )
    summary = {
        "members": design.members,
        "converged": len(usable),
        "design": settings,
        "influence": influence(usable[factors.columns], usable[headline[0]]) if enough else {},
    }
    intervals = pd.DataFrame(estimates, columns=["quantity", "median", "lower", "upper"])
    tables = {"members": table, "estimates": intervals}
    return Findings(summary, tables | ({"parameter_draws": pd.concat(draws)} if enough else {}))
