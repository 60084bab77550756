"""The warnings that results earn. Each is a sentence or two of plain text."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from catchbook.notices import listed
from catchbook.run_result import RunResult
from catchbook.stock_results import Variant
from catchbook.wording import LABELS, lower_first, number, percent

Settings = Mapping[str, Any]


def prior_comparison(result: RunResult) -> pd.DataFrame:
    """Estimates with a prior: their distance from it in its sds, and their sd over its sd."""
    table = result.estimates.dropna(subset="prior_median")
    # A label that ends in a symbol sets it off with a comma, which the sentence must close.
    names = [
        lower_first(LABELS[quantity])
        + (f", of index {index}" if index else "," * ("," in LABELS[quantity]))
        for quantity, index in zip(table["quantity"], table["index"], strict=True)
    ]
    return table.assign(
        name=names,
        distance=np.log(table["value"] / table["prior_median"]) / table["prior_log_sd"],
        sd_ratio=table["se"] / table["value"] / table["prior_log_sd"],
    )


def index_misfit(result: RunResult) -> pd.Series:
    """Each index's root mean square residual, in units of its assumed error."""
    seen = result.observations.dropna(subset="residual")
    squares = (seen["residual"] / seen["sigma"]) ** 2
    return squares.groupby(seen["index"], sort=False).mean() ** 0.5


def fit_warnings(result: RunResult, thresholds: Settings) -> list[str]:
    summary, warnings = result.summary, []
    if not summary["converged"]:
        warnings.append(
            f"The fit did not converge (largest gradient {number(summary['max_gradient'])}, "
            f"smallest curvature {number(summary['smallest_eigenvalue'])}). Its numbers have no "
            "intervals and must not be used for advice."
        )
    if (shortfall := summary.get("catch_shortfall") or 0) > thresholds["catch_shortfall"]:
        warnings.append(
            f"The catch shortfall is {percent(shortfall)}: that share of the fish landed does not "
            "exist in the model, which therefore removes less than was caught."
        )
    if summary["at_bounds"]:
        names = listed(name.replace("_", " ").replace(":", " of ") for name in summary["at_bounds"])
        warnings.append(f"The estimate of {names} is at a bound, so the data did not decide it.")
    for row in prior_comparison(result).itertuples():
        if abs(row.distance) > thresholds["prior_conflict"]:
            hint = " Check the units of the index and the catch." if row.quantity == "q" else ""
            warnings.append(
                f"The {row.name} is {number(row.value)}, far from its prior median of "
                f"{number(row.prior_median)} ({abs(row.distance):.1f} standard deviations).{hint}"
            )
        elif row.sd_ratio > thresholds["prior_sd_ratio"] and abs(row.distance) < 0.5:
            warnings.append(
                f"The {row.name} merely repeats its prior ({number(row.value)} against "
                f"{number(row.prior_median)}): the data say little about it."
            )
    warnings += summary.get("model_warnings", [])
    misfit = index_misfit(result)
    warnings += [
        f"The fit to {name} is poor: its residuals are {ratio:.1f} times their assumed size."
        for name, ratio in misfit[misfit > thresholds["index_rmse"]].items()
    ]
    return warnings


def retrospective_warnings(retrospective: Settings, thresholds: Settings) -> list[str]:
    warnings = []
    rho, (low, high) = retrospective["mohns_rho"]["spawning_biomass"], thresholds["mohns_rho"]
    if rho is not None and not low <= rho <= high:
        warnings.append(
            f"There is a strong retrospective pattern (Mohn's rho {number(rho)}): spawning biomass "
            f"tends to be revised {'down' if rho > 0 else 'up'} as years are added."
        )
    if abs(recruits := retrospective["mohns_rho"]["recruitment"] or 0) > 1:
        warnings.append(
            f"The latest recruitment is revised heavily as years are added (Mohn's rho "
            f"{number(recruits)}), so it should not be relied on."
        )
    if failed := [peel["peel"] for peel in retrospective["peels"] if not peel["converged"]]:
        warnings.append(f"Peel {listed(failed)} did not converge and is left out of Mohn's rho.")
    return warnings


def status_of(value: float, status: Settings) -> str:
    if value < status["limit"]:
        return "below the limit"
    return "between the limit and the target" if value < status["target"] else "above the target"


def sensitivity_warnings(
    base: RunResult, variants: Sequence[Variant], status: Settings
) -> list[str]:
    warnings = []
    flips: dict[str, list[str]] = {}
    for run in variants:
        if run.converged and base.summary["converged"]:
            verdict = status_of(run.result.status, status)
            if verdict != status_of(base.status, status):
                flips.setdefault(verdict, []).append(f"“{run.label}”")
    if flips:
        cases = "; ".join(f"{verdict} in {listed(runs, 4)}" for verdict, runs in flips.items())
        warnings.append(f"Status depends on the assumptions: the stock is {cases}.")
    if failed := [f"“{run.label}”" for run in variants if not run.converged]:
        warnings.append(f"Sensitivity run {listed(failed)} did not converge.")
    return warnings
