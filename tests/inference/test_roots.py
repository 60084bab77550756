import numpy as np
from pytest import approx

from catchbook.inference.roots import crossing, peak


def test_each_root_is_found_to_full_precision_in_few_steps():
    wanted = np.geomspace(1e-9, 0.999, 200)
    tried = []

    def excess(f):
        tried.append(f)
        return -np.expm1(-f) - wanted

    found = crossing(excess, np.zeros(200), np.full(200, 50.0))
    assert found == approx(-np.log1p(-wanted), rel=1e-12, abs=0)
    assert len(tried) < 25


def test_a_root_does_not_depend_on_the_others_in_its_batch():
    def root_of(cubes):
        return crossing(lambda x: x**3 - cubes, 0 * cubes, 0 * cubes + 10)

    cubes = np.array([1e-6, 2.0, 900.0])
    assert root_of(cubes).tolist() == [root_of(cubes[n : n + 1])[0] for n in range(3)]


def test_without_a_crossing_the_nearer_end_is_given():
    wanted = np.array([-1, 0, 2, 3, np.nan])
    assert crossing(lambda x: x - wanted, np.zeros(5), np.full(5, 2.0)).tolist() == [0, 0, 2, 2, 0]


def test_a_jump_and_an_undefined_end_are_bracketed():
    ends = np.array(0.0), np.array(1.0)
    assert crossing(lambda x: np.sign(x - 0.3), *ends) == approx(0.3, rel=1e-12)
    assert crossing(lambda x: np.where(x < 0.4, x - 0.3, np.nan), *ends) == approx(0.3, rel=1e-12)


def test_a_peak_lies_between_the_points_of_its_grid_or_at_its_end():
    tops = np.array([0.123, 0.77, 5.0])
    found = peak(lambda x: x * np.exp(-x / tops), np.linspace(0, 1, 11), np.ones(3))
    assert found == approx([0.123, 0.77, 1], rel=1e-8)
