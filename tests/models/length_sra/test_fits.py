"""Length-SRA against simulated truth, and the properties that it must have."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm
from support.length_sra import assess, simulated, without_last_years
from support.stocks import fleet, small_tables, write_files

import catchbook
from catchbook.analyses.fitting import fit
from catchbook.model_parts.lengths.recruitment_settings import Recruitment
from catchbook.model_parts.lengths.simulator import thompson_selectivity
from catchbook.models.length_sra.equations.dynamics import guard, run_population, unpack
from catchbook.population.growth import length_given_age, mean_length
from catchbook.settings.overrides import merged


@given(
    linf=st.floats(5, 400),
    k=st.floats(0.02, 2),
    cv=st.floats(0.01, 0.5),
    widths=st.lists(st.floats(0.1, 20), min_size=2, max_size=60),
)
def test_length_given_age_sums_to_one(linf, k, cv, widths):
    edges = np.cumsum([1, *widths])
    key = length_given_age(mean_length(np.arange(1, 30), linf, k, -0.2), cv, edges)
    assert (key >= 0).all()
    assert key.sum(axis=1) == approx(1, abs=1e-12)


def test_upper_tail_keeps_its_mass():
    key = length_given_age(np.array([10.0]), 0.1, np.array([0, 20, 21, 22.0]))
    assert key[0, 1] == approx(norm.sf(10) - norm.sf(11), rel=1e-10, abs=0)


def test_guard():
    rate, excess = guard(np.array([0, 5, 20, 1.0]), np.array([0, 10, 10, 0.0]))
    assert rate == approx([0, 0.5, 1 - 1e-4 / 10002, 1])
    assert excess[:3] == approx([0, 0, 1.0001])
    assert np.isfinite(excess).all()


@given(seed=st.integers(0, 10**6), log_r0=st.floats(6, 11))
def test_fish_are_conserved(seed, log_r0):
    settings, observed, _ = simulated()
    problem = assess(settings, observed).problem
    vector = np.random.default_rng(seed).normal(size=problem.space.offset.size)
    vector[:2] = log_r0, 2
    population = run_population(unpack(vector, problem.inputs), problem.inputs)
    numbers = np.array(population.numbers_at_age)
    removed = (numbers * population.exploitation_at_age).sum(axis=1)
    at_length = np.array(population.numbers_at_length)
    assert at_length.sum(axis=1) == approx(numbers.sum(axis=1))
    assert removed == approx(np.minimum(observed.catch.numbers, at_length).sum(axis=1), rel=2e-4)
    survivors = (numbers.sum(axis=1) - removed) * np.exp(-0.35)
    assert numbers[1:, 1:].sum(axis=1) == approx(survivors[:-1])


YEARLY_GROWTH = pd.DataFrame(
    {"year": [2004, 2005, 2010], "linf": [64, 72, 66], "k": [0.25, None, 0.35]}
)
OPTIONS = {
    "as published": {},
    "ricker": {"recruitment": {"curve": "ricker"}},
    "steepness": {"recruitment": {"kappa": None, "steepness": {"median": 0.6, "sd": 0.1}}},
    "fixed kappa": {"recruitment": {"kappa": 6}},
    "first age 0": {"ages": {"first": 0, "last": 7}, "growth": {"t0": -1}},
    "first age 3": {"ages": {"first": 3, "last": 10}},
    "M at age": {"natural_mortality": [0.8, 0.5, 0.4, 0.3, 0.3, 0.3, 0.25, 0.25]},
    "maturity vector": {"maturity": [0, 0.2, 0.6, 0.9, 1, 1, 1, 1]},
    "maturity at length": {
        "maturity": {"age50": None, "age95": None, "length50": 36, "length95": 46}
    },
    "yearly growth": {},
    "several indices": {
        "indices": {
            "survey": {"timing": 0.5, "vulnerability": {"age50": 2, "age95": 3}},
            "recruits": {
                "measures": "numbers",
                "sigma": 0.3,
                "vulnerability": [1, 0.2, 0, 0, 0, 0, 0, 0],
                "q_prior": {"median": 0.01, "log_sd": 1},
            },
        }
    },
}


@pytest.mark.parametrize("option", OPTIONS)
def test_noise_free_data_give_back_the_truth(option):
    growth = YEARLY_GROWTH if option == "yearly growth" else None
    exact = {"catch_error": 0, "index_error": 0, "unfished_years": 0}
    # With σR near 0 there is no bias correction, so the model can match the truth exactly.
    overrides = merged(OPTIONS[option], {"recruitment": {"sigma": 1e-3}})
    settings, observed, truth = simulated(overrides, growth, np.zeros(14), **exact)
    result = fit(assess(settings, observed), seed=1)
    assert result.summary["converged"]
    assert result.summary["r0"] == approx(truth.r0, rel=1e-4)
    assert result.summary["kappa"] == approx(truth.kappa, rel=1e-4)
    assert result.estimates.query("quantity == 'q'")["value"].tolist() == approx(truth.q, rel=1e-4)
    assert result.yearly("depletion")["value"].tolist() == approx(truth.depletion, rel=1e-4)
    exploitation = result.matrix("exploitation_at_age", "age").to_numpy()
    assert exploitation == approx(truth.exploitation_at_age, abs=1e-4)


@pytest.mark.parametrize("option", ["as published", "ricker", "first age 0", "first age 3"])
def test_true_deviations_reproduce_the_simulated_stock(option):
    deviations = np.append(0, np.random.default_rng(2).normal(0, 0.5, 13))
    # A first deviation of σ²/2 cancels the bias correction: the stock starts exactly unfished.
    deviations[0] = 0.125
    settings, observed, truth = simulated(
        OPTIONS[option], None, deviations, catch_error=0, unfished_years=0
    )
    inputs = assess(settings, observed).problem.inputs
    vector = np.concatenate([np.log([truth.r0, truth.kappa, 0.2]), np.full(7, 0.125), deviations])
    numbers = run_population(unpack(vector, inputs), inputs).numbers_at_age
    assert np.array(numbers) == approx(truth.numbers_at_age, rel=1e-10)


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker"])
def test_steepness_is_recruitment_at_a_fifth_of_unfished(curve):
    overrides = {"recruitment": {"curve": curve, "kappa": None, "steepness": 0.7}}
    assert fit(assess(*simulated(overrides)[:2]), 1).summary["steepness"] == approx(0.7)
    prior = Recruitment(sigma=1, curve=curve, steepness={"median": 0.7, "sd": 0.01}).compensation
    above = Recruitment(sigma=1, curve=curve, steepness=0.71).compensation
    assert np.log(above / prior.median) == approx(prior.log_sd, rel=0.02)


def test_a_peel_equals_the_fit_to_truncated_data():
    settings, observed, _ = simulated({"indices": {"survey": {"sigma": "estimate"}}})
    truncated = without_last_years(observed, 3)
    masked, short = fit(assess(settings, observed, peel=3), 1), fit(assess(settings, truncated), 1)
    assert masked.summary["last_year"] == 2011
    assert masked.summary["objective"] == approx(short.summary["objective"], abs=1e-8)
    pd.testing.assert_frame_equal(masked.series, short.series, rtol=1e-4)
    deviations = masked.parameters[masked.parameters["parameter"].str.startswith("deviation")]
    assert deviations["value"].sum() == approx(0, abs=1e-10)


def test_yearly_cvs_weight_the_index():
    settings, observed, _ = simulated({"indices": {"survey": {"sigma": 0}}})
    cv = np.linspace(0.1, 0.6, 14)[None]
    rows = fit(assess(settings, replace(observed, index_cv=cv)), 1).observations
    assert rows["sigma"].tolist() == approx(np.sqrt(np.log(1 + cv[0] ** 2)))
    assert (rows["residual"] / rows["sigma"] ** 2).sum() == approx(0, abs=1e-9)


def test_a_closure_is_valid(tmp_path):
    catch, survey = small_tables(exploitation=[0.2] * 6 + [0] + [0.2] * 6 + [0])
    result = catchbook.fit(write_files(tmp_path, catch, survey))
    assert result.summary["converged"]
    assert result.yearly("exploitation")["value"][2007] == 0
    assert result.matrix("selectivity", "length").loc[2007].isna().all()
    # The year before's selectivity stands in for the reference points.
    assert 0 < result.summary["u_target"] < 1


@pytest.mark.parametrize(
    ("units", "per_cm", "per_kg", "per_thousand"),
    [(("mm", "fish", "g"), 10, 1000, 1000), (("m", "billions", "t"), 0.01, 1e-3, 1e-6)],
)
def test_units_change_no_depletion(tmp_path, units, per_cm, per_kg, per_thousand):
    usual = catchbook.fit(write_files(tmp_path)).summary
    other = catchbook.fit(
        write_files(
            tmp_path,
            units=dict(zip(("length", "numbers", "weight"), units, strict=True)),
            growth={"linf": 68 * per_cm},
            length_weight={"a": 1e-5 * per_kg / per_cm**3},
        )
    ).summary
    for key in ("depletion", "q", "kappa", "u_target", "objective"):
        assert other[key] == approx(usual[key], rel=1e-7)
    assert other["r0"] == approx(usual["r0"] * per_thousand, rel=1e-7)


def test_a_slip_of_units_earns_a_warning(tmp_path):
    result = catchbook.fit(write_files(tmp_path, catch=fleet(unit="millions")))
    assert any(
        "far from its prior" in text and "units" in text for text in result.summary["warnings"]
    )


def test_simulator_keeps_totals_and_peaks_at_one():
    _, exact, _ = simulated(catch_error=0)
    _, noisy, _ = simulated()
    assert noisy.catch.numbers.sum(axis=1) == approx(exact.catch.numbers.sum(axis=1))
    assert np.log(noisy.catch.numbers / exact.catch.numbers).std() == approx(0.1, abs=0.02)
    assert thompson_selectivity(np.linspace(0, 200, 20001), 30, 0.5, 0.1).max() == approx(1)
