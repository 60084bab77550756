"""Each kind of data and of fishery, on a stock whose truth is known and whose samples are exact."""

import numpy as np
import pytest
from pytest import approx
from support.sampled_stock import (
    AGES,
    HELD,
    LENGTHS,
    NEW_MESH,
    R0,
    SIGMA_R,
    YEARS,
    M,
    SampledStock,
    logistic,
)
from support.stocks import fitted_of, plan_of, set_up

import catchbook
from catchbook.inference.batch import evaluated
from catchbook.population.integrated.selection import DEAD, NUMBERS, RETAINED, WEIGHT

pytestmark = pytest.mark.slow

WITH_LENGTHS = {"file": "lengths.csv", "length_unit": "cm"}
AT_LENGTH = {"file": "aged-by-length.csv", "length_unit": "cm"}
DISCARDS = {"file": "discards.csv", "unit": "t", "mortality": 0.5, "retention": True}


def assert_recovered(result, stock):
    assert result.summary["converged"]
    assert result.summary["r0"] == approx(R0, rel=0.1)
    assert result.yearly("depletion")["value"].tolist()[5:] == approx(stock.depletion[5:], rel=0.1)


def half_selected(curve):
    return np.interp(0.5, np.maximum.accumulate(curve), curve.index)


@pytest.fixture(scope="module")
def discarding(tmp_path_factory):
    """Ages picked by length and misread, retention, mean weights, and a change of mesh."""
    stock = SampledStock(halves=(26, 34), retention_half=38, ageing_cv=0.12)
    fleet = WITH_LENGTHS | {
        "ages": AT_LENGTH,
        "mean_weights": {"file": "mean-weights.csv", "unit": "kg"},
        "discards": DISCARDS | {"lengths": {"file": "discard-lengths.csv", "length_unit": "cm"}},
    }
    selectivity = {"trawl": {"blocks": [NEW_MESH], "domed": False}}
    folder = tmp_path_factory.mktemp("discarding")
    path = stock.write(
        folder, fleet, ageing_error={"cv": 0.12}, selectivity=selectivity, lasting_misfit=0
    )
    return stock, fitted_of(path)[0]


def test_ages_picked_by_length_give_the_stock_and_its_growth(discarding):
    stock, fitted = discarding
    assert_recovered(fitted.result, stock)
    assert [fitted.result.summary[name] for name in ("linf", "k")] == approx([70, 0.25], rel=0.02)
    assert fitted.result.estimate("k")["se"] < 0.005  # its prior's is 0.025


def test_discards_give_the_retention_curve_and_the_unobserved_years(discarding):
    stock, fitted = discarding
    result = fitted.result
    kept = result.matrix("retention", "length").iloc[-1]
    assert (half_selected(kept / kept.max()), kept.max()) == approx((38, 0.95), rel=0.02)
    weight = 1e-5 * LENGTHS**3
    dead = (stock.landed + 0.5 * stock.discarded).sum(axis=1) @ weight
    assert result.yearly("catch")["value"].tolist() == approx(dead, rel=0.02)
    assert dead[0] > 1.05 * stock.landed[0].sum(axis=0) @ weight
    for name in ("discards", "mean_weight"):
        seen, predicted = (
            result.matrices.query(f"quantity == '{side}_{name}'")["value"].tolist()
            for side in ("observed", "predicted")
        )
        assert predicted == approx(seen, rel=0.06)


def test_selectivity_changes_with_its_block_and_only_then(discarding):
    curves = discarding[1].result.matrix("selectivity", "length", "trawl")
    assert curves.drop_duplicates().index.tolist() == [YEARS[0], NEW_MESH]
    assert [half_selected(curves.loc[year]) for year in YEARS[[0, -1]]] == approx([26, 34], rel=0.1)


def test_an_mse_would_sample_what_the_fit_predicts(discarding):
    _, fitted = discarding
    stock = fitted.future(1)
    killed = stock.fish(None, None)[0]
    by_series = {
        (model.table, *model.labels.values()): killed @ model.per_fish
        for model in fitted.observation_models
    }
    landed = discarding[0].tables()["landings"]["landings"].iloc[-1]
    assert by_series["catch", "trawl"] == approx(landed, rel=0.02)
    for gear in ("trawl", "trawl discards"):
        fish = by_series["length_samples", gear, "unsexed"]
        predicted = fitted.result.matrix("predicted_share", "length", gear).iloc[-1]
        assert fish / fish.sum() == approx(predicted.to_numpy(), abs=0.002)
    at_46_cm = by_series["age_samples", "trawl", "unsexed", 10]
    means = fitted.result.matrix("predicted_mean_age", "length")
    assert at_46_cm @ AGES / at_46_cm.sum() == approx(means.loc[YEARS[-1], 46], rel=0.005)


def test_a_replicate_redraws_every_kind_of_data(discarding):
    _, fitted = discarding
    problem = fitted.assessment.problem
    (replicate,) = fitted.assessment.replicates(fitted.vector, [np.random.default_rng(1)])
    before, after = (each.terms(fitted.vector, each.inputs) for each in (problem, replicate))
    changed = {name.partition(":")[0] for name in before if before[name] != after[name]}
    assert changed >= {"lengths", "ages", "discards", "mean_weights", "index", "removals"}


def by_popes_method(folder):
    stock = SampledStock(age_half=3, by_pope=True, weight_trend=-0.02)
    weights = {"file": "weights.csv", "unit": "kg"}
    settings = {"growth": None, "length_weight": None, "weight_by_year": weights, "fishing": "pope"}
    return stock, stock.write(folder, {"ages": {"file": "ages.csv"}}, **settings)


def test_popes_method_takes_the_landings_at_midyear(tmp_path):
    stock, path = by_popes_method(tmp_path)
    problem = set_up(plan_of(path)).problem
    derived = evaluated(problem.derived, problem.inputs, problem.space.column("start"))
    taken = -np.expm1(-derived["recent_fishing"][-1])
    at_midyear = derived["last_numbers"] * np.exp(-derived["natural_mortality"] / 2)
    landed = stock.tables()["landings"]["landings"].iloc[-1]
    assert at_midyear * taken @ stock.weights[-1] == approx(landed)


@pytest.mark.long(in_ci="test_popes_method_takes_the_landings_at_midyear")
def test_ages_alone_need_no_growth_and_may_be_fished_by_popes_method(tmp_path):
    stock, path = by_popes_method(tmp_path)
    result = catchbook.fit(path)
    assert_recovered(result, stock)
    assert "linf" not in result.summary
    curve = result.matrix("selectivity_at_age", "age").iloc[-1]
    assert curve.tolist() == approx(logistic(AGES, 3, 4.5), abs=0.1)


def test_the_equilibrium_catch_is_baranovs_from_the_first_years_numbers(tmp_path):
    stock = SampledStock(earlier_f=0.15)
    path = stock.write(tmp_path, WITH_LENGTHS, equilibrium_catch=stock.earlier_catch)
    problem = set_up(plan_of(path)).problem
    vector = problem.space.column("start")
    vector[problem.inputs.population.deviations] = SIGMA_R**2 / 2  # every year class is average
    run = evaluated(lambda vector, inputs: inputs.population.run(vector), problem.inputs, vector)
    numbers = run.stock.history.numbers[0, 0]
    view = run.stock.fleets.view[0, 0]
    dead = run.stock.selection.taken(view, DEAD, NUMBERS)[0]
    landed = run.stock.selection.taken(view, RETAINED, WEIGHT)[0]
    f = (np.log(numbers[5] / numbers[6]) - M) / dead[5]
    total = M + f * dead
    assert f > 0.05
    assert run.equilibrium_catch == approx(f * numbers * -np.expm1(-total) / total @ landed)


@pytest.mark.long(in_ci="test_the_equilibrium_catch_is_baranovs_from_the_first_years_numbers")
def test_an_equilibrium_catch_sets_the_first_years_depletion(tmp_path):
    stock = SampledStock(earlier_f=0.15)
    fleet = WITH_LENGTHS | {"ages": {"file": "ages.csv"}}
    settings = {"equilibrium_catch": stock.earlier_catch, "life_history_sd": HELD}
    result = catchbook.fit(stock.write(tmp_path, fleet, **settings))
    assert_recovered(result, stock)
    assert stock.depletion[0] < 0.6
    assert result.yearly("depletion")["value"].iloc[0] == approx(stock.depletion[0], rel=0.1)
    assert result.summary["objective_terms"]["equilibrium_catch"] < 0.5
