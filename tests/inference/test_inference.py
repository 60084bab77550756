from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from catchbook.inference.delta import carry_through, interval, standard_error
from catchbook.inference.engine import jnp
from catchbook.inference.optimum import polish
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.inference.refitting import refit
from catchbook.inference.search import best_point


def solve(objective, *parameters, derived=lambda x, _: {"x": x}):
    problem = Problem(lambda x, _: {"all": objective(x)}, derived, (None,), Space(parameters))
    return polish(problem, best_point(problem, 24, np.random.default_rng(1)), 1e-3)


def test_gaussian_gives_its_mean_and_covariance():
    covariance, mean = np.array([[4, 1.2], [1.2, 1]]), np.array([1, -2.0])
    found = solve(
        lambda x: (x - mean) @ np.linalg.inv(covariance) @ (x - mean) / 2,
        Parameter("a", 0),
        Parameter("b", 0),
        derived=lambda x, _: {"sum": x.sum()},
    )
    assert found.converged
    assert found.vector == approx(mean)
    assert found.covariance_root @ found.covariance_root.T == approx(covariance)
    assert standard_error(found.deviations["sum"]) == approx(np.sqrt(4 + 1 + 2.4))
    squared = carry_through(lambda at: {"y": at["sum"] ** 2}, found.derived, found.deviations)
    assert standard_error(squared["y"]) == approx(2 * np.sqrt(7.4))


def test_the_lower_of_two_optima_is_kept():
    found = solve(lambda x: (x[0] ** 2 - 1) ** 2 + 0.3 * x[0], Parameter("a", 0.5))
    assert found.vector[0] == approx(-1.0356, abs=1e-3)


def test_non_finite_steps_are_rejected():
    found = solve(lambda x: 100 * x[0] - jnp.log(x[0]), Parameter("a", 1.0))
    assert found.converged
    assert found.vector[0] == approx(0.01)


def test_a_ridge_and_a_nan_have_not_converged():
    ridge = solve(lambda x: (x[0] + x[1]) ** 2, Parameter("a", 1), Parameter("b", 1))
    assert ridge.max_gradient < 1e-3
    assert not ridge.converged
    assert np.isnan(ridge.deviations["x"]).all()
    assert not solve(lambda x: x[0] * jnp.nan, Parameter("a", 1)).converged


@pytest.mark.parametrize("stiff", [False, True])
@pytest.mark.parametrize("gap", [0, 1e-7, 2e-6])
def test_a_curved_ridge_has_not_converged_and_its_parameters_are_named(gap, stiff):
    """A search stops a little way off the ridge, on a side where the Hessian is positive."""
    parameters = Parameter("a", 0), Parameter("b", 0), Parameter("c", 0)

    def terms(x, _):
        return {"all": 50 * jnp.logaddexp(x[0], x[1]) ** 2 + x[2] ** 2}

    problem = Problem(terms, lambda x, _: {"x": x}, (None,), Space(parameters), stiff)
    found = polish(problem, np.append(np.log([0.4, 0.6]) + gap, 0), 1e-3)
    assert found.max_gradient < 1e-3
    assert (found.converged, found.undetermined) == (False, ["a", "b"])
    assert not refit([problem], found.vector[None, None] + gap, 1e-3).converged.any()


def test_a_wide_error_is_not_absurd_for_a_parameter_of_that_size():
    assert solve(lambda x: (x[0] / 200) ** 2 / 2, Parameter("a", 100, spread=300)).converged


def test_bounds_fixed_values_and_the_zero_sum():
    found = solve(
        lambda x: ((x - np.array([5, 5, 1, 2, 6, 9])) ** 2).sum(),
        Parameter("bounded", 0, upper=2),
        Parameter("fixed", 3, free=False),
        *(Parameter(f"d{n}", 0, free=n < 3, sums_to_zero=True) for n in range(4)),
    )
    assert found.vector == approx([2, 3, -2, -1, 3, 0], abs=1e-4)
    assert found.at_bounds == ["bounded"]


def test_intervals_are_symmetric_on_their_scale():
    z = NormalDist().inv_cdf(0.95)
    assert interval(np.array(2.0), np.array(1.0), 0.9, "log") == approx(2 * np.exp([-z / 2, z / 2]))
    bounds = np.array(interval(np.array(0.9), np.array(0.09), 0.9, "logit"))
    assert np.log(bounds / (1 - bounds)) == approx(np.log(9) + np.array([-z, z]))
