"""ICES's advice rule and catch scenarios."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.assessment_files import lowestoft
from support.stocks import SIMULATED, fitted_of, write_stock

import catchbook
from catchbook.analyses import advice, projections
from catchbook.analyses.ices.rule import Outlook, each
from catchbook.population.future.recruitment import ResampledRecruitment
from catchbook.population.future.states import (
    FutureStates,
    ProcessError,
    YearBiology,
    YearStates,
    further_scores,
)
from catchbook.settings.status import Status

M = 0.2


def adults(numbers, f_before_spawning=0.0):
    """A stock of mature fish of 1 kg, all fished alike, with next to no recruits."""
    ones = np.ones(2)
    count = len(numbers)
    biology = YearBiology(
        M * ones, ones, ones, 0 * ones, f_before_spawning * ones, ones, ones, ones
    )
    return FutureStates(
        year=1,
        states=YearStates(np.column_stack([np.zeros(count), numbers]), np.full((count, 2), 0.5)),
        estimated={},
        biology={0: biology},
        held_selectivity=None,
        errors=ProcessError(0 * ones, 0 * ones, 0 * ones),
        recruitment=ResampledRecruitment(np.full((count, 1), 1e-9), np.ones(count)),
        earlier_spawning=np.ones((count, 1)),
        fbar_weights=ones / 2,
        has_plus_group=True,
        recent_catch=np.ones(count),
        spr_target=0.4,
    )


@pytest.mark.parametrize(
    ("spawning", "expected"),
    [
        (300, 0.3),  # above the trigger
        (180, 0.3 * 180 / 200),
        (130, np.log(130 / 100) - M),  # the F that leaves Blim
        (110, 0),  # none does
    ],
)
def test_the_rule_in_each_of_its_cases(spawning, expected):
    status = Status(blim=100, msy_btrigger=200, fmsy=0.3)
    outlook = Outlook(adults([spawning / 2, spawning, 3 * spawning]), None, 0.9)
    assert outlook.advised_fbar(status) == approx(expected, abs=1e-9)


def test_known_stocks_are_each_advised_on_by_themselves():
    outlook = Outlook(adults([300, 180, 110]), None, 0.9, centre=each)
    fbar = outlook.advised_fbar(Status(blim=100, msy_btrigger=200, fmsy=0.3))
    assert fbar == approx([0.3, 0.27, 0], abs=1e-9)
    assert outlook.catch(fbar)[0] == approx(300 * 0.3 / 0.5 * (1 - np.exp(-0.5)))


def test_where_fishing_precedes_spawning_the_rule_uses_the_ssb_that_it_leaves():
    outlook = Outlook(adults([210], f_before_spawning=0.5), None, 0.9)
    (fbar,) = outlook.advised_fbar(Status(msy_btrigger=200, fmsy=0.3))
    assert fbar < 0.3
    assert fbar == approx(0.3 * 210 * np.exp(-fbar / 2) / 200)


def test_a_draws_process_errors_are_standard_and_depend_on_its_shock_alone():
    shocks = np.random.default_rng(1).standard_normal(20_000)
    scores = further_scores(shocks, 5)
    assert np.cov(np.column_stack([shocks, scores]).T) == approx(np.eye(6), abs=0.04)
    assert scores.mean(axis=0) == approx(0, abs=0.03)
    assert (further_scores(shocks[7:9], 5) == scores[7:9]).all()
    noisy = replace(
        adults(np.ones(shocks.size)),
        errors=ProcessError(np.zeros(2), np.array([0, 0.3]), np.zeros(2)),
    )
    assert np.log(noisy.after(np.zeros(shocks.size), shocks).spawning).std() == approx(
        0.3, rel=0.03
    )


def test_a_model_without_f_at_age_refuses_absolute_points(tmp_path):
    with pytest.raises(catchbook.InputError, match=r"status.*a model that estimates F at age"):
        catchbook.check(write_stock(tmp_path / "a.yaml", SIMULATED, status={"blim": 100}))


@pytest.mark.slow
def test_the_scenarios_of_a_catch_at_age_stock_do_what_they_say(tmp_path):
    imported = catchbook.import_stock(lowestoft(tmp_path / "cod"), tmp_path / "p", "catch-at-age")
    fitted = advice.included(fitted_of(imported.path)[0])
    size = fitted.result.summary["spawning_biomass"]
    catch = fitted.result.yearly("catch")["value"].iloc[-1]

    def scenarios(status, **design):
        findings = projections.run(fitted, {"status": status, "projections": design})
        return findings.tables["scenarios"].set_index("basis"), findings.summary

    by_f, summary = scenarios({"basis": "absolute"})
    assert summary["advised_catch"] is None and summary["advised_year"] == 2022
    assert by_f["f"]["F = F2021"] == approx(fitted.result.summary["fishing_mortality"], rel=0.02)
    assert by_f["catch"].is_monotonic_increasing and by_f["p_below_blim"].isna().all()

    points = {"blim": 0.7 * size, "msy_btrigger": 10 * size, "fmsy": 0.25, "fpa": 0.4}
    table, summary = scenarios(points, last_advice=catch, intermediate_catches=[catch])
    advised = table.iloc[0]
    assert (advised.name, summary["advised_catch"]) == ("MSY approach", advised["catch"])
    assert advised["f"] == approx(0.25 * advised["spawning_biomass"] / (10 * size))
    assert advised["advice_change"] == approx(advised["catch"] / catch - 1)
    at_blim = table.loc["SSB 2023 = Blim"]
    assert (at_blim["next_spawning_biomass"], at_blim["p_below_blim"]) == approx((0.7 * size, 0.5))
    assert table.loc["SSB 2023 = MSY Btrigger", ["is_met", "catch"]].tolist() == [False, 0]
    assert table["catch"]["The last advice again"] == approx(catch)
    assert summary["intermediate_catches"] == approx([catch])
