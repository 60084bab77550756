"""A model in a package of its own gets the whole pipeline."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support.stocks import ROOT
from support.workflow import jobs

import catchbook
from catchbook import models
from catchbook.contract import ModelContract

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", autouse=True)
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plug-in")
    source = shutil.copytree(ROOT / "tests/fixtures/toy-model", folder / "source")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder / "site", source], check=True, capture_output=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder / "site")
        patch.setenv("PYTHONPATH", str(folder / "site"), prepend=os.pathsep)
        models.installed.cache_clear()
        yield folder / "site/surplus_production"
    models.installed.cache_clear()


class TestSurplusProduction(ModelContract):
    MODEL = "surplus-production"


def test_a_new_project_holds_a_copy_of_it(tmp_path):
    catchbook.init(tmp_path, "surplus-production")
    (wheel,) = tmp_path.glob("envs/surplus*.whl")
    assert f"./envs/{wheel.name}" in (tmp_path / "envs/requirements.txt").read_text()
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps"]
    subprocess.run([*pip, "--target", tmp_path / "site", wheel], check=True, capture_output=True)
    assert (tmp_path / "site/surplus_production/sections/model.qmd").is_file()
    (entry_points,) = tmp_path.glob("site/*.dist-info/entry_points.txt")
    assert "surplus-production = surplus_production" in entry_points.read_text()


def test_it_gets_a_document_with_every_analysis_and_is_refitted_when_edited(
    installed, tmp_path, capfd
):
    with catchbook.init(tmp_path, "surplus-production").open("a") as stock:
        stock.write("retrospective: {peels: 2}\nposterior: {chains: 4, warmup: 100, draws: 200}\n")
    assert catchbook.build(tmp_path) == 0, capfd.readouterr().err
    fit = catchbook.load(tmp_path, "example").estimate("carrying_capacity")
    assert fit["lower"] < 1000 < fit["upper"]
    assert catchbook.load(tmp_path, "example", "peel-2").summary["last_year"] == 2023
    assert catchbook.load(tmp_path, "example", "fished-before").summary["converged"]
    page = (tmp_path / "reports/example/report.html").read_text(encoding="utf-8")
    for figure in ("retrospective", "sensitivity", "profiles", "posterior"):
        assert f'id="fig-{figure}"' in page
    assert "Carrying capacity" in page
    assert json.loads((tmp_path / "results/example/status.json").read_text())["converged"]

    with (installed / "fitting.py").open("a") as file:
        file.write("EDITED = 1\n")
    capfd.readouterr()
    catchbook.build(tmp_path, "--dry-run", "--nocolor")
    todo = jobs("".join(capfd.readouterr()))
    assert "fit example base" in todo
    assert "clean example base" not in todo
