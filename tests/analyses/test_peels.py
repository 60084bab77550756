"""Peels of data in which a survey runs a year past the catch, and their hindcasts."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.aged_stocks import surveyed_a_year_on
from support.stocks import field, fitted_of, plan_of, small_tables, write_files

import catchbook
from catchbook.analyses import forecast, hindcast
from catchbook.analyses.retrospective import retrospective
from catchbook.pipeline.fitting import fit_run
from catchbook.settings.analyses import Projections


def peel_of(path, number):
    plan = plan_of(path)
    return fit_run(plan.fit_task(f"peel-{number}", 1), plan.dataset(plan.base))[0]


def by_length(folder, last_year=2014, **overrides):
    lengths, survey = small_tables()
    survey.loc[2015] = 1.3 * survey.loc[2014]
    tables = lengths.loc[:last_year], survey.loc[: last_year + 1]
    settings = {"model": "catch-at-length", "indices": {"survey": {"timing": 0.5}}}
    return write_files(folder, *tables, **settings, **overrides)


def by_length_sra(folder):
    return write_files(folder, indices={"survey": {"timing": 0.5}})


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(("make", "last_year"), [(surveyed_a_year_on, 2018), slow(by_length, 2012)])
def test_a_peel_equals_a_fit_to_files_that_each_lose_their_own_last_years(
    tmp_path, make, last_year
):
    peel = peel_of(make(tmp_path / "whole"), 2)
    cut = catchbook.fit(make(tmp_path / "cut", last_year))
    assert peel.summary["converged"] and cut.summary["converged"]
    for quantity in ("spawning_biomass", "recruitment"):
        expected = cut.yearly(quantity)[["value", "se"]].to_numpy()
        assert peel.yearly(quantity)[["value", "se"]].to_numpy() == approx(expected, rel=1e-3)
    fitted = peel.observations.dropna(subset="observed").groupby("index")["year"].max()
    assert fitted["survey"] == last_year + 1
    assert fitted.get("other", last_year) == last_year


@pytest.mark.parametrize("make", [surveyed_a_year_on, by_length_sra, slow(by_length)])
def test_the_hindcast_replays_the_peel_and_goes_on_with_the_forecasts_recruits(tmp_path, make):
    path = make(tmp_path)
    fitted, peel = fitted_of(path)[0], peel_of(path, 3)
    last_year = peel.summary["last_year"]
    replay = hindcast.predictions(fitted, peel, 3, Projections()).set_index(["index", "year"])
    own = peel.observations.query("year <= @last_year").set_index(["index", "year"])
    assert replay["predicted"][own.index].tolist() == approx(own["predicted"].tolist(), rel=1e-9)

    # The survey counts all ages, so a year class must show in it at its forecast size.
    years = peel.yearly("recruitment")["value"].agg(["idxmin", "idxmax"])
    designs = [Projections(recruitment_years=(year, year)) for year in years]
    poor, strong = (
        hindcast.predictions(fitted, peel, 3, each).set_index(["index", "year"])["predicted"]
        for each in designs
    )
    assert strong["survey", last_year + 3] > 1.05 * poor["survey", last_year + 3]
    assert strong["survey", last_year] == approx(poor["survey", last_year])


def test_each_index_forecasts_its_own_first_dropped_value(tmp_path):
    path = surveyed_a_year_on(tmp_path)
    table = hindcast.run(fitted_of(path)[0], [peel_of(path, 1)]).tables["forecasts"]
    assert dict(zip(table["index"], table["year"], strict=True)) == {"survey": 2021, "other": 2020}
    survey = pd.read_csv(tmp_path / "index.csv", index_col="year")["index"]
    assert table[["observed", "naive"]].iloc[0].tolist() == approx(survey[[2021, 2020]].tolist())


@pytest.mark.slow
def test_north_sea_cod_keeps_its_last_survey_and_is_scored_by_age(published, tmp_path):
    path = catchbook.import_stock(
        field(published, "lowestoft/north-sea-cod-2017"), tmp_path, "catch-at-age"
    ).path
    fitted, peels = fitted_of(path)[0], [peel_of(path, number) for number in range(1, 6)]
    rho = retrospective(fitted.result, peels)[0]["mohns_rho"]["spawning_biomass"]
    assert rho == approx(0.140, abs=0.001)

    findings = hindcast.run(fitted, peels)
    assert list(findings.summary["indices"]["IBTS_Q1_gam"]["mase_by_age"]) == list("12345")
    # The youngest age of the first peel: q, times the forecast's recruits, less 1/8 of a year's Z.
    row = findings.tables["forecasts"].query("peel == 1 and age == 1").iloc[0]
    peeled = fitted.peeled(peels[0], 1)
    catch = [fitted.result.yearly("catch")["value"][2016]]
    start = forecast.fitted_stock(peeled, Projections())
    stock = forecast.to_advised_year(start, catch, [np.zeros(1)] * 2, 0.9)
    q = peeled.derived(peeled.vector[None])["q_at_age:IBTS_Q1_gam"][0, 0]
    assert (row["index"], row["year"]) == ("IBTS_Q1_gam", 2017)
    assert row["predicted"] == approx(q * stock.fish(stock.last_f, 0.125)[0, 0], rel=0.02)
