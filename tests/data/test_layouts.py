"""The same data, however they are laid out or saved, give the same cleaned tables."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.stocks import EDGES, FROM_FILES, fleet, small_tables, write_files

import catchbook
from catchbook.data.lengths.catch_at_length import CatchAtLength

CATCH, SURVEY = small_tables()
LONG = CATCH.rename_axis(columns="length").stack().rename("catch").reset_index()
CSV = CATCH.to_csv()
WEIGHTS = 1e-5 * CATCH.columns.to_numpy() ** 3
LANDINGS = (CATCH @ WEIGHTS).rename("landings")
RAISED = {"unit": None, "landings": {"file": "landings.csv", "unit": "t"}}


def read(tmp_path, lengths, **overrides):
    LANDINGS.to_csv(tmp_path / "landings.csv")
    tables = catchbook.check(write_files(tmp_path, lengths, **overrides)).data.tables
    return CatchAtLength.from_table(tables["catch_at_length"])


def labelled(label):
    return CATCH.rename(columns=label)


def grouped(text, thousands, decimal, separator):
    cells = CATCH.map(lambda v: f"{v:,.1f}".translate({44: thousands, 46: decimal}))
    return text + cells.to_csv(sep=separator)


def r_write_table():
    rows = [
        f'"{n + 1}" {year} {" ".join(map(str, row))}'
        for n, (year, row) in enumerate(CATCH.iterrows())
    ]
    return "\n".join([" ".join(['"year"', *(f'"X{bin}"' for bin in CATCH)]), *rows]) + "\n"


FORMS = {
    "years as columns": (CATCH.T.rename_axis("Length (cm)"), {}),
    "no corner": (CATCH.rename_axis(None), {}),
    "no corner, transposed": (CATCH.rename_axis(None).T, {}),
    "long": (LONG.to_csv(index=False), {}),
    "long, shuffled": (LONG.sample(frac=1, random_state=1).iloc[:, ::-1].to_csv(index=False), {}),
    "long, own headings": (
        LONG.set_axis(["Season", "Klasse", "Stück"], axis=1).to_csv(index=False),
        {"columns": {"year": "season", "length": "Klasse", "value": "Stück"}},
    ),
    "lower edges": (labelled(lambda m: m - 2), {"labels": "lower-edge"}),
    "ranges": (labelled(lambda m: f"{m - 2}-{m + 2}"), {"labels": None}),
    "open ranges": (
        labelled(lambda m: {26: "<28", 70: "68+"}.get(m, f"{m - 2} – {m + 2}")),
        {"labels": None},
    ),
    "recorded ranges": (labelled(lambda m: f"{m - 2}-{m + 1}"), {"labels": "lower-edge"}),
    "ranges to .9": (labelled(lambda m: f"{m - 2}-{m + 1}.9"), {"labels": None}),
    "R intervals": (labelled(lambda m: f"[{m - 2},{m + 2})"), {"labels": None}),
    "R ranges": (labelled(lambda m: "X68." if m == 70 else f"X{m - 2}.{m + 2}"), {"labels": None}),
    "R write.csv": (labelled(lambda m: f"X{m}").reset_index().rename(lambda n: n + 1), {}),
    "R row names": (labelled(lambda m: f"X{m}").rename_axis(None), {}),
    "R write.table": (r_write_table(), {}),
    "R long": (LONG.rename(lambda n: n + 1), {}),
    "mm": (labelled(lambda m: 10 * m), {"length_unit": "mm"}),
    "fish": ((1000 * CATCH).round(), {"unit": "fish"}),
    "proportions": (CATCH.div(CATCH.sum(axis=1), axis=0), {"values": "proportions", **RAISED}),
    "samples": (CATCH.mul(np.arange(1, 15) / 7, axis=0), {"values": "samples", **RAISED}),
    "fleet column": (
        pd.concat([LONG.assign(Fleet=name, catch=LONG["catch"] / 2) for name in "ab"]).to_csv(
            index=False
        ),
        {},
    ),
    "filtered": (
        pd.concat([LONG.assign(species="Hake"), LONG.assign(species="cod", catch=1)]).to_csv(
            index=False
        ),
        {"where": {"species": "hake"}},
    ),
    "byte-order mark": (CSV.encode("utf-8-sig"), {}),
    "UTF-16": (CATCH.to_csv(sep="\t").encode("utf-16"), {}),
    "UTF-16 unmarked": (CSV.encode("utf-16-le"), {}),
    "Windows-1252": (f"Merluza común\n{CSV.replace('year', 'Año')}".encode("cp1252"), {}),
    "decimal commas": (CATCH.to_csv(sep=";", decimal=","), {}),
    "thousands commas": (grouped("", ",", ".", ","), {}),
    "thousands points": (grouped("", ".", ",", ";"), {}),
    "thousands spaces": (grouped("sep=;\n", "\u00a0", ",", ";"), {}),
    "CRLF": (CSV.replace("\n", "\r\n"), {}),
    "CR": (CSV.replace("\n", "\r"), {}),
    "titles and notes": (f"Catch, by year\nYear,2014\n\n{CSV}\nSource: simulated\n", {}),
    "blank rows": (CSV.replace("\n", "\n,,,\n\n"), {}),
    "totals": (
        pd.concat([CATCH, CATCH.sum().to_frame("TOTAL").T]).rename_axis("Year").assign(Total=1),
        {},
    ),
    "case and spaces": (CSV.replace("year", "YEAR").replace(",", " , "), {}),
    "unsorted": (CATCH.iloc[::-1, ::-1], {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_catch_reads_the_same(tmp_path, form):
    content, settings = FORMS[form]
    found = read(tmp_path, content, catch=fleet(**settings))
    assert found.years.tolist() == CATCH.index.tolist()
    assert found.edges.tolist() == EDGES.tolist()
    assert found.numbers == approx(CATCH.to_numpy(), rel=1e-12)


def test_excel_with_a_title_and_an_offset(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"Simulated catch": []}).to_excel(book, sheet_name="Lengths", index=False)
        CATCH.to_excel(book, sheet_name="Lengths", startrow=3, startcol=2)
        SURVEY.to_excel(book, sheet_name="Survey")
    found = read(tmp_path, None, catch=fleet(file="book.xlsx", sheet="lengths"))
    assert found.numbers == approx(CATCH.to_numpy())
    with pytest.raises(catchbook.InputError, match=r"`sheet`.*Lengths and Survey"):
        read(tmp_path, None, catch=fleet(file="book.xlsx"))


def test_one_row_per_fish_gives_the_fit_of_the_binned_sample(tmp_path):
    counts = (CATCH / 20).round().astype(int) + 1
    rows = LONG.loc[LONG.index.repeat(counts.to_numpy().ravel()), ["year", "length"]]
    rows["length"] = 10 * rows["length"] + np.random.default_rng(1).integers(-20, 20, len(rows))
    LANDINGS.to_csv(tmp_path / "landings.csv")
    samples = {"values": "samples", **RAISED}
    binned = catchbook.fit(write_files(tmp_path, counts, catch=fleet(**samples)))
    single = catchbook.fit(
        write_files(
            tmp_path,
            rows.assign(sex="F").to_csv(index=False),
            catch=fleet(**samples, length_unit="mm"),
            bins={"width": 4},
        )
    )
    assert single.summary["converged"]
    pd.testing.assert_frame_equal(single.series, binned.series)


def test_fleets_with_different_bins_are_summed_on_the_shared_ones(tmp_path):
    coarse = CATCH.T.groupby(np.repeat(np.arange(28, 72, 8), 2)).sum().T
    coarse.to_csv(tmp_path / "line.csv")
    line = {**FROM_FILES["catch"]["trawl"], "file": "line.csv"}
    found = read(tmp_path, None, catch={"line": line})
    assert found.edges.tolist() == list(range(24, 73, 8))
    assert found.numbers == approx(2 * coarse.to_numpy())


def test_each_fleet_is_raised_to_its_own_landings(tmp_path):
    small, large = CATCH.mul(CATCH.columns < 45), CATCH.mul(CATCH.columns > 45)
    parts = {"trawl": small, "line": large}
    samples = pd.concat({"trawl": small * 5, "line": large / 9}, names=["gear"])
    weights = pd.concat({name: part @ WEIGHTS for name, part in parts.items()}, names=["gear"])
    weights.rename("landings").to_csv(tmp_path / "both.csv")
    landings = {"file": "both.csv", "unit": "t"}
    found = read(tmp_path, samples, catch=fleet(values="samples", landings=landings))
    assert found.numbers == approx(CATCH.to_numpy())


@pytest.mark.parametrize(
    ("labels", "settings"),
    [
        (["24-28", "28-32", "32-36", "36-44", "44-60"], {}),
        ([24, 28, 32, 36, 44], {"labels": "lower-edge", "bin_width": "unequal"}),
        ([26, 30, 34, 40, 52], {"labels": "midpoint", "bin_width": "unequal"}),
    ],
)
def test_unequal_bins(tmp_path, labels, settings):
    found = read(tmp_path, CATCH.iloc[:, :5].set_axis(labels, axis=1), catch=fleet(**settings))
    assert found.edges[:-1].tolist() == [24, 28, 32, 36, 44]


@pytest.mark.parametrize("ranges", [False, True])
def test_bins_left_out_for_being_empty(tmp_path, ranges):
    sparse = CATCH.drop(columns=[34, 38])
    content = sparse.rename(columns=lambda m: f"{m - 2}-{m + 2}") if ranges else sparse
    found = read(tmp_path, content, catch=fleet(bin_width=None if ranges else 4))
    assert found.edges.tolist() == EDGES.tolist()
    assert found.numbers == approx(sparse.reindex(columns=CATCH.columns, fill_value=0).to_numpy())


def test_bounds_pool_or_extend_the_outer_bins(tmp_path):
    found = read(tmp_path, None, bins={"start": 16, "end": 60})
    assert found.edges.tolist() == list(range(16, 61, 4))
    assert found.numbers[:, :2].sum() == 0
    assert found.numbers[:, -1] == approx(CATCH.loc[:, 58:].sum(axis=1).to_numpy())


@pytest.mark.parametrize(
    ("rule", "donors"), [("previous", [2004]), ("nearest", [2004, 2006]), ("mean", None)]
)
def test_an_unsampled_year_borrows_by_the_chosen_rule(tmp_path, rule, donors):
    LANDINGS.to_csv(tmp_path / "landings.csv")
    sampled = CATCH.drop(2005)
    settings = fleet(values="samples", unsampled_years=rule, **RAISED)
    checked = catchbook.check(write_files(tmp_path, sampled, catch=settings))
    found = CatchAtLength.from_table(checked.data.tables["catch_at_length"]).numbers[4]
    shares = sampled.div(sampled.sum(axis=1), axis=0).loc[donors or sampled.index].mean()
    assert found / found.sum() == approx(shares.to_numpy())
    assert found @ WEIGHTS == approx(LANDINGS[2005])
    assert "no length samples in 2005" in checked.warnings[0]


def test_numbers_are_checked_against_landings(tmp_path):
    LANDINGS.to_csv(tmp_path / "landings.csv")

    def warnings(unit):
        settings = fleet(landings={"file": "landings.csv", "unit": unit})
        return catchbook.check(write_files(tmp_path, catch=settings)).warnings

    assert warnings("t") == []
    assert "typically 0.001 times" in warnings("thousand t")[0]


@pytest.mark.parametrize("missing", ["NA", "", "n/a", "-"])
def test_missing_index_years(tmp_path, missing):
    survey = f"Year;CV (%);Biomass (t)\n2003;20;1.500,5\n2002;{missing};{missing}\n2001;35,5;900\n"
    table = catchbook.check(write_files(tmp_path, None, survey)).data.tables["indices"]
    assert table[["year", "value", "cv"]].to_numpy().tolist() == [
        [2001, 900, 0.355],
        [2003, 1500.5, 0.2],
    ]


def test_growth_by_year_reaches_the_fit(tmp_path):
    (tmp_path / "growth.csv").write_text("Year,Linf,K\n2014,72,\n")
    usual = catchbook.fit(write_files(tmp_path)).summary
    varied = catchbook.fit(write_files(tmp_path, growth_by_year={"file": "growth.csv"}))
    numbers = varied.matrix("numbers_at_age", "age").loc[2014]
    weight = 1e-5 * (72 * (1 - np.exp(-0.3 * (np.arange(1, 9) + 0.1)))) ** 3
    assert varied.summary["total_biomass"] == approx(numbers @ weight)
    assert varied.summary["total_biomass"] != approx(usual["total_biomass"], rel=0.01)
