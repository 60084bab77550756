"""A review panel's verdict, by fixed rules. It reads results and fits nothing.

The rules take no settings, so that a verdict means the same in every document. docs/verdict.md
states them, with their record on simulated stocks.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from catchbook.analyses.review import warnings
from catchbook.results.advice import Advice
from catchbook.results.run import RunResult
from catchbook.results.stock import StockResults
from catchbook.results.verdict import CATCH_ADVICE, REJECTED, TRENDS_ONLY, Verdict
from catchbook.settings.limits import LEAST_FISHING_EFFECT
from catchbook.settings.status import Status
from catchbook.settings.stock import Overrule, Thresholds
from catchbook.wording import listed, number, percent, symbol

_USUAL = Thresholds()
_UNSUPPLIED_SHARE = 0.1
_LAST_YEARS = 5
_LARGEST_DEPLETION = 1.5
_WIDEST_INTERVAL = 5.0  # of spawning biomass: its upper limit over its lower
_GRAVE_REVISION = 2.0  # a factor on spawning biomass
_ABOUT_AS_GOOD = 2.0  # in the objective
_STATIONARY = 0.01  # a gradient
# Factors on the status, at which a second optimum matters.
_ACROSS_A_LINE = 1.25
_FAR_APART = 1.5


@dataclass(frozen=True)
class Evidence:
    base: RunResult
    advice: Advice | None
    retrospective: Mapping[str, Any] | None
    """None where the model has no years; so is the next where it was not run."""
    jitter: pd.DataFrame | None
    status_lines: Status
    why_no_advice: str = ""

    @classmethod
    def before_the_checks(cls, results: StockResults) -> "Evidence":
        return cls(
            base=results.base,
            advice=results.advice,
            retrospective=None,
            jitter=None,
            status_lines=results.status_lines,
            why_no_advice=results.why_no_advice,
        )


class Objection(NamedTuple):
    verdict: str
    reason: str


def judge(evidence: Evidence, overrule: Overrule | None = None) -> Verdict:
    objections = sorted(_objections(evidence), key=lambda objection: objection.verdict != REJECTED)
    by_rules = objections[0].verdict if objections else CATCH_ADVICE
    # Without intervals there is nothing that a ruling could accept.
    if not (overrule and evidence.advice) or overrule.verdict == by_rules:
        overrule = None
    return Verdict(
        verdict=overrule.verdict if overrule else by_rules,
        by_rules=by_rules,
        reasons=[objection.reason for objection in objections],
        not_checked=list(_not_checked(evidence)),
        overruled_because=overrule.reason if overrule else None,
    )


def _objections(evidence: Evidence) -> Iterator[Objection]:
    base = evidence.base
    advice = evidence.advice
    if not base.summary["converged"]:
        yield Objection(REJECTED, "the fit did not converge")
        return
    if not advice:
        cause = f", since {evidence.why_no_advice}" if evidence.why_no_advice else ""
        yield Objection(REJECTED, f"the fit gives no advice{cause}")
        return
    yield from _implausible_status(advice, evidence.status_lines)
    yield from _unsupplied_catch(base)
    yield from _far_from_priors(base)
    yield from _no_scale(base, advice)
    yield from _second_optimum(base, evidence.jitter, evidence.status_lines)
    yield from _retrospective_pattern(advice, evidence.retrospective)
    yield from _no_index_fits(base)


def _not_checked(evidence: Evidence) -> Iterator[str]:
    if evidence.retrospective and len(evidence.retrospective["peels"]) < _USUAL.fewest_points:
        yield "retrospective test"
    if evidence.jitter is None:
        yield "search for other optima"


def _implausible_status(advice: Advice, lines: Status) -> Iterator[Objection]:
    if advice.quantity != "depletion":
        return
    if (latest := advice.estimate("depletion")["median"]) > _LARGEST_DEPLETION:
        reason = f"the stock is put at an implausible {percent(latest)} of its unfished level"
        yield Objection(REJECTED, reason)
    if (highest := advice.yearly("depletion")["value"].max()) < lines.limit:
        reason = (
            f"the stock never passes {percent(highest)} of its unfished level, so that level and "
            "the status are extrapolations"
        )
        yield Objection(TRENDS_ONLY, reason)


def _unsupplied_catch(base: RunResult) -> Iterator[Objection]:
    catch = base.yearly("catch")["value"]
    missing = base.yearly("catch_shortfall")["value"]
    if missing.empty:
        missing = (catch - base.yearly("removed_biomass")["value"]).dropna()
    for years in (missing.index[-_LAST_YEARS:], missing.index):
        landed = catch[years].sum()
        if landed and (share := missing[years].sum() / landed) > _UNSUPPLIED_SHARE:
            reason = f"the fit cannot supply {percent(share)} of the catch"
            yield Objection(TRENDS_ONLY, f"{reason} of {years[0]} to {years[-1]}")
            return


def far_from_priors(result: RunResult, limit: float) -> str:
    """A clause that names the estimates more than `limit` prior sds out. Empty if there is none."""
    table = warnings.prior_comparison(result)
    far = table[table["distance"].abs() > limit].sort_values("distance", key=abs, ascending=False)
    if far.empty:
        return ""
    names = listed(dict.fromkeys(map(symbol, far["quantity"])))
    worst = f"{abs(far['distance'].iloc[0]):.1f} standard deviations"
    if len(far) == 1:
        return f"the estimate of {names} lies {worst} from its prior"
    return f"the estimates of {names} lie up to {worst} from their priors"


def in_conflict_with_held(result: RunResult, limit: float) -> str:
    """The same for held values, which the data would move that far."""
    pulls = result.summary.get("pulls_on_life_history", {})
    far = {name: abs(pull) for name, pull in pulls.items() if abs(pull) > limit}
    if not far:
        return ""
    return (
        f"the data conflict with the given {listed(map(symbol, far))}, "
        f"by up to {max(far.values()):.1f} standard deviations"
    )


def prior_conflicts(result: RunResult, limit: float) -> list[str]:
    clauses = far_from_priors(result, limit), in_conflict_with_held(result, limit)
    return [clause for clause in clauses if clause]


def _far_from_priors(base: RunResult) -> Iterator[Objection]:
    for reason in prior_conflicts(base, _USUAL.prior_conflict):
        yield Objection(TRENDS_ONLY, reason)


def _no_scale(base: RunResult, advice: Advice) -> Iterator[Objection]:
    if "spawning_biomass" not in base.summary:
        yield Objection(
            TRENDS_ONLY, "this model gives a status, but no stock size to take a catch from"
        )
        return
    fishing_effect = 1 - base.yearly("dynamic_depletion")["value"].min()
    if warnings.lacks_scale(base) or fishing_effect < LEAST_FISHING_EFFECT:
        yield Objection(
            TRENDS_ONLY, "fishing leaves too little trace in the data to set the stock's size"
        )
        return
    biomass = advice.estimate("spawning_biomass")
    if (span := biomass["upper"] / biomass["lower"]) > _WIDEST_INTERVAL:
        reason = (
            "the stock's size is too uncertain to take a catch from, as the interval of spawning "
            f"biomass spans a factor of {number(span, 2)}"
        )
        yield Objection(TRENDS_ONLY, reason)


def _second_optimum(
    base: RunResult, jitter: pd.DataFrame | None, lines: Status
) -> Iterator[Objection]:
    """From the fit's own restarts, and from the jitter."""
    found = [start | {"max_gradient": 0} for start in base.summary.get("other_optima", [])]
    found += [] if jitter is None else jitter.to_dict("records")
    if (starts := pd.DataFrame(found)).empty:
        return
    quantity = warnings.judged_quantity(base, lines)
    at_mode = base.summary.get("at_mode", base.summary)[quantity]
    change = starts["objective_change"]
    is_better = change < -_USUAL.same_optimum
    is_rival = (change < _ABOUT_AS_GOOD) & (starts["max_gradient"] < _STATIONARY)
    for start in starts[is_better | is_rival].sort_values("objective_change").index:
        other = starts.loc[start, quantity]
        crosses = warnings.status_of(other, lines) != warnings.status_of(at_mode, lines)
        if max(other / at_mode, at_mode / other) > (_ACROSS_A_LINE if crosses else _FAR_APART):
            fits = "better" if is_better[start] else "about as well"
            size = f"{percent(other)} where this one has {percent(at_mode)}"
            if lines.is_absolute:
                size = f"{percent(other / at_mode)} of this one's"
            reason = f"a second optimum fits {fits}, and puts {symbol(quantity)} at {size}"
            yield Objection(REJECTED if is_better[start] else TRENDS_ONLY, reason)
            return


def _retrospective_pattern(
    advice: Advice, retrospective: Mapping[str, Any] | None
) -> Iterator[Objection]:
    """As in NOAA's practice, a pattern is major if correcting for it leaves the interval."""
    if not retrospective or len(peels := retrospective["peels"]) < _USUAL.fewest_points:
        return
    if retrospective["peels_used"] < _USUAL.fewest_points:
        failed = len(peels) - retrospective["peels_used"]
        yield Objection(
            TRENDS_ONLY, f"{failed} of {len(peels)} retrospective fits did not converge"
        )
        return
    rho = retrospective["mohns_rho"]["spawning_biomass"]
    low, high = _USUAL.mohns_rho
    biomass = advice.estimate("spawning_biomass")
    if low <= rho <= high or biomass["lower"] <= biomass["median"] / (1 + rho) <= biomass["upper"]:
        return
    is_grave = not 1 / _GRAVE_REVISION < 1 + rho < _GRAVE_REVISION
    reason = (
        f"new years revise spawning biomass by more than its interval (Mohn's rho {number(rho, 2)})"
    )
    yield Objection(REJECTED if is_grave else TRENDS_ONLY, reason)


def _no_index_fits(base: RunResult) -> Iterator[Objection]:
    misfit = warnings.index_misfit(base)
    if not base.series.empty and misfit.min() > _USUAL.index_rmse_fail:
        size = f"at least {misfit.min():.1f} times their assumed size"
        yield Objection(TRENDS_ONLY, f"no index is fitted, with residuals {size}")
