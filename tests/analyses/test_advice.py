"""The advice distribution, the ranking of warnings, and other assessments' series."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.length_sra import fitted_to, simulated
from support.stocks import SIMULATED, plan_of, write_stock

import catchbook
from catchbook import InputError
from catchbook.analyses import advice, ensemble
from catchbook.analyses.review.ranking import for_first_page
from catchbook.analyses.review.warnings import GRAVE, ROUTINE, RankedWarning
from catchbook.data.references import read_references
from catchbook.inference.linear_draws import scattered
from catchbook.settings.analyses import Projections
from catchbook.settings.references import Reference, Spawners


@pytest.fixture(scope="module")
def fitted():
    return fitted_to(*simulated()[:2])


@pytest.fixture(scope="module")
def with_members(fitted):
    design = {"members": 16, "inputs": {"natural_mortality": {"log_sd": 0.4}}}
    earlier = {"ensemble": ensemble.run(fitted, design)}
    found = advice.run(replace(fitted, earlier=earlier), {})
    return replace(fitted, earlier=earlier | {"advice": found})


@pytest.mark.parametrize("quantity", ["depletion", "spawning_biomass", "spr"])
def test_without_an_ensemble_it_is_the_fits_own_interval(fitted, quantity):
    found = advice.run(fitted, {}).tables["estimates"].set_index("quantity").loc[quantity]
    own = fitted.result.estimate(quantity)
    assert found["median"] == approx(own["value"], rel=1e-3)
    assert found[["lower", "upper"]].tolist() == approx(own[["lower", "upper"]].tolist(), rel=0.03)


def test_a_tiny_parameter_keeps_its_digits_in_every_draw():
    """Petrale sole has 3.2 × 10⁻¹¹ eggs at unit length, and weighs 2.035 × 10⁻⁶ kg."""
    mode = np.array([3.2e-11, 2.035e-6, 0, -15358.7589])
    draws = scattered(mode, np.diag([0, 1e-8, 0, 0]), 2000, np.random.default_rng(1))
    assert np.median(draws, axis=0) == approx(mode, rel=1e-8, abs=0)
    assert draws[:, 1].std() == approx(1e-8, rel=0.1)


def test_draws_without_a_status_give_no_advice(fitted, monkeypatch):
    def with_one_undefined(*arguments):
        vectors = scattered(*arguments)
        vectors[7] = np.nan
        return vectors

    monkeypatch.setattr(advice, "scattered", with_one_undefined)
    assert "no status" in advice.run(fitted, {}).summary["skipped"]


def test_uncertain_life_history_widens_it(fitted, with_members):
    wide = with_members.earlier["advice"].tables["estimates"].set_index("quantity").loc["r0"]
    own = fitted.result.estimate("r0")
    assert wide["upper"] / wide["lower"] > 1.5 * own["upper"] / own["lower"]


def test_projections_start_from_its_very_draws_each_with_its_own_mortality(with_members):
    draws = with_members.earlier["advice"].tables["draws"]
    stock = advice.future(with_members, Projections())
    assert stock.depletion == approx(draws["depletion"].to_numpy())
    counted = stock.stock.spawning(stock.numbers, stock.last_f)
    assert counted == approx(draws["spawning_biomass"].to_numpy())
    factors = with_members.earlier["ensemble"].tables["members"].set_index("member")
    mortality = 0.35 * factors.loc[draws["member"], "natural_mortality"].to_numpy()
    assert -np.log(stock.stock.survival[:, 0]) == approx(mortality)


def test_routine_warnings_and_those_without_room_stay_inside():
    grave, long = RankedWarning("Grave.", GRAVE), RankedWarning("Long. " * 200)
    assert for_first_page([grave, RankedWarning("Routine.", ROUTINE)]) == [grave]
    assert for_first_page([grave, long]) == [grave]
    assert for_first_page([long]) == [long]


def read(tmp_path, text, own=None, **settings):
    (tmp_path / "a.csv").write_text(text)
    given = {"A": Reference(file="a.csv", **settings)}
    return read_references(given, {"a.csv": tmp_path / "a.csv"}, own or Spawners(1, "weight", "t"))[
        0
    ]


@pytest.mark.parametrize(
    ("share", "settings", "value"),
    [
        (1, {}, 3),
        (1, {"sexes": "females"}, 6),
        (0.5, {"sexes": "females"}, 3),
        (0.5, {"sexes": "both", "unit": "thousand t"}, 1500),
    ],
)
def test_a_reference_is_converted_to_the_stocks_definition(tmp_path, share, settings, value):
    found = read(tmp_path, "Year,SSB\n2001,3\n", Spawners(share, "weight", "t"), **settings)
    assert found[["quantity", "year", "value"]].to_numpy().tolist() == [
        ["spawning_biomass", 2001, value]
    ]


def test_one_row_is_picked_from_a_history_of_assessments(tmp_path):
    text = "yr,author,2001,2002,2003\n2003,X,1,2,\n2004,Y,4,5,6\n"
    assert read(tmp_path, text, where={"yr": "2003"})["value"].tolist() == [1, 2]
    with pytest.raises(InputError, match="pick one"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,depletion\n2001,35\n", "not a percentage"),
        ("year,SSB (kg)\n2001,35\n", "kg"),
        ("year,SSB\n2001,3\n2001,4\n", "duplicated"),
    ],
)
def test_a_doubtful_reference_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_a_published_reference_that_cannot_be_had_only_warns(tmp_path, monkeypatch):
    monkeypatch.delenv("CATCHBOOK_MIRROR", raising=False)
    given = {"Theirs": {"file": "published:hake/assessment-history.csv"}}
    plan = plan_of(write_stock(tmp_path / "a.yaml", SIMULATED, references=given))
    assert plan.warnings == ["Theirs could not be retrieved, so it is not compared with this."]


def test_a_second_opinion_is_a_run_of_another_model_on_its_own_tables(tmp_path):
    plan = plan_of(write_stock(tmp_path / "a.yaml", SIMULATED, second_opinion="catch-at-length"))
    assert plan.fit_task("second-opinion", 1).model == "catch-at-length"
    assert plan.data("second-opinion") != plan.data()
    with pytest.raises(InputError, match="catch-at-age cannot fit this"):
        plan_of(write_stock(tmp_path / "b.yaml", SIMULATED, second_opinion="catch-at-age"))


def test_a_stock_can_switch_to_the_model_of_its_second_opinion(tmp_path):
    model = "catch-at-length"
    path = write_stock(tmp_path / "a.yaml", SIMULATED, model=model, second_opinion=model)
    assert not plan_of(path).second_opinions
    assert any("the stock's own model" in each for each in catchbook.check(path).warnings)
