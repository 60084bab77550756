"""Fits of the catch-at-age model to simulated data, and what follows from them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.special import expit
from scipy.stats import lognorm
from support.aged_stocks import (
    AGES,
    CATCH,
    MATURITY,
    MORTALITY,
    TRUE_Q,
    WEIGHT,
    YEARS,
    aged_stock,
    aged_tables,
    assessment_of,
    both_fleets,
    fit_of,
    log_error,
    true_history,
)
from support.stocks import plan_of

from catchbook.analyses import projections
from catchbook.analyses.fitting import fit
from catchbook.inference.batch import derived_at
from catchbook.models.catch_at_age.equations.tier_1 import catch_limits
from catchbook.models.catch_at_age.fitting.borrowed_selectivity import borrow_selectivity
from catchbook.models.catch_at_age.fitting.estimation import set_up
from catchbook.population.reference_points import Equilibrium
from catchbook.results.run import RunResult

TRUTH = true_history()


@pytest.fixture(scope="module")
def exact(tmp_path_factory):
    model = assessment_of(tmp_path_factory.mktemp("exact"), reference_points={"tier_1": True})
    return model, fit(model, 1)


def test_exact_data_give_back_the_stock(exact):
    result = exact[1]
    assert result.summary["converged"]
    assert log_error(result, "spawning_biomass", TRUTH.spawning).max() < 0.02
    assert log_error(result, "fishing_mortality", TRUTH.f).max() < 0.02
    assert result.summary["q"] == approx(TRUE_Q, rel=0.02)


def test_a_closure_has_no_fishing(tmp_path):
    history = true_history(catch=CATCH * (YEARS != 2010))
    result = fit_of(tmp_path, aged_tables(history))
    assert result.yearly("fishing_mortality")["value"][2010] == 0
    assert log_error(result, "spawning_biomass", history.spawning).max() < 0.02


def test_ageing_error_restores_the_year_classes_that_misreading_blurs(tmp_path):
    misread = 0.6 * np.eye(6) + 0.3 * np.eye(6, k=1) + 0.1 * np.eye(6, k=-1)
    misread += np.diag(1 - misread.sum(axis=1))
    tables = aged_tables(sampled=lambda shares: shares @ misread)
    tables["reading"] = pd.DataFrame(misread, pd.Index(AGES, name="age"), AGES)
    aware = fit_of(tmp_path, tables, ageing_error={"file": "reading.csv"})
    unaware = fit_of(
        tmp_path, tables, ageing_error={"file": "reading.csv"}, **both_fleets(ageing_error=False)
    )
    assert log_error(aware, "recruitment", TRUTH.numbers[:, 0]).mean() < 0.02
    assert log_error(unaware, "recruitment", TRUTH.numbers[:, 0]).mean() > 0.1


def test_francis_weights_find_the_sample_size_that_was_drawn(tmp_path):
    random, weights = np.random.default_rng(1), []
    for _ in range(4):
        tables = aged_tables(size=1000, sampled=lambda shares: random.multinomial(100, shares))
        result = fit_of(tmp_path, tables, **both_fleets(weight="francis"))
        weights += [each["value"] for each in result.summary["tuned_settings"]]
        factors = result.estimates.query("quantity == 'francis_factor'")["value"]
        assert factors.tolist() == approx([1, 1], abs=0.01)
    # The true weight is 0.1. The fit absorbs some of the noise, so the method errs high.
    assert 0.07 < np.median(weights) < 0.25


def test_the_robust_likelihood_resists_a_wild_sample(tmp_path):
    tables = aged_tables(size=300)
    tables["fishery"].loc[2010, AGES] = [0.9, 0.02, 0.02, 0.02, 0.02, 0.02]
    errors = {
        likelihood: log_error(
            fit_of(tmp_path, tables, **both_fleets(likelihood=likelihood)),
            "recruitment",
            TRUTH.numbers[:, 0],
        )[YEARS.get_loc(2010)]
        for likelihood in ("robust", "multinomial")
    }
    assert errors["robust"] < 0.05 < 0.2 < errors["multinomial"]


def length_sra_result(years, ages, numbers, exploitation, converged=True):
    cells = pd.MultiIndex.from_product([years, ages], names=["year", "age"]).to_frame(index=False)
    matrices = pd.concat(
        cells.assign(quantity=name, value=np.ravel(values))
        for name, values in (("numbers_at_age", numbers), ("exploitation_at_age", exploitation))
    )
    return RunResult({"converged": converged}, None, None, matrices, None, None, None)


def test_length_sra_selectivity_pools_the_plus_group_and_reaches_every_year(exact):
    observed = replace(exact[0].observed, ages=np.array([1, 2, 3]))
    source = length_sra_result(
        [2005, 2006], [1, 2, 3, 4], [[9, 9, 3, 1]] * 2, [[0.1, 0.2, 0.4, 0.8], [0.5] * 4], False
    )
    borrowed = borrow_selectivity(source, observed)
    rates = -np.log([0.9, 0.8, 1 - (3 * 0.4 + 0.8) / 4])
    assert borrowed.selectivity[:5] == approx(np.tile(rates / rates.mean(), (5, 1)))
    assert borrowed.selectivity[5:] == approx(1)
    assert ["nearest year" in borrowed.warnings[0], "not converge" in borrowed.warnings[1]] == [
        True,
        True,
    ]


def test_selectivity_from_length_sra_recovers_a_stock_that_a_constant_one_misses(tmp_path):
    history = true_history(lambda year, _: np.exp(-((AGES - 5 + year / 7) ** 2) / 4))
    tables, shares = aged_tables(history), -np.expm1(-history.f[:, None] * history.selectivity)
    (tmp_path / "lengths.yaml").write_text("model: length-sra")
    borrowing = {"selectivity": {"shape": "length-sra", "stock": "lengths"}}
    plan = plan_of(aged_stock(tmp_path, tables, fishery=borrowing))
    source = length_sra_result(YEARS, AGES, history.numbers, shares)
    data = replace(plan.dataset(plan.base), source_fit=source)
    paired = fit(set_up(plan.base.fitting.as_tree(), data), 1)
    assert paired.matrix("selectivity", "age").to_numpy() == approx(history.selectivity)
    assert log_error(paired, "spawning_biomass", history.spawning).max() < 0.02
    assert log_error(fit_of(tmp_path, tables), "spawning_biomass", history.spawning).max() > 0.2


def equilibrium_by_iteration(summary, f):
    """Yield and spawning biomass after three centuries at F, with the true selectivity."""
    selectivity, kappa = expit((AGES - 2.8) / 0.5), summary["kappa"]
    total, numbers = f * selectivity / selectivity.mean() + MORTALITY, np.full(6, summary["r0"])
    for _ in range(300):
        spawning = numbers * np.exp(-total / 4) @ (MATURITY * WEIGHT)
        depletion, left = spawning / summary["unfished_spawning_biomass"], numbers * np.exp(-total)
        recruits = summary["r0"] * kappa * depletion / (1 + (kappa - 1) * depletion)
        numbers = np.array([recruits, *left[:4], left[4:].sum()])
    return numbers * (1 - MORTALITY / total) * -np.expm1(-total) @ WEIGHT, spawning


def test_msy_is_the_best_that_constant_fishing_settles_to(exact):
    summary = exact[1].summary
    best = minimize_scalar(lambda f: -equilibrium_by_iteration(summary, f)[0], bounds=(0, 2))
    assert (summary["f_msy"], summary["msy"]) == approx((best.x, -best.fun), rel=0.005)
    assert summary["b_msy"] == approx(equilibrium_by_iteration(summary, best.x)[1], rel=0.005)


def test_the_effective_number_of_spawning_ages(exact):
    spawners = (TRUTH.numbers * np.exp(-TRUTH.total_mortality / 4) * MATURITY * WEIGHT)[-1, 1:]
    shares = spawners / spawners.sum()
    assert exact[1].summary["spawning_ages"] == approx(1 / np.prod(shares**shares), rel=0.005)


@pytest.mark.parametrize("first_age", [0, 1, 2])
def test_a_projection_and_the_replay_continue_the_fitted_dynamics(tmp_path, first_age):
    """With every recruitment on the curve, the replay is a projection without fishing."""
    tables = aged_tables()
    for name in ("fishery", "survey"):
        tables[name] = tables[name].rename(
            columns=dict(zip(AGES, AGES - 1 + first_age, strict=True))
        )
    model = assessment_of(tmp_path, tables, ages={"first": first_age, "last": first_age + 5})
    space, inputs = model.problem.space, model.problem.inputs
    vector, recruits = space.column("start"), list(inputs.recruits.yearly)[first_age:]
    for _ in range(60):
        derived = derived_at(model.problem, vector)
        vector[recruits] -= derived["recruitment_deviation"][first_age:] - 0.6**2 / 2
    start = 4
    late = replace(inputs, replayed=np.array(np.arange(YEARS.size) >= start, float))
    replay = derived_at(replace(model.problem, stages=(late,)), vector)["unfished_replay"]
    past = {name: values[None] for name, values in derived.items()}
    early = replace(inputs, fitted=np.array(np.arange(YEARS.size) < start, float))
    shortened = replace(model, problem=replace(model.problem, stages=(early,)))
    path = projections.project(
        shortened.future(past, 1), projections.constant_catch(0), [None] * 8, 0.9
    )
    expected = replay[start + 1 : start + 8] / derived["unfished_spawning_biomass"]
    # At age 0 the first projected recruits come from spawners under last year's F.
    assert path.depletion[0, 1:] == approx(expected, rel=1e-6 if first_age else 0.01)


def test_fishing_at_the_target_settles_at_its_yield(exact):
    model, result = exact
    derived = derived_at(model.problem, result.parameters["value"].to_numpy())
    stock = model.future({name: values[None] for name, values in derived.items()}, 1)
    path = projections.project(stock, projections.target_multiple(1), [None] * 150, 0.9)
    assert path.catch[0, -1] == approx(result.summary["yield_target"], rel=1e-6)
    share = stock.stock.total_mortality(stock.f_at(0.5))
    assert ((1 - MORTALITY / share) * -np.expm1(-share)).max() == approx(0.5)


def test_tier_1_cuts_the_limits_of_a_stock_below_its_msy_biomass():
    ones = np.ones(2)
    stock = Equilibrium("ricker", 1, 5, 0.2 * ones, ones, 0.5, ones, ones, ones)
    values = {"u_msy": np.array(0.3), "fishable_biomass": np.array(100.0), "b_msy": np.array(200.0)}
    errors = {"u_msy": 0.3 * 0.4, "fishable_biomass": 100 * 0.2}
    limits = catch_limits(stock, 50 * ones, values, errors)
    share = limits["tier_1_adjustment"]
    # The rule's own terms: the biomass's geometric mean, by the rate's harmonic or arithmetic one.
    rate, biomass = lognorm(0.4, scale=0.3), lognorm(0.2, scale=100 / lognorm(0.2).mean())
    usable = share * np.exp(biomass.expect(np.log))
    assert limits["abc"] == approx(usable / rate.expect(lambda u: 1 / u))
    assert limits["ofl"] == approx(usable * rate.expect())
    assert 0 < share < 1
    # The F that this adjustment implies must be the one that takes the ABC.
    total = -2 * np.log(200 * (0.05 + 0.95 * share) / 100)
    assert 100 * (1 - 0.2 / total) * -np.expm1(-total) == approx(limits["abc"])


def test_tier_1_with_a_fixed_steepness_warns_that_it_has_no_buffer(exact):
    summary = exact[1].summary
    assert summary["abc"] > 0.99 * summary["ofl"]
    assert any("no buffer" in warning for warning in summary["model_warnings"])


def test_a_peel_forecasts_the_next_index_from_the_known_catch(tmp_path):
    model = assessment_of(tmp_path, peel=3)
    table = model.predict_indices(fit(model, 1).parameters["value"].to_numpy()).set_index("year")
    assert table["predicted"][2018] == approx(table["observed"][2018], rel=0.1)
    assert table["predicted"][2017] == approx(table["observed"][2017], rel=0.02)
