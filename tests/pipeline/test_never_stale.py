"""A build that succeeds leaves what a clean one would, and one that fails says what is stale."""

import json
import os
import shutil
import time

import pytest
from support.edited_project import (
    SURVEY,
    Inputs,
    differences,
    log_dates,
    products,
    run,
    scramble_dates,
    start_run,
    wait_until,
    write_inputs,
)

pytestmark = pytest.mark.slow

BUILT = Inputs(formats="html, docx", slow_growth=0.25, jitter=True)
PAGE = "reports/a/report.html"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = write_inputs(tmp_path_factory.mktemp("built"), BUILT)
    run(folder)
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def read(path):
    return path.read_text(encoding="utf-8")


def status(folder):
    return json.loads(read(folder / "results/a/status.json"))["status"]


def test_data_that_went_missing_as_the_build_began_are_not_passed_over(project, built):
    edited = BUILT.but(survey_trend=0.9)
    build = start_run(write_inputs(project, edited))
    next(line for line in build.stdout if line.startswith("Running"))
    (project / SURVEY).unlink()
    output, _ = build.communicate()
    assert build.returncode == 1
    run(write_inputs(project, edited))
    assert status(project) < 0.8 * status(built)
    assert f"{PAGE}: {SURVEY} is missing" in output


def test_a_typo_in_a_template_fails_until_it_is_mended(project):
    edited = BUILT.but(prose="Our second words")
    write_inputs(project, edited.but(fault="template"))
    run(project, succeeds=False)
    output = run(project, succeeds=False)
    assert PAGE in output.partition("Out of date:")[2]
    overview = read(project / "reports/index.html")
    assert "Out of date" in overview
    assert "Small stock (simulated data)" in overview
    assert "of unfished" not in overview
    run(write_inputs(project, edited))
    assert "Our second words" in read(project / PAGE)
    assert "Out of date" not in read(project / "reports/index.html")


@pytest.mark.parametrize("target", ["all", PAGE])
def test_deleted_results_are_rebuilt(project, built, target):
    for name in ("runs/slow/series.csv", "jitter/starts.csv", "retrospective.csv"):
        (project / "results/a" / name).unlink()
    run(project, target)
    assert differences(products(project), products(built)) == []


def test_a_dropped_format_run_and_analysis_leave_nothing(project, built):
    run(write_inputs(project, BUILT.but(formats="html")))
    assert differences(products(project), products(built)) == [
        "reports/a/report.docx",
        "reports/index.html",
    ]
    (project / "results/a/notes.txt").write_text("mine")
    run(write_inputs(project, Inputs()))
    assert [path.name for path in (project / "results/a/runs").iterdir()] == ["base"]
    assert not (project / "results/a/jitter").exists()
    assert read(project / "results/a/notes.txt") == "mine"


def test_a_document_edited_by_hand_is_made_again_and_the_edit_is_kept(project, built):
    (project / "reports/a/report.docx").write_text("the chair's comments")
    output = run(project)
    assert differences(products(project), products(built)) == []
    kept = project / output.split("is kept in ")[1].strip()
    assert read(kept / "reports/a/report.docx") == "the chair's comments"


def test_a_bibliography_reaches_the_page_across_two_builds(project):
    run(write_inputs(project, BUILT.but(cited_title="A second title")), "reports/a/report.qmd")
    assert "Out of date" in read(project / "reports/index.html")
    run(project, "--rerun-triggers", "mtime")
    assert "a second title" in read(project / PAGE).lower()


def test_dates_mean_nothing(project):
    scramble_dates(project)
    assert "Nothing to be done" in run(project)
    dates = {name: (project / name).stat().st_mtime_ns for name in products(project)}
    run(project)
    assert dates == {name: (project / name).stat().st_mtime_ns for name in products(project)}


def test_files_dated_in_the_future_do_not_stop_a_build_of_every_step(project):
    tomorrow = time.time() + 24 * 3600
    for path in project.rglob("*"):
        os.utime(path, (tomorrow, tomorrow))
    shutil.rmtree(project / "results")
    run(project, "results/a/runs/base/summary.json")
    assert (project / "results/a/runs/base/summary.json").exists()


@pytest.mark.parametrize("fault", ["missing data", "config"])
def test_a_build_that_cannot_be_planned_names_the_stale_documents(project, built, fault):
    output = run(write_inputs(project, BUILT.but(fault=fault)), succeeds=False)
    assert PAGE in output.partition("Out of date:")[2]
    assert "Out of date" in read(project / "reports/index.html")
    assert "Nothing to be done" in run(write_inputs(project, BUILT))
    assert differences(products(project), products(built)) == []


def test_an_edit_during_the_build_fails_it(project):
    before = log_dates(project)
    build = start_run(write_inputs(project, BUILT.but(name="Renamed stock")))
    wait_until(lambda: log_dates(project) != before)
    settings = project / "config/stocks/a.yaml"
    (write_inputs(project / "later", BUILT) / "config/stocks/a.yaml").replace(settings)
    output, _ = build.communicate()
    assert build.returncode == 1
    assert "did not stay the same: config/stocks/a.yaml has changed" in output


def test_the_overview_marks_a_stale_stock_that_was_not_asked_for(project):
    shutil.copy(project / "config/stocks/a.yaml", project / "config/stocks/b.yaml")
    (project / "reports/templates").mkdir()
    (project / "reports/templates/index.html").write_text("{{ stocks | length }} stocks")
    run(project, "--config", "formats=[html]")
    assert read(project / "reports/index.html") == "2 stocks"
    settings = project / "config/stocks/b.yaml"
    settings.write_text(read(settings).replace("0.35", "0.3"))
    output = run(project, "a", "--config", "formats=[html]")
    assert "reports/b/report.html: config/stocks/b.yaml has changed" in output
    overview = read(project / "reports/index.html")
    assert (overview.count("Out of date"), overview.count("of unfished")) == (1, 1)


def test_a_build_of_only_some_rules_removes_nothing_and_vouches_for_nothing(project, built):
    write_inputs(project, BUILT.but(survey_trend=0.9))
    run(project, "a", "--allowed-rules", "a", "document", "render")
    assert products(project).keys() == products(built).keys()
    assert "Out of date" in read(project / "reports/index.html")
