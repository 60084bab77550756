"""What an editor accepts and marks in a stock file."""

import json
import re

import pytest
from jsonschema import Draft202012Validator
from support.stocks import ROOT
from support.synthesis_files import synthesis

import catchbook
from catchbook.settings.overrides import merged
from catchbook.settings.yaml_file import YamlFile

OWN_FILES = [*ROOT.glob("config/stocks/*.yaml"), *ROOT.glob("src/**/example/config/stocks/*.yaml")]


def faults(settings, schema=ROOT / "config/stock.schema.json"):
    validator = Draft202012Validator(json.loads(schema.read_text(encoding="utf-8")))
    return [each.message for each in validator.iter_errors(json.loads(json.dumps(settings)))]


def named_schema(path):
    first_line = path.read_text(encoding="utf-8").splitlines()[0]
    return path.parent / re.fullmatch(r"# yaml-language-server: \$schema=(.*)", first_line)[1]


@pytest.mark.parametrize("path", OWN_FILES, ids=lambda path: f"{path.parts[-5]}/{path.name}")
def test_our_own_stock_files_name_it_and_pass(path):
    assert named_schema(path).name == "stock.schema.json"
    assert faults(YamlFile.read(path).tree) == []


def test_a_new_and_an_imported_project_hold_the_schema_that_they_name(tmp_path):
    imported = catchbook.import_stock(
        synthesis(tmp_path / "cod"), tmp_path / "b", lengths_only=True
    ).path
    for path in (catchbook.init(tmp_path / "a"), imported):
        assert faults(YamlFile.read(path).tree | {"posterior": False}, named_schema(path)) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"growth": {"linff": 50}}, "linff"),
        ({"growth": {"linf": -50}}, "minimum"),
        ({"status": {"target": 40}}, "maximum"),
        ({"fishery": {}}, "fishery"),
        ({"overrule": {"verdict": "fine"}}, "fine"),
    ],
)
def test_a_slip_is_marked(change, fault):
    hake = YamlFile.read(ROOT / "config/stocks/hake.yaml").tree
    assert fault in " ".join(faults(merged(hake, change)))


def test_a_released_name_of_a_setting_is_not_marked():
    hake = YamlFile.read(ROOT / "config/stocks/hake.yaml").tree
    assert faults(hake | {"closed_loop": {"worlds": {"base": {}}}}) == []
