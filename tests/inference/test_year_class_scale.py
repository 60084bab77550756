import jax
import numpy as np
import pytest
from pytest import approx

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.inference.sampling import sample
from catchbook.inference.year_class_scale import on_log_scale, year_class_scale

DEVIATIONS = ["d0", "d1", "d2", "fixed"]


def space_of(sums_to_zero, level_is_free=True):
    deviations = (
        Parameter(name, 0, free=name != "fixed", sums_to_zero=sums_to_zero) for name in DEVIATIONS
    )
    return Space((Parameter("other", 0), Parameter("level", 0, free=level_is_free), *deviations))


@pytest.mark.parametrize("sums_to_zero", [True, False])
def test_the_scale_keeps_the_mode_and_the_constraints_and_knows_its_jacobian(sums_to_zero):
    space = space_of(sums_to_zero)
    random = np.random.default_rng(1)
    mode, *points = random.normal(size=(4, space.basis.shape[1]))
    root = np.diag(random.uniform(0.05, 0.5, mode.size))
    scale = year_class_scale(space, "level", DEVIATIONS, mode, root)

    def mapped(point):
        return on_log_scale(space.basis @ point, scale)

    def slopes(point):
        return space.basis.T @ jax.jacfwd(lambda point: mapped(point)[0])(point)

    assert np.asarray(mapped(mode)[0]) == approx(space.vector(mode))
    assert np.asarray(slopes(mode)) == approx(np.eye(mode.size), abs=1e-12)
    for point in points:
        vector, log_jacobian = map(np.asarray, mapped(point))
        assert vector == approx(space.vector(space.coordinates(vector)))
        assert vector != approx(space.vector(point), abs=0.01)
        assert log_jacobian - float(mapped(mode)[1]) == approx(np.log(np.linalg.det(slopes(point))))


def test_there_is_no_scale_for_a_fixed_level():
    space = space_of(sums_to_zero=True, level_is_free=False)
    assert year_class_scale(space, "level", DEVIATIONS, np.zeros(3), np.eye(3)) is None


def test_sampling_on_it_leaves_the_distribution_as_it_was():
    def terms(x, _):
        return {"all": jnp.sum(x**2) / 2}

    space = space_of(sums_to_zero=True)
    mode = np.zeros(4)
    # As if the data were strong, so that the scale is far from the logarithm.
    scale = year_class_scale(space, "level", DEVIATIONS, mode, 0.3 * np.eye(4))
    options = {"chains": 8, "warmup": 300, "draws": 2000, "max_tree_depth": 8, "seed": 1}
    problem = Problem(terms, None, (None,), space)
    draws = sample(problem, mode, np.eye(4), target_acceptance=0.95, year_classes=scale, **options)
    x = draws.vectors.reshape(-1, 6)
    assert x.mean(axis=0) == approx(0, abs=0.08)
    assert x.var(axis=0) == approx([1, 1, 2 / 3, 2 / 3, 2 / 3, 0], rel=0.12)
