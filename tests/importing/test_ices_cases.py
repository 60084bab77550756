"""Imports that once went wrong, to both models with ages. The stocks are invented."""

import shutil

import numpy as np
import pytest
from pytest import approx
from support.stocks import ROOT, field

import catchbook
from catchbook.settings.yaml_file import YamlFile

CASES = ROOT / "tests/cases/ices"
STATES = "state-space"
AGES = "catch-at-age"
both_models = pytest.mark.parametrize("model", [STATES, AGES])


class Imported:
    def __init__(self, source, project, model=None):
        stock = catchbook.import_stock(CASES / source, project / "project", model)
        self.settings = YamlFile.read(stock.path).tree
        self.left_out = "\n".join(stock.left_out)
        self.approximated = "\n".join(stock.approximated)
        self.tables = catchbook.check(stock.path).data.tables
        self.indices = self.settings["indices"]


def copy_of(case, tmp_path):
    return shutil.copytree(CASES / case, tmp_path / case)


@both_models
def test_one_column_at_age_99_is_an_index_of_biomass(tmp_path, model):
    stock = Imported("ages-99", tmp_path, model)
    assert "Egg survey has no ages, and is taken to measure spawning biomass" in stock.approximated
    assert "pooled" not in stock.approximated
    index = stock.indices["Egg survey"]
    assert index["measures"] == "spawning-biomass" if model == STATES else "at_age" not in index


def test_asap_parameters_that_a_phase_fixes_are_named_as_freed(published, tmp_path):
    source = field(published, "asap/gulf-of-maine-cod-2017") / "GOMCOD_ASAP.dat"
    lines = source.read_text(encoding="utf-8").split("\n")
    start, _, *rest = lines[259].split()
    lines[259] = " ".join([start, "-1", *rest])
    lines[709] = lines[711] = "-1"
    (tmp_path / "cod").mkdir()
    (tmp_path / "cod" / source.name).write_text("\n".join(lines), encoding="utf-8")
    changed = Imported(tmp_path / "cod", tmp_path / "changed")
    unchanged = Imported(source, tmp_path / "unchanged")
    for what in ("first year's numbers", "the catchabilities", "age at 50% selection in block 1"):
        assert what in changed.approximated and what not in unchanged.approximated
    assert any("freed" in caveat for caveat in changed.settings["text"]["caveats"])


def test_each_kind_of_series_is_fitted_as_what_it_is(tmp_path):
    stock = Imported("biomass-treatments", tmp_path)
    measures = [stock.indices[f"Series {letter}"]["measures"] for letter in "ABCD"]
    assert measures == ["catch", "numbers", "fbar", "total-landings"]
    assert stock.settings["f_ages"] == [3, 4]
    assert min(stock.settings["fishery"]["landed_share"]) < 1


def test_catch_at_age_names_the_series_that_it_cannot_fit(tmp_path):
    stock = Imported("biomass-treatments", tmp_path, AGES)
    assert "Series A, an index of the catch" in stock.left_out
    assert "Series C, an index of Fbar" in stock.left_out
    assert list(stock.indices) == ["Trawl", "Series B"]
    assert stock.indices["Series B"]["measures"] == "numbers"
    early = stock.tables["catch"].head(3)
    assert (early["catch"] - early["discards"]).tolist() == approx([3689, 3942, 5503])
    assert (early["discards"] > 0).all()


@both_models
def test_a_lone_configuration_is_read_whatever_its_name(tmp_path, model):
    stock = Imported("configuration-missed", tmp_path, model)
    acoustic = stock.indices["Acoustic"]
    assert (stock.settings["f_ages"], acoustic["timing"]) == ([4, 5], 0.5)
    assert acoustic.get("measures", "biomass") == "biomass" and "weight_at_age" not in acoustic


def test_of_several_configurations_one_must_be_chosen(tmp_path):
    folder = copy_of("configuration-missed", tmp_path)
    (folder / "other.cfg").write_text("$fbarRange\n2 3\n", encoding="utf-8")
    with pytest.raises(catchbook.InputError, match=r"conf\.cfg and other\.cfg.*which is meant"):
        Imported(folder, tmp_path)
    chosen = Imported(folder / "other.cfg", tmp_path)
    assert chosen.settings["f_ages"] == [2, 3] and "conf.cfg" in chosen.left_out


@both_models
def test_a_further_fleet_is_left_out_and_the_others_keep_their_keys(tmp_path, model):
    stock = Imported("configuration-voided", tmp_path, model)
    acoustic = stock.indices["Acoustic"]
    assert stock.indices["Trawl"]["plus_group"] is True
    assert acoustic.get("measures", "biomass") == "biomass" and "weight_at_age" not in acoustic
    assert "Fleet 4 of model.cfg" in stock.left_out


@both_models
def test_a_key_with_too_few_entries_is_refused_with_its_line(tmp_path, model):
    path = copy_of("configuration-voided", tmp_path) / "model.cfg"
    path.write_text(path.read_text("utf-8").replace("-1 -1 5 -1", "-1 -1"), encoding="utf-8")
    with pytest.raises(catchbook.InputError, match=r"model\.cfg, line 6: keyBiomassTreat has 2"):
        Imported(path.parent, tmp_path, model)


def test_every_key_is_followed_or_named_and_so_is_every_file(tmp_path):
    stock = Imported("left-out-incomplete", tmp_path)
    (survey,) = stock.indices.values()
    assert (survey["q"], survey["power"], survey["correlation"]) == ([1, "2-4"], [1], "ar1")
    assert stock.settings["recruitment"] == {"model": "ricker"}
    assert all(name in stock.left_out for name in ("stockWeightModel", "tag.dat", "survey-cv.txt"))
    lacking, weights = stock.settings["text"]["caveats"]
    assert "stockWeightModel" in lacking and "survey-cv.txt may hold weights" in weights


def test_catch_at_age_names_every_key_that_it_does_not_follow(tmp_path):
    left_out = Imported("left-out-incomplete", tmp_path, AGES).left_out
    keys = "keyLogFpar keyQpow obsCorStruct stockRecruitmentModelCode stockWeightModel"
    assert all(name in left_out for name in (*keys.split(), "tag.dat", "survey-cv.txt"))


@both_models
def test_tonnes_that_an_index_file_lists_give_the_years_without_ages(tmp_path, model):
    tables = Imported("listed-file-dropped", tmp_path, model).tables
    if model == STATES:
        tonnes = tables["indices"].query("unit == 't'").set_index("year")["value"]
    else:
        tonnes = tables["catch"].set_index("year")["catch"]
    assert tonnes[[2005, 2006, 2007]].tolist() == [14_088, 14_462, 13_214]


@both_models
def test_results_beside_the_inputs_are_read_or_named_but_never_block(tmp_path, model):
    assert "SAM" in Imported("tab1-blocks", tmp_path / "a", model).settings["references"]
    path = copy_of("tab1-blocks", tmp_path) / "tab1.csv"
    path.write_text(path.read_text("utf-8").replace('"R"', '"Young"'), encoding="utf-8")
    left_out = Imported(path.parent, tmp_path / "b", model).left_out
    assert "tab1.csv, line 1: no column is headed R" in left_out and "\\" not in left_out


def test_a_row_of_zeros_is_an_unknown_catch(tmp_path):
    states = Imported("zero-catch-year", tmp_path / "a")
    assert 2006 not in set(states.tables["catch"]["year"])
    assert "2006 is missing or zero, so it is estimated" in states.approximated
    ages = Imported("zero-catch-year", tmp_path / "b", AGES)
    assert "The catch of 2006 is unknown. It is estimated" in ages.approximated
    catch = ages.tables["catch"].set_index("year")["catch"]
    assert catch[2006] == approx(np.mean([7044, 6607]), rel=0.001)


@both_models
def test_an_import_invents_no_status(tmp_path, model):
    assert Imported("zero-catch-year", tmp_path, model).settings["status"] == {"basis": "absolute"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("$corFlag\n7", "line 1: corFlag is 7, but should be one of 0, 1, 2, 3 and 4"),
        ("$fbarRange\n2 x", "line 2: fbarRange should hold numbers or NA"),
        ("$fbarRange\n2 9", "line 1: fbarRange should be two of the ages 1 to 5"),
        ("$keyLogFsta\n0 1 2 3 3\n4 5 6 7 7", "keyLogFsta has several catch fleets"),
        ("$keyVarObs\n0 0 0 0 0", "keyVarObs has 1 row, but needs 2"),
        ("$keyVarObs\n0 0 0 0 0\n1 1", "line 3: keyVarObs has 2 values, but needs 5"),
        ("$keyVarObs\n0 0 0 0 0\n1 -1 1 1 1", "no parameter for age 2 of fleet 2"),
        ("$minAge\n1\n$minAge\n2", "line 3: minAge was given already, on line 1"),
        ("# Nothing", "this has none of SAM's keys"),
        ("$noScaledYears\n2", "noScaledYears is 2, but keyScaledYears is empty"),
    ],
)
def test_a_wrong_configuration_is_refused_by_key_and_line(tmp_path, text, message):
    folder = copy_of("zero-catch-year", tmp_path)
    (folder / "model.cfg").write_text(text, encoding="utf-8")
    with pytest.raises(catchbook.InputError, match=message):
        Imported(folder, tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "$stockRecruitmentModelCode\n63",
        '$obsLikelihoodFlag\n"LN" "ALN"',
        "$initState\n1",
        "$mortalityModel\n1",
        "$keyVarLogP\n0 1",
        "$someNewKey\n1",
    ],
)
def test_an_option_that_the_model_lacks_is_on_the_first_page(tmp_path, text):
    folder = copy_of("zero-catch-year", tmp_path)
    (folder / "model.cfg").write_text(text, encoding="utf-8")
    stock = Imported(folder, tmp_path)
    key = text.split()[0][1:]
    assert key in stock.left_out and key in stock.settings["text"]["caveats"][0]


def test_sams_defaults_are_those_of_a_stock_without_a_configuration(published, tmp_path):
    """Plaice's configuration is SAM's default, but for the ages of Fbar."""
    source = field(published, "lowestoft/american-plaice-2017")
    bare = tmp_path / source.name
    shutil.copytree(source, bare, ignore=shutil.ignore_patterns("*.cfg"))
    with_file, without = (
        Imported(one, tmp_path / name).settings for one, name in ((source, "a"), (bare, "b"))
    )
    for name in ("ages", "fishing_process", "numbers_process", "recruitment", "fishery"):
        assert without[name] == with_file[name]
    assert without["indices"].items() <= with_file["indices"].items()
