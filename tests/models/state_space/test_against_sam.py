"""SAM's files, unedited, against SAM 0.12.0's own results."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import sam_runs

from catchbook.analyses import advice, forecast, projections
from catchbook.analyses.fitting import fit
from catchbook.analyses.ices.rule import at_fbar
from catchbook.analyses.retrospective import retrospective
from catchbook.models.state_space.fitting.residuals import one_step_residuals
from catchbook.settings.analyses import Projections
from catchbook.settings.yaml_file import YamlFile

pytestmark = pytest.mark.slow

COD = "north-sea-cod-2015"
HERRING = "norwegian-herring-2018"
MACKEREL = "northeast-atlantic-mackerel-2016"
SAITHE = "north-sea-saithe-2018"
HADDOCK = "northeast-arctic-haddock-2019"
WHITING = "blue-whiting-2011"
STOCKS = [COD, SAITHE, HADDOCK, HERRING, MACKEREL, WHITING, "north-sea-herring-2015"]
STOCKS += ["north-sea-cod-2017", "american-plaice-2017"]
VARIANTS = {
    COD: "ar-recruits extra-sd fixed-correlation heavy-tails hockey-stick independent-f means "
    "no-f-at-age-1 no-plus-group one-correlation survey-plus-groups two-levels unstructured",
    SAITHE: "ar-errors biomass-0 biomass-1 biomass-5 biomass-6 biomass-10",
    WHITING: "beverton-holt ricker independent-f",
    HADDOCK: "no-link",
}
FORECAST = {
    "biology_years": (2012, 2014),
    "recruitment_years": (1998, 2015),
    "selectivity_years": 1,
}


def assert_as_variant(result, variant):
    assert result.summary["converged"]
    assert result.summary["objective"] == approx(variant["negative_log_likelihood"], abs=0.01)
    last_year = {name: result.summary[name] for name in variant["last_year"]}
    assert last_year == approx(variant["last_year"], rel=0.005)


@pytest.mark.parametrize(
    "stock", [*STOCKS[:3], *(pytest.param(stock, marks=pytest.mark.long) for stock in STOCKS[3:])]
)
def test_every_year_and_its_bounds(published, tmp_path, stock):
    folder = sam_runs.folder_of(published, stock)
    result = sam_runs.fitted(sam_runs.imported(folder, tmp_path)).result
    assert result.summary["converged"]
    expected = sam_runs.reference(folder)["negative_log_likelihood"]
    assert result.summary["objective"] == approx(expected, abs=0.01)

    printed = pd.read_csv(folder / "reference-sam.csv", dtype=str).astype({"year": int})
    printed = printed.replace({"catch": "removed_biomass"}).set_index(["year", "quantity"])
    ours = result.series.set_index(["year", "quantity"]).loc[printed.index]
    for column in ("value", "lower", "upper"):
        theirs = printed[column].astype(float)
        decimals = printed[column].str.partition(".")[2].str.len().groupby("quantity")
        rounding = 0.5 * 10.0 ** -decimals.transform("max")  # two stocks' F has three decimals
        assert ((ours[column] - theirs).abs() <= np.maximum(0.005 * theirs, rounding)).all()


@pytest.mark.parametrize(
    ("stock", "name"),
    [
        pytest.param(stock, name, marks=() if name == "hockey-stick" else pytest.mark.long)
        for stock, names in VARIANTS.items()
        for name in names.split()
    ],
)
def test_each_option(published, tmp_path, stock, name):
    folder = sam_runs.folder_of(published, stock)
    variant = sam_runs.reference(folder)["variants"][name]
    path = sam_runs.imported(folder, tmp_path, variant["changes"])
    assert_as_variant(sam_runs.fitted(path).result, variant)


@pytest.mark.parametrize("name", ["with-weights", pytest.param("ar-f", marks=pytest.mark.long)])
def test_relative_weights_and_a_fixed_parameter(published, tmp_path, name):
    folder = sam_runs.folder_of(published, HERRING)
    variant = sam_runs.reference(folder)["variants"][name]
    path = sam_runs.imported(folder, tmp_path, variant.get("changes"))

    def weights(fleet, file):
        variances = pd.read_csv(folder / file, sep=r"\s+").to_numpy(float)
        return sam_runs.weights_beside(path, fleet, 1 / variances)

    surveys = enumerate(YamlFile.read(path).tree["indices"], start=1)
    fitted = sam_runs.fitted(
        path,
        fishery=weights("fishery", "varCommercial.txt"),
        indices={survey: weights(survey, f"varSurvey{number}.txt") for number, survey in surveys},
        fixed={"n_sd:3-12": np.exp(-5)},
    )
    assert_as_variant(fitted.result, variant)


@pytest.mark.long(in_ci="test_relative_weights_and_a_fixed_parameter")
def test_weights_as_variances_where_sam_stopped_at_a_worse_optimum(published, tmp_path):
    """SAM's F has no process error there. Held so, the fit is SAM's; set free, it is better."""
    folder = sam_runs.folder_of(published, MACKEREL)
    variant = sam_runs.reference(folder)["variants"]["with-weights"]
    path = sam_runs.imported(folder, tmp_path)
    years = pd.read_csv(path.parent / YamlFile.read(path).tree["fishery"]["numbers"]["file"])
    fishery = sam_runs.weights_beside(path, "fishery", np.where(years[["year"]] < 2000, 10, np.nan))
    vanished = np.exp(variant["fixed_effects"]["logSdLogFsta"][0])
    held = sam_runs.fitted(path, fishery=fishery, fixed={"f_sd:0-12": vanished})
    assert_as_variant(held.result, variant)
    free = sam_runs.fitted(path, fishery=fishery).result.summary
    assert free["converged"]
    assert free["objective"] < variant["negative_log_likelihood"] - 9


@pytest.fixture(scope="module")
def cod(published, tmp_path_factory):
    folder = sam_runs.folder_of(published, COD)
    path = sam_runs.imported(folder, tmp_path_factory.mktemp("cod"))
    return sam_runs.fitted(path), sam_runs.reference(folder)


def test_one_step_residuals(cod):
    fitted, sam = cod
    expected = sam["one_step_residuals"]
    ours = one_step_residuals(fitted.assessment, fitted.vector)["residual"]
    first, last = ([row["residual"] for row in expected[end]] for end in ("first_20", "last_20"))
    assert len(ours) == expected["count"]
    assert ours[-20:].tolist() == approx(last, abs=0.001)
    # Under the vague prior of the first two years, the states have more than one mode.
    assert ours[12:20].tolist() == approx(first[12:], abs=0.08)
    assert ours[20:].sum() == approx(expected["mean"] * len(ours) - sum(first), abs=0.1)


def test_the_peels_and_mohns_rho(cod):
    fitted, sam = cod
    peels = [fit(fitted.set_up(fitted.settings, peel), 1, fitted.result) for peel in range(1, 6)]
    for peel, expected in zip(peels, sam["retrospective"]["peels"], strict=True):
        assert peel.summary["last_year"] == expected["last_year"]
        assert peel.summary["objective"] == approx(expected["negative_log_likelihood"], abs=0.01)
    summary, _ = retrospective(fitted.result, peels)
    assert summary["mohns_rho"] == approx(sam["retrospective"]["mohns_rho"], abs=1e-4)


def test_the_deterministic_forecast_differs_only_by_whose_m_is_used(cod):
    """SAM carries a year's survivors forward with the next year's M, and Catchbook with its own."""
    fitted, sam = cod
    start = forecast.fitted_stock(fitted, Projections(**FORECAST)).after(None, None)
    in_2015 = replace(start.biology[1], mortality=start.biology[2].mortality)
    as_in_sam = replace(start, biology=start.biology | {1: in_2015})
    in_base_year, *later_years = sam["forecast"]["deterministic"]
    assert start.catch_at(start.usual_f) == approx(in_base_year["catch"], rel=1e-4)
    for first, tolerance in ((as_in_sam, 1e-4), (start, 0.006)):
        stock = first.after(first.usual_f, None)
        for year in later_years:
            f = at_fbar(stock, year["fishing_mortality"])
            ours = np.ravel([stock.recruits, stock.spawning_under(f), stock.catch_at(f)])
            theirs = [year[name] for name in ("recruitment", "spawning_biomass", "catch")]
            assert ours == approx(theirs, rel=tolerance)
            stock = stock.after(f, None)


def test_the_stochastic_forecast(cod):
    """Another seed moves SAM's own medians by up to 1.5%, and its bounds by more."""
    fitted, sam = cod
    settings = {"projections": FORECAST, "status": {"fmsy": 0.33}}
    table = projections.run(advice.included(fitted), settings).tables["forecast"]
    table = table[table["basis"].isin(["", "MSY approach"])].set_index(["year", "quantity"])
    for year in sam["forecast"]["stochastic"]["years"]:
        for quantity in ("fishing_mortality", "spawning_biomass", "catch"):
            median, *bounds = year[quantity]
            ours = table.loc[year["year"], quantity]
            assert ours["median"] == approx(median, rel=0.015)
            assert [ours["lower"], ours["upper"]] == approx(bounds, rel=0.04)
