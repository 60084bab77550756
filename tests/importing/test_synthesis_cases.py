"""Options of Stock Synthesis that were once misread, in both kinds of import."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.stocks import plan_of
from support.synthesis_runs import Imported, copy_of, folder_of, with_lines

from catchbook import InputError
from catchbook.inference.batch import evaluated
from catchbook.models.ss3.data.observed import Observed
from catchbook.models.ss3.equations.derived import derived_quantities, details
from catchbook.models.ss3.fitting.assembly import assemble

pytestmark = pytest.mark.slow

FAITHFUL = "ss3"
LENGTHS = "catch-at-length"
both_imports = pytest.mark.parametrize("model", [FAITHFUL, LENGTHS])


@pytest.fixture
def simple(published, tmp_path):
    return copy_of(folder_of(published, "simple-small"), tmp_path)


def unrun(published, stock, tmp_path, model=None):
    """Without its par file, and so without the check of itself."""
    copy = copy_of(
        folder_of(published, stock), tmp_path, ["*.par", "*.sso"] if model is None else []
    )
    return Imported(copy, tmp_path, model)


def at_its_values(stock, function):
    plan = plan_of(stock.path)
    settings = plan.base.fitting
    assembled = assemble(settings, Observed.of(plan.dataset(plan.base), settings.biology.sexes))
    return evaluated(
        function, assembled.problem.inputs, assembled.registry.stated_vector()
    ), assembled


def test_every_small_discard_dies(published, tmp_path):
    stock = unrun(published, "sablefish-2015-test", tmp_path)
    arrays, assembled = at_its_values(stock, details)
    lengths = np.array(stock.settings["population_bins"]) + 1
    for fleet, level in {"HKL": 0.2, "POT": 0.2, "TWL": 0.5}.items():
        dying = arrays["discard_mortality"][assembled.curves[fleet][-1], 0]
        assert dying[lengths < 28] == approx(1)
        assert dying[lengths > 28] == approx(level)


def test_one_discard_mortality_for_all_lengths_is_listed(published, tmp_path):
    stock = unrun(published, "sablefish-2015-test", tmp_path, LENGTHS)
    assert "0.5 at every length, whereas in the run every discard below" in stock.approximated


def test_young_fish_grow_in_a_straight_line(published, tmp_path):
    stock = unrun(published, "bering-sea-flathead-sole-2020", tmp_path)
    text = stock.path.read_text(encoding="utf-8")
    start = stock.settings["biology"]["females"]["young_length"]["value"]
    stock.path.write_text(text.replace(f"value: {start}", "value: 14.26", 1), encoding="utf-8")
    females = at_its_values(stock, details)[0]["mean_length"][0]
    assert females[:4] == approx([6, 8.75, 11.51, 14.26], abs=0.01)


def test_an_extended_growth_curve_is_listed(published, tmp_path):
    stock = unrun(published, "bering-sea-flathead-sole-2020", tmp_path, LENGTHS)
    assert "Below age 3, the growth curve is extended" in stock.approximated


def test_a_placeholder_leaves_the_stock_unfished(published, tmp_path):
    stock = unrun(published, "vermilion-rockfish-washington-2021", tmp_path)
    assert not any("equilibrium" in fleet for fleet in stock.settings["fleets"].values())
    assert at_its_values(stock, derived_quantities)[0]["depletion"][0] == approx(1, abs=1e-3)


def test_a_placeholder_is_no_earlier_fishing_from_lengths(published, tmp_path):
    stock = unrun(published, "vermilion-rockfish-washington-2021", tmp_path, LENGTHS)
    assert not {"initial_exploitation", "equilibrium_catch"} & set(stock.settings)


def test_growth_that_ceases_is_imported_from_lengths(published, tmp_path):
    stock = unrun(published, "big-skate-2019", tmp_path, LENGTHS)
    assert "a cessation model, became the nearest von Bertalanffy" in stock.approximated


@both_imports
def test_quarters_as_years_are_refused_by_their_line(simple, tmp_path, model):
    with_lines(simple / "data.ss", {15: "3"})
    with pytest.raises(InputError, match=r"data\.ss, line 15\b"):
        Imported(simple, tmp_path, model)


@pytest.fixture
def curve_10(simple):
    alpha_and_beta = "{}\n-5 5 0.78 0 1 0 1 0 0 0 0 0 0 0\n-15 0 -8.2 0 1 0 1 0 0 0 0 0 0 0"
    with_lines(simple / "control.ss", {123: "10", 128: alpha_and_beta})
    return simple


def test_curve_10_has_its_steepness_from_alpha(curve_10, tmp_path):
    derived, _ = at_its_values(Imported(curve_10, tmp_path), derived_quantities)
    kappa = np.exp(0.78) * derived["unfished_spawning_biomass"] / derived["r0"]
    assert (derived["sigma_r"], derived["steepness"]) == approx((0.6, kappa / (4 + kappa)))
    unfished = derived["unfished_spawning_biomass"]
    assert derived["r0"] == approx(np.exp(0.78) * unfished / (1 + np.exp(-8.2) * unfished))


def test_curve_10_has_its_sigma_from_lengths(curve_10, tmp_path):
    assert Imported(curve_10, tmp_path, LENGTHS).settings["recruitment"]["sigma"] == 0.6


def test_fish_that_settle_in_july_are_counted_and_start_growing_then(simple, tmp_path):
    usual = Imported(simple, tmp_path / "usual")
    with_lines(simple / "control.ss", {23: "1 7 1 0"})
    late = Imported(simple, tmp_path / "late")
    (lengths, _), (late_lengths, _) = (at_its_values(stock, details) for stock in (usual, late))
    derived, _ = at_its_values(late, derived_quantities)
    lacking = derived["linf"] - lengths["mean_length"][0, 5]
    half_a_year_less = derived["linf"] - lacking * np.exp(derived["k"] / 2)
    assert late_lengths["mean_length"][0, 5] == approx(half_a_year_less)
    in_january = late_lengths["numbers_at_age"][:, 0]
    assert derived["recruitment"] == approx(in_january * np.exp(-derived["natural_mortality"] / 2))


def test_fish_that_settle_in_july_are_younger_from_lengths(simple, tmp_path):
    with_lines(simple / "control.ss", {23: "1 7 1 0"})
    stock = Imported(simple, tmp_path, LENGTHS)
    assert stock.settings["growth"]["t0"] == approx(-2.12, abs=0.01)
    assert "not when they settle" in stock.approximated


@both_imports
def test_size_frequencies_are_listed_as_left_out(simple, tmp_path, model):
    lines = "1\n3\n2\n3\n0.0001\n1\n30 50 70\n1 2015 7 1 0 0 50 10 30 10 0 0 0"
    with_lines(simple / "data.ss", {201: lines})
    assert "generalised size frequencies of FISHERY" in Imported(simple, tmp_path, model).left_out


@both_imports
def test_a_super_period_is_listed_as_given_to_one_year(simple, tmp_path, model):
    with_lines(simple / "data.ss", {69: "2013 -7 2 144745 0.3", 70: "2016 -7 -2 1 1"})
    assert "SURVEY1: a pooled period" in Imported(simple, tmp_path, model).approximated


def with_a_block_in_q(simple, first_year, environmental_link=0):
    log_q = f"-7 5 0.48 0 1 0 1 {environmental_link} 0 0 0 0 1 2"
    with_lines(simple / "control.ss", {29: f"1\n1\n{first_year} 2022", 194: log_q})
    return simple


def index_years(stock):
    files = {name: index["file"] for name, index in stock.settings["indices"].items()}
    return {n: pd.read_csv(stock.path.parent / file)["year"].tolist() for n, file in files.items()}


@pytest.mark.parametrize("model", [LENGTHS, "length-sra"])
def test_an_index_is_split_where_its_catchability_changes(simple, tmp_path, model):
    stock = Imported(with_a_block_in_q(simple, 2018), tmp_path, model)
    years = index_years(stock)
    assert (years["SURVEY1"], years["SURVEY1 from 2019"]) == ([2013, 2016], [2019, 2022])
    first, later = (stock.settings["indices"][name] for name in ("SURVEY1", "SURVEY1 from 2019"))
    if model == LENGTHS:
        assert later["selectivity_of"] == "SURVEY1"
    else:
        assert later["vulnerability"] == first["vulnerability"]


def test_a_year_with_its_own_catchability_is_left_out(simple, tmp_path):
    stock = Imported(with_a_block_in_q(simple, 2022), tmp_path, LENGTHS)
    assert index_years(stock)["SURVEY1"] == [2013, 2016, 2019]
    assert "SURVEY1 in 2022, where each year has a q of its own" in stock.left_out


def test_a_change_in_catchability_that_is_not_followed_is_a_caveat(published, simple, tmp_path):
    by_age = Imported(with_a_block_in_q(simple, 2018), tmp_path / "age", "catch-at-age")
    wandering = unrun(published, "sablefish-2015-test", tmp_path / "sablefish", LENGTHS)
    for stock, name in ((by_age, "SURVEY1"), (wandering, "AKSHLF")):
        (caveat,) = (text for text in stock.settings["text"]["caveats"] if "catchability" in text)
        assert f"catchability of {name} is constant" in caveat


def test_a_split_index_that_also_follows_the_environment_keeps_its_caveat(simple, tmp_path):
    stock = Imported(with_a_block_in_q(simple, 2018, environmental_link=101), tmp_path, LENGTHS)
    assert "SURVEY1 from 2019" in index_years(stock)
    assert "catchability of SURVEY1 is constant" in " ".join(stock.settings["text"]["caveats"])


def test_an_option_that_is_lacking_is_refused_with_a_way_forward(simple, tmp_path):
    with_lines(simple / "data.ss", {17: "4"})
    with pytest.raises(InputError, match=r"line 17 .*spawning after 1 January.*--lengths-only"):
        Imported(simple, tmp_path)
    assert "not in month 4" in Imported(simple, tmp_path, LENGTHS).approximated
