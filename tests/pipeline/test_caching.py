"""A job reruns exactly when its inputs, its settings or its code changed."""

import os
import re
import shutil
import signal
import time

import pytest
from support.stocks import FROM_FILES, small_tables, write_stock
from support.workflow import QUICK, checkout, contents, jobs, planned, snakemake, start, stock

pytestmark = pytest.mark.slow

FINISH = {"index", "all"}


def stock_b(folder, **overrides):
    return write_stock(folder / "config/stocks/b.yaml", {**FROM_FILES, **QUICK}, **overrides)


def make_project(folder):
    checkout(folder, ())
    stock(folder, "a", retrospective={"peels": 1})
    stock_b(folder)
    for name, table in zip(("catch", "survey"), small_tables(), strict=True):
        table.to_csv(folder / f"config/stocks/{name}.csv")
    return folder


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("built") / "año 1")
    snakemake(folder)
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def fits(done):
    return {job for job in done if job.startswith("fit ")}


def test_a_second_run_does_nothing_even_if_files_are_touched(project):
    for path in (
        "config/stocks/catch.csv",
        "config/stocks/a.yaml",
        "src/catchbook/results/storage.py",
        "workflow/scripts/job.py",
    ):
        (project / path).touch()
    assert "Nothing to be done" in snakemake(project)


def test_editing_a_template_only_rewrites_documents(project):
    append(project / "reports/templates/sections/summary.qmd", "\nAn added sentence.\n")
    done = set(jobs(snakemake(project)))
    assert done == {"document a", "document b", "render a", "render b", *FINISH}
    assert "An added sentence." in (project / "reports/a/report.html").read_text(encoding="utf-8")


def test_a_build_says_little_and_ends_with_each_status_and_its_documents(project):
    stock_b(project, sensitivity={"slow": {"growth": {"k": 0.25}}})
    output = snakemake(project, full=False)
    assert len(output.splitlines()) < 30
    ending = output[output.index("\n\n") :]
    assert ending == snakemake(project, full=False)[-len(ending) :]
    assert ending.count("% of unfished spawning biomass") == 2
    paths = re.findall(r"reports/\S+", ending)
    assert paths == ["reports/a/report.html", "reports/b/report.html", "reports/index.html"]

    log = (project / "results/b/logs/figures.log").read_text()
    assert log.count("unchanged") > log.count("drawn") > 0
    reused = {path: path.read_bytes() for path in project.glob("reports/b/figures/*")}
    shutil.rmtree(project / "results/.cache/reports")
    snakemake(project, "reports/b/figures", "--force")
    assert reused == {path: path.read_bytes() for path in project.glob("reports/b/figures/*")}


def test_the_overview_lists_stocks_that_other_builds_made(project):
    snakemake(project, "--forcerun", "index", "--config", "stocks=[b]")
    page = (project / "reports/index.html").read_text(encoding="utf-8")
    assert re.findall(r'href="(.)/report', page) == ["b", "a"]


def test_changing_one_stocks_linf_leaves_the_other_and_the_cleaning_alone(project):
    stock_b(project, growth={"linf": 70})
    todo = planned(project)
    assert {"length_key b base", "fit b base", "render b"} <= todo
    assert not [job for job in todo if job.split()[1:2] == ["a"] or job.startswith("clean")]


def test_adding_a_run_fits_only_that_run(project):
    stock_b(project, sensitivity={"slow": {"growth": {"k": 0.25}}})
    done = jobs(snakemake(project, "sensitivity"))
    assert set(done) == {"length_key b slow", "fit b slow", "compare_runs b", "sensitivity"}


def test_another_peel_fits_only_that_peel(project):
    stock(project, "a", retrospective={"peels": 2})
    todo = set(jobs(snakemake(project, "retrospective", "--dry-run")))
    assert todo == {"fit a peel-2", "compare_peels a", "retrospective"}


def test_editing_model_code_refits_and_figure_code_does_not(project):
    append(project / "src/catchbook/figures/style.py", "\nEDITED = 1\n")
    todo = planned(project)
    assert "figures a" in todo
    assert not fits(todo)
    append(project / "src/catchbook/models/length_sra/equations/dynamics.py", "\nEDITED = 1\n")
    todo = planned(project)
    assert fits(todo) == {"fit a base", "fit a peel-1", "fit b base"}
    assert "clean a base" not in todo


def test_changed_data_refit_even_with_an_old_date(project):
    path = project / "config/stocks/survey.csv"
    (2 * small_tables()[1]).to_csv(path)
    os.utime(path, (0, 0))
    assert fits(planned(project)) == {"fit b base"}


def test_results_without_their_records_are_not_trusted(project):
    shutil.rmtree(project / ".snakemake")
    assert "fit b base" in planned(project)


@pytest.mark.parametrize("fault", ["truncated", "misspelt", "negative"])
def test_bad_input_stops_before_any_job_with_one_message(project, fault):
    before = contents(project) | contents(project, "reports/*/report.html")
    stock(project, "a", natural_mortality=0.3)  # a valid change, which must not start either
    catch = project / "config/stocks/catch.csv"
    if fault == "misspelt":
        stock_b(project, growth={"lnif": 70})
    else:
        text = catch.read_text()
        catch.write_text(text[:-40] if fault == "truncated" else text.replace("2003,", "2003,-"))
    output = snakemake(project, succeeds=False)
    (message,) = [line for line in output.splitlines() if "error" in line.lower()]
    assert ("b.yaml, line" if fault == "misspelt" else "catch.csv, line") in message
    assert "Traceback" not in output
    assert not jobs(output)
    assert contents(project) | contents(project, "reports/*/report.html") == before


def test_a_killed_build_resumes_on_one_core_to_the_results_of_two(built, tmp_path):
    folder = make_project(tmp_path / "killed")
    process = start(folder)
    while not list(folder.glob("results/*/logs/fit/*.log")):
        assert process.poll() is None
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGSTOP)
    assert "another build is running" in snakemake(folder, succeeds=False)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (folder / "reports/index.html").exists()
    snakemake(folder, "--cores", "1")
    assert contents(folder) == contents(built)
    assert contents(folder, "reports/*/report.html") == contents(built, "reports/*/report.html")
