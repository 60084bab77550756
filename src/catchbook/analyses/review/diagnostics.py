"""Every diagnostic as one row with a verdict. It reads result files and fits nothing."""

from collections.abc import Iterator
from dataclasses import replace
from math import comb

import numpy as np

from catchbook.analyses.review.checks import Check, Verdict, graded, passed
from catchbook.analyses.review.state_checks import leave_out_checks, residual_checks
from catchbook.analyses.review.warnings import (
    Summary,
    index_misfit,
    parameter_names,
    prior_comparison,
)
from catchbook.results.run import RunResult
from catchbook.results.stock import StockResults
from catchbook.settings.section import validating_settings
from catchbook.settings.stock import Thresholds
from catchbook.wording import STATUS_QUANTITIES, number, percent, setting, symbol


def runs_probability(above: int, below: int, runs: int) -> float:
    """The exact chance of this many runs of signs or fewer, if their order is random."""
    ways = 0
    for count in range(2, runs + 1):
        more = (count + 1) // 2 - 1
        fewer = count // 2 - 1
        ways += comb(above - 1, more) * comb(below - 1, fewer)
        ways += comb(above - 1, fewer) * comb(below - 1, more)
    return ways / comb(above + below, above)


@validating_settings
def runs_check(name: str, residuals: np.ndarray, thresholds: Thresholds) -> Check:
    signs = residuals[residuals != 0] > 0
    above = int(signs.sum())
    below = int((~signs).sum())
    caution, failure = thresholds.runs_test
    # If even the most extreme order could not fail, a pass would mean nothing.
    if not min(above, below) or runs_probability(above, below, 2) >= failure:
        return Check("Runs test", name, "not testable", None, f"{signs.size} residuals are too few")
    runs = 1 + int((signs[1:] != signs[:-1]).sum())
    p = runs_probability(above, below, runs)
    finding = f"{runs} runs in {signs.size} residuals, p = {number(p, 2)}"
    return Check("Runs test", name, graded(-p, -caution, -failure), p, finding)


@validating_settings
def sign_check(name: str, residuals: np.ndarray, thresholds: Thresholds) -> Check:
    """The runs test takes the count of each sign as given, so it cannot see a constant bias."""
    count = int((residuals != 0).sum())
    above = int((residuals > 0).sum())
    caution, failure = thresholds.runs_test
    if 2 / 2**count >= failure:
        return Check("Sign test", name, "not testable", None, f"{count} residuals are too few")
    p = min(2 * sum(comb(count, n) for n in range(min(above, count - above) + 1)) / 2**count, 1)
    finding = f"{above} of {count} are above the fit, p = {number(p, 2)}"
    return Check("Sign test", name, graded(-p, -caution, -failure), p, finding)


@validating_settings
def fit_checks(
    result: RunResult, gradient_tolerance: float, thresholds: Thresholds
) -> Iterator[Check]:
    """The diagnostics that need only the fit itself."""
    yield from _convergence(result, gradient_tolerance)
    if "random_effects" not in result.summary:  # states absorb these residuals
        yield from _index_residuals(result, thresholds)
    yield from _composition_residuals(result, thresholds)
    yield from _priors(result, thresholds)


def _convergence(result: RunResult, gradient_tolerance: float) -> Iterator[Check]:
    summary = result.summary
    gradient = summary["max_gradient"]
    is_stationary = gradient is not None and gradient < gradient_tolerance
    yield Check("Gradient", "", passed(is_stationary), gradient, f"largest {number(gradient)}")

    if (error := summary.get("gradient_error")) is not None:
        finding = f"a second route differs by {number(error, 1)}"
        yield Check("Derivatives", "", passed(result.derivatives_agree), error, finding)

    curvature = summary["smallest_eigenvalue"]
    finding = f"smallest eigenvalue {number(curvature)}"
    if names := parameter_names(summary.get("undetermined", ())):
        finding += f"; flat in {names}"
    is_testable = summary["converged"] or (is_stationary and result.derivatives_agree)
    verdict = passed(summary["converged"]) if is_testable else "not testable"
    yield Check("Hessian", "", verdict, curvature, finding)

    bounded = len(result.at_bounds)
    verdict = "caution" if bounded else "pass"
    yield Check("Bounds", "", verdict, bounded, f"{bounded} estimates at one")


def _index_residuals(result: RunResult, thresholds: Thresholds) -> Iterator[Check]:
    with_estimated_sigma = set(result.estimates.query("quantity == 'sigma_index'")["index"])
    misfit = index_misfit(result)
    for name, rows in result.observations.dropna(subset="residual").groupby("index", sort=False):
        yield runs_check(name, rows["residual"].to_numpy(), thresholds)
        ratio = misfit[name]
        finding = f"{number(ratio)} × the assumed σ"
        if name in with_estimated_sigma:
            yield Check("Residual size", name, "not testable", ratio, "σ is estimated")
        elif len(rows) < thresholds.fewest_points:
            yield Check("Residual size", name, "not testable", ratio, "too few")
        elif ratio < 1 / thresholds.index_rmse**2:
            finding += ": fitted more closely than it was measured"
            yield Check("Residual size", name, "caution", ratio, finding)
        else:
            verdict = graded(ratio, thresholds.index_rmse, thresholds.index_rmse_fail)
            yield Check("Residual size", name, verdict, ratio, finding)


def _composition_residuals(result: RunResult, thresholds: Thresholds) -> Iterator[Check]:
    for kind, by_fleet in (("age", result.mean_ages()), ("length", result.mean_lengths())):
        for fleet, means in by_fleet.items():
            residuals = (means["observed"] - means["predicted"]).to_numpy()
            yield runs_check(f"{fleet} mean {kind}", residuals, thresholds)
            yield sign_check(f"{fleet} mean {kind}", residuals, thresholds)


def _priors(result: RunResult, thresholds: Thresholds) -> Iterator[Check]:
    for row in prior_comparison(result).itertuples():
        subject = symbol(row.quantity) + (f" ({row.index})" if row.index else "")
        moved = f"moved {number(row.distance, 2)} prior sd"
        finding = f"{moved}; keeps {percent(row.sd_ratio)} of its sd"
        verdict: Verdict
        if not result.summary["converged"]:
            verdict = "not testable"
        elif abs(row.distance) > thresholds.prior_conflict:
            verdict = "fail"
        else:
            verdict = "caution" if row.sd_ratio > thresholds.prior_sd_ratio else "pass"
        yield Check("Prior against estimate", subject, verdict, row.sd_ratio, finding)


@validating_settings
def retrospective_check(retrospective: Summary, thresholds: Thresholds) -> Check:
    low, high = thresholds.mohns_rho
    rho = retrospective["mohns_rho"]["spawning_biomass"]
    peels = retrospective["peels_used"]
    verdict: Verdict = "pass" if rho is not None and low <= rho <= high else "fail"
    if peels < thresholds.fewest_points:
        verdict = "not testable"
    finding = f"Mohn's rho {number(rho)} over {peels} peels" if peels else ""
    return Check("Retrospective", "spawning biomass", verdict, rho, finding)


def _retrospective(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    check = retrospective_check(results.json("retrospective"), thresholds)
    yield check if results.settings["retrospective"]["peels"] else replace(check, verdict="not run")


def _jitter(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    change = results.table("jitter/starts")["objective_change"]
    same = thresholds.same_optimum
    share = float((change.abs() < same).mean())
    verdict: Verdict = "pass" if share >= thresholds.jitter_share else "caution"
    finding = f"{percent(share)} of {len(change)} starts reach the fit"
    if change.min() < -same:
        verdict = "fail"
        finding = f"{finding}; one is better by {number(-change.min())}"
    yield Check("Jitter", "", verdict, share, finding)


def _profiles(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    table = results.table("profiles/profiles")
    for quantity, rows in table[table["component"] == "total"].groupby("quantity", sort=False):
        change = rows.loc[rows["converged"], "change"]
        lowest = rows["change"].min()
        subject = symbol(quantity)
        if lowest < -thresholds.same_optimum:
            yield Check(
                "Profile", subject, "fail", lowest, f"a point is better by {number(-lowest)}"
            )
        elif len(change) < thresholds.fewest_points:
            yield Check("Profile", subject, "not testable", None, "too few points converged")
        else:
            # 1.92 is where a 95% likelihood-ratio interval ends.
            rise = min(change.iloc[0], change.iloc[-1])
            finding = f"rises by at least {number(rise)} on both sides"
            is_prior = (table["quantity"] == quantity) & (table["component"] == f"{quantity}_prior")
            rests_on_prior = table.loc[is_prior, "change"].max() > 0.8 * change.max()
            if rests_on_prior:
                finding += ", through its prior"
            verdict: Verdict = "pass" if rise > 1.92 and not rests_on_prior else "caution"
            yield Check("Profile", subject, verdict, rise, finding)


def _hindcast(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    scores = results.analysis("hindcast")["indices"]
    for name in results.base.observations["index"].unique():
        points, mase = (scores.get(name, {}).get(key) for key in ("points", "mase"))
        if mase is None or points < thresholds.fewest_points:
            yield Check(
                "Hindcast", name, "not testable", mase, f"{points or 0} forecasts are too few"
            )
        else:
            finding = f"MASE {number(mase)} over {points} forecasts"
            if by_age := scores[name].get("mase_by_age"):
                ages = ", ".join(f"{number(score, 2)} at {age}" for age, score in by_age.items())
                finding += f"; by age, {ages}"
            yield Check("Hindcast", name, graded(mase, *thresholds.mase), mase, finding)


def _self_test(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    summary = results.analysis("self_test")
    converged = f"{summary['converged']} of {summary['replicates']} refits converged"
    enough = summary["converged"] >= thresholds.refits_converged * summary["replicates"]
    judged = [name for name in STATUS_QUANTITIES if name in summary["median_relative_error"]]
    for quantity in dict.fromkeys([*results.base.summary["headline"], *judged]):
        bias = summary["median_relative_error"].get(quantity)
        subject = symbol(quantity)
        if bias is None or summary["converged"] < thresholds.fewest_points:
            yield Check("Self-test", subject, "not testable", None, converged)
            continue
        noise = summary["median_se"][quantity]
        verdict = graded(abs(bias), *thresholds.self_test_bias)
        if (verdict == "pass" and not enough) or (verdict == "fail" and abs(bias) < 2 * noise):
            verdict = "caution"
        finding = f"median error {percent(bias)} ± {percent(noise)}; {converged}"
        yield Check("Self-test", subject, verdict, bias, finding)


@validating_settings
def sampling_checks(summary: Summary, thresholds: Thresholds) -> Iterator[Check]:
    r_hat = summary["largest_r_hat"]
    size = summary["smallest_effective_size"]
    mixed = r_hat is not None and r_hat <= thresholds.r_hat
    finding = f"largest {number(r_hat, 4)}, against {setting(thresholds.r_hat)}"
    yield Check("Sampling", "R̂", "pass" if mixed else "fail", r_hat, finding)
    enough = size is not None and size >= thresholds.effective_size
    finding = f"smallest {number(size)}, against {setting(thresholds.effective_size)}"
    yield Check("Sampling", "effective size", "pass" if enough else "fail", size, finding)
    share = summary["divergences"] / summary["draws"]
    finding = f"{summary['divergences']:,} of {summary['draws']:,} draws"
    yield Check("Sampling", "divergences", graded(share, *thresholds.divergences), share, finding)


def _posterior(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    yield from sampling_checks(results.analysis("posterior"), thresholds)


def _ensemble(results: StockResults, thresholds: Thresholds) -> Iterator[Check]:
    summary = results.analysis("ensemble")
    share = summary["converged"] / summary["members"]
    verdict: Verdict = "pass" if share >= thresholds.refits_converged else "caution"
    finding = f"{summary['converged']} of {summary['members']} refits converged"
    yield Check("Ensemble", "", verdict if summary["influence"] else "fail", share, finding)


_ANALYSES = {
    "residuals": ("One-step residuals", residual_checks),
    "leave_out": ("Leaving out", leave_out_checks),
    "jitter": ("Jitter", _jitter),
    "profiles": ("Profile", _profiles),
    "hindcast": ("Hindcast", _hindcast),
    "self_test": ("Self-test", _self_test),
    "posterior": ("Sampling", _posterior),
    "ensemble": ("Ensemble", _ensemble),
}


def diagnose(results: StockResults) -> list[Check]:
    thresholds = results.thresholds
    tolerance = results.assumptions["fit"]["gradient_tolerance"]
    checks = list(fit_checks(results.base, tolerance, thresholds))
    if results.has_years:
        checks += _retrospective(results, thresholds)
    for name, (label, judge) in _ANALYSES.items():
        if results.has(name):
            checks += judge(results, thresholds)
        elif name in results.analyses:
            is_fitted = results.base.summary["converged"]
            why = results.analysis(name)["skipped"] if is_fitted else "the fit did not converge"
            checks.append(Check(label, "", "not testable", None, why))
        elif name in results.applicable:
            checks.append(Check(label, "", "not run", None, "switched off"))
    return checks
