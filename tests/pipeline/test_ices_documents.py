"""Whole builds of stocks with absolute reference points, with their analyses cut short."""

import html
import json
import re
import shutil

import pandas as pd
import pytest
from pytest import approx
from support.assessment_files import lowestoft
from support.stocks import write_stock
from support.workflow import checkout, jobs, snakemake

import catchbook
from catchbook import models
from catchbook.settings.yaml_file import YamlFile

pytestmark = pytest.mark.slow

SHORT = {
    "retrospective": {"peels": 3},
    "standard_sensitivity": False,
    "jitter": {"starts": 2},
    "ensemble": False,
}


def built(project, stock, *targets):
    """The document's text."""
    (project / "config/config.yaml").write_text("formats: [html]\nrenderer: pandoc\n")
    assert catchbook.build(project, "--quiet", "rules", "--", "all", *targets) == 0
    page = (project / "reports" / stock / "report.html").read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())


def test_the_example_goes_from_tables_to_advice_and_a_closed_loop(tmp_path):
    path = catchbook.init(tmp_path, "state-space")
    loop = {
        "replicates": 2,
        "years": 3,
        "operating_models": {"base": {}},
        "procedures": dict.fromkeys(["model-target-f", "constant-catch", "no-catch"]),
    }
    short = {"profiles": {"points": 3}, "self_test": {"replicates": 3}, "closed_loop": loop}
    write_stock(path, YamlFile.read(path).tree | {"sensitivity": {}}, **SHORT, **short)
    page = built(tmp_path, "example", "closed_loop")
    results = tmp_path / "results/example"

    advice = pd.read_csv(results / "projections/scenarios.csv").iloc[0]
    assert (advice["basis"], advice["f"]) == ("MSY approach", approx(0.32))
    assert f"the catch in 2025 should be at most {advice['catch']:,.0f} t" in page
    assert "which is above Bpa = MSY Btrigger" in page
    for heading in ("Catch scenarios", "Leaving out each index", "Residuals", "The limit is Blim"):
        assert heading in page
    assert "depletion" not in page.lower().replace("gives no depletion", "")

    graphs = pd.read_csv(results / "standard_graphs.csv", index_col="year")
    series = pd.read_csv(results / "runs/base/series.csv").query("quantity == 'spawning_biomass'")
    assert graphs["spawning_biomass_upper"].tolist() == approx(series["upper"].tolist())
    assert graphs.loc[2024, ["fishing_mortality", "catch"]].isna().all()
    loop_summary = json.loads((results / "closed_loop/summary.json").read_text("utf-8"))
    first_limit = loop_summary["first_assessments"]["model-advice-rule"]["limit"]
    assert first_limit == approx(advice["catch"])
    overview = (tmp_path / "reports/index.html").read_text(encoding="utf-8")
    assert "thousand t</strong> of spawning biomass in 2024" in overview


def test_an_import_to_catch_at_age_gets_scenarios_by_f_and_no_status(tmp_path):
    project = tmp_path / "project"
    path = catchbook.import_stock(lowestoft(tmp_path / "cod"), project, "catch-at-age").path
    off = dict.fromkeys(["posterior", "profiles", "self_test", "hindcast"], False)
    write_stock(path, YamlFile.read(path).tree, **SHORT, **off)
    page = built(project, "cod")
    assert "states no status and advises no catch" in page
    assert "F = 0.75 × F2021" in page
    assert not re.search("of its unfished level|below the (target|limit)|should be at most", page)
    status = json.loads((project / "results/cod/status.json").read_text("utf-8"))
    assert status["status_quantity"] == "spawning_biomass"
    assert not {"target", "limit"} & set(status)


def test_the_diagnostics_wait_for_the_analyses_that_only_this_model_has(tmp_path):
    checkout(tmp_path, stocks=())
    shutil.copytree(models.find("state-space").folder / "example", tmp_path, dirs_exist_ok=True)
    planned = jobs(snakemake(tmp_path, "--dry-run", "results/example/verdict.json"))
    assert {"analyse example residuals", "analyse example leave_out"} <= set(planned)
