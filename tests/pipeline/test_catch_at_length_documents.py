"""Whole builds of the catch-at-length example and the validation, cut short."""

import shutil

import pytest
from support.stocks import ROOT, field, write_stock
from support.workflow import assert_first_page_agrees, checkout, jobs, snakemake

import catchbook
from catchbook import InputError
from catchbook.data.files.published import Library
from catchbook.pipeline.validation.plan import TEST_BED, ValidationPlan


def page(folder, name):
    return " ".join((folder / f"reports/{name}/report.html").read_text(encoding="utf-8").split())


@pytest.mark.long(in_ci="test_every_models_example_goes_from_data_to_a_draft_and_a_document")
def test_the_example_has_every_analysis_even_without_an_index(tmp_path):
    settings = catchbook.init(tmp_path, "catch-at-length")
    (tmp_path / "data/official.csv").write_text("year,depletion\n2019,1.9\n2020,2\n")
    short = {
        "extends": "example",
        "indices": None,
        "references": {"The agency": {"file": "../../data/official.csv"}},
        "standard_sensitivity": False,
        "retrospective": {"peels": 1},
        "jitter": {"starts": 2},
        "profiles": {"points": 3},
        "self_test": {"replicates": 3},
        "ensemble": {"members": 9},
        "posterior": {"chains": 2, "warmup": 100, "draws": 50, "max_tree_depth": 4},
        "cross_check": {"shapes": ["logistic"]},
    }
    write_stock(settings.with_name("short.yaml"), short)
    assert catchbook.build(tmp_path, "--quiet", "rules", "--", "reports/short/report.html") == 0
    text = page(tmp_path, "short")
    for phrase in (
        "Decision table",
        "no index of abundance",
        "The agency disagrees",
        "Cross-check",
    ):
        assert phrase in text
    assert_first_page_agrees(tmp_path, "short")


@pytest.mark.slow
def test_a_validation_on_simulated_stocks_alone_ends_in_a_document(tmp_path):
    checkout(tmp_path, stocks=())
    design = {"estimators": {"sra": {"model": "length-sra"}}, "simulated_stocks": 2}
    write_stock(tmp_path / "config/validation.yaml", design)
    snakemake(tmp_path, "validation")
    assert "2 simulated stocks" in page(tmp_path, "validation")


@pytest.mark.long(in_ci="test_a_validation_on_simulated_stocks_alone_ends_in_a_document")
def test_the_validation_ends_in_a_document(published, tmp_path):
    checkout(tmp_path, stocks=())
    folder = "field/ss3/gulf-of-alaska-cod-2022"
    shutil.copy(ROOT / "data/published.yaml", tmp_path / "data")
    shutil.copytree(field(published, folder.removeprefix("field/")), tmp_path / "mirror" / folder)
    design = {
        "estimators": {"sra": {"model": "length-sra"}, "new": {"model": "catch-at-length"}},
        "simulated_stocks": 2,
        "test_bed_stocks": 2,
        "wrong_life_histories": 1,
        "stocks": {"Cod": {"folder": folder, "official_depletion": {"2022": 0.26}}},
    }
    write_stock(tmp_path / "config/validation.yaml", design)
    snakemake(tmp_path, "validation")
    for phrase in ("Cod, 2022", "2 simulated stocks", "wrong life histories"):
        assert phrase in page(tmp_path, "validation")
    assert "validation/report.html" in (tmp_path / "reports/index.html").read_text()


def test_the_validation_spares_an_estimator_a_stock_that_is_not_for_it(published, tmp_path):
    plan = ValidationPlan(published)
    for fits in (plan.real(), plan.trials(TEST_BED)):
        assert "published" in fits["Petrale sole"]
        assert "published" not in fits["Vermilion rockfish"]
        assert "catch-at-length" in fits["Vermilion rockfish"]
    design = plan.settings.as_tree()
    design["stocks"]["Petrale sole"]["not_for"] = ["publishd"]
    (tmp_path / "config").mkdir()
    write_stock(tmp_path / "config/validation.yaml", design)
    with pytest.raises(InputError, match=r"not_for: there is no estimator called publishd"):
        ValidationPlan(Library(tmp_path)).real()


def test_a_stock_called_validation_keeps_its_target(tmp_path):
    checkout(tmp_path, stocks=("validation",))
    assert "fit validation base" in jobs(snakemake(tmp_path, "--dry-run", "validation"))
