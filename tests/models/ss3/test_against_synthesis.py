"""The faithful import against real runs: at their own estimates, and fitted afresh."""

import pytest
from pytest import approx
from support.synthesis_runs import Imported, copy_of, folder_of, with_lines

import catchbook

pytestmark = pytest.mark.slow


def long(stock):
    return pytest.param(stock, marks=pytest.mark.long)


STOCKS = [
    "simple-small",
    "bering-sea-flathead-sole-2020",
    "big-skate-2019",
    "gulf-of-alaska-cod-2022",
    "pacific-hake-2018-test",
    "sablefish-2015-test",
    "vermilion-rockfish-washington-2021",
    "lingcod-north-2021",
    "lingcod-south-2021",
    "petrale-sole-2023",
    "yellowtail-rockfish-2025",
]


@pytest.mark.parametrize("stock", [*STOCKS[:4], *map(long, STOCKS[4:])])
def test_at_its_estimates_the_model_is_the_runs(published, tmp_path, stock):
    agreement = Imported(folder_of(published, stock), tmp_path).agreement
    assert len(agreement.spawning_gaps) > 10 and len(agreement.likelihood) > 5
    assert agreement.spawning_gap < 0.0005
    for part, (theirs, ours) in agreement.likelihood.items():
        assert ours == approx(theirs, abs=0.1), part


def test_a_report_serves_in_place_of_the_summary_and_the_par_file(published, tmp_path):
    folder = folder_of(published, "simple-small")
    stock = Imported(copy_of(folder, tmp_path, ["*.par", "ss_summary.sso"]), tmp_path)
    assert (stock.agreement.results_file, stock.agreement.holds) == ("Report.sso", True)
    assert len(stock.official) > 10


def test_results_of_other_data_are_found_out_and_reach_the_first_page(published, tmp_path):
    copy = copy_of(folder_of(published, "simple-small"), tmp_path, [])
    with_lines(copy / "data.ss", {69: "2013 7 2 14474 0.3"})
    stock = Imported(copy, tmp_path)
    assert stock.agreement.differing_parts == ["Survey"]
    assert "this is not the model of ss_summary.sso" in stock.settings["text"]["caveats"][0]
    background = stock.path.parent / stock.settings["text"]["background"]
    assert "| Survey |" in background.read_text(encoding="utf-8")


@pytest.mark.parametrize("stock", [STOCKS[0], *map(long, STOCKS[1:])])
def test_fitted_from_the_control_file_it_reaches_the_runs_answer(published, tmp_path, stock):
    imported = Imported(copy_of(folder_of(published, stock), tmp_path, ["*.par"]), tmp_path)
    result = catchbook.fit(imported.path)
    official = imported.official
    assert result.summary["converged"]
    assert result.summary["depletion"] == approx(official["depletion"].iloc[-1], rel=0.05)
    spawning = result.yearly("spawning_biomass")["value"]
    assert (spawning / official["spawning_biomass"] - 1).abs().median() < 0.05
