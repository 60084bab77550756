"""A project as format version 1 left it, with its results and its own templates."""

import json
import shutil

import pytest
from pytest import approx
from support.stocks import ROOT

import catchbook
from catchbook.analyses.review.warnings import fit_warnings
from catchbook.results.dataset import Dataset
from catchbook.settings.stock import Thresholds

RELEASED = ROOT / "tests/fixtures/released-project"


def test_its_results_open_whole():
    for folder in (RELEASED / "results/stock/runs").iterdir():
        result = catchbook.load(RELEASED, "stock", folder.name)
        stored = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        assert {"format_version": 1, **result.summary} == stored
        assert result.yearly("depletion")["value"].iloc[-1] == approx(stored["depletion"])
        assert result.matrix("numbers_at_age", "age").columns.tolist() == list(range(1, 9))
        assert "converge" not in " ".join(fit_warnings(result, Thresholds().model_dump()))
    assert Dataset.read(RELEASED / "results/stock/runs/base/data").years[0] == 2001


@pytest.mark.slow
def test_it_builds_to_the_same_estimates_with_its_own_templates(tmp_path):
    project = shutil.copytree(RELEASED, tmp_path / "project")
    assert catchbook.check(project / "config/stocks/stock.yaml").warnings == []
    assert catchbook.build(project, "--quiet") == 0
    for run in ("base", "peel-1", "slow"):
        old, new = (catchbook.load(folder, "stock", run) for folder in (RELEASED, project))
        assert "gradient_error" in new.summary.keys() - old.summary.keys()
        assert new.estimates["value"].tolist() == approx(old.estimates["value"].tolist(), rel=1e-5)
    page = (project / "reports/stock/report.html").read_text(encoding="utf-8")
    assert "Our own words on Small stock." in page
    assert "closing words" in page
