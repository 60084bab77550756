"""The catch curve's stock after a change to a gear."""

import numpy as np
import pytest
from pytest import approx
from support.stocks import plan_of, set_up

import catchbook
from catchbook.inference.batch import derived_at
from catchbook.models.catch_curve.equations.reference_points import Fishery
from catchbook.models.catch_curve.equations.transition import Moment
from catchbook.models.catch_curve.fitting.transitions import follow
from catchbook.models.catch_curve.settings.transitions import GearChange


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    problem = set_up(plan_of(catchbook.init(tmp_path_factory.mktemp("cc"), "catch-curve"))).problem
    return problem.inputs, derived_at(problem, problem.space.column("start"))


def path(stock, times=(0, 0.3, 1, 30), **change):
    moments = [Moment.at(stock[0].rule, time) for time in times]
    return follow(*stock, {0: GearChange(**change)}, moments)


def test_an_unchanged_fishery_stays_as_it_is(stock):
    found = path(stock)
    assert found["spr"] == approx(stock[1]["spr"][-1], rel=1e-9)
    assert found["catch"] == approx(1, rel=1e-9)
    assert found["lengths"] - found["lengths"][0] == approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("change", "method"), [("effort", "with_effort"), ("location", "with_selectivity")]
)
def test_a_changed_one_starts_where_it_was_and_settles_on_the_per_recruit_answer(
    stock, change, method
):
    factor = 0.5 if change == "effort" else 1.2
    spr, caught = getattr(Fishery(*stock, np.ones(1)), method)(factor)
    found = path(stock, **{change: factor})
    assert found["spr"][1] == approx(stock[1]["spr"][-1], rel=1e-9)
    assert (np.diff(found["spr"][1:-1]) > 0).all()
    assert found["spr"][-2] == approx(spr, rel=1e-9)
    assert found["catch"][-2, 0] == approx(caught / stock[1]["ypr"][-1], rel=1e-9)


def test_numbers_relax_at_the_new_mortality(stock):
    """With one Z at all lengths, dN/dt = R − Z N."""
    rule, size = stock[0].rule, stock[0].lengths.size
    masses = rule.reaches[:, 0] / rule.reaches[:, 0].sum()
    numbers = Moment.at(rule, 0.4).numbers(masses, np.full(size, 3.0), np.full(size, 1.5))
    assert numbers.sum() == approx(1 / 1.5 + (1 / 3 - 1 / 1.5) * np.exp(-1.5 * 0.4))
