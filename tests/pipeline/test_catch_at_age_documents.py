"""Whole builds of the catch-at-age targets, with their analyses cut short."""

import shutil

import pandas as pd
import pytest
from pytest import approx
from support.stocks import ROOT, write_stock
from support.workflow import QUICK, assert_first_page_agrees, checkout, jobs, snakemake

import catchbook
from catchbook.settings.yaml_file import YamlFile


def page(folder, name):
    text = (folder / f"reports/{name}/report.html").read_text(encoding="utf-8")
    return " ".join(text.split())


@pytest.mark.long(in_ci="test_every_models_example_goes_from_data_to_a_draft_and_a_document")
def test_the_example_goes_from_tables_to_a_decision_table(tmp_path):
    settings = catchbook.init(tmp_path, "catch-at-age")
    short = {
        "standard_sensitivity": False,
        "sensitivity": {"constant-selectivity": None},
        "retrospective": {"peels": 1},
        "jitter": {"starts": 3},
        "profiles": {"points": 3},
        "self_test": {"replicates": 6},
        "ensemble": {"members": 8},
        "posterior": {"chains": 2, "warmup": 100, "draws": 100, "target_acceptance": 0.8},
        "fishery": {"compositions": {"weight": "francis"}},
    }
    write_stock(settings.with_name("short.yaml"), {"extends": "example", **short})
    assert catchbook.build(tmp_path, "--quiet", "rules", "--", "reports/short/report.html") == 0
    assert "Decision table" in page(tmp_path, "short")
    assert_first_page_agrees(tmp_path, "short")
    # Analyses keep the tuned weight: with any other, no start would end at the fit's objective.
    starts = pd.read_csv(tmp_path / "results/short/jitter/starts.csv")
    assert starts["objective_change"].tolist() == approx([0] * 3, abs=1e-4)


@pytest.mark.long(
    in_ci="test_a_study_of_a_configured_stock_ends_in_a_document_and_reuses_its_chunks"
)
def test_everything_builds_the_published_stocks_and_a_small_study(published, tmp_path):
    checkout(tmp_path, stocks=())
    shutil.copy(ROOT / "data/published.yaml", tmp_path / "data")
    for key in published.manifest.tree:
        (tmp_path / "mirror" / key).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(published.source(f"published:{key}", ROOT).path, tmp_path / "mirror" / key)
    runs = {"hake": (), "hake-age": ("annual", "length-sra"), "pollock": ()}
    for name, kept in runs.items():
        tree = YamlFile.read(ROOT / f"config/stocks/{name}.yaml").tree
        tree |= {
            **QUICK,
            "text": {},
            "sensitivity": {run: tree["sensitivity"][run] for run in kept},
        }
        del tree["cross_check"]
        write_stock(tmp_path / f"config/stocks/{name}.yaml", tree)
    study = YamlFile.read(ROOT / "config/studies/selectivity-study.yaml").tree
    study |= {
        "replicates": 2,
        "peels": 2,
        "estimators": ["base", "annual"],
        "claims": study["claims"][4:5],
    }
    write_stock(tmp_path / "config/studies/selectivity-study.yaml", study)

    assert set(jobs(snakemake(tmp_path, "--dry-run", "simulation"))) == {"simulation"}
    snakemake(tmp_path, "everything")
    assert "Beside another assessment" in page(tmp_path, "hake-age")
    assert "Acceptable biological catch" in page(tmp_path, "pollock")
    assert "0 failed" in page(tmp_path, "simulation/selectivity-study")
    assert (
        "simulation/selectivity-study/report.html"
        in (tmp_path / "reports/everything.html").read_text()
    )
    assert catchbook.load(tmp_path, "hake-age", "length-sra").summary["converged"]
    means = pd.read_csv(tmp_path / "results/simulation/selectivity-study/choice.csv")
    errors = means.query("quantity == 'rmse_fishery_ages'").groupby("estimator")["mean"].mean()
    assert errors["annual"] < errors["base"]
