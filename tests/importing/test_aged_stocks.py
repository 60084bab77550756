"""Importing assessments that have ages."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.aged_stocks import MATURITY, WEIGHT
from support.assessment_files import (
    CAUGHT,
    HISTORY,
    LANDED_SHARE,
    SEEN,
    asap,
    lowestoft,
    lowestoft_table,
    survey,
)
from support.stocks import field

import catchbook
from catchbook.settings.yaml_file import YamlFile


def imported(source, project):
    stock = catchbook.import_stock(source, project, "catch-at-age")
    return stock, YamlFile.read(stock.path).tree, catchbook.check(stock.path).data.tables


def test_lowestoft_catch_discards_and_survey_arrive_whole(tmp_path):
    _, settings, tables = imported(lowestoft(tmp_path / "cod"), tmp_path / "project")
    assert tables["catch"]["catch"].tolist() == approx(CAUGHT @ WEIGHT)
    assert tables["catch"]["discards"].tolist() == approx(CAUGHT * (1 - LANDED_SHARE) @ WEIGHT)
    assert tables["indices_at_age"]["value"].tolist() == approx(SEEN.ravel())
    assert (settings["indices"]["Autumn"]["timing"], settings["spawning_timing"]) == (0.5, 0.25)
    assert "quirks" not in str(settings)


@pytest.mark.parametrize("write", [lowestoft, asap])
@pytest.mark.slow
def test_exact_files_give_back_their_stock(tmp_path, write):
    result = catchbook.fit(imported(write(tmp_path / "cod"), tmp_path / "p")[0].path)
    assert result.summary["converged"]
    assert result.yearly("spawning_biomass")["value"].tolist() == approx(HISTORY.spawning, rel=0.1)


def test_a_survey_of_spawners_a_late_survey_and_an_unknown_catch(tmp_path):
    numbers = CAUGHT.copy()
    numbers[4] = -1
    surveys = survey("Eggs", HISTORY.spawning[:, None], "-1 -1")
    surveys += survey("Young", np.append(SEEN[:, :1], [[90]], axis=0), "1 1")
    changes = {"cn": lowestoft_table(numbers), "survey": f"Surveys\n666\n{surveys}The end\n"}
    _, settings, tables = imported(lowestoft(tmp_path / "cod", **changes), tmp_path / "project")
    assert list(settings["fishery"]["sigma_by_year"]) == ["2005"]
    assert 2005 not in set(tables["compositions"]["year"])
    assert tables["indices_at_age"].iloc[-1][["year", "value"]].tolist() == [2021, 90]
    eggs = tables["weights"].query("fleet == 'Eggs' and year == 2001")["weight"]
    assert eggs.tolist() == approx(WEIGHT * MATURITY, abs=1e-6)


def test_an_index_file_is_followed_by_position_when_the_codes_are_alike(tmp_path):
    folder, order = lowestoft(tmp_path / "cod"), ["cn", "cw", "sw", "nm", "mo", "pf", "pm"]
    (folder / "T0.DAT").write_text(lowestoft_table(np.c_[CAUGHT @ WEIGHT], 5))
    for number, name in enumerate([*order, "survey"], start=1):
        (folder / f"{name}.dat").rename(folder / f"T{number}.DAT")
    names = "".join(f"t{number}.dat\n" for number in range(8))
    (folder / "main.idx").write_text(f"Cod\n1\n{names}****\n****\nt8.dat\n")
    _, settings, tables = imported(folder / "main.idx", tmp_path / "project")
    assert tables["catch"]["catch"].tolist() == approx(CAUGHT @ WEIGHT)
    assert (settings["natural_mortality"], settings["maturity"]) == (0.3, MATURITY.tolist())


def test_asap_fleets_blocks_and_priors_are_carried(tmp_path):
    stock, settings, tables = imported(asap(tmp_path / "cod") / "stock.dat", tmp_path / "project")
    totals = tables["catch"].groupby("fleet")[["catch", "discards"]].sum()
    assert totals["catch"].tolist() == approx(np.multiply([0.75, 0.25], (CAUGHT @ WEIGHT).sum()))
    assert totals["discards"]["sport"] == approx((CAUGHT * (1 - LANDED_SHARE) @ WEIGHT).sum() / 4)
    assert settings["fishery"]["selectivity"]["blocks"] == [2011]
    assert settings["fleets"]["sport"]["selectivity"]["fixed"] == [{"6": 1}]
    assert settings["recruitment"] == approx({"sigma": np.log(1.64) ** 0.5, "steepness": 0.75})
    assert (settings["f_ages"], list(settings["indices"])) == ([3, 5], ["autumn"])
    assert "The index unused, which the run does not fit." in stock.left_out


@pytest.mark.parametrize(
    ("write", "file", "damage", "message"),
    [
        (
            lowestoft,
            "cn.dat",
            lambda text: text[: text.rindex("\n", 0, -1)],
            "line 24: .*truncated",
        ),
        (lowestoft, "cn.dat", lambda text: text + "1 2 3 4 5 6", "line 26: a row follows"),
        (
            lowestoft,
            "mo.dat",
            lambda text: text.replace("0.3", "0,3"),
            "line 6: '0,3' .*not a number",
        ),
        (lowestoft, "mo.dat", lambda text: text.replace("0.3", "30"), "line 6: 30 .*from 0 to 1"),
        (lowestoft, "sw.dat", lambda text: text.replace("2020", "2019"), "line 3: .*years 2020"),
        (lowestoft, "survey.dat", lambda text: text.replace("101", "102"), "line 26: .*fleet 2"),
        (asap, "stock.dat", lambda text: text[: len(text) // 2], r"line \d+ .*truncated"),
        (asap, "stock.dat", lambda text: text.replace("\n2005 ", "\n", 1), r"line \d+ .*be 2005"),
        (asap, "stock.dat", lambda text: text.replace("-23456", "0 -23456"), r"line \d+ .*-23456"),
    ],
)
def test_a_damaged_file_is_named_and_nothing_is_written(tmp_path, write, file, damage, message):
    path = write(tmp_path / "cod") / file
    path.write_text(damage(path.read_text()))
    with pytest.raises(catchbook.InputError, match=f"{file}, {message}"):
        catchbook.import_stock(path.parent, tmp_path / "project")
    assert not (tmp_path / "project").exists()


def test_a_second_import_joins_the_project(tmp_path):
    for year in ("2020", "2021"):
        catchbook.import_stock(lowestoft(tmp_path / year), tmp_path / "project")
    assert len(list(tmp_path.glob("project/config/stocks/*.yaml"))) == 2


def test_channel_plaice_has_the_totals_of_its_files(published, tmp_path):
    folder = field(published, "lowestoft/layout-only-channel-plaice")
    for name, file in (("C", "PLE7ECA.DAT"), ("L", "PLE7ELA.DAT")):
        catch = imported(folder / f"PLE7EIND_{name}.DAT", tmp_path / name)[2]["catch"]
        assert catch["catch"].tolist() == approx(np.loadtxt(folder / file, skiprows=5, max_rows=44))
        landed = catch["catch"] - catch["discards"]
        assert landed.tolist() == approx(
            np.loadtxt(folder / "PLE7ELA.DAT", skiprows=5, max_rows=44)
        )


def test_north_sea_cod_has_the_totals_of_its_files(published, tmp_path):
    folder = field(published, "lowestoft/north-sea-cod-2017")
    tables = imported(folder, tmp_path)[2]
    numbers, weight, maturity = (
        np.loadtxt(folder / f"{n}.dat", skiprows=5) for n in ("cn", "cw", "mo")
    )
    assert tables["catch"]["catch"].tolist() == approx((numbers * weight).sum(axis=1))
    read = tables["biology"].query("quantity == 'maturity'")["value"]
    assert read.tolist() == approx(maturity[:54].ravel())
    first = tables["indices_at_age"].query("index == 'IBTS_Q1_gam' and year == 1983")["value"]
    assert first.tolist() == [4220.40, 15101.08, 1669.72, 945.50, 382.28]


def test_hake_comes_by_its_ages_with_its_priors(published, tmp_path):
    _, settings, tables = imported(field(published, "ss3/pacific-hake-2025"), tmp_path)
    assert (settings["model"], settings["female_share"]) == ("catch-at-age", 0.5)
    assert (settings["natural_mortality"], settings["mortality_log_sd"]) == (0.2, 0.1)
    assert tables["catch"]["catch"][:2].tolist() == [137_700, 214_370]
    cell = "year == 2010 and age == 3"
    weight = tables["weights"].query(f"fleet == 'stock' and {cell}")["weight"].item()
    assert weight * tables["biology"].query(cell)["value"].item() == approx(0.3141107)


@pytest.mark.long(in_ci="test_exact_files_give_back_their_stock")
def test_gulf_of_maine_cod_matches_asap(published, tmp_path):
    stock, settings, _ = imported(field(published, "asap/gulf-of-maine-cod-2017"), tmp_path)
    theirs = pd.read_csv(stock.path.parent / settings["references"]["ASAP"]["file"])
    ours = catchbook.fit(stock.path).yearly("spawning_biomass")["value"]
    assert (theirs["spawning_biomass"].rdiv(ours.to_numpy()) - 1).abs().median() <= 0.05


def test_a_biomass_in_the_years_without_ages_is_their_catch(tmp_path):
    numbers = np.vstack([-np.ones((5, 6)), CAUGHT[5:]])
    surveys = survey("Autumn", SEEN) + survey("Early", CAUGHT[:5] @ WEIGHT[:, None], "-1 -1")
    changes = {"cn": lowestoft_table(numbers), "survey": f"Surveys\n102\n{surveys}"}
    _, settings, tables = imported(lowestoft(tmp_path / "cod", **changes), tmp_path / "project")
    assert tables["catch"]["catch"].tolist() == approx(CAUGHT @ WEIGHT)
    assert list(settings["indices"]) == ["Autumn"]
