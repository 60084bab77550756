"""Each statistic against a known answer or a planted fault."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.length_sra import assess, fitted_to, simulated

from catchbook.analyses import ensemble, hindcast, jitter, profiles, self_test
from catchbook.analyses.fitting import fit
from catchbook.analyses.retrospective import retrospective
from catchbook.analyses.review.diagnostics import (
    diagnose,
    fit_checks,
    runs_check,
    runs_probability,
    sampling_checks,
)
from catchbook.analyses.review.warnings import prior_comparison, retrospective_warnings
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.inference.refitting import log_errors, refit
from catchbook.results.stock import StockResults
from catchbook.results.storage import write_json
from catchbook.results.tables import write_table
from catchbook.settings.analyses import Ensemble
from catchbook.settings.stock import Thresholds

LIMITS = Thresholds().model_dump()
LONG = {"exploitation": np.repeat([0.1, 0.2, 0.3, 0.4, 0.3, 0.3], 5).tolist()}


@pytest.fixture(scope="module")
def fitted():
    return fitted_to(*simulated()[:2])


def verdicts(checks, test):
    return [check.verdict for check in checks if check.test == test]


def judged(folder, fitted, name, findings):
    """The verdicts of a whole diagnostics table that has this one analysis."""
    fitted.result.write(folder / "runs/base")
    write_json(folder / "runs/base/settings.json", {"settings": fitted.settings})
    write_json(folder / "retrospective.json", retrospective(fitted.result, [])[0])
    write_json(folder / name / "summary.json", findings.summary)
    for table_name, table in findings.tables.items():
        write_table(folder / name / f"{table_name}.csv", table)
    settings = {"thresholds": LIMITS, "retrospective": {"peels": 5}}
    return diagnose(StockResults(folder, settings, {}, [name]))


@pytest.mark.parametrize(("above", "below"), [(5, 5), (3, 8), (1, 6)])
def test_runs_probability_matches_counting_every_order(above, below):
    orders = [
        [n in chosen for n in range(above + below)]
        for chosen in combinations(range(above + below), above)
    ]
    runs = np.array([1 + sum(a != b for a, b in pairwise(order)) for order in orders])
    for most in range(2, runs.max() + 1):
        assert runs_probability(above, below, most) == approx((runs <= most).mean())


@pytest.mark.parametrize(
    ("signs", "verdict"),
    [
        ("+++++-----", "fail"),
        ("+-+--++-+-", "pass"),
        ("+++---", "not testable"),
        ("+-+-", "not testable"),
    ],
)
def test_runs_verdicts(signs, verdict):
    residuals = np.array([1.0 if sign == "+" else -1.0 for sign in signs])
    assert runs_check("a", residuals, LIMITS).verdict == verdict


def test_a_drifting_q_fails_the_runs_test():
    settings, observed, _ = simulated({"indices": {"fleet": {"sigma": 0.2}}}, **LONG)

    def runs(drift):
        index = observed.index * np.exp(np.outer([0, drift], np.arange(30)))
        result = fit(assess(settings, replace(observed, index=index)), 1)
        return verdicts(fit_checks(result, 1e-3, LIMITS), "Runs test")

    assert "fail" not in runs(0)
    assert runs(0.05)[1] == "fail"


def test_unreported_catch_raises_a_retrospective_warning():
    design = {"exploitation": [0.2] * 22 + [0.6] * 8}
    settings, observed, _ = simulated({"recruitment": {"sigma": 0.3}}, **design)

    def warnings(reported):
        numbers = observed.catch.numbers * np.where(np.arange(30) < 22, 1, reported)[:, None]
        data = replace(observed, catch=replace(observed.catch, numbers=numbers))
        full, *peels = (fit(assess(settings, data, peel), 1) for peel in range(6))
        return retrospective_warnings(retrospective(full, peels)[0], LIMITS)

    assert warnings(1) == []
    assert "revised down" in warnings(1 / 3)[0]


def test_residual_size_is_measured_against_the_assumed_sigma(fitted):
    rows = fitted.result.observations.assign(residual=[0.5, -0.5] * 7)
    (check,) = [
        c
        for c in fit_checks(replace(fitted.result, observations=rows), 1e-3, LIMITS)
        if c.test == "Residual size"
    ]
    assert (check.statistic, check.verdict) == (approx(2.5), "fail")


def test_an_estimate_without_information_repeats_its_prior():
    # So noisy an index says nothing about κ.
    result = fit(assess(*simulated({"indices": {"survey": {"sigma": 100}}})[:2]), 1)
    kappa = prior_comparison(result).set_index("quantity").loc["kappa"]
    assert kappa["sd_ratio"] == approx(1, abs=0.02)
    assert verdicts(fit_checks(result, 1e-3, LIMITS), "Prior against estimate")[0] == "caution"


def test_jitter_passes_the_best_fit_and_fails_a_worse_one(fitted, tmp_path):
    found = jitter.run(fitted, {"starts": 16})
    assert verdicts(judged(tmp_path, fitted, "jitter", found), "Jitter") == ["pass"]
    terms = {**fitted.result.summary["objective_terms"], "planted": 1.0}
    summary = {**fitted.result.summary, "objective_terms": terms}
    found = jitter.run(
        replace(fitted, result=replace(fitted.result, summary=summary)), {"starts": 16}
    )
    assert found.summary["lowest_change"] == approx(-1, abs=1e-4)
    checks = judged(tmp_path, fitted, "jitter", found)
    assert verdicts(checks, "Jitter") == ["fail"]
    assert verdicts(checks, "Retrospective") == ["not testable"]
    assert verdicts(checks, "Profile") == ["not run"]


def test_the_profile_of_a_gaussian_is_its_marginal():
    precision = np.linalg.inv([[4, 1.2], [1.2, 1]])
    space = Space((Parameter("a", 0), Parameter("b", 0)))
    problem = Problem(lambda x, matrix: {"all": x @ matrix @ x / 2}, None, (precision,), space)
    grid = np.array([-2.0, 0, 4])
    found = profiles.profile(problem, "a", grid, np.zeros(2), 1e-3, np.random.default_rng(1))
    assert found.objectives == approx(grid**2 / 8, abs=1e-6)


def test_profile_parts_add_up_and_the_prior_is_its_own_parabola(fitted):
    table = profiles.run(fitted, {"points": 5}).tables["profiles"]
    changes = table[table["quantity"] == "kappa"].pivot(
        index="value", columns="component", values="change"
    )
    prior = np.log(changes.index.to_numpy() / 10) ** 2 / (2 * 0.5**2)
    assert changes["kappa_prior"].to_numpy() == approx(prior - prior[2])
    assert changes["total"].to_numpy() == approx(
        changes.drop(columns="total").sum(axis=1).to_numpy()
    )
    assert changes["total"].iloc[2] == approx(0, abs=1e-6)


def test_mean_lengths_that_are_all_too_large_fail_the_sign_test(fitted):
    rows = [
        {"quantity": f"{side}_share", "year": year, "length": length, "value": share}
        for year in range(2001, 2011)
        for side, shares in (("observed", (0.4, 0.6)), ("predicted", (0.5, 0.5)))
        for length, share in zip((30, 40), shares, strict=True)
    ]
    biased = replace(fitted.result, matrices=pd.DataFrame(rows).assign(fleet="trawl"))
    (check,) = (each for each in fit_checks(biased, 1e-3, LIMITS) if each.test == "Sign test")
    assert (check.subject, check.verdict) == ("trawl mean length", "fail")
    assert check.statistic == approx(2 * 0.5**10)


def test_mase_by_hand():
    table = pd.DataFrame({"observed": [4, 4], "predicted": [2, 4], "naive": [1, 16]})
    assert hindcast.mase(table) == approx(0.25)


def test_a_hindcast_does_not_see_the_value_it_forecasts():
    settings, observed, _ = simulated({"indices": {"survey": {"timing": 0.5}}})

    def forecast(index):
        data = replace(observed, index=index)
        peel = fit(assess(settings, data, 1), 1)
        return hindcast.run(fitted_to(settings, data), [peel]).tables["forecasts"].iloc[0]

    usual, changed = forecast(observed.index), forecast(observed.index * ([1] * 13 + [3]))
    assert (usual["year"], usual["naive"]) == (2014, observed.index[0, -2])
    assert changed["observed"] == approx(3 * usual["observed"])
    assert changed["predicted"] == approx(usual["predicted"])


def test_self_test_data_scatter_around_the_fit_and_return_it_when_exact(fitted):
    problems = fitted.assessment.replicates(fitted.vector, np.random.default_rng(1).spawn(200))
    drawn = np.array([problem.inputs.index_log[0] for problem in problems])
    residuals = drawn - np.log(fitted.result.observations["predicted"].to_numpy())
    assert (residuals.mean(), residuals.std()) == approx((0, 0.2), abs=0.01)

    exact = {"recruitment": {"sigma": 1e-3}, "indices": {"survey": {"sigma": 1e-3}}}
    settings, observed, _ = simulated(exact, catch_error=0, index_error=0)
    precise = fitted_to(settings, replace(observed, measured=np.full(14, 1e12)))
    found = self_test.run(precise, {"replicates": 8}).summary
    assert found["converged"] == 8
    assert found["median_relative_error"]["depletion"] == approx(0, abs=2e-3)


@pytest.mark.parametrize("estimator", ["published", "smoothed"])
def test_the_self_test_draws_as_many_fish_as_were_measured(estimator):
    settings, observed, _ = simulated({"fit": {"estimator": estimator}})
    model = assess(settings, replace(observed, measured=np.full(14, 50.0)))
    (drawn,) = model.replicates(model.problem.space.column("start"), [np.random.default_rng(1)])
    fish = 50 * drawn.inputs.catch / drawn.inputs.catch.sum(axis=1, keepdims=True)
    assert fish == approx(fish.round())
    if estimator == "smoothed":
        assert np.exp(drawn.inputs.estimator_inputs.log_catch)[fish > 0] == approx(
            drawn.inputs.catch[fish > 0]
        )


def test_batched_refits_agree_with_the_exact_fit(fitted):
    assessment, result = fitted.assessment, fitted.result
    found = refit([assessment.problem], fitted.starts(assessment, 3)[None], 1e-3)
    assert found.converged.all()
    errors = np.linalg.norm(found.covariance_roots[0], axis=1)
    assert errors == approx(result.parameters["se"].to_numpy(), rel=1e-3)
    values, errors = log_errors([assessment.problem], found, assessment.key_quantities)
    depletion = result.estimate("depletion")
    assert values["depletion"][0] == approx(depletion["value"], rel=1e-3)
    assert errors["depletion"][0] == approx(depletion["se"] / depletion["value"], rel=1e-3)


def test_ensemble_inputs_have_the_asked_spread_and_influence_is_partial():
    inputs = {"a": {"log_sd": 0.1, "median_factor": 2}, "b": {"log_sd": 0.3}}
    design = Ensemble(inputs=inputs, correlations=[("a", "b", -0.7)])
    factors = ensemble.draw_factors(design, np.random.default_rng(1).spawn(4000))
    logs = np.log(factors)
    assert logs.mean().tolist() == approx([np.log(2), 0], abs=0.02)
    assert logs.std().tolist() == approx([0.1, 0.3], rel=0.05)
    assert logs.corr().iloc[0, 1] == approx(-0.7, abs=0.03)
    assert ensemble.influence(factors, factors["a"] ** -2) == approx({"a": -1, "b": 0}, abs=1e-9)
    with pytest.raises(ValueError, match="cannot all hold"):
        Ensemble(
            inputs={**inputs, "c": {"log_sd": 1}},
            correlations=[(*pair, -0.7) for pair in ("ab", "ac", "bc")],
        )


def test_the_ensemble_finds_the_one_input_that_varies(fitted):
    inputs = {"natural_mortality": {"log_sd": 0.3}, "growth.linf": {"log_sd": 1e-6}}
    found = ensemble.run(fitted, {"members": 16, "inputs": inputs})
    assert abs(found.summary["influence"]["natural_mortality"]) > 0.9
    pooled, alone = (
        found.tables["estimates"].set_index("quantity").loc["r0"],
        fitted.result.estimate("r0"),
    )
    assert pooled["upper"] / pooled["lower"] > 1.5 * alone["upper"] / alone["lower"]


def test_sampling_verdicts():
    good = {"largest_r_hat": 1.005, "smallest_effective_size": 900, "divergences": 0, "draws": 1000}
    assert verdicts(sampling_checks(good, LIMITS), "Sampling") == ["pass"] * 3
    bad = {**good, "largest_r_hat": None, "smallest_effective_size": 399, "divergences": 5}
    assert verdicts(sampling_checks(bad, LIMITS), "Sampling") == ["fail", "fail", "caution"]
