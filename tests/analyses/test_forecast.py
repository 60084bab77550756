"""The forecast's starting stocks and its recruitment, each by a second route."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm
from support.aged_stocks import MORTALITY, aged_stock, surveyed_a_year_on
from support.stocks import SIMULATED, field, fitted_of, plan_of, write_files, write_stock

import catchbook
from catchbook import InputError
from catchbook.analyses import advice, forecast, projections
from catchbook.population.future.recruitment import (
    AutocorrelatedRecruitment,
    ResampledRecruitment,
    StockRecruitCurve,
)
from catchbook.settings.analyses import Projections

SIGMA = 0.6


def curve(draws, parents=1.0):
    return StockRecruitCurve(np.full(draws, parents), np.ones(draws), SIGMA, SIGMA**2 / 2)


def simulated_years(process, years, draws=40_000):
    random, recruits = np.random.default_rng(1), []
    for _ in range(years):
        year_class, process = process.next_year(curve(draws), random.standard_normal(draws))
        recruits.append(year_class)
    return np.transpose(recruits)


def test_future_deviations_are_the_normal_distribution_given_the_known_ones():
    random = np.random.default_rng(3)
    past = np.where(np.arange(30) < 15, 0.5, -0.5) + random.normal(0, 0.3, 30)
    known = ~np.isin(np.arange(30), [4, 28, 29])
    process = AutocorrelatedRecruitment.fitted_to(np.where(known, past, np.nan)[None], known)
    assert process.autocorrelation > 0.4

    lags = abs(np.subtract.outer(np.arange(35), np.arange(35)))
    share = process.lasting_share
    covariance = SIGMA**2 * (share * process.persistence**lags + (1 - share) * np.eye(35))
    seen, ahead = np.flatnonzero(known), np.arange(30, 35)
    weights = np.linalg.solve(covariance[np.ix_(seen, seen)], covariance[np.ix_(seen, ahead)]).T
    expected = covariance[np.ix_(ahead, ahead)] - weights @ covariance[np.ix_(seen, ahead)]
    recruits = simulated_years(process, 5)
    deviations = np.log(recruits) + SIGMA**2 / 2
    assert deviations.mean(axis=0) == approx(weights @ past[seen], abs=0.01)
    assert np.cov(deviations.T) == approx(expected, abs=0.01)
    assert process.next_year(curve(1), None)[0] == approx(recruits[:, 0].mean(), rel=0.02)


def test_twenty_poor_years_carry_on_and_one_strong_class_counts_for_less_than_in_ar1():
    past = np.repeat([0.7, -0.7], 20) + np.random.default_rng(1).normal(0, 0.5, 40)

    def next_deviation(deviations):
        process = AutocorrelatedRecruitment.fitted_to(deviations[None], np.isfinite(deviations))
        return np.log(process.next_year(curve(1), np.zeros(1))[0][0]) + SIGMA**2 / 2

    assert next_deviation(past) < 0
    by_ar1 = np.corrcoef(past[1:], past[:-1])[0, 1] * 0.7
    assert next_deviation(past) < next_deviation(np.append(past, 0.7)) < by_ar1 / 2


def test_independent_deviations_are_found_to_be_so():
    past = np.random.default_rng(1).normal(0, SIGMA, (1, 300))
    assert AutocorrelatedRecruitment.fitted_to(past, np.ones(300, bool)).autocorrelation < 0.1


def test_resampled_year_classes_are_equally_likely_and_shrink_with_too_few_parents():
    process = ResampledRecruitment(np.tile([1.0, 2, 9], (300, 1)), np.full(300, 10.0))
    shocks = norm.ppf((np.arange(300) + 0.5) / 300)
    assert (
        process.next_year(curve(300, 50), shocks)[0].tolist() == [1] * 100 + [2] * 100 + [9] * 100
    )
    assert process.next_year(curve(300, 5), None)[0] == approx(4 / 2)


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    return fitted_of(surveyed_a_year_on(tmp_path_factory.mktemp("surveyed")))[0]


def test_a_stated_period_gives_the_year_classes_of_that_period(surveyed):
    stock = forecast.fitted_stock(surveyed, Projections(recruitment_years=(2005, 2009)))
    fitted = surveyed.result.yearly("recruitment")["value"].loc[2005:2009]
    shocks = norm.ppf([0.1, 0.3, 0.5, 0.7, 0.9])
    stock = stock.taken(np.zeros(5, int)).after(None, shocks)
    fewest_parents = surveyed.result.yearly("spawning_biomass")["value"].loc[2004:2008].min()
    parents = stock.stock.spawning(stock.numbers, np.zeros(5))
    recruits = stock.after(np.zeros(5), shocks).recruits
    assert recruits == approx(np.minimum(parents / fewest_parents, 1) * np.sort(fitted))


def test_a_period_outside_the_data_is_refused(tmp_path):
    path = write_stock(
        tmp_path / "a.yaml", SIMULATED, projections={"recruitment_years": [1990, 2005]}
    )
    with pytest.raises(InputError, match=r"recruitment_years.*2001 to 2014"):
        plan_of(path)


def test_a_surveyed_year_class_keeps_its_estimate_and_its_error(surveyed):
    estimate = surveyed.result.parameters.set_index("parameter").loc["log_recruits:2021"]
    stock = advice.future(advice.included(surveyed), Projections())
    shocks = np.random.default_rng(1).standard_normal(stock.depletion.size)
    recruits = np.log(stock.after(None, shocks).recruits)
    assert np.median(recruits) == approx(estimate["value"], abs=1e-3)
    assert recruits.std() == approx(estimate["se"], rel=0.05)


def test_an_autocorrelation_that_no_year_class_informs_is_called_assumed(surveyed):
    def recruitment(fitted):
        settings = {"projections": {"years": 1}, "status": {}}
        return projections.run(advice.included(fitted), settings).summary["recruitment"]

    assert recruitment(surveyed)["is_estimated"]
    vague = replace(surveyed.result, series=surveyed.result.series.assign(se=SIGMA))
    assumed = recruitment(replace(surveyed, result=vague))
    assert not assumed["is_estimated"]
    assert (assumed["autocorrelation"], assumed["level"]) == approx((0.25, 0))


def baranov_catch(stock, mortality):
    """At age, from nothing but a year's first numbers and its survivors."""
    total = np.log(stock.numbers / stock.pending)
    return (stock.numbers - stock.pending) * (total - mortality) / total


def test_every_draw_by_age_yields_the_last_catch(tmp_path):
    fitted, data = fitted_of(aged_stock(tmp_path))
    stock = advice.future(advice.included(fitted), Projections())
    weight = data.tables["weights"].query("year == 2020")["weight"].to_numpy()[:6]
    assert baranov_catch(stock, MORTALITY) @ weight == approx(300)


def test_every_length_sra_draw_yields_the_last_catch(tmp_path):
    """Without a length-weight relation, the fish that are landed have their age's weight."""
    weight = [0.2, 0.6, 1, 1.5, 1.9, 2.2, 2.5, 2.7]
    path = write_files(tmp_path, weight_at_age=weight, length_weight=None)
    fitted = fitted_of(path)[0]
    stock = advice.future(advice.included(fitted), Projections())
    caught = stock.numbers - stock.pending * np.exp(0.35)
    assert caught @ weight == approx(fitted.result.yearly("removed_biomass")["value"].iloc[-1])


@pytest.mark.slow
def test_every_draw_by_length_yields_the_last_catch(tmp_path):
    weight = [0.2, 0.6, 1, 1.5, 1.9, 2.2, 2.5, 2.7]
    landings = pd.DataFrame({"year": range(2001, 2015), "landings": np.linspace(9e3, 2e4, 14)})
    landings.to_csv(tmp_path / "landings.csv", index=False)
    fleet = {"values": "samples", "unit": None, "landings": {"file": "landings.csv", "unit": "t"}}
    path = write_files(
        tmp_path, model="catch-at-length", weight_at_age=weight, catch={"trawl": fleet}
    )
    stock = advice.future(advice.included(fitted_of(path)[0]), Projections())
    assert baranov_catch(stock, stock.stock.mortality) @ weight == approx(2e4, rel=0.03)


def cod_table(path, **design):
    fitted = advice.included(fitted_of(path)[0])
    settings = {"projections": {"catches": [], "control_rule": False, **design}, "status": {}}
    return projections.run(fitted, settings).tables["decision_table"].set_index("year"), fitted


@pytest.mark.slow
def test_north_sea_cod_follows_its_surveyed_and_its_recent_recruits(published, tmp_path):
    source = field(published, "lowestoft/north-sea-cod-2017")
    path = catchbook.import_stock(source, tmp_path / "cod", "catch-at-age").path
    imported = plan_of(path).settings.projections.recruitment_years
    assert imported == (2007, 2016)
    table, fitted = cod_table(path, recruitment_years=imported)
    recruits = fitted.result.yearly("recruitment")["value"]
    assert recruits.loc[2007:].min() < table["recruitment"].max() < recruits.loc[2007:].max()

    usual, _ = cod_table(path, intermediate_catches=[])
    assert usual["recruitment"][2018] < recruits.loc[1998:].max()
    weak = shutil.copytree(tmp_path / "cod", tmp_path / "weak")
    (file,) = weak.glob("data/*/IBTS_Q1*.csv")
    index = pd.read_csv(file, index_col="year")
    index.loc[2017, "1"] /= 10
    index.to_csv(file)
    changed, _ = cod_table(weak / "config/stocks" / path.name, intermediate_catches=[])
    assert changed["catch"][2019] / usual["catch"][2019] == approx(0.6, abs=0.1)
