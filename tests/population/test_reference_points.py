import numpy as np
import pytest
from pytest import approx

from catchbook.population.dynamics import one_year_older, survivorship
from catchbook.population.pulse_fishing import PulseEquilibrium, two_year_selectivity
from catchbook.population.stock_recruit import relative_recruitment

SURVIVAL, WEIGHT = np.full(6, 0.75), np.linspace(0.5, 3, 6)
OUTPUT = WEIGHT * [0, 0.5, 1, 1, 1, 1]
SELECTIVITY = np.array([0.1, 0.6, 1, 1, 0.9, 0.8])


def stock(curve="beverton-holt"):
    phi = survivorship(SURVIVAL) @ OUTPUT
    return PulseEquilibrium(curve, np.array(100.0), np.array(6.0), phi, SURVIVAL, WEIGHT, OUTPUT)


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker"])
def test_equilibrium_yield_is_where_the_dynamics_settle(curve):
    rate, numbers = 0.2 * SELECTIVITY, 100 * survivorship(SURVIVAL)
    unfished = numbers @ OUTPUT
    for _ in range(500):
        recruits = 100 * relative_recruitment(curve, numbers @ OUTPUT / unfished, 6.0)
        numbers = np.append(recruits, one_year_older(numbers * SURVIVAL * (1 - rate)))
    assert stock(curve).sustainable_yield(rate) == approx((numbers * rate) @ WEIGHT)


def test_target_leaves_the_asked_spr_or_has_no_root():
    rate, _ = stock().spr_target(SELECTIVITY, 0.4)
    assert stock().spr(1 - (1 - rate) ** SELECTIVITY) == approx(0.4, abs=1e-12)
    assert np.isnan(stock().spr_target(np.array([0, 0, 0, 0, 0, 6.0]), 0.4)).all()


def test_msy_is_the_top_of_the_yield_curve():
    rates = np.linspace(0, 1, 20001)
    yields = stock().sustainable_yield(rates[:, None] * SELECTIVITY)
    assert stock().msy(SELECTIVITY) == approx((rates[yields.argmax()], yields.max()), abs=5e-5)


def test_two_year_selectivity_skips_closures():
    found = two_year_selectivity(np.array([[1, 3.0], [2, 2], [0, 0], [0, 0], [3, 1]]), np.mean)
    np.testing.assert_allclose(found, [[0.5, 1.5], [0.75, 1.25], [1, 1], [np.nan] * 2, [1.5, 0.5]])
