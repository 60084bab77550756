"""The terms that `draft-2017` and `smoothed` add."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import multivariate_t
from support.length_sra import assess, simulated, without_last_years

from catchbook.analyses.fitting import fit
from catchbook.models.length_sra.equations import smoothed
from catchbook.models.length_sra.equations.dynamics import guard
from catchbook.models.length_sra.originals.draft import draft_inputs, draft_terms


def test_draft_penalties_by_hand():
    rates = np.full((3, 6), 0.1)
    rates[2] = 0.6, 0, 0, 0, 0, 0  # selectivity in the first bin goes 1, 1, 6
    inputs = SimpleNamespace(estimator_inputs=draft_inputs(rates, 4))
    terms = draft_terms(SimpleNamespace(exploitation_at_length=rates), inputs)
    assert terms["selectivity_change"] == approx((6 - 8 / 3) ** 2 / 4)
    assert terms["high_exploitation"] == approx(0.6**10 + 12 * 0.1**10)


def test_the_draft_has_its_own_priors_first_year_and_no_bias_correction():
    assessment = assess(*simulated({"fit": {"estimator": "draft-2017"}})[:2])
    problem = assessment.problem
    vector = problem.space.offset.copy()
    vector[[0, 1, -1]] = np.log([9000, 10 * np.e, 7000])
    terms = problem.terms(vector, problem.inputs)
    assert (terms["q_prior"], terms["kappa_prior"]) == approx((0, 1 / (2 * 0.9**2)))
    assert problem.derived(vector, problem.inputs)["depletion"][0] == approx(7 / 9)


def test_the_smooth_guard():
    ratio = np.array([0.5, 1, 3])
    assert guard(ratio, np.ones(3), "smoothed")[0] == approx((1 + ratio**-20) ** (-1 / 20))


def length_term(catch, numbers):
    own = smoothed.smoothed_inputs(catch, np.arange(catch.shape[1]))
    population = SimpleNamespace(
        numbers_at_length=numbers, numbers_at_age=catch, exploitation_at_age=1
    )
    return smoothed.smoothed_terms(population, SimpleNamespace(catch=catch, estimator_inputs=own))[
        "lengths"
    ]


def test_one_step_of_the_lengths_is_a_multivariate_t():
    catch, first, second = np.random.default_rng(1).uniform(1, 2, (3, 2, 4))
    whitening = smoothed.smoothed_inputs(catch, np.arange(4)).whitening
    freedom = smoothed.PRIOR_STEPS + 1 - 4
    density = multivariate_t(shape=np.linalg.inv(whitening @ whitening.T) / freedom, df=freedom)
    expected = [-density.logpdf(np.diff(np.log(catch / n), axis=0)[0]) for n in (first, second)]
    assert length_term(catch, first) - length_term(catch, second) == approx(
        expected[0] - expected[1]
    )


def test_an_empty_cell_says_nothing_about_the_numbers_in_it():
    catch, numbers = np.random.default_rng(1).uniform(1, 2, (2, 6, 4))
    catch[2, 1] = catch[4] = 0
    moved = numbers * np.where(catch > 0, 1, 50)
    assert length_term(catch, moved) == approx(length_term(catch, numbers))
    moved[2, 2] *= 50
    assert length_term(catch, moved) > length_term(catch, numbers) + 1


@pytest.mark.parametrize("estimator", ["draft-2017", "smoothed"])
def test_a_peel_equals_the_fit_to_truncated_data_with_empty_cells(estimator):
    settings, observed, _ = simulated({"fit": {"estimator": estimator}})
    catch = observed.catch
    catch.numbers[[1, 5, 12], [0, 3, 11]] = 0
    truncated = without_last_years(observed, 2)
    masked, short = fit(assess(settings, observed, peel=2), 1), fit(assess(settings, truncated), 1)
    assert masked.summary["converged"]
    pd.testing.assert_frame_equal(masked.series, short.series, rtol=1e-4)
