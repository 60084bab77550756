"""The published stocks, against an independent implementation's fits."""

import numpy as np
import pytest
from pytest import approx
from support.stocks import ROOT, plan_of, set_up

from catchbook.analyses.fitting import fit
from catchbook.analyses.review.warnings import fit_warnings
from catchbook.inference.batch import derived_at
from catchbook.inference.optimum import polish
from catchbook.inference.search import descend, draw_starts
from catchbook.results.names import seed_for
from catchbook.settings.overrides import with_value
from catchbook.settings.stock import Thresholds


def assessment(published, stock, run="base"):
    plan = plan_of(ROOT / "config" / "stocks" / f"{stock}.yaml", published)
    settings = plan.run(run).fitting.as_tree()
    for path, factor in plan.run(run).from_base.items():
        settings = with_value(settings, path, factor * summary(published, stock)["sigma_index"])
    return set_up(plan, run, settings=settings)


def summary(published, stock, run="base"):
    return fit(assessment(published, stock, run), seed_for(1, "fit", run)).summary


KEYS = ("r0", "kappa", "q", "depletion", "u_target", "yield_target", "u_msy", "msy")
HAKE = (2.955289, 17.44231, 0.9824697, 0.1163331, 0.1387364, 0.5277475, 0.5216815, 0.5837466)
MACKEREL = (3230020, 15.78843, 0.8650786, 0.1330878, 0.1136983, 302079, 0.3762261, 315938)


@pytest.mark.parametrize(
    ("stock", "run", "estimates", "objective", "shortfall", "cells"),
    [
        ("hake", "base", HAKE, 10.6292, 0.0400, 33),
        ("jack-mackerel", "base", MACKEREL, 16.7737, 0.170, 56),
        (
            "jack-mackerel",
            "as-archived",
            (1101949, 15.62066, 0.0074379, 0.4394916),
            251.2025,
            0.412,
            238,
        ),
    ],
)
def test_reference_fit(published, stock, run, estimates, objective, shortfall, cells):
    found = summary(published, stock, run)
    assert found["converged"]
    assert [found[key] for key in KEYS[: len(estimates)]] == approx(estimates, rel=1e-3)
    assert found["objective"] == approx(objective, abs=1e-3)
    assert found["catch_shortfall"] == approx(shortfall, abs=5e-4)
    assert found["shortfall_cells"] == cells


def test_hake_with_strict_catch(published):
    found = summary(published, "hake", "strict-catch")
    assert found["converged"]
    assert [found[key] for key in KEYS[:4]] == approx((3.5116, 17.376, 0.6833, 0.1411), rel=0.02)
    assert found["objective"] == approx(19.0086, abs=0.05)


def test_strict_jack_mackerel_reference_is_a_local_optimum_and_the_fit_beats_it(published):
    strict = assessment(published, "jack-mackerel", "strict-catch")
    problem = strict.problem
    ends = descend(problem, draw_starts(problem.space, 32, np.random.default_rng(1)))
    nearest = polish(problem, ends.points[abs(ends.objectives - 22.5813).argmin()], 1e-3)
    local = strict.report(nearest).summary
    assert nearest.converged
    assert local["objective"] == approx(22.5813, abs=1e-3)
    assert [local[key] for key in KEYS[:4]] == approx((4774900, 15.998, 0.2676, 0.3031), rel=1e-3)

    best = summary(published, "jack-mackerel", "strict-catch")
    assert best["converged"]
    assert best["objective"] < local["objective"] - 0.05
    assert best["catch_shortfall"] < 0.001


def test_hake_objective_without_an_optimiser(published):
    plan = plan_of(ROOT / "config/stocks/hake.yaml", published)
    # These terms are quoted to more digits than 1.4 shares with the control file's σR.
    settings = plan.base.fitting.as_tree()
    settings = with_value(settings, ("recruitment", "sigma"), np.exp(0.3364722))
    problem = set_up(plan, settings=settings).problem
    vector = problem.space.offset.copy()
    vector[:2] = np.log([5, 15])
    terms = problem.terms(vector, problem.inputs)
    names = ("index", "recruitment", "kappa_prior", "q_prior", "catch_penalty")
    assert [terms[name] for name in names] == approx(
        [110.978519, 0, 0.132540, 1.150877, 0.070571], abs=1e-6
    )
    assert problem.inputs.unfished_per_recruit == approx(1.61692016)


@pytest.mark.parametrize(
    ("stock", "catch", "index", "years"),
    [("hake", 15.76126826, 15.11437, 1975), ("jack-mackerel", 27_252_265, 161_983_945.3, 1980)],
)
def test_cleaned_totals(published, stock, catch, index, years):
    plan = plan_of(ROOT / "config" / "stocks" / f"{stock}.yaml", published)
    tables = plan.dataset(plan.base).tables
    assert tables["catch_at_length"]["catch"].sum() == approx(catch)
    assert tables["indices"]["value"].sum() == approx(index)
    assert tables["catch_at_length"]["year"].agg(["min", "max"]).tolist() == [years, 2013]


def test_the_shortfall_warning_names_the_years_that_set_hakes_status(published):
    result = fit(assessment(published, "hake"), seed_for(1, "fit", "base"))
    for limit in (0.01, 0.05):  # the overall 4% passes the second
        warning = fit_warnings(result, Thresholds(catch_shortfall=limit).model_dump())[0]
        assert "is 4%" in warning
        assert "38% in 2011" in warning
        assert "36% in 2012" in warning


def test_hakes_recent_catch_is_weighed_by_its_lengths(published):
    """The official landings of 2011 to 2013 average 260 thousand t."""
    model = assessment(published, "hake")
    result = fit(model, seed_for(1, "fit", "base"))
    derived = derived_at(model.problem, result.parameters["value"].to_numpy())
    stock = model.future({name: values[None] for name, values in derived.items()}, 2)
    assert stock.recent_catch[0] == approx(0.260, rel=0.05)
    assert result.yearly("landed_biomass")["value"].iloc[-3:].mean() == approx(0.260, rel=0.05)
    assert any("heavier than its lengths" in text for text in result.summary["model_warnings"])
