"""The catch curve on the yellowfin data, against Medley (2023)."""

import pytest
from pytest import approx
from support.stocks import ROOT, plan_of, set_up

from catchbook.analyses import posterior
from catchbook.analyses.fitted import Fitted
from catchbook.analyses.fitting import fit
from catchbook.results.names import seed_for


@pytest.fixture(scope="module")
def plan(published):
    return plan_of(ROOT / "config/stocks/yellowfin.yaml", published)


def test_counts_and_catch_shares(plan):
    inputs = set_up(plan).problem.inputs
    assert inputs.sample_sizes[0].tolist() == [376, 341, 137, 444, 56, 1603, 5552]
    shares = [0.148945, 0.128600, 0.041768, 0.038734, 0.111406, 0.028298, 0.502249]
    assert inputs.shares[0] == approx(shares, abs=1e-6)


@pytest.mark.parametrize(
    ("run", "free", "objective", "spr"),
    [
        ("single-selectivity", 32, 15568.0583, 0.758129),
        ("mixture", 34, 11274.9435, 0.710660),
        ("free-linf", 34, 11274.9435, 0.710660),
        ("base", 34, 29456.0951, 0.706591),
        ("longline-dome", 35, 46010.0937, 0.745534),
    ],
)
def test_log_posterior_at_the_priors_centres(plan, run, free, objective, spr):
    problem = set_up(plan, run).problem
    assert problem.space.spread.size == free
    assert sum(problem.terms(problem.space.offset, problem.inputs).values()) == approx(
        objective, abs=1e-3
    )
    assert problem.derived(problem.space.offset, problem.inputs)["spr"][0] == approx(spr, abs=1e-6)


# L∞, α, M/K, SPR and −lp; then each gear's F, the selectivity parameters, the weights and φ.
PAPER = {
    "mixture": (
        (179.031, 133.692, 1.611, 0.207, 550.324),
        "0.646 0.421 3.142 3.143 0.469 0.547 1.378 "
        "51.444 0.012 53.721 0.012 0.001 111.928 0.002 90.210 0.001 0.001 "
        "165.868 0.065 70.799 0.003 0.004 144.885 0.003 0.007 "
        "0.137 0.003 0.034 0.522 0.142 48.739",
    ),
    "free-linf": (
        (160.439, 170.199, 1.504, 0.610, 549.187),
        "0.233 0.108 0.396 0.395 0.139 0.098 0.502 "
        "50.833 0.013 52.836 0.012 0.002 109.891 0.002 87.737 0.001 0.001 "
        "161.201 0.059 69.681 0.003 0.004 143.741 0.003 0.006 "
        "0.138 0.008 0.064 0.487 0.092 47.840",
    ),
    "base": (
        (178.828, 124.509, 1.676, 0.228, 547.221),
        "0.377 0.392 3.409 3.410 0.348 0.676 0.789 "
        "51.914 0.013 54.721 0.012 0.001 113.954 0.002 93.182 0.001 0.001 "
        "160.408 0.074 72.173 0.003 0.004 145.067 0.003 0.006 "
        "0.156 0.002 0.018 0.602 0.261 51.564",
    ),
}  # fmt: skip
LEADING = ("linf", "growth_shape", "mk", "spr")


@pytest.mark.slow
@pytest.mark.parametrize("run", PAPER)
def test_the_papers_tables(plan, run):
    (linf, shape, mk, spr, objective), others = PAPER[run]
    result = fit(set_up(plan, run), seed_for(1, "fit", run))
    found, table = result.summary, result.estimates
    assert found["converged"]
    assert found["linf"] == approx(linf, abs=0.05)
    assert found["growth_shape"] == approx(shape, rel=0.01)
    assert found["spr"] == approx(spr, abs=0.002)
    assert (found["mk"], found["objective"]) == approx((mk, objective), abs=0.005)
    rest = table.loc[table["quantity"].str.match("fk|location|steepness|mixture"), "value"]
    assert [*rest, found["dispersion"]] == approx(
        list(map(float, others.split())), rel=0.01, abs=0.001
    )
    if run == "base":
        factors = [found[key] for key in ("f20", "f30", "f40", "f01", "s20", "s40", "smy", "ypr")]
        assert factors == approx(
            [1.1364, 0.7364, 0.4929, 0.4487, 0.9570, 1.3057, 0.8119, 0.31613], rel=5e-4
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("run", "estimates", "objective"),
    [
        ("single-selectivity", (184.974, 105.634, 1.3893, 0.4725), 707.2902),
        ("longline-dome", (184.298, 98.199, 1.4757, 0.7993), 559.3648),
    ],
)
def test_the_best_mode_is_found(plan, run, estimates, objective):
    found = fit(set_up(plan, run), seed_for(1, "fit", run)).summary
    assert found["converged"]
    assert [found[key] for key in LEADING] == approx(estimates, rel=5e-4)
    assert found["objective"] == approx(objective, abs=1e-3)


@pytest.mark.long(in_ci="test_draws_match_known_distributions")
def test_the_papers_posterior(plan):
    assessment = set_up(plan)
    fitted = Fitted({}, lambda *_: assessment, fit(assessment, 1), seed_for(1, "posterior"))
    draws = posterior.run(fitted, plan.settings.posterior.model_dump()).tables["draws"]
    table_7 = {
        "linf": (178.14, 4.98),
        "growth_shape": (128.8, 33.2),
        "mk": (1.685, 0.161),
        "dispersion": (44.9, 10.9),
        "spr": (0.242, 0.070),
    }
    for name, (mean, sd) in table_7.items():
        assert draws[name].mean() == approx(mean, abs=0.2 * sd)
    assert draws["spr"].quantile([0.1, 0.5, 0.9]).tolist() == approx(
        [0.163, 0.231, 0.336], abs=0.3 * 0.070
    )
