"""Laplace's approximation, against dense algebra and against models with exact likelihoods."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from catchbook.inference.delta import standard_error
from catchbook.inference.engine import jnp
from catchbook.inference.optimum import optimise, polish
from catchbook.inference.problem import Parameter, Problem, RandomEffects
from catchbook.inference.random_effects.bands import BandLayout, Cholesky
from catchbook.inference.random_effects.laplace import Laplace
from catchbook.inference.random_effects.one_step import NUDGE, OneStepAhead
from catchbook.inference.random_effects.surface import MarginalSurface
from catchbook.population.densities import normal

YEARS = 60
FIRST_SD = 3.0


def banded_matrix(layout, random):
    year = np.arange(layout.size) // layout.per_year
    lower = np.tril(random.normal(size=(layout.size, layout.size)))
    matrix = (lower + lower.T) * (abs(year[:, None] - year) <= layout.memory)
    return matrix + np.diag(abs(matrix).sum(axis=1) + 1)


@pytest.mark.parametrize("shape", [(7, 3, 1), (9, 2, 3), (8, 1, 2), (5, 4, 0), (1, 6, 0)])
def test_banded_algebra_equals_dense_algebra(shape):
    layout = BandLayout(*shape)
    random = np.random.default_rng(1)
    matrix, other = banded_matrix(layout, random), banded_matrix(layout, random)
    inverse = np.linalg.inv(matrix)
    factor = Cholesky.of(layout, layout.band_of(layout.probes @ matrix))

    assert factor.half_log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1] / 2)
    root = factor.scatter(np.eye(layout.size))
    assert root @ root.T == pytest.approx(inverse, abs=1e-12)
    assert (factor.yearly_roots() ** 2).sum(axis=1) == pytest.approx(np.diag(inverse))
    weights = layout.trace_weights(layout.band_of_blocks(factor.inverse_blocks))
    assert (weights * (layout.probes @ other)).sum() == pytest.approx(np.trace(inverse @ other) / 2)
    held = factor.scatter_around(layout.years - 1, np.eye(layout.size))
    assert held[-layout.per_year :] == pytest.approx(0, abs=1e-12)


def walk_terms(fixed, states, inputs):
    """A random walk with drift, seen with error."""
    drift, log_process_sd, log_observation_sd = fixed
    level = states[:, 0]
    return {
        "process": normal(level[0], FIRST_SD, 1)
        + normal(level[1:] - level[:-1] - drift, jnp.exp(log_process_sd), 1),
        "data": normal(inputs["seen"] - level, jnp.exp(log_observation_sd), 1, inputs["counted"]),
    }


def walk_derived(fixed, states, inputs):
    return {"size": jnp.exp(states[:, 0] + fixed[0])}


def walk_problem(process_sd=0.5, terms=walk_terms, **options):
    random = np.random.default_rng(2)
    # Errors that alternate leave a walk nothing to explain.
    errors = random.normal(0, 0.4, YEARS) if process_sd else 0.2 * (-1) ** np.arange(YEARS)
    seen = random.normal(0.1, process_sd, YEARS).cumsum() + errors
    fixed = [
        Parameter("drift", 0),
        Parameter("log_process_sd", -1, saturates=True),
        Parameter("log_observation_sd", -1, saturates=True),
    ]
    effects = RandomEffects(terms, np.zeros((YEARS, 1)), **options)
    names = [f"level:{year}" for year in range(YEARS)]
    inputs = {"seen": seen, "counted": np.ones(YEARS)}
    return Problem.with_random_effects(fixed, effects, names, walk_derived, inputs)


def exact_distribution(fixed):
    drift, process_sd, observation_sd = fixed[0], *np.exp(fixed[1:3])
    years = np.arange(YEARS)
    of_states = FIRST_SD**2 + process_sd**2 * np.minimum(years[:, None], years)
    return drift * years, of_states, of_states + observation_sd**2 * np.eye(YEARS)


def exact_objective(fixed, seen):
    mean, _, covariance = exact_distribution(fixed)
    return -multivariate_normal(mean, covariance).logpdf(seen)


def fitted(problem):
    return optimise(problem, 1, np.random.default_rng(1), gradient_tolerance=1e-3)


def test_a_linear_model_has_its_exact_likelihood_and_errors():
    problem = walk_problem()
    seen = problem.inputs["seen"]
    optimum = fitted(problem)
    fixed = optimum.vector[:3]
    assert optimum.converged and not optimum.saturated
    assert sum(optimum.terms.values()) == pytest.approx(exact_objective(fixed, seen), abs=1e-8)

    def smoothed(at):
        mean, of_states, of_data = exact_distribution(at)
        return mean + of_states @ np.linalg.solve(of_data, seen - mean)

    steps = 1e-3 * np.eye(3)
    hessian = [
        [
            sum(
                i * j * exact_objective(fixed + i * a + j * b, seen)
                for i in (1, -1)
                for j in (1, -1)
            )
            for a in steps
        ]
        for b in steps
    ]
    of_fixed = np.linalg.inv(np.array(hessian) / 4e-6)
    following = np.array([smoothed(fixed + a) - smoothed(fixed - a) for a in steps]).T / 2e-3
    _, of_states, of_data = exact_distribution(fixed)
    given_fixed = of_states - of_states @ np.linalg.solve(of_data, of_states)
    root = optimum.covariance_root
    covariance = root @ root.T
    assert covariance[:3, :3] == pytest.approx(of_fixed, rel=2e-3, abs=1e-6)
    expected = given_fixed + following @ of_fixed @ following.T
    assert covariance[3:, 3:] == pytest.approx(expected, rel=2e-3, abs=1e-6)


def test_errors_by_year_equal_those_from_the_whole_covariance():
    problem = walk_problem(derives_by_year=True)
    short = fitted(problem)
    whole = polish(problem, short.vector[:3], 1e-3)
    assert short.covariance_root.shape[1] == 4
    assert whole.covariance_root.shape[1] == 3 + YEARS
    errors = [standard_error(optimum.deviations["size"]) for optimum in (short, whole)]
    assert errors[0] == pytest.approx(errors[1], rel=1e-3)


def curved_terms(fixed, states, inputs):
    level = states[:, 0]
    pull = jnp.tanh(level[:-2]) * fixed[0]
    return {
        "process": normal(level[:2], FIRST_SD, 1)
        + normal(level[2:] - level[1:-1] - pull, jnp.exp(fixed[1]), 1),
        "data": normal(inputs["seen"] - jnp.sinh(level), jnp.exp(fixed[2] + level / 5), 1),
    }


def test_the_gradient_of_a_curved_model_is_that_of_its_objective():
    problem = walk_problem(terms=curved_terms, memory=2)
    laplace = Laplace(problem, problem.inputs)
    vector = problem.space.column("start") + 0.1
    _, gradient = laplace.with_gradient(laplace.mode(vector))
    steps = 1e-4 * np.eye(3, vector.size)
    rises = [laplace.mode(vector + a).objective - laplace.mode(vector - a).objective for a in steps]
    assert gradient[:3] == pytest.approx(np.array(rises) / 2e-4, rel=1e-3)


@pytest.mark.parametrize("distance", [0.1, 0.3, 1, -1])
def test_the_optimum_is_scored_finely_after_a_point_far_from_it(distance):
    problem = walk_problem(terms=curved_terms, memory=2)
    best = problem.space.coordinates(fitted(problem).vector)[None]
    surface = MarginalSurface(problem, problem.inputs)
    surface.evaluate(best + distance)
    _, gradients = surface.evaluate(best)
    assert abs(gradients).max() < 1e-4


def faintly_remembering_terms(fixed, states, inputs):
    echo = 0.01 * jnp.sum(states[2:] * states[:-2])
    return walk_terms(fixed, states, inputs) | {"echo": echo}


def test_a_model_that_understates_its_memory_fails_the_gradient_check():
    assert fitted(walk_problem(terms=faintly_remembering_terms, memory=2)).converged
    wrong = fitted(walk_problem(terms=faintly_remembering_terms, memory=1))
    assert not wrong.converged
    assert wrong.gradient_error > 1e-4


def test_effects_that_all_meet_are_the_states_of_one_year():
    by_year = walk_problem()
    effects = RandomEffects(
        lambda fixed, row, inputs: walk_terms(fixed, row.T, inputs), np.zeros((1, YEARS))
    )
    fixed, names = by_year.space.parameters[:3], by_year.space.column("name")[3:]
    dense = Problem.with_random_effects(fixed, effects, names, walk_derived, by_year.inputs)
    assert fitted(dense).vector == pytest.approx(fitted(by_year).vector, abs=1e-4)


def test_an_sd_that_vanishes_is_held_and_named():
    optimum = fitted(walk_problem(process_sd=0))
    assert optimum.converged
    assert optimum.saturated == ["log_process_sd"]


def test_one_step_residuals_of_a_linear_model_are_its_innovations():
    problem = walk_problem()
    vector = fitted(problem).vector
    seen = problem.inputs["seen"]
    stepper = OneStepAhead(problem, vector)
    stepper.continue_from({"seen": seen, "counted": np.zeros(YEARS)})
    residuals = []
    for year in range(YEARS):
        inputs = {"seen": seen, "counted": 1.0 * (np.arange(YEARS) <= year)}
        nudged = inputs | {"seen": seen + NUDGE * np.eye(YEARS)[year]}
        residuals.append(stepper.residual(inputs, nudged))
    mean, _, covariance = exact_distribution(vector)
    innovations = np.linalg.solve(np.linalg.cholesky(covariance), seen - mean)
    assert residuals == pytest.approx(innovations, abs=2e-3)


def test_random_effects_cannot_be_centred():
    with pytest.raises(ValueError, match="cannot be centred"):
        replace(walk_problem(), centred={"size": "log"})
