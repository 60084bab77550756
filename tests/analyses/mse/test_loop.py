"""Management procedures, with the estimator in the loop."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.aged_stocks import aged_stock, surveyed_a_year_on
from support.stocks import SIMULATED, fitted_of, write_stock
from support.workflow import checkout, jobs, snakemake, stock

import catchbook
from catchbook.analyses import advice, ensemble, forecast, projections
from catchbook.analyses.mse import estimation_model, loop, management_procedures
from catchbook.analyses.mse.performance import first_assessment, statistics
from catchbook.analyses.mse.simulated_data import schedule
from catchbook.pipeline.digests import imported_by
from catchbook.settings.analyses import Projections
from catchbook.settings.closed_loop import BUILT_IN
from catchbook.settings.status import Status

pytestmark = pytest.mark.slow

NO_ERRORS = {"errors": []}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return fitted_of(write_stock(tmp_path_factory.mktemp("loop") / "a.yaml", SIMULATED))


def run(
    stock, name, operating_model=None, numbers=(1, 2), years=6, true=None, design=None, **changes
):
    """Under an operating model without errors, the forecast has none in recruitment either."""
    procedure = BUILT_IN[name].model_dump() | {"interval": 1} | changes
    design = {"recruitment_variability": operating_model != NO_ERRORS} | (design or {})
    task = {
        "procedure": procedure,
        "operating_model": operating_model or {},
        "years": years,
        "projections": design,
    }
    return loop.simulate(*stock, true or stock[0], task | {"status": {}}, numbers)


def test_perfect_information_is_the_projection_of_the_rule(small):
    stock, rule = forecast.fitted_stock(small[0], Projections()), projections.control_rule(Status())
    path = projections.project(stock, rule, [None] * 9, 0.9, [900, 700])
    design = {"intermediate_catches": [900, 700]}
    years = run(small, "perfect-information", NO_ERRORS, [1], design=design)
    assert years["year"].tolist() == list(range(2017, 2023))
    assert years["catch"].tolist() == approx(path.catch[0])
    assert years["depletion"].tolist() == approx(path.depletion[0, 1:])


def test_the_first_limit_is_the_first_pages_and_a_refits_difference_is_kept(small):
    design = {"members": 16, "inputs": {"natural_mortality": {"log_sd": 0.3, "median_factor": 1.3}}}
    base = advice.included(replace(small[0], earlier={"ensemble": ensemble.run(small[0], design)}))
    table = projections.run(base, {"projections": {}, "status": {}}).tables["decision_table"]
    page_one = table.query("option == '40-10 rule'").iloc[0]
    years = run((base, small[1]), "model-40-10", numbers=range(1, 9), years=1)
    assert years["limit"].tolist() == approx([page_one["catch"]] * 8)
    first = first_assessment(years)
    assert first["year"] == page_one["year"]
    # Without the ensemble and its higher M, the document is what a refit gives.
    alone = first_assessment(run(small, "model-40-10", years=1))
    assert first["refit_limit"] == approx(alone["limit"], rel=0.05)
    assert first["refit_limit"] < 0.9 * first["limit"]


@pytest.mark.long(in_ci="test_the_first_limit_is_the_first_pages_and_a_refits_difference_is_kept")
def test_a_refit_reports_the_posterior_mean_where_the_model_does(tmp_path):
    stock = fitted_of(catchbook.init(tmp_path, "catch-at-length"))
    summary = stock[0].result.summary
    first = first_assessment(run(stock, "model-40-10", numbers=range(1, 9), years=1))
    assert first["refit_estimate"] == approx(summary["depletion"], rel=1e-3)
    assert first["refit_estimate"] != approx(summary["at_mode"]["depletion"], rel=0.01)
    assert first["refit_limit"] == approx(first["limit"], rel=0.05)


def test_a_survey_that_leads_the_catch_does_so_in_the_loop(tmp_path, monkeypatch):
    stock, seen, refit = fitted_of(surveyed_a_year_on(tmp_path)), [], estimation_model.refit

    def watched(problems, *arguments):
        inputs = problems[0].inputs
        seen.append((inputs.last, np.flatnonzero(inputs.indices["survey"].used)[-1]))
        return refit(problems, *arguments)

    monkeypatch.setattr(estimation_model, "refit", watched)
    assert not run(stock, "model-40-10", numbers=[1], years=3)["failed"].any()
    assert seen == [(20, 21), (21, 22)]


def test_risk_is_that_of_the_worst_year_in_each_term():
    below = np.zeros((20, 12), bool)
    below[:4, 0] = below[5:7, 3] = below[8, 7] = below[:3, 11] = True
    replicate, year = np.indices(below.shape).reshape(2, -1)
    years = pd.DataFrame({"replicate": replicate, "year": 2001 + year, "catch": 1.0})
    years = years.assign(depletion=np.where(below.ravel(), 0.05, 0.5), failed=0)
    scores = statistics(years.assign(estimate=1, truth=1), Status().model_dump())
    scores = scores.set_index("statistic")
    worst = scores.loc[["worst_risk_short", "worst_risk_medium", "worst_risk_long"]]
    assert worst["value"].tolist() == [0.2, 0.05, 0.15]
    assert worst["se"].iloc[0] == approx(below[:, 0].std() / np.sqrt(20))
    assert scores["value"]["p_below_limit"] < 0.05


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: write_stock(folder / "a.yaml", SIMULATED, fit={"estimator": "smoothed"}),
        aged_stock,
        pytest.param(
            lambda folder: catchbook.init(folder, "catch-at-length"), marks=pytest.mark.long
        ),
    ],
)
def test_without_errors_the_estimator_approaches_perfect_information(tmp_path, make):
    own = fitted_of(make(tmp_path))
    known, estimated = (
        run(own, name, NO_ERRORS, [1], 16, interval=3)
        for name in ("perfect-information", "model-40-10")
    )
    assert not estimated["failed"].any()
    for column in ("catch", "depletion"):
        assert estimated[column][-4:].tolist() == approx(known[column][-4:].tolist(), rel=0.1)


def test_a_procedure_cannot_see_the_truth(small):
    """If the true stock has twice the fish, the limits stay the same until its data arrive."""
    larger = small[0].result.parameters.copy()
    larger.loc[0, "value"] += np.log(2)
    true = replace(small[0], result=replace(small[0].result, parameters=larger))
    for name, blind in (("model-40-10", 2), ("index-ratio", 2), ("perfect-information", 0)):
        usual, other = (
            run(small, name, NO_ERRORS, [1], true=each, lag=3, cap=None)["limit"].to_numpy()
            for each in (None, true)
        )
        assert (usual == other).tolist() == [True] * blind + [False] * (6 - blind)
    assert not any(
        name.endswith(".operating_model") for name in imported_by(management_procedures.__name__)
    )


def test_a_replicate_meets_the_same_stock_in_any_chunk_and_under_any_procedure(small):
    operating_model = {"autocorrelation": 0.5, "catch_sd": 0.2}
    alone, among = (
        run(small, "index-ratio", operating_model, numbers) for numbers in ([2], [1, 2, 3])
    )
    assert among.query("replicate == 2")["catch"].tolist() == approx(alone["catch"].tolist())
    closed, spared = (
        run(small, "no-catch", operating_model),
        run(small, "model-40-10", operating_model, multiple=0),
    )
    assert closed["depletion"].tolist() == approx(spared["depletion"].tolist())
    assert closed.groupby("replicate")["depletion"].last().nunique() == 2


def test_a_failed_fit_keeps_the_last_limit_and_is_counted(small):
    strict = small[0].settings | {"fit": small[0].settings["fit"] | {"gradient_tolerance": 1e-300}}
    base = replace(advice.included(small[0]), settings=strict)
    years = run((base, small[1]), "model-40-10", years=4, true=small[0])
    assert years["limit"].nunique() == 1
    scores = statistics(years, Status().model_dump()).set_index("statistic")["value"]
    assert scores["failed_fits"] == 0.75


def test_the_interval_the_cap_and_an_overrun_are_obeyed(small):
    operating_model = {"catch_bias": 1.1}
    years = run(
        small, "perfect-information", operating_model, [1], interval=2, cap=0.05, multiple=0.1
    )
    limits = years["limit"].to_numpy()
    assert limits[1:] / limits[:-1] == approx([1, 0.95, 1, 0.95, 1])
    assert years["catch"].tolist() == approx(1.1 * limits)


def test_a_survey_keeps_its_spacing_unless_it_has_ended():
    assert schedule(np.array([2001, 2005, 2007, 2009]), 2010, 2015) == [2011, 2013, 2015]
    assert schedule(np.array([2001, 2002, 2003]), 2010, 2015) == []


@pytest.mark.long(in_ci="test_the_example_goes_from_tables_to_advice_and_a_closed_loop")
def test_it_is_built_on_request_and_shown_while_it_is_current(tmp_path):
    design = {"replicates": 3, "years": 4, "procedures": {"model-target-f": None}}
    advised = {"projections": True, "status": {"target": 0.7, "limit": 0.55}}
    stock(checkout(tmp_path, stocks=()), "a", closed_loop=design, **advised)
    page, heading = tmp_path / "reports/a/report.html", "Management strategy evaluation"
    assert not any("simulate" in job for job in jobs(snakemake(tmp_path, "--dry-run")))
    snakemake(tmp_path, "closed_loop")
    table = pd.read_csv(tmp_path / "results/a/closed_loop/performance.csv")
    assert list(table) == ["operating_model", "procedure", "statistic", "value", "se"]
    assert len(table.query("statistic == 'p_below_limit'")) == 3 * 5
    chunk = pd.read_csv(tmp_path / "results/a/closed_loop/chunks/base/model-40-10/1-3.csv")
    worst = (chunk.pivot(index="replicate", columns="year", values="depletion") < 0.55).mean().max()
    risks = table.query("statistic == 'worst_risk_short' and procedure == 'model-40-10'")
    assert 0 < worst == approx(risks["value"].iloc[0])
    options = pd.read_csv(tmp_path / "results/a/projections/decision_table.csv")
    assert chunk["limit"][0] == approx(options.query("kind == 'rule'")["catch"].iloc[0])
    snakemake(tmp_path)
    assert "evaluation’s refit, on the same data" in " ".join(page.read_text("utf-8").split())
    section = " ".join(page.read_text("utf-8").split("Everything in this section")[1].split())
    verdict = section[: section.index("</p>")]
    assert "below the limit" in verdict
    assert "no-catch" not in verdict and "perfect-information" not in verdict
    stock(tmp_path, "a", closed_loop=design, natural_mortality=0.3, **advised)
    assert not any("simulate" in job for job in jobs(snakemake(tmp_path)))
    assert heading not in page.read_text("utf-8")
