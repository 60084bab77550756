"""The paper's study, against an independent implementation's medians."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.stocks import ROOT
from support.workflow import stock, study

from catchbook import InputError, models
from catchbook.analyses.studies.simulation import Trials, evaluate
from catchbook.analyses.studies.summary import summarise_errors
from catchbook.pipeline.project import Project

MODEL = models.find("length-sra").load("experiments")
STUDY = Project(ROOT).study("length-sra")
QUANTITIES = ["r0", "kappa", "depletion", "yield_target", "q", "u_target"]
REFERENCE = {
    "CC": (0.05, 0.01, -0.08, 0.05, 0.05, 0.01),
    "CO": (0.03, 0.00, -0.03, 0.05, 0.03, 0.03),
    "CR": (-0.02, 0.02, -0.19, -0.01, 0.18, 0.28),
    "VC": (-0.04, 0.03, -0.11, -0.01, 0.22, 0.08),
    "VO": (0.07, 0.02, -0.09, 0.09, 0.02, 0.14),
    "VR": (-0.02, 0.03, -0.17, 0.05, 0.19, 0.34),
}


def medians(scenario, estimator, replicates):
    errors, *_ = evaluate(MODEL, STUDY.scenarios[scenario], estimator, 1, range(1, replicates + 1))
    assert errors["converged"].mean() >= 0.99
    return errors[errors["converged"]].groupby("quantity")["relative_error"].median()


# The Monte Carlo errors of the reference's medians (100 replicates) and ours (200), together.
ERRORS = np.array([0.02] * 5 + [0.04]) * np.sqrt(1 + 100 / 200)


def disagreements(found):
    """Most biases are too small to judge one by one, so their pattern is judged as a whole too."""
    reference = np.array(list(REFERENCE.values()))
    allowed = np.array([0.07] * 5 + [0.12])
    faults = ["a cell"] * bool((abs(found - reference) > allowed).any())
    for name, cells in (("small", abs(reference) <= allowed), ("large", abs(reference) > allowed)):
        ours, theirs = (found / ERRORS)[cells], (reference / ERRORS)[cells]
        # The share of the reference's bias that we reproduce, whose standard error is 1/|theirs|.
        share = ours @ theirs / (theirs @ theirs)
        faults += [f"the {name} biases"] * bool(abs(share - 1) > 3 / np.linalg.norm(theirs))
    return faults


@pytest.mark.slow
def test_published_matches_the_reference_medians():
    found = np.array([medians(scenario, "published", 200)[QUANTITIES] for scenario in REFERENCE])
    assert disagreements(found) == []


def test_that_comparison_rejects_an_estimator_without_the_small_biases():
    reference = np.array(list(REFERENCE.values()))
    assert disagreements(reference * (abs(reference) > 0.07)) == ["the small biases"]


@pytest.mark.slow
def test_smoothed_removes_the_bias_under_the_ramp():
    assert medians("CR", "smoothed", 100)[["depletion", "u_target"]].abs().max() < 0.1


def test_a_low_linf_raises_old_selectivity_and_a_high_one_makes_a_dome():
    def last_year(scenario):
        _, table, *_ = evaluate(MODEL, STUDY.scenarios[scenario], "published", 1, range(1, 33))
        return table[table["year"] == 30].groupby("age")[["estimate", "truth"]].median()

    low, high = last_year("linf-0.9"), last_year("linf-1.1")
    assert low["estimate"][20] > 1.05 * low["truth"][20]
    assert low["estimate"][3] < low["truth"][3]
    assert high["estimate"][20] < 0.5 * high["estimate"].max()


def test_a_replicates_data_depend_only_on_seed_scenario_and_number():
    def data(replicates, scenario="VC", estimator="published", seed=1):
        inputs = (
            Trials.draw(MODEL, STUDY.scenarios[scenario], estimator, seed, replicates)
            .problems[-1]
            .inputs
        )
        return inputs.catch.tobytes() + inputs.index_log.tobytes()

    assert data([7]) == data(range(1, 8)) == data([3, 7], estimator="smoothed")
    assert len({data([7]), data([8]), data([7], seed=2), data([7], "VO")}) == 4
    assert data([7], "CC") == data([7], "linf-0.9")


def test_failed_fits_are_counted_and_left_out():
    errors = pd.DataFrame(
        {"relative_error": [0.1, -0.3, np.nan, 9], "converged": [True] * 3 + [False]}
    )
    row = summarise_errors(errors.assign(scenario="a", estimator="b", quantity="c")).iloc[0]
    assert row[["fits", "failed", "used", "median", "median_absolute"]].tolist() == approx(
        [4, 1, 2, -0.1, 0.2]
    )


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            {"scenarios": {"x": {"assumed": {"growth": {"linnf": 3}}}}},
            "scenarios.x.assumed.growth.linnf",
        ),
        ({"scenarios": {"x": {"exploitation": "rampe"}}}, "scenarios.x.exploitation"),
        ({"estimators": ["best"]}, "estimators"),
        ({"replicates": 0}, "replicates"),
    ],
)
def test_a_faulty_study_is_placed(tmp_path, overrides, message):
    stock(tmp_path, "a")
    study(tmp_path, **overrides)
    with pytest.raises(InputError, match=rf"small.yaml, line \d+, setting {message}"):
        Project(tmp_path).study("small")
