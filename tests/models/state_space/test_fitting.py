"""The state-space model on stocks simulated from its own processes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import multivariate_normal, norm
from support.state_space import simulated, write
from support.stocks import fitted_of, plan_of, set_up

from catchbook.analyses import hindcast, jitter
from catchbook.analyses.fitting import fit
from catchbook.analyses.mse.loop import simulate
from catchbook.inference.batch import derived_at, reported_at
from catchbook.inference.delta import standard_error
from catchbook.models.state_space.fitting import leave_out, residuals


def at_the_start(path):
    """The model, its terms and its derived quantities."""
    model = set_up(plan_of(path))
    vector = model.problem.space.column("start")
    terms, _ = reported_at(model.problem, vector[None])
    return model, {name: term[0] for name, term in terms.items()}, derived_at(model.problem, vector)


def test_totals_weights_and_gaps_have_the_densities_of_their_definitions(tmp_path):
    stock = simulated()
    spring = stock.tables["spring"].copy()
    spring.iloc[2, 3] = np.nan
    tables = {
        "spring": spring,
        "tonnes": pd.DataFrame({"year": [2007], "landings": [30_000]}),
        "eggs": pd.DataFrame({"year": [2010, 2012], "index": [5, 7], "cv": [0.5, 0.1]}),
    }
    cvs = {"weights": {"file": "eggs.csv", "columns": {"value": "cv"}, "ignore": ["index"]}}
    indices = {
        "tonnes": {"file": "tonnes.csv", "measures": "total-landings"},
        "eggs": {"file": "eggs.csv", "measures": "spawning-biomass", "weights_are": "cvs", **cvs},
    }
    fixed = {"sd:spring:1-6": 0.4, "correlation_step:spring:1-5": 2, "sd:eggs:1": 1.5}
    fixed |= {"q:eggs:1": 1e-4, "sd:fishery:1": 0.5, "sd:fishery:2": 0.2, "sd:fishery:3-6": 0.1}
    fixed |= {f"q:spring:{ages}": 0.01 for ages in ("1", "2", "3-6")}
    path = write(
        tmp_path, stock, tables, indices=indices, fixed=fixed, fishery={"landed_share": 0.8}
    )
    model, terms, derived = at_the_start(path)
    numbers, fishing = (
        pd.DataFrame(derived[name], model.observed.years)
        for name in ("numbers_at_age", "fishing_at_age")
    )
    total = fishing + 0.25

    landed = (0.8 * numbers * fishing / total * -np.expm1(-total)).loc[2007] * stock.settings[
        "weight_at_age"
    ]
    sd = np.linalg.norm(landed * [0.5, 0.2, 0.1, 0.1, 0.1, 0.1]) / landed.sum()
    assert terms["index:tonnes"] == approx(
        -norm(np.log(landed.sum()), sd).logpdf(np.log(30_000)), rel=1e-3
    )

    spawning = pd.Series(derived["spawning_biomass"], model.observed.years)[[2010, 2012]]
    eggs = norm(np.log(1e-4 * spawning), 1.5 * np.sqrt(np.log1p(np.square([0.5, 0.1]))))
    assert terms["index:eggs"] == approx(-eggs.logpdf(np.log([5, 7])).sum(), rel=1e-3)

    covariance = 0.4**2 * 0.25 ** abs(np.arange(6)[:, None] - np.arange(6))
    expected = 0
    for year, row in spring.set_index("year").iterrows():
        seen = row.notna().to_numpy()
        mean = np.log(0.01 * numbers.loc[year]) - 0.2 * total.loc[year]
        expected -= multivariate_normal(mean[seen], covariance[np.ix_(seen, seen)]).logpdf(
            np.log(row[seen])
        )
    assert terms["index:spring"] == approx(expected, rel=1e-3)


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return fitted_of(write(tmp_path_factory.mktemp("stock")))


@pytest.mark.long(in_ci="test_both_kinds_of_residual_are_standard_and_jitter_finds_the_fit")
def test_intervals_hold_the_truth_of_its_own_processes(tmp_path):
    """This proves only the arithmetic."""
    scores = []
    for seed in range(2, 22):
        truth = simulated(seed=seed)
        result = fitted_of(write(tmp_path / str(seed), truth))[0].result
        for quantity, values in truth.truth.items():
            estimate = result.yearly(quantity)
            scores += list(np.log(estimate["value"] / values) * estimate["value"] / estimate["se"])
    assert np.mean(scores) == approx(0, abs=0.2)
    assert np.mean(np.abs(scores) < 1.645) == approx(0.9, abs=0.07)


@pytest.mark.slow
def test_errors_by_year_equal_those_of_the_whole_covariance(stock):
    fitted, _ = stock
    for quantity in ("spawning_biomass", "fishing_mortality", "recruitment"):
        whole = standard_error(fitted.optimum.deviations[quantity])
        assert fitted.result.yearly(quantity)["se"].tolist() == approx(whole, rel=2e-3)


@pytest.mark.slow
def test_a_masked_peel_equals_the_fit_to_shorter_tables(stock, tmp_path):
    fitted, _ = stock
    masked = fit(fitted.set_up(fitted.settings, 3), 1)
    shorter = {name: table[:-3] for name, table in simulated().tables.items()}
    truncated = fitted_of(write(tmp_path, tables=shorter))[0].result
    assert masked.summary["objective"] == approx(truncated.summary["objective"], abs=1e-3)
    for column in ("year", "value", "upper"):
        assert masked.series[column].tolist() == approx(
            truncated.series[column].tolist(), rel=2e-3, nan_ok=True
        )
    forecasts = hindcast.run(fitted, [fit(fitted.set_up(fitted.settings, 1), 1)]).tables[
        "forecasts"
    ]
    assert forecasts.groupby("index")["year"].max().to_dict() == {"autumn": 2023, "spring": 2024}


@pytest.mark.slow
def test_a_peel_ends_where_it_would_from_its_own_start(stock):
    fitted, _ = stock
    peel = fitted.set_up(fitted.settings, 2)
    afresh = fit(peel, 1)
    astray = replace(fitted.result, parameters=fitted.result.parameters.assign(value=np.nan))
    for near in (fitted.result, astray):
        result = fit(peel, 1, near)
        assert result.summary["converged"]
        assert result.summary["objective"] == approx(afresh.summary["objective"], abs=1e-3)


@pytest.mark.slow
def test_leaving_out_an_index_equals_dropping_it(stock, tmp_path):
    fitted, _ = stock
    series = leave_out.run(fitted, {}).tables["series"]
    masked = series.query("index == 'spring' and quantity == 'spawning_biomass'")
    dropped = fitted_of(write(tmp_path, indices={"spring": None}))[0].result
    assert masked["value"].tolist() == approx(
        dropped.yearly("spawning_biomass")["value"].tolist(), rel=2e-3
    )


@pytest.mark.slow
def test_both_kinds_of_residual_are_standard_and_jitter_finds_the_fit(stock):
    fitted, _ = stock
    for table in residuals.run(fitted, {}).tables.values():
        assert table["residual"].mean() == approx(0, abs=0.25)
        assert table["residual"].std() == approx(1, abs=0.2)
    # A fifth of these starts overshoot to where the survey's errors are uncorrelated, and flat.
    changes = jitter.run(fitted, {"starts": 12}).tables["starts"]["objective_change"]
    assert changes.tolist() == approx([0] * 12, abs=0.01)


@pytest.mark.long(in_ci="test_the_example_goes_from_tables_to_advice_and_a_closed_loop")
def test_a_closed_loop_without_errors_knows_its_stock(stock):
    fitted, data = stock
    trial = {
        "operating_model": {"errors": []},
        "procedure": {"interval": 3},
        "years": 4,
        "status": {"blim": 20_000, "msy_btrigger": 30_000, "fmsy": 0.3},
        "projections": {"selectivity_years": 1},
    }
    years = simulate(fitted, data, fitted, trial, [1]).dropna(subset="estimate")
    assert years["year"].tolist() == [2025, 2028]
    assert years["estimate"].tolist() == approx(years["truth"].tolist(), rel=0.05)
    assert years["refit_limit"].iloc[0] == approx(years["limit"].iloc[0], rel=0.05)
