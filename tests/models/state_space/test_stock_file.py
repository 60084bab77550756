"""What a state-space stock file and its tables say, before any fit."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.state_space import simulated, write
from support.stocks import plan_of, set_up

import catchbook


def names_in(path):
    return list(set_up(plan_of(path)).design.effects.positions)


def test_groups_of_ages_name_their_parameters_and_a_name_is_shared(tmp_path):
    common = [{"ages": "1-3", "shared": "surveys"}]
    indices = {"spring": {"sd": [*common, "4-6"]}, "autumn": {"sd": common}}
    names = names_in(write(tmp_path, indices=indices, fishery={"multipliers": [{"years": 2010}]}))
    assert [name for name in names if name.startswith("sd:")] == [
        *("sd:fishery:1", "sd:fishery:2", "sd:fishery:3-6"),
        *("sd:surveys", "sd:spring:4-6"),
    ]
    assert {"q:autumn:1", "q:autumn:2-3", "catch_multiplier:2010", "n_sd:2-6"} <= set(names)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"fishery": {"sd": [1, "3-6"]}}, r"fishery\.sd.*age 2 is in no group"),
        ({"fishery": {"sd": ["1-3", "3-6"]}}, "age 3 is in two groups"),
        ({"fishery": {"sd": ["6-1"]}}, "rising range"),
        ({"indices": {"autumn": {"q": ["1-5"]}}}, "age 4 and 5 is not among the ages here"),
        ({"fishery": {"multipliers": [{"years": 1950}]}}, "no observation of 1950"),
        ({"fixed": {"n_sd:2-5": 0.1}}, "no such parameter; the nearest are n_sd:2-6"),
        ({"fixed": {"f_correlation": 1}}, "between −1 and 1"),
        ({"f_ages": [4, 9]}, "f_ages.*from 1 to 6"),
        ({"maturity": [0, 1]}, "maturity.*2 values, but ages 1 to 6 need 6"),
        ({"plus_group": False, "indices": {"spring": {"plus_group": True}}}, "as the stock's"),
        ({"status": {"blim": 9, "bpa": 5}}, "bpa.*not be below Blim"),
        ({"status": {"basis": "unfished"}}, "basis"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, overrides, message):
    with pytest.raises(catchbook.InputError, match=message):
        catchbook.check(write(tmp_path, **overrides))


def test_zeros_are_missing_and_older_fish_join_the_plus_group(tmp_path):
    stock = simulated()
    catch = stock.tables["catch"].copy()
    catch.loc[3, 1] = 0
    catch[7] = 5.0
    data = catchbook.check(write(tmp_path, stock, {"catch": catch})).data
    cleaned = data.tables["catch"].pivot(index="year", columns="age", values="value")
    assert cleaned[6].tolist() == approx((catch[6] + 5).tolist())
    assert np.isnan(cleaned[1].iloc[3])
    said = " ".join(notice.text for notice in data.notices)
    assert "from 6 on were pooled" in said and "the catch lacks 1 value" in said


def test_long_tables_and_other_units_give_the_same_data(tmp_path):
    stock = simulated()
    long = stock.tables["catch"].melt("year", var_name="age", value_name="number")
    in_fish = {"catch": long.assign(number=1000 * long["number"])[::-1]}
    other = write(tmp_path / "b", stock, in_fish, fishery={"numbers": {"unit": "fish"}})
    usual = write(tmp_path / "a", stock)
    pd.testing.assert_frame_equal(
        *(catchbook.check(p).data.tables["catch"] for p in (usual, other))
    )


def test_biology_must_reach_the_last_catch_and_is_carried_beyond_it(tmp_path):
    stock = simulated()
    weights = stock.tables["catch"] * 0 + 2
    weights["year"] = stock.tables["catch"]["year"]
    setting = {"weight_at_age": {"file": "weights.csv", "unit": "kg"}}
    notices = catchbook.check(write(tmp_path, stock, {"weights": weights}, **setting)).data.notices
    assert any("In 2024, weight_at_age repeats" in notice.text for notice in notices)
    with pytest.raises(catchbook.InputError, match=r"weight_at_age.*missing in 2023"):
        catchbook.check(write(tmp_path, stock, {"weights": weights[:-1]}, **setting))


def test_observations_without_a_weight_are_counted_and_a_table_of_none_is_refused(tmp_path):
    weights = pd.DataFrame({"year": [2010, 2011], "age": 2, "weight": [4, 9]})
    setting = {"indices": {"autumn": {"weights": {"file": "w.csv"}}}}
    data = catchbook.check(write(tmp_path, tables={"w": weights}, **setting)).data
    weighted = data.tables["indices_at_age"].dropna(subset="weight")
    assert weighted[["year", "age", "weight"]].to_numpy().tolist() == [[2011, 2, 9]]
    assert any("no value for 38 of 39 observations" in notice.text for notice in data.notices)
    with pytest.raises(catchbook.InputError, match=r"autumn\.weights.*no value for any"):
        catchbook.check(write(tmp_path, tables={"w": weights.assign(age=5)}, **setting))
