import json
import subprocess
import sys
import tomllib

import pytest
from pytest import approx
from support.stocks import ROOT
from support.workflow import assert_first_page_agrees

import catchbook
from catchbook.settings.yaml_file import YamlFile


def command(*arguments, cwd):
    call = [sys.executable, "-m", "catchbook", *map(str, arguments)]
    return subprocess.run(call, cwd=cwd, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture
def project(tmp_path):
    assert command("init", "año 1", cwd=tmp_path).returncode == 0
    return tmp_path / "año 1"


def test_the_version_is_that_of_the_package(tmp_path):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert command("--version", cwd=tmp_path).stdout == f"catchbook {version}\n"


def test_check_says_what_was_read(project):
    said = command("check", cwd=project).stdout
    assert "Years: 1996 to 2025 (30)" in said
    assert "Bins: 24, from 25 to 73 cm" in said


@pytest.mark.slow
def test_fit_prints_what_run_stores(project):
    printed = json.loads(command("fit", "config/stocks/example.yaml", "--json", cwd=project).stdout)
    target = "results/example/runs/base/summary.json"
    assert command("run", target, "--cores", "1", cwd=project).returncode == 0
    stored = catchbook.load(project, "example").summary
    assert set(stored) <= set(printed)
    assert printed["depletion"] == approx(stored["depletion"], rel=1e-9)


def test_init_overwrites_nothing(project):
    settings = project / "config/stocks/example.yaml"
    settings.write_text("name: mine")
    again = command("init", ".", cwd=project)
    assert again.returncode == 1
    assert "already exists" in again.stderr
    assert settings.read_text() == "name: mine"


@pytest.mark.parametrize(
    "arguments", [["fit", "no.yaml", "--json"], ["run"], ["check"], ["fit", "a.dat"]]
)
def test_errors_are_one_line(tmp_path, arguments):
    failed = command(*arguments, cwd=tmp_path)
    assert (failed.returncode, failed.stdout) == (1, "")
    assert failed.stderr.startswith("Error: ")
    assert failed.stderr.count("\n") == 1


def test_the_authors_files_work_as_they_are(published, tmp_path):
    dat, ctl = (published.source(f"published:hake/hake.{end}", ROOT).path for end in ("dat", "ctl"))
    printed = json.loads(command("fit", dat, "--control", ctl, "--json", cwd=tmp_path).stdout)
    assert (round(printed["r0"], 2), round(printed["kappa"], 2)) == (2.96, 17.44)


@pytest.mark.slow
def test_one_length_sample_gives_a_catch_curve_document(tmp_path):
    settings = catchbook.init(tmp_path, "catch-curve")
    with settings.open("a") as file:
        file.write(
            "standard_sensitivity: false\njitter: false\nprofiles: false\nself_test: false\n"
        )
        file.write("posterior: {chains: 2, warmup: 100, draws: 50}\n")
        gear = next(iter(YamlFile.read(settings).tree["gears"]))
        file.write(f"transitions: {{scenarios: {{Half: {{{gear}: {{effort: 0.5}}}}}}}}\n")
    built = command("run", "reports/example/report.html", cwd=tmp_path)
    assert built.returncode == 0, built.stderr
    page = (tmp_path / "reports/example/report.html").read_text(encoding="utf-8")
    assert_first_page_agrees(tmp_path, "example")
    assert "Changing the gears" in page
    assert "Retrospective" not in page
