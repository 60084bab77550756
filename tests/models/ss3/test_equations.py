"""What the model does beyond Stock Synthesis's own results, on its simulated example."""

import numpy as np
import pytest
from pytest import approx
from support.stocks import plan_of, set_up, write_stock

import catchbook
from catchbook.analyses.review.coverage import why_unlike
from catchbook.settings.yaml_file import YamlFile


def example(folder, **overrides):
    path = catchbook.init(folder, "ss3")
    return write_stock(path, YamlFile.read(path).tree, **overrides)


@pytest.mark.slow
def test_a_posterior_gives_every_deviation_the_whole_bias_correction(tmp_path):
    half = {"deviations": {"largest_correction": 0.5}}
    model = set_up(plan_of(example(tmp_path, recruitment=half, fit={"follows_phases": False})))
    space = model.problem.space
    is_deviation = np.char.startswith(space.column("name"), "deviation:") & space.column("free")
    sigma = 0.61

    def penalty(problem, deviation):
        vector = np.where(is_deviation, deviation, space.column("start"))
        return problem.terms(vector, problem.inputs)["recruitment"]

    count = is_deviation.sum()
    assert penalty(model.problem, 0) == approx(count / 2 * np.log(sigma))
    assert penalty(model.posterior_problem, -(sigma**2) / 4) == approx(count * np.log(sigma))


@pytest.mark.long(in_ci="test_bounds_fixed_values_and_the_zero_sum")
def test_an_estimate_that_presses_on_its_bound_is_named(tmp_path):
    too_low = {"females": {"old_length": {"value": 55, "bounds": [50, 60]}}}
    result = catchbook.fit(example(tmp_path, biology=too_low))
    assert result.summary["converged"]
    assert result.at_bounds == ["biology.females.old_length"]


def test_coverage_from_lengths_is_not_claimed_for_a_stock_with_ages(tmp_path):
    assert "aged fish" in why_unlike(catchbook.check(example(tmp_path)).data)
