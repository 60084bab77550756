"""Tables by year and age, and the two published layouts, as users save and spoil them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.aged_stocks import AGES, WEIGHT, YEARS, aged_stock, aged_tables
from support.stocks import ROOT, write_stock

import catchbook

CLEAN = aged_tables(sampled=lambda shares: np.round(1000 * shares))["fishery"]
COUNTS, SHARES = CLEAN[AGES], CLEAN[AGES].div(CLEAN[AGES].sum(axis=1), axis=0)
LONG = COUNTS.rename_axis(columns="age").stack().rename("n").reset_index()
WEIGHTS = pd.DataFrame(np.outer(np.linspace(1, 1.2, 20), WEIGHT), YEARS, AGES)
FROM_TABLE = {"weight_at_age": {"file": "weights.csv", "unit": "kg"}}
SIZED = {"fishery": {"compositions": {"sample_size": 100}}}


def cleaned(folder, table, tables=None, **overrides):
    return catchbook.check(aged_stock(folder, tables, **overrides)).data.tables[table]


def renamed(pattern):
    return COUNTS.rename(columns=pattern.format)


FORMS = {
    "long": LONG.to_csv(index=False),
    "long, shuffled, without zeros": LONG[LONG["n"] > 0]
    .sample(frac=1, random_state=1)
    .to_csv(index=False),
    "ages down": COUNTS.T.rename_axis("Age").to_csv(),
    "from R": renamed("X{}").reset_index().rename(lambda n: n + 1).to_csv(),
    "headed in words": renamed("Age {}").rename(columns={"Age 6": "Age 6+"}).to_csv(),
    "percent, with a total": (100 * SHARES).assign(Total=100).to_csv(),
    "continental": SHARES.to_csv(sep=";", decimal=",").encode("utf-16"),
    "with remarks": COUNTS.assign(remarks="checked").to_csv(),
    "ages with exponents": renamed("{}E+00").to_csv(),
    "columns reversed": COUNTS[AGES[::-1]].to_csv(),
    "older than the plus group": COUNTS.assign(**{"7": COUNTS[6] / 2})
    .mul([1] * 5 + [0.5, 1])
    .to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_proportions(tmp_path, form):
    table = cleaned(tmp_path, "compositions", {"fishery": FORMS[form]}, **SIZED)
    found = table[table["fleet"] == "fishery"].pivot(
        index="year", columns="age", values="proportion"
    )
    assert found.to_numpy() == approx(SHARES.to_numpy())


def test_sample_sizes_follow_their_years(tmp_path):
    sized = COUNTS.assign(n=YEARS - 2000).iloc[::-1]
    table = cleaned(tmp_path, "compositions", {"fishery": sized}).query("fleet == 'fishery'")
    assert table["sample_size"].tolist() == (table["year"] - 2000).tolist()


def test_units_are_converted(tmp_path):
    tables = {"weights": 1000 * WEIGHTS, "cov": pd.DataFrame(np.eye(20) * 4e10, YEARS, YEARS)}
    tables["index"] = 1000 * aged_tables()["index"]
    index = {"unit": "kg", "sigma": 0, "error": "covariance", "covariance": {"file": "cov.csv"}}
    overrides = {
        "weight_at_age": {"file": "weights.csv", "unit": "g"},
        "indices": {"survey": index},
    }
    assert cleaned(tmp_path, "weights", tables, **overrides)["weight"].tolist() == approx(
        WEIGHTS.stack().tolist()
    )
    found = cleaned(tmp_path, "indices", tables, **overrides)
    assert (found["cv"] * found["value"]).tolist() == approx([200] * 20)


@pytest.mark.parametrize(("gaps", "source"), [("nearest", [2002]), ("mean", YEARS[1:])])
def test_gaps_in_weights_are_filled_as_asked(tmp_path, gaps, source):
    given = {"weight_at_age": {**FROM_TABLE["weight_at_age"], "gaps": gaps}}
    table = cleaned(tmp_path, "weights", {"weights": WEIGHTS[1:]}, **given)
    assert table["weight"][:6].tolist() == approx(WEIGHTS.loc[source].mean().tolist())


def spoilt(value):
    table = CLEAN.astype(object)
    table.loc[2003, 2] = value
    return {"fishery": table}


def fishery(**settings):
    return {"fishery": settings}


READING = pd.DataFrame(0.7 * np.eye(6), pd.Index(AGES, name="age"), AGES)
READING[1] += 0.3
REFUSALS = [
    (spoilt(-1), {}, r"fishery.csv, (row|line) 4, column 2: this cannot be negative"),
    (spoilt(""), {}, r"column 2: .*blanks: zero"),
    (spoilt("many"), {}, "'many' is not a number"),
    ({"fishery": pd.concat([CLEAN, CLEAN[:1]])}, {}, "duplicated"),
    ({"fishery": CLEAN.drop(columns=3)}, {}, "age 3 is missing"),
    ({"fishery": CLEAN.assign(depth=80)}, {}, "'depth' is not headed by one age"),
    ({"fishery": CLEAN.rename(columns={1: "1+"})}, {}, "only the oldest"),
    (
        {"fishery": CLEAN.rename(columns=lambda age: age - 1 if age in AGES.tolist() else age)},
        {},
        "below the model's first age",
    ),
    ({"fishery": CLEAN.rename(lambda year: year + 1)}, {}, "no catch data for 2021"),
    ({"fishery": COUNTS}, {}, "setting fishery.compositions.sample_size"),
    ({"landings": aged_tables()["landings"].drop(2005)}, {}, "no catch for 2005"),
    ({"weights": WEIGHTS[1:]}, FROM_TABLE, "weights are missing in 2001"),
    ({"weights": WEIGHTS[AGES[:-1]]}, FROM_TABLE, "no weight for age 6"),
    (
        {"reading": READING.T.rename_axis("age")},
        {"ageing_error": {"file": "reading.csv"}},
        "true ages should run down",
    ),
    ({}, {"weight_at_age": [1, 2]}, "ages 1 to 6 need 6"),
    ({}, {"indices": {"survey": {"error": "covariance", "sigma": 0}}}, "needs the matrix"),
    ({}, {"indices": {"survey": {"selectivity": "trawl"}}}, "to share are fishery"),
    ({}, {"compare_with": "cod"}, "setting compare_with: cod should be"),
    ({}, fishery(selectivity={"yearly": True}), "yearly parameters need"),
    ({}, fishery(selectivity={"blocks": [1990]}), "1990 should lie from 2001 to 2020"),
    ({}, fishery(selectivity={"knot": 3}), "did you mean `knots`"),
    ({}, fishery(selectivity={"shape": "length-sra", "stock": "stock"}), "a length-sra stock"),
]


@pytest.mark.parametrize(("tables", "overrides", "message"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusals(tmp_path, tables, overrides, message):
    with pytest.raises(catchbook.InputError, match=message):
        catchbook.check(aged_stock(tmp_path, tables, **overrides))


def test_the_published_files_give_their_check_values(published):
    hake, pollock = (
        catchbook.check(ROOT / f"config/stocks/{name}.yaml").data.tables
        for name in ("hake-age", "pollock")
    )
    assert hake["catch"]["catch"].sum() == approx(7.716552)
    assert hake["weights"]["weight"].sum() == approx(342.6026624)
    assert (hake["compositions"]["proportion"] == 0).sum() == 12
    assert pollock["catch"]["catch"].sum() == approx(71526.966718)
    assert pollock["weighings"]["weight"].sum() == approx(449.2796895 + 562.5947077)
    trace = pollock["index_covariance"].query("year == other_year")["covariance"].sum()
    assert trace == approx(69425995)


@pytest.mark.parametrize(
    ("stock", "setting", "file", "spoil", "message"),
    [
        ("hake-age", "dat", "PHake2010.dat", lambda text: text[:9000], "truncated"),
        (
            "hake-age",
            "dat",
            "PHake2010.dat",
            lambda text: text.replace("0.138441 0", "0"),
            r"line \d+ \(catch",
        ),
        (
            "hake-age",
            "ctl",
            "PHake2010.ctl",
            lambda text: text.replace("-2   ", "2 "),
            "cannot be estimated",
        ),
        (
            "pollock",
            "dat",
            "pm_24.dat",
            lambda text: text.replace("1234567", "1 1234567"),
            "end mark",
        ),
        ("pollock", "covariance", "cov_2024.dat", lambda text: f"{text} 1", "extra"),
    ],
)
def test_a_spoilt_archive_is_refused(published, tmp_path, stock, setting, file, spoil, message):
    def path(name):
        return published.source(f"published:{stock}/{name}", ROOT).path

    (tmp_path / file).write_text(spoil(path(file).read_text()))
    layout, dat = (
        ("iscam", "PHake2010.dat") if stock == "hake-age" else ("ebs-pollock", "pm_24.dat")
    )
    archive = {"layout": layout, "dat": str(path(dat)), setting: file}
    with pytest.raises(catchbook.InputError, match=f"{file}.*{message}"):
        catchbook.check(
            write_stock(tmp_path / "a.yaml", {"model": "catch-at-age", "archive": archive})
        )
