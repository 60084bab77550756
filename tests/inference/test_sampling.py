import numpy as np
import pytest
from pytest import approx
from support.stocks import ROOT, plan_of, set_up

from catchbook.analyses import posterior
from catchbook.analyses.fitted import Fitted
from catchbook.analyses.fitting import fit
from catchbook.analyses.review.diagnostics import sampling_checks
from catchbook.inference import sampling
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.inference.sampling import sample
from catchbook.results.names import seed_for


def test_draws_match_known_distributions():
    """A badly scaled normal pair, a half-normal, a uniform between bounds, and a zero sum."""
    covariance = np.array([[100, 0.09], [0.09, 1e-4]])

    def terms(x, precision):
        return {"all": (x[:2] @ precision @ x[:2] + x[2] ** 2 + x[4:] @ x[4:]) / 2}

    space = Space(
        (
            *(Parameter(name, 0) for name in "ab"),
            Parameter("half", 1, lower=0),
            Parameter("flat", 0.5, lower=0, upper=1),
            *(Parameter(f"d{n}", 0, sums_to_zero=True) for n in range(3)),
        )
    )
    options = {
        "chains": 8,
        "warmup": 300,
        "draws": 1000,
        "target_acceptance": 0.9,
        "max_tree_depth": 8,
    }
    problem = Problem(terms, None, (np.linalg.inv(covariance),), space)
    draws = sample(
        problem,
        np.array([0, 0, 1, 0.5, 0, 0]),
        np.diag([10, 0.01, 1, 0.3, 1, 1]),
        **options,
        seed=1,
    )
    x = draws.vectors.reshape(-1, 7)
    assert np.cov(x[:, :2].T) == approx(covariance, rel=0.1)
    assert x[:, 2].mean() == approx(np.sqrt(2 / np.pi), rel=0.05)
    assert np.quantile(x[:, 3], [0.1, 0.5, 0.9]) == approx([0.1, 0.5, 0.9], abs=0.03)
    assert x[:, 4:].sum(axis=1) == approx(0, abs=1e-9)
    assert x[:, 4].var() == approx(2 / 3, rel=0.1)


def test_mixing_tells_good_chains_from_bad():
    random = np.random.default_rng(1)
    independent = random.normal(size=(4, 2000))
    assert posterior.mixing(independent)["r_hat"] == approx(1, abs=0.003)
    assert posterior.mixing(independent)["effective_size"] == approx(8000, rel=0.1)
    assert posterior.mixing(independent + np.arange(4)[:, None])["r_hat"] > 1.3
    assert posterior.mixing(np.repeat(independent, 10, axis=1))["effective_size"] == approx(
        8000, rel=0.15
    )


def sampled(plan, **changes):
    assessment = set_up(plan)
    fitted = Fitted({}, lambda *_: assessment, fit(assessment, 1), seed_for(1, "posterior"))
    return posterior.run(fitted, plan.settings.posterior.model_dump() | changes)


@pytest.mark.slow
def test_hakes_trajectories_seldom_reach_the_largest_depth(published):
    plan = plan_of(ROOT / "config/stocks/hake.yaml", published)
    summary = sampled(plan, chains=4, draws=100).summary
    assert summary["at_max_tree_depth"] < 0.05 * summary["draws"]
    assert summary["largest_r_hat"] < 1.2


@pytest.mark.long(in_ci="test_hakes_trajectories_seldom_reach_the_largest_depth")
def test_the_example_stock_is_sampled_well_by_default():
    plan = plan_of(ROOT / "src/catchbook/models/length_sra/example/config/stocks/example.yaml")
    table = sampled(plan).tables["estimates"]
    rows = table.set_index("quantity").loc[["r0", "depletion"]]
    assert (rows["r_hat"] <= 1.01).all()
    assert (rows["effective_size"] >= 400).all()


@pytest.mark.long(in_ci="test_hakes_trajectories_seldom_reach_the_largest_depth")
def test_hake_is_sampled_well_by_default(published):
    plan = plan_of(ROOT / "config/stocks/hake.yaml", published)
    summary = sampled(plan).summary
    checks = sampling_checks(summary, plan.settings.thresholds)
    assert "fail" not in [check.verdict for check in checks]
    assert summary["at_max_tree_depth"] < 0.05 * summary["draws"]


def test_a_miscompiled_density_stops_the_sampler(monkeypatch):
    def terms(x, _):
        return {"all": x @ x / 2}

    monkeypatch.setattr(sampling, "total", lambda _: lambda x, _: 1.1 * x @ x / 2)
    problem = Problem(terms, None, (None,), Space((Parameter("a", 0), Parameter("b", 0))))
    options = {"chains": 2, "warmup": 100, "draws": 25, "max_tree_depth": 4, "seed": 1}
    with pytest.raises(RuntimeError, match="miscompiled"):
        sample(problem, np.zeros(2), np.eye(2), target_acceptance=0.8, **options)
