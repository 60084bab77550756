"""Compiled code against finite differences, and what a fit does when they disagree."""

import os
import subprocess
import sys
from dataclasses import replace

import jax
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from support.aged_stocks import AGED, assessment_of
from support.length_sra import assess, simulated
from support.stocks import SIMULATED, plan_of, set_up, write_stock

from catchbook.analyses.fitting import fit
from catchbook.analyses.review.diagnostics import fit_checks
from catchbook.analyses.review.warnings import fit_warnings
from catchbook.inference import compiler, optimum, surface
from catchbook.inference.batch import LANES
from catchbook.inference.compiler import LITERAL, jit
from catchbook.inference.engine import total
from catchbook.inference.problem import Parameter, Problem, Space
from catchbook.inference.refitting import refit
from catchbook.inference.search import draw_starts
from catchbook.inference.surface import Surface
from catchbook.models.catch_curve.data.samples import Samples
from catchbook.models.catch_curve.fitting import estimation as catch_curve
from catchbook.models.catch_curve.settings.stock import Assumptions
from catchbook.settings.stock import Thresholds

pytestmark = pytest.mark.slow

LIMITS = Thresholds().model_dump()


@jax.custom_jvp
def with_wrong_slope(x):
    return x


with_wrong_slope.defjvp(lambda values, moves: (values[0], 1.01 * moves[0]))


def test_a_wrong_derivative_ends_unconverged_and_says_so():
    model = assess(*simulated()[:2])

    def terms(vector, inputs):
        return model.problem.terms(vector.at[5].set(with_wrong_slope(vector[5])), inputs)

    right, wrong = (
        fit(model, 1),
        fit(replace(model, problem=replace(model.problem, terms=terms)), 1),
    )
    assert right.summary["converged"]
    assert right.summary["gradient_error"] < 1e-7
    # The search is content: only the check can tell.
    assert wrong.summary["max_gradient"] < 1e-3
    assert not wrong.summary["converged"]
    assert wrong.estimates["se"].isna().all()
    assert "compiled objective or gradient is wrong" in fit_warnings(wrong, LIMITS)[0]
    verdicts = {check.test: check.verdict for check in fit_checks(wrong, 1e-3, LIMITS)}
    assert verdicts["Derivatives"] == "fail"


def bowl(bend=lambda x: x, stiff=False):
    space = Space((Parameter("a", 1), Parameter("b", 1)))
    return Problem(
        lambda x, _: {"all": bend(x) @ bend(x)}, lambda x, _: {"x": x}, (None,), space, stiff
    )


@pytest.mark.parametrize("stiff", [False, True])
def test_refits_are_checked_too(stiff):
    starts = np.ones((1, 1, 2))
    assert refit([bowl(stiff=stiff)], starts, 1e-3).converged.all()
    assert not refit([bowl(with_wrong_slope, stiff)], starts, 1e-3).converged.any()


def test_a_wrong_value_in_one_lane_of_the_search_is_found(monkeypatch):
    right = surface.Surface.unbounded

    def miscompiled(self, vectors):
        objectives, gradients = right(self, vectors)
        return objectives + 0.01 * (np.arange(len(vectors)) == LANES - 1), gradients

    monkeypatch.setattr(surface.Surface, "unbounded", miscompiled)
    found = optimum.polish(bowl(), np.zeros(2), 1e-3)
    assert (found.converged, found.gradient_error) == (False, approx(0.01))


def test_a_refit_finishes_where_rounding_hides_every_fall():
    space = Space((Parameter("a", 1), Parameter("b", 1)))
    tight = Problem(
        lambda x, _: {"all": 1e9 + 1e4 * (jax.numpy.cosh(x) - 1).sum()}, None, (None,), space
    )
    starts = np.random.default_rng(1).normal(size=(20, 1, 2))
    assert abs(refit([tight] * 20, starts, 1e-3).vectors).max() < 1e-7


AGEING = """
import jax, numpy as np
{before}
from catchbook.inference.compiler import jit
older = lambda x, y, z: jax.numpy.concatenate([(x * y)[:, :4], z], 1)
x, z = np.arange(96.0).reshape(16, 6), np.zeros((16, 1))
print(int(({jit}(older)(x, x + 1, z) != np.hstack([(x * (x + 1))[:, :4], z])).sum()))
"""


@pytest.mark.parametrize(("before", "compiler"), [("", "jax.jit"), ("jax.numpy.ones(2)", "jit")])
def test_ageing_compiles_rightly_though_jax_came_first(before, compiler):
    """JAX's own settings get 28 cells wrong on AVX2, which newer processors can imitate."""
    imitate = "--xla_cpu_max_isa=AVX2" * (os.uname().machine == "x86_64")
    script = AGEING.format(before=before, jit=compiler)
    environment = {**os.environ, "XLA_FLAGS": imitate}
    reply = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert reply.stdout.strip() == b"0", reply.stderr


def assert_matches_differences(problem):
    """In every lane, the objective and each parameter's derivative."""
    space, inputs = problem.space, jax.device_put(problem.inputs)
    lanes = 1 if problem.stiff else LANES
    centre, *starts = draw_starts(space, lanes + 1, np.random.default_rng(1))
    vectors = space.vector(0.7 * centre + 0.3 * np.array(starts))
    objectives, gradients = surface.Surface(problem, inputs).unbounded(vectors)
    literal, steps = jit(total(problem.terms), LITERAL), 1e-6 * space.basis.T
    for vector, objective, gradient in zip(vectors, objectives, np.asarray(gradients), strict=True):
        assert float(objective) == approx(float(literal(vector, inputs)), rel=1e-10)
        slopes = [
            float(literal(vector + h, inputs)) - float(literal(vector - h, inputs)) for h in steps
        ]
        assert gradient @ space.basis == approx(
            np.array(slopes) / 2e-6, rel=1e-4, abs=1e-7 * abs(float(objective))
        )


def sizes(test):
    """Six ages in a batch of sixteen is the shape that is known to have been miscompiled."""
    drawn = given(ages=st.integers(3, 9), bins=st.integers(6, 14), years=st.integers(4, 18))
    return settings(max_examples=3)(example(ages=6, bins=12, years=16)(drawn(test)))


@sizes
def test_length_sra(tmp_path_factory, ages, bins, years):
    stock = write_stock(
        tmp_path_factory.mktemp("lengths") / "a.yaml",
        SIMULATED,
        ages={"last": ages},
        bins={"edges": np.linspace(20, 56, bins + 1).tolist()},
        simulation={"exploitation": [0.2] * years},
    )
    assert_matches_differences(set_up(plan_of(stock)).problem)


@sizes
def test_catch_curve(ages, bins, years):
    """It has gears for ages, and periods for years."""
    gears, periods = [f"gear {n}" for n in range(ages // 3)], list(map(str, range(years // 8 + 1)))
    assumed = Assumptions(
        units={"length": "cm"},
        linf={"mean": 60, "sd": 2},
        length_weight={"a": 1e-5, "b": 3},
        gears={name: {} for name in gears},
    )
    counts = np.random.default_rng(1).poisson(50, (len(periods), len(gears), bins)) * 1.0
    edges = 20 + 4.0 * np.arange(bins + 1)
    samples = Samples(periods, gears, edges, counts, np.ones(counts.shape[:2]))
    assert_matches_differences(catch_curve.assemble(assumed, samples).problem)


@sizes
def test_catch_at_age(tmp_path_factory, ages, bins, years):
    random, rows = np.random.default_rng(1), pd.Index(range(2001, 2001 + years), name="year")
    tables = {
        name: pd.DataFrame({name: random.uniform(100, 400, years)}, rows)
        for name in ("landings", "index")
    }
    for name in ("fishery", "survey"):
        shares = pd.DataFrame(random.dirichlet(np.ones(ages), years), rows, range(1, ages + 1))
        tables[name] = shares.assign(n=100)
    model = assessment_of(
        tmp_path_factory.mktemp("ages"),
        tables,
        ages={"last": ages},
        maturity={"age50": 2, "age95": 3},
        weight_at_age=np.linspace(0.2, AGED["weight_at_age"][-1], ages).tolist(),
    )
    assert_matches_differences(model.problem)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits memory mappings")
def test_compiled_code_is_released_only_when_memory_mappings_run_short(tmp_path, monkeypatch):
    traced = []
    double = compiler.jit(lambda x: traced.append(x) or 2 * x)
    monkeypatch.setattr(compiler, "_MOST_MAPPINGS", tmp_path / "limit")
    for limit, traces in ((10**9, 1), (10**9, 1), (10, 2)):
        (tmp_path / "limit").write_text(f"{limit}\n")
        compiler.make_room()
        assert (double(1.5), len(traced)) == (3, traces)


def test_the_hessian_matches_the_second_derivative():
    model = assess(*simulated()[:2])
    problem, space = model.problem, model.problem.space
    vector = fit(model, 1).parameters["value"].to_numpy()
    exact = jit(jax.hessian(total(problem.terms)))(vector, problem.inputs)
    root = optimum.covariance_root(space.basis.T @ exact @ space.basis)
    found = Surface(problem, problem.inputs).hessian(space.coordinates(vector))
    assert root.T @ found @ root == approx(np.eye(len(root)), abs=1e-5)


@pytest.mark.parametrize(("tightness", "gradients"), [(1, 3), (1e7, 7)])
def test_a_stiff_hessian_is_measured_again_only_if_it_is_blurred(tightness, gradients, monkeypatch):
    def valley(x, _):
        return {"all": tightness * (jax.numpy.exp(x[0] - 3 * x[1]) - 1) ** 2 + x @ x}

    space = Space((Parameter("a", 0), Parameter("b", 0)))
    measured = Surface(Problem(valley, lambda x, _: {"x": x}, (None,), space, stiff=True), None)
    slopes, seen = measured.slopes, []
    monkeypatch.setattr(measured, "slopes", lambda points: seen.extend(points) or slopes(points))
    found = measured.hessian(np.zeros(2))
    root = optimum.covariance_root(2 * tightness * np.outer([1, -3], [1, -3]) + 2 * np.eye(2))
    assert root.T @ found @ root == approx(np.eye(2), abs=1e-3)
    assert len(seen) == gradients


@pytest.mark.parametrize("stiff", [False, True])
def test_a_tight_direction_does_not_hide_a_flat_one(stiff):
    def ridge(x, _):
        return {"all": 1e7 * (jax.numpy.exp(x[0] - 3 * x[1]) - 1) ** 2}

    space = Space((Parameter("a", 0), Parameter("b", 0)))
    problem = Problem(ridge, lambda x, _: {"x": x}, (None,), space, stiff)
    found = optimum.polish(problem, np.array([3.0, 1.0]), 1e-3)
    assert found.max_gradient < 1e-3
    assert not found.converged


@pytest.mark.parametrize("options", [compiler.SAFE, compiler.LONG_RUNNING, LITERAL])
def test_large_sums_are_kept_from_the_library_that_miscomputes_them(options):
    values = np.ones((141, 2, 20, 31))
    summing = jit(lambda x: (x * x[0]).sum((1, 2, 3)), options)
    assert "__ynn" not in summing.lower(values).compile().as_text()
