"""Importing Stock Synthesis's files."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.stocks import ROOT
from support.synthesis_files import FEMALE, synthesis

import catchbook
from catchbook.population.growth import mean_length
from catchbook.settings.yaml_file import YamlFile


def imported(folder, model="catch-at-length", **parts):
    stock = catchbook.import_stock(synthesis(folder / "cod", **parts), folder / "project", model)
    return stock, YamlFile.read(stock.path).tree


def tables(stock):
    return catchbook.check(stock.path).data.tables


def test_removals_lengths_and_indices_arrive_whole(tmp_path):
    stock, settings = imported(tmp_path)
    found = tables(stock)
    removed = found["catch"].pivot(index="year", columns="fleet", values="removed")
    assert removed["trawl"].tolist() == [100, 250, 0, 300, 300, 400]
    # A fifth and then half of the catch; 2004's ratio lies between theirs, and 2006 keeps the last.
    assert removed["trawl discards"].tolist() == approx([0, 62.5, 0, 225, 300, 400])
    assert found["catch"].query("fleet == 'sport'")[["gear", "unit"]].iloc[0].tolist() == [
        "trawl",
        "thousands",
    ]
    assert found["length_samples"].groupby(["gear", "year", "sex"])["fish"].sum().to_dict() == {
        ("survey", 2005, "female"): 10,
        ("survey", 2005, "male"): 10,
        ("trawl", 2002, "female"): 20,
        ("trawl", 2002, "male"): 20,
        ("trawl", 2004, "unsexed"): 30,
        ("trawl", 2005, "male"): 10,
        ("trawl discards", 2005, "unsexed"): 25,
    }
    index = found["indices"]
    assert index[["year", "value"]].to_numpy().tolist() == [[2002, 900], [2005, 700]]
    assert np.log1p(index["cv"] ** 2).tolist() == approx([0.04, 0.09])
    assert settings["indices"]["survey"]["measures"] == "numbers"
    assert "starting values" in settings["text"]["caveats"][0]


@pytest.mark.parametrize(
    ("offsets", "male"),
    [
        (1, [0.25, 0, 60, 0.3, 0, 0, 1e-5, 3]),
        (2, [np.log(1.25), 0, np.log(6 / 7), np.log(1.2), 0, 0, 1e-5, 3]),
    ],
)
def test_males_are_read_as_values_or_as_offsets(tmp_path, offsets, male):
    males = imported(tmp_path, offsets=offsets, male=male)[1]["males"]
    growth = males["growth"]
    assert (males["natural_mortality"], growth["linf"], growth["k"]) == approx((0.25, 60, 0.3))
    assert mean_length(1, 60, 0.3, growth["t0"]) == approx(20, rel=1e-4)


def test_a_richards_curve_becomes_the_nearest_von_bertalanffy(tmp_path):
    female = [*FEMALE[:4], 0.7, *FEMALE[4:]]
    stock, settings = imported(tmp_path, growth=2, female=female, male=[0] * 9)
    ages, growth = np.arange(2, 20), settings["growth"]
    richards = (70**0.7 + (20**0.7 - 70**0.7) * np.exp(-0.25 * (ages - 1))) ** (1 / 0.7)
    assert mean_length(ages, growth["linf"], growth["k"], growth["t0"]) == approx(richards, 0.02)
    assert any("Richards" in line for line in stock.approximated)


def test_blocks_of_m_areas_and_earlier_fishing_are_carried_or_named(tmp_path):
    parts = {"blocks": 1, "areas": 2, "movement": 0, "equilibrium": "-999 1 1 80 0.01"}
    settings = imported(tmp_path, **parts)[1]
    assert settings["mortality_factors"] == {"2003": 2, "2004": 2}
    assert settings["equilibrium_catch"] == 80
    assert "2 areas were pooled" in settings["text"]["caveats"][0]


def test_an_index_without_weight_is_left_out_by_name(tmp_path):
    stock, settings = imported(tmp_path, lambdas="1 3 1 0 1")
    assert "indices" not in settings
    assert "The index survey: the run gives it no weight." in stock.left_out


def test_length_sra_gets_one_sex_and_every_removal_by_weight(tmp_path):
    stock, settings = imported(tmp_path, "length-sra")
    assert settings["growth"]["linf"] == approx(65)
    landings = pd.read_csv(stock.path.parent / settings["catch"]["trawl"]["landings"]["file"])
    assert landings["catch"].drop(2).tolist() == approx([100, 312.5, 525, 600, 800])
    assert tables(stock)["catch_at_length"].query("year == 2003")["catch"].sum() > 0


@pytest.mark.parametrize("name", ["../up", "=1+1", "no:", "{{x}}", "2020", "señuelo"])
def test_a_fleets_name_stays_text(tmp_path, name):
    stock, _ = imported(tmp_path, name=name)
    assert name in set(tables(stock)["catch"]["fleet"])
    assert {path.parent.name for path in tmp_path.rglob("*.csv")} == {"cod"}


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("data.ss", "0 0 0 0 0 0 0\n999\n", "0 0", "data.ss, line .*truncated"),
        ("data.ss", "2002 1 1 200 0.01", "2002 1 1 200", "data.ss, line [89] "),
        ("data.ss", "2001 1 1 100", "2001 1 1 1,00", "line 6 .*not a number"),
        ("data.ss", "2002 7 1 3 2 40 1 ", "2002 7 1 3 2 40 ", "data.ss, line 3[6-9] "),
        ("control.ss", "\n999\n", "\n", "control.ss, line .*truncated"),
        ("control.ss", "0 9 70 0", "9 70 0", "control.ss, line .*old length.*14 values"),
        ("starter.ss", "3.30", "999", "starter.ss, line 5 .*older version"),
        ("starter.ss", "data.ss", "lost.ss", "starter.ss, line 2 .*no file lost.ss"),
    ],
)
def test_a_damaged_file_is_named_and_nothing_is_written(tmp_path, file, old, new, message):
    path = synthesis(tmp_path / "cod") / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(catchbook.InputError, match=message):
        catchbook.import_stock(path.parent, tmp_path / "project")
    assert not (tmp_path / "project").exists()


def test_an_imported_stocks_posterior_is_on_request(tmp_path):
    _, settings = imported(tmp_path)
    assert settings["posterior"] == {"on_request": True}


def test_importing_overwrites_nothing(tmp_path):
    stock, _ = imported(tmp_path)
    stock.path.write_text("mine")
    with pytest.raises(catchbook.InputError, match="already exists"):
        imported(tmp_path)
    assert stock.path.read_text() == "mine"


def test_petrale_takes_its_life_history_and_reference_from_the_summary(published, tmp_path):
    starter = published.source("published:field/ss3/petrale-sole-2023/starter.ss", ROOT)
    stock = catchbook.import_stock(starter.path.parent, tmp_path, lengths_only=True)
    settings = YamlFile.read(stock.path).tree
    growth = settings["growth"]
    lengths = mean_length(np.array([1, 17]), growth["linf"], growth["k"], growth["t0"])
    assert lengths == approx([8.84618, 47.6931], rel=1e-4)
    assert settings["natural_mortality"] == 0.141813  # the control file starts at 0.142675
    assert settings["fecundity"] == approx({"a": 3.2e-11, "b": 4.55})
    official = pd.read_csv(stock.path.parent / settings["references"]["Stock Synthesis"]["file"])
    assert official.set_index("year")["depletion"][2022] == approx(0.37, abs=0.005)
