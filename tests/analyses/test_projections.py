from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.length_sra import assess, fitted_to, simulated

from catchbook.analyses import advice, projections
from catchbook.analyses.projections import (
    Trajectory,
    constant_catch,
    constant_rate,
    control_rule,
    decision_rows,
    project,
    target_multiple,
)
from catchbook.inference.batch import derived_at
from catchbook.settings.status import Status

CASES = {
    "usual": {},
    "ricker, age 3": {
        "recruitment": {"curve": "ricker", "kappa": 4},
        "ages": {"first": 3, "last": 10},
    },
    "age 0": {"ages": {"first": 0, "last": 7}, "growth": {"t0": -1}},
}


@pytest.fixture(scope="module", params=CASES)
def fitted(request):
    return fitted_to(*simulated(CASES[request.param])[:2])


def future(fitted, draws=1):
    return fitted.assessment.future(fitted.derived(np.tile(fitted.vector, (draws, 1))), 2)


def settle(fitted, option, years=200):
    return project(future(fitted), option, [None] * (years + 1), 0.9)


def test_target_f_settles_at_the_equilibrium_yield(fitted):
    """The fit's yield is by the weights at age, and a forecast's by the lengths that are caught."""
    summary, model = fitted.result.summary, fitted.assessment
    by_age = replace(model, settings=model.settings.model_copy(update={"length_weight": None}))
    stock = by_age.future(fitted.derived(fitted.vector[None]), 2)
    for option in (target_multiple(1), constant_rate(summary["u_target"])):
        path = project(stock, option, [None] * 201, 0.9)
        assert path.catch[0, -1] == approx(summary["yield_target"], rel=1e-6)
        assert settle(fitted, option).depletion[0, -1] == approx(path.depletion[0, -1], rel=1e-6)


def test_zero_catch_returns_to_the_unfished_stock(fitted):
    assert settle(fitted, constant_catch(0)).depletion[0, -1] == approx(1, rel=1e-6)


def test_the_first_year_follows_from_the_last_catch(fitted):
    numbers, rate = (
        fitted.result.matrix(name, "age").iloc[-1]
        for name in ("numbers_at_age", "exploitation_at_age")
    )
    following = future(fitted).after(None, None).numbers[0]
    assert following[1:].sum() == approx((numbers * (1 - rate)).sum() * np.exp(-0.35))


def test_catch_that_is_not_there_is_not_taken(fitted):
    small, huge = (settle(fitted, constant_catch(amount), 3) for amount in (10, 1e9))
    assert small.catch == approx(10)
    assert (huge.depletion > 0).all()
    rows = decision_rows(huge, Status(), 0.9)
    assert (rows["catch"] + rows["catch_not_taken"]).tolist() == approx([1e9] * 3)
    assert rows["p_not_taken"].tolist() == [1, 1, 1]
    assert decision_rows(small, Status(), 0.9)["catch_not_taken"].tolist() == [0, 0, 0]


def test_varying_recruitment_keeps_its_mean(fitted):
    stock = future(fitted, 4000)
    varied = stock.after(None, np.random.default_rng(1).standard_normal(4000)).numbers[:, 0]
    assert varied.mean() == approx(stock.after(None, None).numbers[0, 0], rel=0.03)
    assert np.log(varied).std() == approx(0.5, rel=0.05)


def table_of(fitted, **design):
    settings = {"projections": design, "status": {"target": 0.8, "limit": 0.5}}
    return projections.run(advice.included(fitted), settings).tables["decision_table"]


def test_the_table_starts_after_an_intermediate_year_with_the_last_catch(fitted):
    table = table_of(fitted, years=2, catches=[0, 50])
    assert table["option"].unique().tolist() == ["No catch", "50 t", "Target F", "80-50 rule"]
    assert table["year"].unique().tolist() == [2016, 2017]

    catch = fitted.assessment.observed.catch
    last_catch = catch.numbers[-1] @ (1e-5 * catch.midpoints**3)
    at_once = table_of(fitted, years=2, catches=[last_catch], intermediate_catches=[]).iloc[:2]
    assert at_once["year"].tolist() == [2015, 2016]
    later = table_of(fitted, years=1, catches=[last_catch]).iloc[0]
    assert later["depletion"] == approx(at_once["depletion"].iloc[1])


def test_a_rules_first_catch_has_the_risk_of_that_constant_catch(fitted):
    rules = table_of(fitted, years=1, catches=[])
    constants = table_of(fitted, years=1, catches=rules["catch"].tolist()).iloc[:2]
    for column in ("p_below_target", "p_below_limit", "depletion_lower", "depletion_upper"):
        assert constants[column].tolist() == approx(rules[column].tolist())


def test_the_forty_ten_rule_by_hand():
    class Stock:
        depletion = np.array([0.05, 0.1, 0.25, 0.4, 0.8])
        target_f = 0.2

        def catch_at(self, f):
            return 1000 * f * self.depletion

    assert control_rule(Status()).wanted(Stock()) == approx([0, 0, 40, 80, 160])


def test_probabilities_by_hand():
    depletion = np.array([[0.3, 0.5], [0.3, 0.2], [0.3, 0.05], [0.1, 0.35]])
    row = decision_rows(
        Trajectory(np.ones((4, 1)), np.ones((4, 1)), depletion), Status(), 0.9
    ).iloc[0]
    assert row[["p_decline", "p_below_target", "p_below_limit"]].tolist() == [0.5, 0.75, 0.25]


def test_a_dip_below_the_limit_counts_ever_after():
    depletion = np.array([[0.3, 0.05, 0.3], [0.3, 0.3, 0.3]])
    rows = decision_rows(Trajectory(np.ones((2, 2)), np.ones((2, 2)), depletion), Status(), 0.9)
    assert rows["p_below_limit"].tolist() == [0.5, 0]
    assert rows["p_ever_below_limit"].tolist() == [0.5, 0.5]


def test_the_draft_projects_without_the_bias_correction_that_its_fit_lacks():
    draft = {"fit": {"estimator": "draft-2017"}, "recruitment": {"sigma": 1.4}}
    model = assess(*simulated(draft)[:2])
    derived = derived_at(model.problem, model.problem.space.column("start"))
    stock = model.future({name: values[None] for name, values in derived.items()}, 2)
    curve, typical, strong = (
        stock.after(None, shock).numbers[0, 0] for shock in (None, np.zeros(1), np.ones(1))
    )
    assert (typical, strong) == approx((curve, curve * np.exp(1.4)))
