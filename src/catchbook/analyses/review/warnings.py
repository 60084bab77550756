"""The warnings that results earn. Each is a sentence or two of plain text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from catchbook.results.run import RunResult
from catchbook.results.stock import Variant
from catchbook.settings.section import validating_settings
from catchbook.settings.status import Status
from catchbook.settings.stock import Thresholds
from catchbook.wording import LABELS, listed, lower_first, number, percent

Summary = Mapping[str, Any]
"""An analysis's summary.json."""
_NO_FISHING = 1e-3
_UNKNOWN_CV = 1.5
_STATUS_YEARS = 5
_ONE_YEAR_FACTOR = 5  # on the threshold for the shortfall over all years
# The weights of warnings whose effect cannot be measured.
UNUSABLE = 10.0
GRAVE = 1.0
SERIOUS = 0.5
NOTABLE = 0.25
ROUTINE = 0.05


class RankedWarning(str):
    """A warning, weighed by about how far its cause could move the log of the status."""

    weight: float

    def __new__(cls, text: str, weight: float = SERIOUS) -> "RankedWarning":
        warning = super().__new__(cls, text)
        warning.weight = weight
        return warning


def log_gap(one: float, other: float) -> float:
    return abs(float(np.log(max(one, 1e-3) / max(other, 1e-3))))


def prior_comparison(result: RunResult) -> pd.DataFrame:
    """Estimates with a prior: their distance from it in its sds, and their sd over its sd."""
    table = result.estimates.dropna(subset="prior_median")
    names = map(_in_a_sentence, table["quantity"], table["index"])
    return table.assign(
        name=list(names),
        distance=np.log(table["value"] / table["prior_median"]) / table["prior_log_sd"],
        sd_ratio=table["se"] / table["value"] / table["prior_log_sd"],
    )


def _in_a_sentence(quantity: str, index: str) -> str:
    """A label that ends in a symbol sets it off with a comma, which the sentence must close."""
    label = lower_first(LABELS[quantity])
    if index:
        return f"{label}, of {index},"
    return f"{label}," if "," in label else label


def index_misfit(result: RunResult) -> pd.Series:
    """Each index's root mean square residual, in units of its assumed error."""
    fitted = result.observations.dropna(subset="residual")
    squares = (fitted["residual"] / fitted["sigma"]) ** 2
    return squares.groupby(fitted["index"], sort=False).mean() ** 0.5


@validating_settings
def fit_warnings(result: RunResult, thresholds: Thresholds) -> list[RankedWarning]:
    """All that one fit earns, without any other analysis."""
    return [
        *_unusable(result),
        *_shortfall_warnings(result, thresholds),
        *_at_bounds(result),
        *_against_priors(result, thresholds),
        *map(RankedWarning, result.summary.get("model_warnings", [])),
        *_poorly_fitted_indices(result, thresholds),
    ]


def _unusable(result: RunResult) -> Iterator[RankedWarning]:
    summary = result.summary
    if not result.derivatives_agree:
        text = (
            "The fit did not converge: its compiled objective or gradient is wrong. An independent "
            f"calculation disagrees by {number(summary['gradient_error'])} (relative). This is a "
            "fault in the software or its compiler, not in the data, and no number here can be "
            "used. Install the versions in envs/requirements.txt, and report it if it remains."
        )
        yield RankedWarning(text, UNUSABLE)
    elif not summary["converged"]:
        text = (
            f"The fit did not converge (largest gradient {number(summary['max_gradient'])}, "
            f"smallest curvature {number(summary['smallest_eigenvalue'])}). Its numbers have no "
            "intervals and must not be used for advice."
        )
        if names := parameter_names(summary.get("undetermined", ())):
            text += f" Nothing determines {names}: give a prior or a fixed value."
        yield RankedWarning(text, UNUSABLE)
    if lacks_scale(result):
        text = (
            "The index cannot set the stock's size: it shows too little response to the catch, so "
            "a far larger stock fits as well. Give a prior or bounds in recruitment.r0, or a "
            "q_prior for an absolute index."
        )
        yield RankedWarning(text, UNUSABLE)


def _at_bounds(result: RunResult) -> Iterator[RankedWarning]:
    if names := parameter_names(result.at_bounds):
        text = f"The estimate of {names} is at a bound, so the data did not decide it."
        yield RankedWarning(text, NOTABLE)


def _against_priors(result: RunResult, thresholds: Thresholds) -> Iterator[RankedWarning]:
    for row in prior_comparison(result).itertuples():
        if abs(row.distance) > thresholds.prior_conflict:
            hint = " Check the units of the index and the catch." if row.quantity == "q" else ""
            text = (
                f"The {row.name} is {number(row.value)}, far from its prior median of "
                f"{number(row.prior_median)} ({abs(row.distance):.1f} standard deviations).{hint}"
            )
            yield RankedWarning(text, max(log_gap(row.value / row.prior_median, 1), NOTABLE))
        elif row.sd_ratio > thresholds.prior_sd_ratio and abs(row.distance) < 0.5:
            text = (
                f"The {row.name} merely repeats its prior ({number(row.value)} against "
                f"{number(row.prior_median)}): the data say little about it."
            )
            # R₀ is the stock's size. The others have their own sensitivity runs.
            yield RankedWarning(text, SERIOUS if row.quantity == "r0" else ROUTINE)


def _poorly_fitted_indices(result: RunResult, thresholds: Thresholds) -> Iterator[RankedWarning]:
    misfit = index_misfit(result)
    for name, ratio in misfit[misfit > thresholds.index_rmse].items():
        text = f"The fit to {name} is poor: its residuals are {ratio:.1f} times their assumed size."
        yield RankedWarning(text, log_gap(ratio, 1) / len(misfit))


def lacks_scale(result: RunResult) -> bool:
    """Without a fall that fishing explains, any larger stock fits a relative index as well."""
    if result.series.empty:
        return False
    biomass = result.estimate("spawning_biomass")
    highest = result.yearly("exploitation")["value"].max()
    return bool(highest < _NO_FISHING or biomass["se"] > _UNKNOWN_CV * biomass["value"])


def parameter_names(names: Iterable[str]) -> str:
    return listed(name.replace("_", " ").replace(":", " of ") for name in names)


def _shortfall_warnings(result: RunResult, thresholds: Thresholds) -> list[RankedWarning]:
    """A small overall share can hide a large one in the years that decide the status."""
    overall = result.summary.get("catch_shortfall")
    limit = thresholds.catch_shortfall
    if overall is None:
        return []
    yearly = (result.yearly("catch_shortfall")["value"] / result.yearly("catch")["value"]).fillna(0)
    notable = yearly[yearly > max(overall, _ONE_YEAR_FACTOR * limit)]
    if overall <= limit and notable.empty:
        return []

    def worst(shares: pd.Series) -> str:
        return listed(
            f"{percent(v)} in {year}" for year, v in shares.nlargest(3).sort_index().items()
        )

    recent = notable[notable.index > yearly.index[-1] - _STATUS_YEARS]
    text = (
        f"The catch shortfall is {percent(overall)}: that share of the fish landed does not exist "
        "in the model, which therefore removes less than was caught."
    )
    if len(recent):
        text += f" In the last years, which set the status, it is {worst(recent)}."
    elif len(notable):
        text += f" It reaches {worst(notable)}."
    # Supplying the missing fish moves the status by several times their share.
    return [RankedWarning(text, _ONE_YEAR_FACTOR * max([overall, *recent / _ONE_YEAR_FACTOR]))]


@validating_settings
def retrospective_warnings(retrospective: Summary, thresholds: Thresholds) -> list[RankedWarning]:
    warnings = []
    rho = retrospective["mohns_rho"]["spawning_biomass"]
    low, high = thresholds.mohns_rho
    if rho is not None and not low <= rho <= high:
        text = (
            f"There is a strong retrospective pattern (Mohn's rho {number(rho)}): spawning biomass "
            f"tends to be revised {'down' if rho > 0 else 'up'} as years are added."
        )
        warnings.append(RankedWarning(text, log_gap(1 + rho, 1)))
    if abs(recruits := retrospective["mohns_rho"].get("recruitment") or 0) > 1:
        text = (
            f"The latest recruitment is revised heavily as years are added (Mohn's rho "
            f"{number(recruits)}), so it should not be relied on."
        )
        warnings.append(RankedWarning(text, ROUTINE))
    if failed := [peel["peel"] for peel in retrospective["peels"] if not peel["converged"]]:
        text = f"Peel {listed(failed)} did not converge and is left out of Mohn's rho."
        warnings.append(RankedWarning(text, ROUTINE))
    return warnings


def against(value: float, points: Mapping[float, str]) -> str:
    """Where a value lies among some reference points, in rising order. Empty if there are none."""
    below = [name for point, name in points.items() if point <= value]
    above = [name for point, name in points.items() if point > value]
    if below and above:
        return f"between {below[-1]} and {above[0]}"
    if below:
        return f"above {below[-1]}"
    return f"below {above[0]}" if above else ""


def judged_quantity(result: RunResult, status: Status) -> str:
    return status.quantity if status.is_absolute else str(result.summary["status_quantity"])


@validating_settings
def status_of(value: float, status: Status) -> str:
    if status.is_absolute:
        return against(value, status.biomass_points)
    if value < status.limit:
        return "below the limit"
    return "between the limit and the target" if value < status.target else "above the target"


@validating_settings
def sensitivity_warnings(
    base: RunResult, variants: Sequence[Variant], status: Status
) -> list[RankedWarning]:
    warnings = []
    farthest = NOTABLE
    flips: dict[str, list[str]] = {}
    quantity = judged_quantity(base, status)
    for run in variants:
        if run.converged and base.summary["converged"]:
            standing = status_of(run.result.summary[quantity], status)
            if standing != status_of(base.summary[quantity], status):
                flips.setdefault(standing, []).append(f"“{run.label}”")
                gap = log_gap(run.result.summary[quantity], base.summary[quantity])
                farthest = max(farthest, gap)
    if flips:
        cases = "; ".join(f"{standing} in {listed(runs, 3)}" for standing, runs in flips.items())
        text = f"Status depends on the assumptions: the stock is {cases}."
        if status.is_absolute:
            text += " The reference points would themselves differ under other biology."
        warnings.append(RankedWarning(text, farthest))
    if failed := [f"“{run.label}”" for run in variants if not run.converged]:
        warnings.append(
            RankedWarning(f"Sensitivity run {listed(failed)} did not converge.", ROUTINE)
        )
    return warnings
