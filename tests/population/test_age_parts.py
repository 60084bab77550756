"""The catch-at-age model's parts, against worked cases. Nothing here is fitted."""

import jax
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support.aged_stocks import AGES, WEIGHT, YEARS, aged_tables, assessment_of, both_fleets

from catchbook.inference.engine import jnp
from catchbook.models.catch_at_age.settings.fleets import CompositionAssumptions, IndexAssumptions
from catchbook.population import compositions, indices
from catchbook.population.observations import AgeSamples, IndexSeries
from catchbook.population.parts import Layout, Span
from catchbook.population.selectivity_design import Design
from catchbook.settings.overrides import merged
from catchbook.settings.population.selectivity import SelectivitySettings

THREE = Span(np.arange(2001, 2004), np.arange(1, 4), 2001, 2003)


def ages_part(observed, size=50, misread=None, **settings):
    observed = np.array(observed, float)
    samples = AgeSamples(observed, np.full(len(observed), size), (1, observed.shape[1]))
    years = np.arange(2001, 2001 + len(observed))
    span = Span(years, np.arange(1, observed.shape[1] + 1), 2001, years[-1])
    return compositions.design(CompositionAssumptions(**settings), samples, misread, 0.0, span)


def test_the_multinomial_is_the_log_ratio_to_a_perfect_fit():
    counts, predicted = [10, 0, 40], np.array([0.3, 0.1, 0.6])
    expected = stats.multinomial(50, [0.2, 0, 0.8]).logpmf(counts)
    expected -= stats.multinomial(50, predicted).logpmf(counts)
    assert ages_part([counts]).likelihood(predicted[None], 1) == approx(expected)


def test_the_robust_likelihood_of_a_worked_case():
    # Both cells have variance (0.2 × 0.8 + 0.1/2)/50 = 0.0042 and miss by 0.1.
    cell = np.log(2 * np.pi * 0.0042) / 2 - np.log(np.exp(-0.01 / 0.0084) + 0.01)
    part = ages_part([[0.2, 0.8], [0, 0]], likelihood="robust")
    assert part.likelihood(np.array([[0.3, 0.7], [0.5, 0.5]]), 1) == approx(2 * cell)
    assert part.likelihood(np.array([[0.99, 0.01]] * 2), 0) == approx(-2 * np.log(0.01))


def test_the_logistic_pools_empty_ages():
    part = ages_part([[0, 0.5, 0.5, 0]], likelihood="logistic")
    # The bins hold 0.3 and 0.7, so the residuals are ±ln(7/3)/2, with one degree of freedom.
    expected = np.log(np.log(7 / 3) ** 2 / 2) / 2
    assert part.likelihood(jnp.array([[0.1, 0.2, 0.3, 0.4]]), 1) == approx(expected)


def test_misread_fish_move_before_young_ones_are_left_out():
    misread = np.array([[0.5, 0.5, 0], [0, 1, 0], [0, 0.2, 0.8]])
    part = ages_part([[1, 1, 1]], misread=misread, ages=(2, 3))
    predicted = part.predict(np.array([[100.0, 10, 50]]), np.zeros((1, 3)))
    assert np.array(predicted[0]) == approx([0.7, 0.4] / np.array(1.1))


def test_the_francis_factor_of_a_worked_case():
    # Mean ages miss by −0.1, 0 and 0.1, where 50 fish give a variance of 0.25/50.
    part = ages_part([[0.6, 0.4], [0.5, 0.5], [0.4, 0.6]])
    assert part.francis_factor(np.full((3, 2), 0.5)) == approx(0.005 / 0.01)


@pytest.mark.parametrize("error", ["lognormal", "normal", "covariance"])
def test_index_errors_are_their_textbook_densities(error):
    values, cv, covariance = np.array([8, np.nan, 13]), np.full(3, 0.2), np.eye(3) * 3 + 1
    given = IndexAssumptions(error=error, catchability=2, measures="numbers")
    layout, series = Layout(), IndexSeries(values, cv, np.ones(3), covariance)
    index = indices.design("a", given, series, np.ones((3, 3)), THREE, layout)
    fit = index.fit(layout.space.column("start"), np.full((3, 3), 5 / 3), np.zeros((3, 3)))
    seen = values[[0, 2]]
    densities = {
        "lognormal": stats.norm(np.log(10), np.sqrt(np.log(1.04))).logpdf(np.log(seen)).sum(),
        "normal": stats.norm(10, 0.2 * seen).logpdf(seen).sum(),
        "covariance": stats.multivariate_normal([10, 10], [[4, 1], [1, 4]]).logpdf(seen),
    }
    assert index.likelihood(fit, 1) == approx(-densities[error])


def curve_of(values, length=None, **settings):
    layout = Layout()
    curve = Design(SelectivitySettings(**settings), THREE, length).curve("a", layout, False)
    vector = jnp.array(values, float).ravel()
    assert vector.size == len(layout.parameters)
    log_values = curve.log_values(vector)
    return np.exp(log_values), float(curve.penalty(vector, log_values))


def test_drifting_logistic_parameters():
    sets = [[2, 0], [2.5, 0], [2.5, np.log(2)]]
    values, penalty = curve_of(
        sets, shape="logistic", yearly=True, drift={"age50": 0.5, "scale": 1}
    )
    assert values[2] == approx(stats.logistic(2.5, 2).cdf([1, 2, 3]))
    assert penalty == approx(0.5 + np.log(2) ** 2 / 2)


def test_a_logistic_parameter_without_drift_stays_put():
    values, _ = curve_of(
        [[2, 0], [2, 9], [3, 9]], shape="logistic", yearly=True, drift={"age50": 1}
    )
    assert values[2] == approx(stats.logistic(3, 1).cdf([1, 2, 3]))


def test_a_length_spline_gives_one_length_one_selectivity():
    length = np.array([[10, 20, 30], [20, 30, 40], [10, 20, 30.0]])
    values, _ = curve_of([-2, 0, 0.5], length, shape="spline", along="length", knots=3)
    assert values[0, 2] / values[0, 1] == approx(values[1, 1] / values[1, 0])


def test_a_block_begins_in_its_year():
    values, _ = curve_of([[0, 0, 0], [0, 0, np.log(4)]], shape="coefficients", blocks=[2003])
    assert values == approx(np.array([[1, 1, 1], [1, 1, 1], [0.5, 0.5, 2]]))


WALK = {"shape": "coefficients", "yearly": True, "step_sd": 0.3, "drift": {"knots": 0.5}}
SPLINE = {"shape": "spline", "knots": 3, "penalties": {"curvature": 1, "dome": 1}}
PEELED = {
    "walk": {
        "fishery": {"selectivity": WALK, "f_sd": 1},
        "indices": {
            "survey": {"error": "covariance", "sigma": 0, "covariance": {"file": "cov.csv"}}
        },
        "weight_at_age": {"file": "weights.csv", "unit": "kg"},
        "recruitment": {"skip_last": 2},
    },
    "bicubic": merged(
        both_fleets(likelihood="logistic"),
        {
            "fishery": {
                "selectivity": merged(SPLINE, {"year_knots": 4, "penalties": {"time_curvature": 1}})
            },
            "indices": {
                "survey": {"sigma": "estimate", "selectivity": {**SPLINE, "along": "length"}}
            },
            "length_weight": {"a": 1e-5, "b": 3},
            "weight_at_age": {"file": "weights.csv", "unit": "kg"},
        },
    ),
}


@pytest.mark.parametrize("case", PEELED)
def test_a_peel_is_the_problem_on_the_shorter_data(tmp_path, case):
    tables = {
        **aged_tables(),
        "weights": pd.DataFrame(np.outer(np.linspace(1, 1.3, 20), WEIGHT), YEARS, AGES),
        "cov": pd.DataFrame(np.eye(20) * 4e4 + 1e4, YEARS, YEARS),
    }
    masked = assessment_of(tmp_path, tables, peel=3, **PEELED[case]).problem
    short = assessment_of(tmp_path, tables, years={"last": 2017}, **PEELED[case]).problem
    free = [[each.name for each in p.space.parameters if each.free] for p in (masked, short)]
    assert free[0] == free[1]
    point = short.space.coordinates(short.space.column("start"))
    point += 0.1 * np.random.default_rng(1).standard_normal(point.size)
    found = [jax.jit(p.terms)(p.space.vector(point), p.inputs) for p in (masked, short)]
    assert jax.tree.map(float, found[0]) == approx(jax.tree.map(float, found[1]))


def test_the_density_to_sample_has_an_upper_tail_in_r0(tmp_path):
    model = assessment_of(tmp_path)
    space, terms = model.problem.space, jax.jit(model.problem.terms)

    def rise(problem):
        low, high = (space.fixing("log_r0", value).column("start") for value in (30, 40))
        return sum(terms(high, problem.inputs).values()) - sum(terms(low, problem.inputs).values())

    assert rise(model.problem) == approx(0, abs=1e-3)
    assert rise(model.posterior_problem) > 100
