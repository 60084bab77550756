"""Small simulated stocks whose files once gave a wrong number, each with its right result."""

import shutil

import pandas as pd
import pytest
from pytest import approx
from support.stocks import ROOT, write_stock

import catchbook
from catchbook import InputError
from catchbook.settings.yaml_file import YamlFile

CASES = ROOT / "tests/cases"


def stock(tmp_path, case, **overrides):
    shutil.copytree(CASES / case, tmp_path, dirs_exist_ok=True)
    tree = YamlFile.read(CASES / case / "stock.yaml").tree
    return write_stock(tmp_path / "stock.yaml", tree, **overrides)


def total(checked):
    table = next(iter(checked.data.tables.values()))
    return table["catch" if "catch" in table else "frequency"].sum()


def landings(**settings):
    return {"catch": {"trawl": {"landings": settings}}}


READ = [
    ("dates-as-columns", {}, 2064, "2023 to 2024 were pooled"),
    ("fish-under-year-headings", {"periods": {"a": [2023, 2023]}}, 70, "2024 is in no period"),
    ("fish-under-year-headings", {}, 120, "2023 to 2024"),
    ("fishing-year", {}, 18953, "2016/17 stands for 2016"),
    ("landings-by-gear-pooled-lengths", {}, 18953, "added up over Gear"),
    ("landings-by-gear-pooled-lengths", {"catch": {"trawl": {"sum_over": ["Gear"]}}}, 18953, ""),
    ("landings-by-quarter", landings(sum_over=["Quarter"]), 18953, "added up over Quarter"),
    ("landings-in-pounds", landings(unit="lb"), 18956, "converted from lb"),
    ("lower-upper-columns", {}, 680, ""),
    ("midpoints-with-plus-group", {}, 680, ""),
    ("money-as-landings", {}, 18953, "not used: column Value"),
    ("rda-list", {}, 680, ""),
    ("remarks-column", {}, 680, "not used: column Remarks"),
    ("sexes-as-columns", {}, 1368, "Male and Female were added up"),
    ("sexes-as-columns", {"gears": {"fishery": {"sum_over": ["Male", "Female"]}}}, 1368, ""),
    ("sexes-as-columns", {"gears": {"fishery": {"columns": {"value": "Male"}}}}, 680, "Female"),
    ("total-rows-doubled", {}, 27936, "totals in row 4, 7"),
]


@pytest.mark.parametrize(("case", "overrides", "fish", "notice"), READ)
def test_the_right_total(tmp_path, case, overrides, fish, notice):
    checked = catchbook.check(stock(tmp_path, case, **overrides))
    assert total(checked) == approx(fish, abs=0.5)
    assert notice in " ".join(checked.changes)
    assert checked.warnings == [] or fish == 70


@pytest.mark.parametrize("case", ["lower-upper-columns", "midpoints-with-plus-group"])
def test_the_right_bins(case):
    table = catchbook.check(CASES / case / "stock.yaml").data.tables["length_frequencies"]
    assert table["lower"].tolist() == list(range(20, 60, 5))


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("ensemble-members", r"stock.yaml, line 24, setting ensemble.members: .*at least 9"),
        ("excel-error-cell", r"cell B5\): '#REF!' is .*a spreadsheet error"),
        ("iscam-newer-layout", "iSCAM's later layout .*not read"),
        ("landings-by-quarter", r"`sum_over: \[Quarter\]`"),
        ("landings-in-pounds", "is in lb, but `landings.unit` says kg"),
        ("no-headings", "add a first row such as: length, count"),
        ("vulnerability-in-mm", "vulnerability.length50: this is 250 cm"),
        ("year-minus-one", "column Count: length 30-35 is duplicated"),
    ],
)
def test_refusals(case, message):
    with pytest.raises(InputError, match=message):
        catchbook.check(CASES / case / "stock.yaml")


@pytest.mark.parametrize(
    ("case", "warning", "notice"),
    [
        ("dropped-catch-history", "fished before the first year", "landings.csv: 1996 to 2015"),
        ("fleet-year-missing", "Gear trawl in 2020", "added up over Gear"),
        ("two-fish-year", "trawl in 2025 (2 fish)", "2 in 2025"),
    ],
)
def test_warnings(case, warning, notice):
    checked = catchbook.check(CASES / case / "stock.yaml")
    assert [warning in each for each in checked.warnings] == [True]
    assert notice in " ".join([*checked.changes, *checked.description])


def test_each_index_gets_its_own_cv():
    checked = catchbook.check(CASES / "cv-of-other-index/stock.yaml")
    cvs = checked.data.tables["indices"].groupby("index")["cv"].max()
    assert cvs.to_dict() == {"survey": 0.1, "cpue": 0.4}
    assert "not used" not in " ".join(checked.changes)


def test_an_index_that_cannot_set_the_scale_says_so(tmp_path):
    def warned(**overrides):
        warnings = catchbook.fit(stock(tmp_path, "rising-cpue", **overrides)).summary["warnings"]
        return any("cannot set the stock's size" in w and "q_prior" in w for w in warnings)

    assert warned()
    assert not warned(recruitment={"r0": {"median": 10_000, "log_sd": 0.3}})


@pytest.mark.slow
def test_the_spr_is_the_same_however_fish_are_pooled(tmp_path):
    def spr(**overrides):
        return catchbook.fit(stock(tmp_path, "plus-group-spr", **overrides)).summary["spr"]

    unpooled = {"gears": {"fishery": {"file": "unpooled.csv"}}}
    assert spr(**unpooled) == approx(0.156, abs=0.001)
    # Pooling loses information, so the estimates differ by a fraction of their error of 0.02.
    assert spr() == approx(0.156, abs=0.012)
    assert spr(**unpooled, bins={"end": 50}) == approx(0.156, abs=0.012)
    assert spr(**unpooled, bins={"edges": [*range(14, 43, 2), 54, 74]}) == approx(0.156, abs=0.012)


def test_raising_weighs_a_plus_group_by_the_growth_curve(tmp_path):
    path = stock(tmp_path, "fishing-year")
    truth, table = total(catchbook.check(path)), pd.read_csv(tmp_path / "lengths.csv")
    pooled = table.iloc[:, :5].assign(**{"40+": table.iloc[:, 5:].sum(axis=1)})
    pooled.to_csv(tmp_path / "lengths.csv", index=False)
    checked = catchbook.check(path)
    # At its nominal midpoint, the plus group makes the catch 13% too many.
    assert total(checked) == approx(truth, rel=0.03)
    assert "plus group over 40" in checked.warnings[0]
