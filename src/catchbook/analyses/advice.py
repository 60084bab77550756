"""Status as a probability, and the warnings that the diagnostics and the posterior earn."""

from dataclasses import dataclass

from catchbook.results.stock import StockResults
from catchbook.wording import listed, number, symbol

# These failures already have a warning of their own.
_SAID_ELSEWHERE = {"Gradient", "Derivatives", "Hessian", "Retrospective"}
_SAID_ELSEWHERE |= {"Residual size", "Prior against estimate"}
_MODE_TO_MEDIAN = 1.25


@dataclass(frozen=True)
class PosteriorStatus:
    reliable: bool
    median: float
    p_below_target: float
    p_below_limit: float


def posterior_status(results: StockResults) -> PosteriorStatus | None:
    if not results.has("posterior"):
        return None
    values, status = (
        results.table("posterior/draws")[results.status_quantity],
        results.settings["status"],
    )
    below = ((values < status[line]).mean() for line in ("target", "limit"))
    return PosteriorStatus(not results.sampling_failed, values.median(), *below)


def advice_warnings(results: StockResults) -> list[str]:
    warnings, checks = [], results.table("diagnostics")
    failed = checks[(checks["verdict"] == "fail") & ~checks["test"].isin(_SAID_ELSEWHERE)]
    names = [
        f"{test.lower()} ({listed(subjects)})".removesuffix(" ()")
        for test, subjects in failed.groupby("test", sort=False)["subject"]
    ]
    if names:
        warnings.append(f"Failed diagnostics: {listed(names)}.")
    if status := posterior_status(results):
        warnings += results.base.summary.get("posterior_warnings", [])
        mode = results.base.status
        if not 1 / _MODE_TO_MEDIAN < status.median / mode < _MODE_TO_MEDIAN:
            warnings.append(
                f"The posterior's median {symbol(results.status_quantity)} is "
                f"{number(status.median)}, against "
                f"{number(mode)} in the base fit. The probabilities and any decision table come "
                f"from the posterior, and so take the more "
                f"{'optimistic' if status.median > mode else 'pessimistic'} view."
            )
    if results.has("projections") and (
        dropped := results.analysis("projections")["options_without_target"]
    ):
        warnings.append(f"{listed(dropped)} could not be projected: some draws have no target F.")
    return warnings
