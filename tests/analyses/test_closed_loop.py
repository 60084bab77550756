"""Management procedures, with the estimator in the loop."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from aged_stocks import aged_stock
from pytest import approx
from support import SIMULATED, plan_of, write_stock
from workflow_support import checkout, jobs, snakemake, stock

import catchbook
from catchbook.analyses import projections
from catchbook.analyses.closed_loop import loop, procedures
from catchbook.analyses.closed_loop.performance import statistics
from catchbook.analyses.closed_loop.records import schedule
from catchbook.pipeline.digests import imported_by
from catchbook.pipeline.fitting import fit_run, start_from
from catchbook.settings.closed_loop import BUILT_IN
from catchbook.settings.stock import Status

pytestmark = pytest.mark.slow

NO_ERRORS = {"errors": []}


def fitted_of(path):
    plan = plan_of(path)
    data = plan.dataset(plan.file.base)
    result, settings = fit_run(plan.fit_task("base", 1), data)
    return start_from(plan.model.name, settings, data, result, 1), data


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return fitted_of(write_stock(tmp_path_factory.mktemp("loop") / "a.yaml", SIMULATED))


def run(stock, name, world=None, numbers=(1, 2), years=6, true=None, **changes):
    procedure = BUILT_IN[name].model_dump() | {"interval": 1} | changes
    task = {"procedure": procedure, "world": world or {}, "years": years}
    return loop.simulate(
        *stock, true or stock[0], task | {"projections": {}, "status": {}}, numbers
    )


def test_perfect_information_is_the_projection_of_the_rule(small):
    future = small[0].future(2)
    path = projections.project(future, projections.control_rule(Status()), [None] * 7, 0.9)
    years = run(small, "perfect-information", NO_ERRORS, [1])
    assert years["catch"].tolist() == approx(path.catch[0])
    assert years["depletion"].tolist() == approx(path.depletion[0, 1:])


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
    """In a world with twice the fish, the limits stay the same until its data arrive."""
    larger = small[0].result.parameters.copy()
    larger.loc[0, "value"] += np.log(2)
    true = replace(small[0], result=replace(small[0].result, parameters=larger))
    for name, blind in (("model-40-10", 3), ("index-ratio", 3), ("perfect-information", 0)):
        usual, other = (
            run(small, name, NO_ERRORS, [1], true=each, lag=3, cap=None)["limit"].to_numpy()
            for each in (None, true)
        )
        assert (usual == other).tolist() == [True] * blind + [False] * (6 - blind)
    assert not any(name.endswith(".world") for name in imported_by(procedures.__name__))


def test_a_replicate_meets_the_same_world_in_any_chunk_and_under_any_procedure(small):
    world = {"autocorrelation": 0.5, "catch_sd": 0.2}
    alone, among = (run(small, "index-ratio", world, numbers) for numbers in ([2], [1, 2, 3]))
    assert among.query("replicate == 2")["catch"].tolist() == approx(alone["catch"].tolist())
    closed, spared = run(small, "no-catch", world), run(small, "model-40-10", world, multiple=0)
    assert closed["depletion"].tolist() == approx(spared["depletion"].tolist())
    assert closed.groupby("replicate")["depletion"].last().nunique() == 2


def test_a_failed_fit_keeps_the_last_limit_and_is_counted(small):
    strict = small[0].settings | {"fit": small[0].settings["fit"] | {"gradient_tolerance": 1e-300}}
    years = run(
        (replace(small[0], settings=strict), small[1]), "model-40-10", years=4, true=small[0]
    )
    assert years["limit"].nunique() == 1
    scores = statistics(years, Status().model_dump()).set_index("statistic")["value"]
    assert scores["failed_fits"] == 0.75


def test_the_interval_the_cap_and_an_overrun_are_obeyed(small):
    world = {"catch_bias": 1.1}
    years = run(small, "perfect-information", world, [1], interval=2, cap=0.05, multiple=0.1)
    limits = years["limit"].to_numpy()
    assert limits[1:] / limits[:-1] == approx([1, 0.95, 1, 0.95, 1])
    assert years["catch"].tolist() == approx(1.1 * limits)


def test_a_survey_keeps_its_spacing_unless_it_has_ended():
    assert schedule(np.array([2001, 2005, 2007, 2009]), 2010, 2015) == [2011, 2013, 2015]
    assert schedule(np.array([2001, 2002, 2003]), 2010, 2015) == []


@pytest.mark.long
def test_it_is_built_on_request_and_shown_while_it_is_current(tmp_path):
    design = {"replicates": 3, "years": 4, "procedures": {"model-target-f": None}}
    stock(checkout(tmp_path, stocks=()), "a", closed_loop=design)
    page, heading = tmp_path / "reports/a/report.html", "Closed-loop evaluation"
    assert not any("simulate" in job for job in jobs(snakemake(tmp_path, "--dry-run")))
    snakemake(tmp_path, "closed_loop")
    table = pd.read_csv(tmp_path / "results/a/closed_loop/performance.csv")
    assert list(table) == ["operating_model", "procedure", "statistic", "value", "se"]
    assert len(table.query("statistic == 'p_below_limit'")) == 3 * 5
    snakemake(tmp_path)
    section = " ".join(page.read_text("utf-8").split("Everything in this section")[1].split())
    verdict = section[: section.index("</p>")]
    assert "below the limit" in verdict
    assert "no-catch" not in verdict and "perfect-information" not in verdict
    stock(tmp_path, "a", closed_loop=design, natural_mortality=0.3)
    assert not any("simulate" in job for job in jobs(snakemake(tmp_path)))
    assert heading not in page.read_text("utf-8")
