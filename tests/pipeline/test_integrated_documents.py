"""Whole builds of the integrated models with ages, cut short."""

import json

import pandas as pd
import pytest
from support.sampled_stock import NEW_MESH, SampledStock
from support.stocks import write_stock
from support.workflow import assert_first_page_agrees

import catchbook
from catchbook.settings.yaml_file import YamlFile

FEW = {
    "standard_sensitivity": False,
    "retrospective": {"peels": 1},
    "jitter": {"starts": 2},
    "profiles": {"points": 3},
    "self_test": {"replicates": 2},
    "ensemble": False,
    "posterior": False,
}


def built(project, name, *targets):
    report = f"reports/{name}/report.html"
    assert catchbook.build(project, "--quiet", "rules", "--", *targets, report) == 0
    assert_first_page_agrees(project, name)
    return " ".join((project / report).read_text(encoding="utf-8").split())


def with_last_years_stock(path, data, last_year):
    """The same stock, as `previous`, with its tables cut at that year."""
    (earlier := data.with_name(f"{data.name}-old")).mkdir()
    for table in data.glob("*.csv"):
        rows = pd.read_csv(table, comment="#")
        rows[rows["year"] <= last_year].to_csv(earlier / table.name, index=False)
    settings = YamlFile.read(path).tree | FEW
    old = json.loads(json.dumps(settings).replace(f"{data.name}/", f"{earlier.name}/"))
    write_stock(path.with_name("old.yaml"), old)
    write_stock(path, settings, previous="old")


@pytest.mark.slow
def test_a_stock_with_stock_synthesiss_conventions_is_documented(tmp_path):
    path = catchbook.init(tmp_path, "ss3")
    none = dict.fromkeys(("jitter", "profiles", "self_test"), False)
    write_stock(path, YamlFile.read(path).tree | FEW | none)
    text = built(tmp_path, "example")
    for phrase in ("Decision table", "Francis", "fitted (lines) ages", "log r0"):
        assert phrase in text


@pytest.mark.long(in_ci="test_a_stock_with_stock_synthesiss_conventions_is_documented")
def test_a_stock_with_stock_synthesiss_conventions_is_bridged_and_has_an_mse(tmp_path):
    path = catchbook.init(tmp_path, "ss3")
    write_stock(path, YamlFile.read(path).tree, closed_loop={"replicates": 2, "years": 3})
    with_last_years_stock(path, tmp_path / "data", 2018)
    text = built(tmp_path, "example", "closed_loop")
    for phrase in ("New trawl ages", "Management strategy evaluation", "Self-test"):
        assert phrase in text


@pytest.mark.long(in_ci="test_an_mse_would_sample_what_the_fit_predicts")
def test_ages_at_length_and_discards_reach_the_bridge_the_mse_and_the_document(tmp_path):
    path = catchbook.init(tmp_path, "catch-at-length")
    fleet = {
        "file": "lengths.csv",
        "length_unit": "cm",
        "ages": {"file": "aged-by-length.csv", "length_unit": "cm"},
        "discards": {"file": "discards.csv", "unit": "t", "mortality": 0.5, "retention": True},
    }
    settings = {
        "selectivity": {"trawl": {"blocks": [NEW_MESH]}},
        "closed_loop": {"replicates": 2, "years": 3},
    }
    written = SampledStock(retention_half=38).write(path.with_name("tables"), fleet, **settings)
    text = written.read_text(encoding="utf-8").replace('"file": "', '"file": "tables/')
    path.write_text(text, encoding="utf-8")
    with_last_years_stock(path, written.parent, 2018)
    text = built(tmp_path, "example", "closed_loop")
    for phrase in (
        "mean age at length",
        "Retention at length",
        "New trawl discards",
        "Management strategy evaluation",
    ):
        assert phrase in text
