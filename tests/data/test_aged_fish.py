"""Tables of aged fish, of mean weights and of weights at age, as catch at length reads them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.sampled_stock import AGES, SampledStock

import catchbook
from catchbook import InputError

STOCK = SampledStock(retention_half=38)
WITH_LENGTHS = {"file": "lengths.csv", "length_unit": "cm"}
FISH = pd.DataFrame(
    {
        "year": [2001, 2001, 2001, 2001, 2002, 2002, 2003],
        "length": [33.5, 35.9, 36.0, 51.2, 32.0, 47.0, 58.0],
        "age": [2, 2, 3, 6, 2, 5, 14],
    }
)
# By year, bin of length and age. The bins are 4 cm wide from 8 cm.
CONDITIONAL = {(2001, 7, 2): 2, (2001, 8, 3): 1, (2001, 11, 6): 1, (2002, 7, 2): 1}
CONDITIONAL |= {(2002, 10, 5): 1, (2003, 13, 12): 1}
MARGINAL = {(2001, 0, 2): 2, (2001, 0, 3): 1, (2001, 0, 6): 1, (2002, 0, 2): 1}
MARGINAL |= {(2002, 0, 5): 1, (2003, 0, 12): 1}
IN_CM = {"length_unit": "cm"}


def checked(folder, table, ages, fleet=WITH_LENGTHS, **settings):
    path = STOCK.write(folder, fleet | {"ages": {"file": "fish.csv"} | ages}, **settings)
    table.to_csv(folder / "fish.csv", index=False)
    return catchbook.check(path)


def cells(stock):
    rows = stock.data.tables["age_samples"].query("fish > 0")
    return rows.groupby(["year", "length_bin", "read_age"])["fish"].sum().to_dict()


def counted(table, *keys):
    return table.groupby(list(keys)).size().rename("count").reset_index()


def across(table, *keys):
    wide = pd.crosstab([table[key] for key in keys], table["age"])
    return wide.reindex(columns=range(1, 15), fill_value=0).reset_index()


EDGE = FISH.assign(length=FISH["length"] // 4 * 4)
RANGES = EDGE.assign(length=EDGE["length"].map(lambda low: f"{low:g}-{low + 4:g}"))
AT_LENGTH = {
    "one row per fish": (FISH, IN_CM),
    "with other traits": (FISH.assign(id=range(7), weight=1.2, trip="a"), IN_CM),
    "in millimetres": (FISH.assign(length=10 * FISH["length"]), {"length_unit": "mm"}),
    "counted by lower edge": (counted(EDGE, "year", "length", "age"), IN_CM),
    "counted by range": (counted(RANGES, "year", "length", "age"), IN_CM),
    "an age-length key": (across(RANGES, "year", "length"), IN_CM),
    "some unaged or unmeasured": (
        pd.concat([FISH, pd.DataFrame({"year": 2001, "length": [40, None], "age": [None, 4]})]),
        IN_CM,
    ),
}


@pytest.mark.parametrize("layout", AT_LENGTH)
def test_ages_with_lengths_are_conditional_in_every_layout(tmp_path, layout):
    assert cells(checked(tmp_path, *AT_LENGTH[layout])) == CONDITIONAL


@pytest.mark.parametrize(
    ("table", "ages"),
    [
        (FISH.drop(columns="length"), {}),
        (counted(FISH, "year", "age"), {}),
        (across(FISH, "year"), {}),
        (FISH, IN_CM | {"conditional": False}),
    ],
)
def test_ages_without_lengths_are_marginal_in_every_layout(tmp_path, table, ages):
    assert cells(checked(tmp_path, table, ages)) == MARGINAL


def test_a_gear_without_lengths_is_warned_that_its_ages_must_be_random(tmp_path):
    stock = checked(tmp_path, FISH, IN_CM, fleet={})
    assert cells(stock) == MARGINAL
    assert any("taken as a random sample" in text for text in stock.warnings)


def test_shares_count_as_their_stated_sample_size(tmp_path):
    shares = pd.DataFrame({"year": [2001], "1": 0.25, "2": 0.75, "sample size": 40})
    assert cells(checked(tmp_path, shares, {})) == {(2001, 0, 1): 10, (2001, 0, 2): 30}
    unsized = checked(tmp_path, shares.drop(columns="sample size"), {})
    assert any("how many fish were aged is not known" in text for text in unsized.warnings)


def test_sexes_are_kept_apart(tmp_path):
    table = FISH.assign(sex=list("FMFMFFM"))
    rows = checked(tmp_path, table, IN_CM | {"sex_column": "sex"}).data.tables["age_samples"]
    assert rows.groupby("sex")["fish"].sum().to_dict() == {"female": 4, "male": 3}


COARSE = pd.DataFrame({"year": 2001, "length": range(20, 80, 10), "age": range(1, 7), "count": 5})
KEY_OF_SHARES = pd.DataFrame({"year": 2001, "length": [32, 36], "2": [0.7, 0.4], "3": [0.3, 0.6]})


@pytest.mark.parametrize(
    ("table", "ages", "message"),
    [
        (FISH, {}, "fish.csv.*set `length_unit`"),
        (FISH, {"length_unit": "mm"}, "fish.csv.*check `length_unit`"),
        (FISH.replace({14: 2.5}), IN_CM, "fish.csv.*8.*whole number"),
        (FISH.replace({14: 0}), IN_CM, "fish.csv.*age 0, below the model's first age"),
        (FISH.assign(year=1950), IN_CM, "no fish of trawl were aged in 1996 to 2020"),
        (FISH.assign(sex=list("FMFMFFM"), species=list("aaabbbb")), IN_CM, "species has a and b"),
        (FISH.assign(gear=list("aaabbbb")), IN_CM, "several fleets"),
        (FISH.assign(number=range(1, 8)), IN_CM, "as a fish's number does"),
        (FISH.assign(raised=3.5), IN_CM, "no column is recognised as the number of fish"),
        (pd.concat([counted(FISH, "year", "age")] * 2), {}, "duplicated"),
        (across(FISH, "year").replace({2: None}), {}, "is this blank a zero"),
        (COARSE, IN_CM, "do not each lie within one of the model's"),
        (RANGES.replace({"32-36": "30-36"}), IN_CM, "do not each lie within one of the model's"),
        (KEY_OF_SHARES, IN_CM, "shares at each length"),
        (FISH.drop(columns="length"), {"conditional": True}, "need a column of lengths"),
    ],
)
def test_a_faulty_table_of_ages_is_refused(tmp_path, table, ages, message):
    with pytest.raises(InputError, match=message):
        checked(tmp_path, table, ages)


def test_discards_under_retention_are_observations_and_no_removals(tmp_path):
    discards = {"file": "discards.csv", "unit": "t", "mortality": 0.5, "retention": True}
    tables = catchbook.check(
        STOCK.write(tmp_path, WITH_LENGTHS | {"discards": discards})
    ).data.tables
    given = STOCK.tables()["discards"]
    assert tables["catch"]["fleet"].unique().tolist() == ["trawl"]
    assert tables["discards"]["year"].tolist() == given["year"].tolist()
    assert tables["discards"]["value"].tolist() == approx(given["discards"].tolist())


def test_weights_by_year_are_converted_and_must_be_whole(tmp_path):
    weights = {"file": "weights.csv", "unit": "g"}
    path = STOCK.write(tmp_path, {"ages": {"file": "ages.csv"}}, weight_by_year=weights)
    in_grams = STOCK.tables()["weights"].set_index("year") * 1000
    in_grams.to_csv(tmp_path / "weights.csv")
    found = catchbook.check(path).data.tables["weight_by_year"]
    assert found["weight"].to_numpy() == approx(STOCK.weights.ravel())
    in_grams.drop(2005).to_csv(tmp_path / "weights.csv")
    with pytest.raises(InputError, match=r"weights\.csv, year 2005.*set `gaps`"):
        catchbook.check(path)


@pytest.mark.parametrize(
    ("fleet", "settings", "message"),
    [
        ({}, {"growth": None}, "growth.*because of the lengths"),
        ({"mean_weights": {"file": "mean-weights.csv", "unit": "g"}}, {}, "check its `unit`"),
        ({}, {"selectivity": {"trawl": {"blocks": [2030]}}}, "blocks.*unlike 2030"),
        ({}, {"selectivity": {"trawl": {"retention_blocks": [2010]}}}, "`retention: true`"),
        ({}, {"ageing_error": {"sd": np.ones(AGES.size - 1).tolist()}}, "11 values, but 12 ages"),
        ({}, {"equilibrium_catch": 10, "initial_exploitation": 0.1}, "nothing to set"),
    ],
)
def test_settings_that_cannot_describe_the_data_are_refused(tmp_path, fleet, settings, message):
    with pytest.raises(InputError, match=message):
        catchbook.check(STOCK.write(tmp_path, WITH_LENGTHS | fleet, **settings))
