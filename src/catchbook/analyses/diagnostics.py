"""Every diagnostic as one row with a verdict. It reads result files and fits nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import comb
from typing import Literal

import numpy as np

from catchbook.analyses.warnings import Settings, index_misfit, parameter_names, prior_comparison
from catchbook.results.run import RunResult
from catchbook.results.stock import StockResults
from catchbook.wording import STATUS_QUANTITIES, number, percent, setting, symbol

Verdict = Literal["pass", "caution", "fail", "not testable", "not run"]


@dataclass(frozen=True)
class Check:
    test: str
    subject: str
    verdict: Verdict
    statistic: float | None = None
    finding: str = ""


def _graded(value: float, caution: float, failure: float) -> Verdict:
    """Higher is worse."""
    return "fail" if value > failure else "caution" if value > caution else "pass"


def runs_probability(above: int, below: int, runs: int) -> float:
    """The exact chance of this many runs of signs or fewer, if their order is random."""
    ways = 0
    for count in range(2, runs + 1):
        more = (count + 1) // 2 - 1
        fewer = count // 2 - 1
        ways += comb(above - 1, more) * comb(below - 1, fewer)
        ways += comb(above - 1, fewer) * comb(below - 1, more)
    return ways / comb(above + below, above)


def runs_check(name: str, residuals: np.ndarray, thresholds: Settings) -> Check:
    signs = residuals[residuals != 0] > 0
    above = int(signs.sum())
    below = int((~signs).sum())
    caution, failure = thresholds["runs_test"]
    # If even the most extreme order could not fail, a pass would mean nothing.
    if not min(above, below) or runs_probability(above, below, 2) >= failure:
        return Check("Runs test", name, "not testable", None, f"{signs.size} residuals are too few")
    runs = 1 + int((signs[1:] != signs[:-1]).sum())
    p = runs_probability(above, below, runs)
    finding = f"{runs} runs in {signs.size} residuals, p = {number(p, 2)}"
    return Check("Runs test", name, _graded(-p, -caution, -failure), p, finding)


def sign_check(name: str, residuals: np.ndarray, thresholds: Settings) -> Check:
    """The runs test takes the count of each sign as given, so it cannot see a constant bias."""
    count = int((residuals != 0).sum())
    above = int((residuals > 0).sum())
    caution, failure = thresholds["runs_test"]
    if 2 / 2**count >= failure:
        return Check("Sign test", name, "not testable", None, f"{count} residuals are too few")
    p = min(2 * sum(comb(count, n) for n in range(min(above, count - above) + 1)) / 2**count, 1)
    finding = f"{above} of {count} are above the fit, p = {number(p, 2)}"
    return Check("Sign test", name, _graded(-p, -caution, -failure), p, finding)


def fit_checks(
    result: RunResult, gradient_tolerance: float, thresholds: Settings
) -> Iterator[Check]:
    summary = result.summary
    gradient = summary["max_gradient"]
    curvature = summary["smallest_eigenvalue"]
    flat = gradient is not None and gradient < gradient_tolerance
    yield Check("Gradient", "", "pass" if flat else "fail", gradient, f"largest {number(gradient)}")
    if (error := summary.get("gradient_error")) is not None:
        agreed: Verdict = "pass" if result.derivatives_agree else "fail"
        yield Check(
            "Derivatives", "", agreed, error, f"a second route differs by {number(error, 1)}"
        )
        flat &= result.derivatives_agree
    curved: Verdict = "pass" if summary["converged"] else "fail" if flat else "not testable"
    finding = f"smallest eigenvalue {number(curvature)}"
    if names := parameter_names(summary.get("undetermined", ())):
        finding += f"; flat in {names}"
    yield Check("Hessian", "", curved, curvature, finding)
    bounded = len(summary["at_bounds"])
    yield Check(
        "Bounds", "", "caution" if bounded else "pass", bounded, f"{bounded} estimates at one"
    )

    estimated = set(result.estimates.query("quantity == 'sigma_index'")["index"])
    misfit = index_misfit(result)
    for name, rows in result.observations.dropna(subset="residual").groupby("index", sort=False):
        yield runs_check(name, rows["residual"].to_numpy(), thresholds)
        ratio = misfit[name]
        limit = thresholds["index_rmse"]
        finding = f"{number(ratio)} × the assumed σ"
        verdict = _graded(ratio, limit, thresholds["index_rmse_fail"])
        if name in estimated or len(rows) < thresholds["fewest_points"]:
            verdict = "not testable"
            finding = "σ is estimated" if name in estimated else "too few"
        elif ratio < 1 / limit**2:
            verdict = "caution"
            finding = f"{finding}: fitted more closely than it was measured"
        yield Check("Residual size", name, verdict, ratio, finding)

    for kind, by_fleet in (("age", result.mean_ages()), ("length", result.mean_lengths())):
        for fleet, means in by_fleet.items():
            residuals = (means["observed"] - means["predicted"]).to_numpy()
            yield runs_check(f"{fleet} mean {kind}", residuals, thresholds)
            yield sign_check(f"{fleet} mean {kind}", residuals, thresholds)

    for row in prior_comparison(result).itertuples():
        subject = symbol(row.quantity) + (f" ({row.index})" if row.index else "")
        finding = (
            f"moved {number(row.distance, 2)} prior sd; keeps {percent(row.sd_ratio)} of its sd"
        )
        verdict = "caution" if row.sd_ratio > thresholds["prior_sd_ratio"] else "pass"
        if abs(row.distance) > thresholds["prior_conflict"]:
            verdict = "fail"
        verdict = verdict if summary["converged"] else "not testable"
        yield Check("Prior against estimate", subject, verdict, row.sd_ratio, finding)


def retrospective_check(retrospective: Settings, thresholds: Settings) -> Check:
    low, high = thresholds["mohns_rho"]
    rho = retrospective["mohns_rho"]["spawning_biomass"]
    peels = retrospective["peels_used"]
    verdict: Verdict = "pass" if rho is not None and low <= rho <= high else "fail"
    if peels < thresholds["fewest_points"]:
        verdict = "not testable"
    finding = f"Mohn's rho {number(rho)} over {peels} peels" if peels else ""
    return Check("Retrospective", "spawning biomass", verdict, rho, finding)


def _retrospective(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    check = retrospective_check(results.json("retrospective"), thresholds)
    yield check if results.settings["retrospective"]["peels"] else replace(check, verdict="not run")


def _jitter(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    change = results.table("jitter/starts")["objective_change"]
    same = thresholds["same_optimum"]
    share = float((change.abs() < same).mean())
    verdict: Verdict = "pass" if share >= thresholds["jitter_share"] else "caution"
    finding = f"{percent(share)} of {len(change)} starts reach the fit"
    if change.min() < -same:
        verdict = "fail"
        finding = f"{finding}; one is better by {number(-change.min())}"
    yield Check("Jitter", "", verdict, share, finding)


def _profiles(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    table = results.table("profiles/profiles")
    for quantity, rows in table[table["component"] == "total"].groupby("quantity", sort=False):
        change = rows.loc[rows["converged"], "change"]
        lowest = rows["change"].min()
        subject = symbol(quantity)
        if lowest < -thresholds["same_optimum"]:
            yield Check(
                "Profile", subject, "fail", lowest, f"a point is better by {number(-lowest)}"
            )
        elif len(change) < thresholds["fewest_points"]:
            yield Check("Profile", subject, "not testable", None, "too few points converged")
        else:
            # 1.92 is where a 95% likelihood-ratio interval ends.
            rise = min(change.iloc[0], change.iloc[-1])
            finding = f"rises by at least {number(rise)} on both sides"
            own = table[
                (table["quantity"] == quantity) & (table["component"] == f"{quantity}_prior")
            ]
            assumed = own["change"].max() > 0.8 * change.max()
            finding += ", through its prior" * bool(assumed)
            verdict: Verdict = "pass" if rise > 1.92 and not assumed else "caution"
            yield Check("Profile", subject, verdict, rise, finding)


def _hindcast(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    scores = results.analysis("hindcast")["indices"]
    for name in results.base.observations["index"].unique():
        points, mase = (scores.get(name, {}).get(key) for key in ("points", "mase"))
        if mase is None or points < thresholds["fewest_points"]:
            yield Check(
                "Hindcast", name, "not testable", mase, f"{points or 0} forecasts are too few"
            )
        else:
            finding = f"MASE {number(mase)} over {points} forecasts"
            if by_age := scores[name].get("mase_by_age"):
                ages = ", ".join(f"{number(own, 2)} at {age}" for age, own in by_age.items())
                finding += f"; by age, {ages}"
            yield Check("Hindcast", name, _graded(mase, *thresholds["mase"]), mase, finding)


def _self_test(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    found = results.analysis("self_test")
    converged = f"{found['converged']} of {found['replicates']} refits converged"
    enough = found["converged"] >= thresholds["refits_converged"] * found["replicates"]
    judged = [name for name in STATUS_QUANTITIES if name in found["median_relative_error"]]
    for quantity in dict.fromkeys([*results.base.summary["headline"], *judged]):
        bias = found["median_relative_error"].get(quantity)
        subject = symbol(quantity)
        if bias is None or found["converged"] < thresholds["fewest_points"]:
            yield Check("Self-test", subject, "not testable", None, converged)
            continue
        noise = found["median_se"][quantity]
        verdict = _graded(abs(bias), *thresholds["self_test_bias"])
        if (verdict == "pass" and not enough) or (verdict == "fail" and abs(bias) < 2 * noise):
            verdict = "caution"
        finding = f"median error {percent(bias)} ± {percent(noise)}; {converged}"
        yield Check("Self-test", subject, verdict, bias, finding)


def sampling_checks(found: Settings, thresholds: Settings) -> Iterator[Check]:
    r_hat = found["largest_r_hat"]
    size = found["smallest_effective_size"]
    mixed = r_hat is not None and r_hat <= thresholds["r_hat"]
    finding = f"largest {number(r_hat, 4)}, against {setting(thresholds['r_hat'])}"
    yield Check("Sampling", "R̂", "pass" if mixed else "fail", r_hat, finding)
    enough = size is not None and size >= thresholds["effective_size"]
    finding = f"smallest {number(size)}, against {setting(thresholds['effective_size'])}"
    yield Check("Sampling", "effective size", "pass" if enough else "fail", size, finding)
    share = found["divergences"] / found["draws"]
    finding = f"{found['divergences']:,} of {found['draws']:,} draws"
    yield Check(
        "Sampling", "divergences", _graded(share, *thresholds["divergences"]), share, finding
    )


def _posterior(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    yield from sampling_checks(results.analysis("posterior"), thresholds)


def _ensemble(results: StockResults, thresholds: Settings) -> Iterator[Check]:
    found = results.analysis("ensemble")
    share = found["converged"] / found["members"]
    verdict: Verdict = "pass" if share >= thresholds["refits_converged"] else "caution"
    finding = f"{found['converged']} of {found['members']} refits converged"
    yield Check("Ensemble", "", verdict if found["influence"] else "fail", share, finding)


_ANALYSES = {
    "jitter": ("Jitter", _jitter),
    "profiles": ("Profile", _profiles),
    "hindcast": ("Hindcast", _hindcast),
    "self_test": ("Self-test", _self_test),
    "posterior": ("Sampling", _posterior),
    "ensemble": ("Ensemble", _ensemble),
}


def diagnose(results: StockResults) -> list[Check]:
    thresholds = results.settings["thresholds"]
    tolerance = results.assumptions["fit"]["gradient_tolerance"]
    checks = list(fit_checks(results.base, tolerance, thresholds))
    checks += _retrospective(results, thresholds) if results.has_years else ()
    for name, (label, judge) in _ANALYSES.items():
        if results.has(name):
            checks += judge(results, thresholds)
        elif name in results.analyses:
            checks.append(Check(label, "", "not testable", None, "the fit did not converge"))
        elif name in results.applicable:
            checks.append(Check(label, "", "not run", None, "switched off"))
    return checks
