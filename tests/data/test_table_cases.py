"""Tables as other people keep them, in small simulated stocks, each with its right result."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.stocks import ROOT, plan_of, set_up, write_stock

import catchbook
from catchbook import InputError
from catchbook.settings.yaml_file import YamlFile

CASES = ROOT / "tests/cases/tables"


@pytest.fixture
def stock(tmp_path):
    """A case's settings file, with any of its tables replaced and its settings overridden."""

    def make(case, files=None, **overrides):
        shutil.copytree(CASES / case, tmp_path, dirs_exist_ok=True)
        for name, table in (files or {}).items():
            text = table if isinstance(table, str) else table.to_csv(index=False)
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        tree = YamlFile.read(CASES / case / "stock.yaml").tree
        return write_stock(tmp_path / "stock.yaml", tree, **overrides)

    return make


def table(case, name):
    return pd.read_csv(CASES / case / f"{name}.csv")


def trawl(**settings):
    return {"catch": {"trawl": settings}}


def cleaned(path, name):
    return catchbook.check(path).data.tables[name]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("datras-exchange", "DATRAS exchange file.*table of year, length and number"),
        ("discard-rate", "Discard rate holds a rate.*share of the catch or of the landings"),
        ("discards-all-blank", "there are no discards"),
        ("length-type-column", "column Length type has total and standard.*`length_conversion`"),
        ("lengths-as-weights", "Mean length holds lengths, not the weight"),
        ("numbers-read-as-tonnes", "Catch in numbers is in numbers of fish, but `landings.unit`"),
        ("sex-codes", "column Sex holds 1 and 2.*`sex_codes`"),
        ("two-fleets-same-cells", "fishery and gillnet both take the same rows"),
        ("two-surveys-joined", "column Survey name has spring trawl and acoustic.*`where`"),
    ],
)
def test_refusals(case, message):
    with pytest.raises(InputError, match=message):
        catchbook.check(CASES / case / "stock.yaml")


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        ("discards-not-observed", "2011 to 2013, 2015, 2016, 2018, 2019, 2022 and 2024"),
        ("male-weight-in-grams", "males' length-weight relation"),
        ("males-only-sample", "of males alone"),
        ("numbers-against-landings", "disagrees with its landings"),
        ("one-year-in-kg", "in 2021, the landings are about a thousand times"),
    ],
)
def test_warnings(case, warning):
    assert [warning in each for each in catchbook.check(CASES / case / "stock.yaml").warnings] == [
        True
    ]


BY_FLEET = {
    "fishery": {"landings": {"where": {"Fleet": "trawl"}}},
    "fleets": {"gillnet": {"landings": {"where": {"Fleet": "gillnet"}}}},
}
TOTALS = [
    ("discards-beside-landings", {}, "catch", "discards", 2221),
    ("discards-beside-landings", {}, "catch", "catch", 19719),
    (
        "discard-rate",
        trawl(discards={"rate_of": "catch"}),
        "catch",
        "removed",
        approx(17498 + 2220, abs=5),
    ),
    ("merged-year-cells", {}, "length_frequencies", "frequency", 1372),
    ("numbers-against-landings", trawl(unit="fish"), "catch", "removed", approx(23828, abs=0.5)),
    ("sample-size-in-long-table", {}, "length_samples", "fish", 827),
    ("sex-column-dropped", {}, "length_frequencies", "frequency", 600),
    ("spanish-headings", {}, "length_samples", "fish", 3000),
    ("two-digit-year-dates", {}, "length_frequencies", "frequency", 110),
    ("two-fleets-same-cells", BY_FLEET, "catch", "catch", 17498),
    ("units-row", {}, "length_frequencies", "frequency", 680),
    ("weight-read-as-numbers", {}, "catch", "removed", 23827),
    ("years-across", {}, "catch", "removed", 17498),
]


@pytest.mark.parametrize(("case", "overrides", "name", "column", "total"), TOTALS)
def test_totals(stock, case, overrides, name, column, total):
    checked = catchbook.check(stock(case, **overrides))
    expected = approx(total) if isinstance(total, int) else total
    assert checked.data.tables[name][column].sum() == expected
    assert checked.warnings == []


def long(*case):
    return pytest.param(*case, marks=pytest.mark.long)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "quantity", "value"),
    [
        ("sex-column-dropped", "spr", approx(0.18, abs=0.005)),
        long("discards-beside-landings", "spawning_biomass", approx(2324, abs=1)),
        long("plus-group-heading", "spawning_biomass", approx(2508, abs=1)),
        long("small-fish-unsexed", "spawning_biomass", approx(540, abs=5)),
    ],
)
def test_fits(stock, case, quantity, value):
    # Catch at length's value is for years whose misfits are independent.
    estimator = {"lasting_misfit": 0} if case == "small-fish-unsexed" else {}
    assert catchbook.fit(stock(case, **estimator)).summary[quantity] == value


def test_a_heading_makes_the_plus_group_that_the_setting_would(stock):
    def pooling(**overrides):
        inputs = set_up(plan_of(stock("plus-group-heading", **overrides))).problem.inputs
        return np.asarray(inputs.indices_at_age["survey"].reading)

    headed = pooling()
    plain = table("plus-group-heading", "survey").rename(columns={"4+": "4"})
    assert (
        headed == pooling(files={"survey": plain}, indices={"survey": {"plus_group": True}})
    ).all()
    assert (headed != pooling(files={"survey": plain})).any()


def test_small_unsexed_fish_pool_the_sexes_unless_that_is_declined(stock):
    given = table("small-fish-unsexed", "lengths").set_index(["Year", "Sex"])
    samples = cleaned(stock("small-fish-unsexed"), "length_samples")
    assert set(samples["sex"]) == {"unsexed"}
    assert samples.groupby("lower")["fish"].sum().tolist() == approx(given.sum().tolist())
    apart = cleaned(stock("small-fish-unsexed", **trawl(unsexed="apart")), "length_samples")
    assert apart["sex"].nunique() == 3


def test_long_biology():
    biology = cleaned(CASES / "long-mortality-and-maturity/stock.yaml", "biology")
    ends = biology.query("age in (1, 6)").groupby(["quantity", "age"])["value"].unique()
    assert [values.tolist() for values in ends] == [[0], [1], [0.5], [0.27]]


def test_sex_codes(stock):
    coded = stock("sex-codes", **trawl(sex_codes={1: "male", 2: "female"}))
    by_sex = cleaned(coded, "length_samples").groupby("sex")["fish"].sum()
    assert by_sex.to_dict() == approx({"female": 4208, "male": 4192})


@pytest.mark.parametrize(
    ("headings", "female", "male"),
    [
        ("Année,Sexe,Taille,Effectif", "Femelle", "Mâle"),
        ("Ano,Sexo,Comprimento,Número de indivíduos", "Fêmea", "Macho"),
    ],
)
def test_french_and_portuguese_read_as_spanish_does(stock, headings, female, male):
    spanish = cleaned(stock("spanish-headings"), "length_samples")
    given = table("spanish-headings", "lengths")
    assert (
        spanish.query("sex == 'female'")["fish"].sum()
        == given.query("Sexo == 'H'")["Captura"].sum()
    )
    given = given.replace({"H": female, "M": male}).set_axis(headings.split(","), axis=1)
    other = stock("spanish-headings", {"lengths": given}, **trawl(sex_column=given.columns[1]))
    pd.testing.assert_frame_equal(cleaned(other, "length_samples"), spanish)


def test_a_weight_that_stands_alone_is_no_number(stock):
    weights = table("weight-read-as-numbers", "landings").drop(columns="Number")
    with pytest.raises(
        InputError, match=r"Weight is in weight, but `landings.unit` says thousands"
    ):
        catchbook.check(stock("weight-read-as-numbers", {"landings": weights}))


def test_a_row_of_units_is_held_to_the_settings(stock):
    with pytest.raises(InputError, match=r"Length \(cm\) is in cm, but `length_unit` says mm"):
        catchbook.check(stock("units-row", gears={"fishery": {"length_unit": "mm"}}))


@pytest.mark.parametrize(
    ("heading", "scale", "rate_of", "per_landed"),
    [("Discards (%)", 100, "catch", 0.25), ("Discard ratio", 1, "landings", 0.2)],
)
def test_rates_become_amounts(stock, heading, scale, rate_of, per_landed):
    rates = pd.DataFrame({"Year": range(2011, 2025), heading: 0.2 * scale})
    given = {"discards": {"rate_of": rate_of, "unit": None, "mortality": 0.5}}
    path = stock("discards-not-observed", {"discards": rates}, fishery=given)
    assert cleaned(path, "catch")["discards"].sum() == approx(0.5 * per_landed * 17498)


@pytest.mark.parametrize(("rule", "in_2011"), [("zero", 0), ("mean", 0.15), ("nearest", 0.1)])
def test_years_without_observers(stock, rule, in_2011):
    landed = pd.DataFrame({"Year": range(2011, 2025), "Landings": 1000})
    files = {"landings": landed, "discards": "Year,Discards\n2011,\n2013,100\n2020,200\n"}
    path = stock("discards-not-observed", files, fishery={"discards": {"unobserved_years": rule}})
    checked = catchbook.check(path)
    assert checked.data.tables["catch"]["discards"].iloc[0] == approx(1000 * in_2011)
    assert checked.warnings == []


def test_discards_are_never_the_landings_again(stock):
    alone = table("discards-beside-landings", "catch").drop(columns="Discards")
    with pytest.raises(InputError, match="Landings holds landings, not the discards"):
        catchbook.check(stock("discards-beside-landings", {"catch": alone}))
    with pytest.raises(InputError, match="two settings of fishery both take the same rows"):
        catchbook.check(
            stock(
                "discards-beside-landings", {"catch": alone.rename(columns={"Landings": "Catch"})}
            )
        )


@pytest.mark.parametrize(
    ("heading", "value", "columns", "cv"),
    [
        ("log SE", 0.5, {}, np.sqrt(np.exp(0.25) - 1)),
        ("SE", 0.5, {"log_error": "SE"}, np.sqrt(np.exp(0.25) - 1)),
        ("SE", 200, {"standard_error": "SE"}, 0.2),
        ("CV (%)", 20, {}, 0.2),
        ("SE", 0.5, {}, np.nan),
    ],
)
def test_an_indexs_errors(stock, heading, value, columns, cv):
    index = pd.DataFrame({"Year": range(2011, 2025), "Index": 1000, heading: value})
    survey = {"survey": {"columns": columns, "sigma": 0.1}}
    checked = catchbook.check(stock("discards-beside-landings", {"index": index}, indices=survey))
    assert checked.data.tables["indices"]["cv"].tolist() == approx([cv] * 14, nan_ok=True)
    assert ["could be on the index's scale" in each for each in checked.warnings] == [
        True
    ] * np.isnan(cv).item()


def test_rows_may_name_the_series_of_a_table_with_years_across(stock):
    usual = catchbook.check(stock("discards-beside-landings")).data.tables
    across = {
        name: table("discards-beside-landings", name).set_index("Year").T.to_csv()
        for name in ("catch", "index")
    }
    turned = catchbook.check(stock("discards-beside-landings", across)).data.tables
    for name in ("catch", "indices"):
        pd.testing.assert_frame_equal(turned[name], usual[name])
    faulty = across | {"catch": across["catch"].replace(",175,", ",oops,")}
    with pytest.raises(InputError, match="line 3, column 2012: 'oops' is not a number"):
        catchbook.check(stock("discards-beside-landings", faulty))


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["May-23", "13 janv. 98"], "1998 to 2023"),
        (["5/13/23", "05/06/24"], "2023 to 2024"),
        (["45059", "45426"], "2023 to 2024"),
        (["13/05/23", "14/05/24"], None),
    ],
)
def test_dates_as_excel_saves_them(stock, dates, years):
    fish = pd.DataFrame({"Date": dates * 60, "Length": np.arange(120) % 30 + 25})
    path = stock("two-digit-year-dates", {"lengths": fish})
    if years:
        assert f"{years} were pooled" in " ".join(catchbook.check(path).changes)
    else:
        with pytest.raises(InputError, match="a date whose year is plain to see"):
            catchbook.check(path)


def test_merged_cells_that_were_saved_as_csv(stock):
    rows = pd.read_excel(CASES / "merged-year-cells/lengths.xlsx", engine="openpyxl")
    gear = {"file": "saved.csv"}
    with pytest.raises(InputError, match=r"`fill_down: \[Year\]`"):
        catchbook.check(stock("merged-year-cells", {"saved": rows}, gears={"fishery": gear}))
    filled = stock("merged-year-cells", gears={"fishery": gear | {"fill_down": ["Year"]}})
    assert cleaned(filled, "length_frequencies")["frequency"].sum() == 1372


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("HI,UKE,2020,Year\nSI,UKE,2020,Year\nSD,UKE,2020,Year\n", "InterCatch"),
        ("Cod catch\n1 2\n1963 1964\n1 2\n1\n5 6\n7 8\n", "Lowestoft file.*`catchbook import`"),
        ("#V3.30.21\n1876 #_StartYr\n", "Stock Synthesis"),
        ("%PDF-1.7\n", "a PDF"),
    ],
)
def test_other_formats_are_refused_by_name(stock, text, name):
    with pytest.raises(InputError, match=name):
        catchbook.check(stock("years-across", {"landings": text}))


def test_the_account_names_every_column(stock):
    wider = table("discards-beside-landings", "catch").assign(Port="Callao", Price=3, Spare=1)
    fishery = {"landings": {"ignore": ["Spare"]}}
    checked = catchbook.check(stock("discards-beside-landings", {"catch": wider}, fishery=fishery))
    assert checked.columns[0] == (
        "catch.csv: Year → the year; Landings → the landings (fishery, 17,498 t in all); "
        "Discards → the discards (fishery, 2,221 t in all); Port, Price and Spare → ignored."
    )


def test_a_column_cannot_have_two_roles(stock):
    survey = {"survey": {"columns": {"value": "Index", "cv": "Index"}}}
    with pytest.raises(InputError, match="column Index cannot be both the index and the cv"):
        catchbook.check(stock("discards-beside-landings", indices=survey))


def test_a_total_beside_the_sexes_must_be_their_sum(stock):
    given = table("sex-column-dropped", "lengths")
    given["Total"] = given.iloc[:, 1:].sum(axis=1)
    assert (
        cleaned(stock("sex-column-dropped", {"lengths": given}), "length_frequencies")[
            "frequency"
        ].sum()
        == 600
    )
    with pytest.raises(InputError, match="Total has 600, but the sexes add up to 276"):
        catchbook.check(stock("sex-column-dropped", {"lengths": given.drop(columns="Not sexed")}))


def test_a_fleets_name_may_head_a_series_or_its_number_label_the_rows(stock):
    index = table("discards-beside-landings", "index")
    beside = index.assign(Fishery=index["Index"] // 7)
    assert catchbook.check(stock("discards-beside-landings", {"index": beside})).warnings == []
    numbered = index.assign(Survey=1 + (index["Year"] > 2017))
    with pytest.raises(InputError, match="column Survey has 1 and 2"):
        catchbook.check(stock("discards-beside-landings", {"index": numbered}))
    joined = stock(
        "discards-beside-landings", {"index": numbered}, indices={"survey": {"ignore": ["Survey"]}}
    )
    assert len(cleaned(joined, "indices")) == 14


def test_fishing_mortality_is_no_natural_mortality(stock):
    fishing = table("long-mortality-and-maturity", "m").rename(columns={"M": "F"})
    with pytest.raises(InputError, match="column F holds fishing mortality"):
        catchbook.check(stock("long-mortality-and-maturity", {"m": fishing}))


def test_a_fleet_of_discards_may_take_them_as_its_landings(stock):
    fleets = {
        "discards": {"landings": {"file": "thrown.csv", "unit": "t"}, "selectivity": "fishery"}
    }
    thrown = table("discards-beside-landings", "catch").drop(columns="Landings")
    path = stock(
        "discards-beside-landings", {"thrown": thrown}, fleets=fleets, fishery={"discards": None}
    )
    assert cleaned(path, "catch")["catch"].sum() == approx(19719)


def test_a_row_of_dashes_for_units_and_years_in_scientific_notation(stock):
    rows = "".join(f"{year:.3E},100,10\n" for year in range(2011, 2025))
    path = stock("discards-beside-landings", {"catch": f"Year,Landings,Discards\n,-,-\n{rows}"})
    assert cleaned(path, "catch")["catch"].tolist() == [110] * 14


@pytest.mark.parametrize("heading", ["log index", "ln(CPUE)", "log10_index", "Index (log scale)"])
def test_logarithms_are_no_index(stock, heading):
    logged = table("discards-beside-landings", "index").rename(columns={"Index": heading})
    with pytest.raises(InputError, match="holds logarithms"):
        catchbook.check(stock("discards-beside-landings", {"index": logged}))


@pytest.mark.parametrize("heading", ["Log-book CPUE", "Delta log-normal index", "Log sets CPUE"])
def test_not_every_log_is_a_logarithm(stock, heading):
    index = table("discards-beside-landings", "index")
    path = stock("discards-beside-landings", {"index": index.rename(columns={"Index": heading})})
    assert len(cleaned(path, "indices")) == len(index)


def test_lengths_of_discards_alone_do_not_quietly_stand_for_the_catch(stock):
    lengths = table("years-across", "lengths").assign(Fate="Discarded")
    warnings = catchbook.check(stock("years-across", {"lengths": lengths})).warnings
    assert any("these fish were discarded" in warning for warning in warnings)
