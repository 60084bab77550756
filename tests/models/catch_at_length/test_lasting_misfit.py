"""Lengths that count for less, life history that is held, and M from the greatest age."""

import numpy as np
import pytest
from pytest import approx
from support.stocks import plan_of, set_up, write_files

import catchbook
from catchbook import InputError
from catchbook.inference.batch import reported_at

MODEL = "catch-at-length"


def stock(folder, **settings):
    folder.mkdir(exist_ok=True)
    return write_files(folder, model=MODEL, **settings)


@pytest.mark.parametrize("peel", [0, 3])
def test_a_gears_years_together_count_as_a_few(tmp_path, peel):
    plan = plan_of(stock(tmp_path, lasting_misfit=0.25))
    fitting = plan.base.model.load("fitting")
    model = fitting.set_up(plan.base.fitting.as_tree(), plan.base.clean(), peel)
    weights = model.problem.inputs.lengths.samples.weighting.weights
    years = model.years.size - peel
    assert np.count_nonzero(weights) == years
    assert weights.sum() == approx(years / (1 + (years - 1) * 0.25))


def test_the_recruitment_penalty_is_that_of_the_stated_covariance(tmp_path):
    problem = set_up(plan_of(stock(tmp_path, recruitment_autocorrelation=0.6))).problem
    population = problem.inputs.population
    positions = problem.year_classes.positions
    vector = np.zeros(len(problem.space.parameters))
    vector[positions] = deviations = np.random.default_rng(1).normal(size=positions.size)
    covariance = population.sigma_r**2 * 0.6 ** abs(positions[:, None] - positions)
    expected = deviations @ np.linalg.solve(covariance, deviations) / 2
    assert population.recruitment_penalty(vector) == approx(expected)


def test_the_model_error_scales_the_stock_and_leaves_the_fit_alone(tmp_path):
    problem = set_up(plan_of(stock(tmp_path))).problem
    space = problem.space
    vectors = np.tile(space.column("start").astype(float), (2, 1))
    vectors[1] += space.held_moves[:, -1]
    terms, derived = reported_at(problem, vectors)
    assert all(usual == wrong for usual, wrong in terms.values())
    moves = {
        name: np.log(derived[name][1, -1] / derived[name][0, -1])
        for name in ("depletion", "spawning_biomass", "fishing_mortality", "catch")
    }
    assert list(moves.values()) == approx([0.3, 0.3, -0.3, 0])
    assert derived["spr"][0, -1] < derived["spr"][1, -1] < 1


def test_independent_years_have_no_model_error(tmp_path):
    settings = {
        "lasting_misfit": 0,
        "life_history": "held",
        "selectivity": {"trawl": {"change": 0}},
    }
    space = set_up(plan_of(stock(tmp_path, **settings))).problem.space
    assert "log_model_error" not in space.column("name")


@pytest.mark.parametrize("model", [MODEL, "length-sra"])
def test_m_from_the_greatest_age_has_the_published_spread(tmp_path, model):
    runs = {"higher": {"natural_mortality": {"times": 1.5}}}
    path = write_files(tmp_path, model=model, natural_mortality={"max_age": 18}, sensitivity=runs)
    plan = plan_of(path)
    assert plan.base.fitting.natural_mortality == approx(0.3)
    assert plan.run("higher").fitting.natural_mortality == approx(0.45)
    assert plan.settings.ensemble_design().inputs["natural_mortality"].log_sd == 0.31
    if model == MODEL:
        assert plan.base.fitting.life_history_sd.natural_mortality == 0.31


def test_a_greatest_age_of_zero_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"natural_mortality\.max_age"):
        plan_of(stock(tmp_path, natural_mortality={"max_age": 0}))


@pytest.mark.slow
def test_the_interval_holds_what_refits_at_other_values_of_m_would_add(tmp_path):
    def depletion(name, factor, log_sd):
        spreads = dict.fromkeys(("linf", "k", "cv", "t0", "cv_young"), 0)
        spreads["natural_mortality"] = log_sd
        recruitment = {"r0": {"median": 50_000, "log_sd": 1}}  # the default's centre follows M
        settings = {"life_history_sd": spreads, "recruitment": recruitment}
        result = catchbook.fit(stock(tmp_path / name, natural_mortality=0.3 * factor, **settings))
        assert result.summary["natural_mortality"] == approx(0.3 * factor)
        row = result.estimate("depletion")
        return np.log(result.summary["at_mode"]["depletion"]), row["se"] / row["value"]

    _, with_m = depletion("uncertain", 1, 0.3)
    at_given, without_m = depletion("known", 1, 0)
    at_higher, _ = depletion("higher", np.exp(0.003), 0)
    by_refit = 100 * abs(at_higher - at_given)
    assert np.sqrt(with_m**2 - without_m**2) == approx(by_refit, rel=0.05)


@pytest.mark.slow
def test_lengths_that_conflict_with_the_given_growth_are_reported(tmp_path):
    sound = catchbook.fit(stock(tmp_path / "sound"))
    linf = sound.summary["linf"]
    too_small = catchbook.fit(stock(tmp_path / "small", growth={"linf": 0.8 * linf}))
    assert too_small.summary["linf"] == approx(0.8 * linf)
    assert max(map(abs, sound.summary["pulls_on_life_history"].values())) < 2.5
    assert too_small.summary["pulls_on_life_history"]["linf"] > 2.5
