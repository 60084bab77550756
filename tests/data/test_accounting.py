"""Every column, row and unit of a file is used as it was meant, named as unused, or refused."""

import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
from pytest import approx
from support.aged_stocks import aged_stock, aged_tables
from support.stocks import FROM_FILES, fleet, small_tables, write_files

import catchbook
from catchbook import InputError
from catchbook.data.tables.stated_units import stated_amount
from catchbook.data.tables.year_labels import read_years

CATCH, SURVEY = small_tables()
LONG = CATCH.rename_axis(columns="length").stack().rename("catch").reset_index()
LANDINGS = (CATCH @ (1e-5 * CATCH.columns.to_numpy() ** 3)).rename("landings").to_frame()
WHOLE = CATCH.sum(axis=None)


def check(folder, lengths=None, survey=None, overrides=None, **settings):
    return catchbook.check(
        write_files(folder, lengths, survey, catch=fleet(**settings), **(overrides or {}))
    )


def raised(folder, landings, **settings):
    (folder / "l.csv").write_text(landings if isinstance(landings, str) else landings.to_csv())
    given = {"file": "l.csv", "unit": "t", **settings}
    return check(folder, values="samples", unit=None, landings=given)


def total(checked):
    return next(iter(checked.data.tables.values()))["catch"].sum()


def split(table, column, shares):
    return pd.concat({name: table * share for name, share in shares.items()}, names=[column])


@pytest.mark.parametrize("name", ["Total", "TOTAL:", "All gears", "Both", "Sub-total", "Suma", ""])
def test_a_total_among_the_parts_counts_once(tmp_path, name):
    shares = {"a": 0.25, name: 1, "b": 0.75}
    by_sex = check(tmp_path, split(CATCH, "Sex", shares), sum_over=["sex"])
    assert total(by_sex) == approx(WHOLE)
    assert total(raised(tmp_path, split(LANDINGS, "Gear", shares))) == approx(WHOLE)
    landings = aged_tables()["landings"]
    aged = catchbook.check(aged_stock(tmp_path, {"landings": split(landings, "Gear", shares)}))
    assert total(aged) == approx(landings["landings"].sum())


@pytest.mark.parametrize("blank", ["Total", ""])
def test_totals_over_two_columns(tmp_path, blank):
    by_sex = split(CATCH, "Sex", {"M": 0.4, "F": 0.6, "Total": 1})
    both = pd.concat(
        [
            split(by_sex, "Gear", {"a": 0.3, "b": 0.7}),
            split(split(CATCH, "Sex", {blank: 1}), "Gear", {"Total": 1}),
        ]
    )
    assert total(check(tmp_path, both, sum_over=["Sex"])) == approx(WHOLE)


def test_a_total_without_parts_is_the_data(tmp_path):
    late = split(CATCH[5:], "Gear", {"a": 0.5, "b": 0.5, "Total": 1})
    assert total(check(tmp_path, pd.concat([split(CATCH[:5], "Gear", {"Total": 1}), late]))) == (
        approx(WHOLE)
    )


def test_totals_that_cannot_be_trusted(tmp_path):
    wrong = split(CATCH, "Gear", {"a": 0.3, "b": 0.5, "Total": 1})
    with pytest.raises(InputError, match=r"column Gear: this total is not the sum.*Total"):
        check(tmp_path, wrong)
    assert total(check(tmp_path, wrong, where={"Gear": "Total"})) == approx(WHOLE)
    assert total(check(tmp_path, wrong, where={"Gear": ["a", "b"]})) == approx(0.8 * WHOLE)
    unnamed = check(tmp_path, split(CATCH, "Gear", {"a": 0.3, "b": 0.7, "ZZ": 1}))
    assert "Gear zz equals the sum of the others" in unnamed.warnings[0]
    small = check(tmp_path, split(CATCH, "Gear", {"a": 0.3, "b": 0.6, "combined": 0.1}))
    assert (total(small), small.warnings) == (approx(WHOLE), [])


def test_ages_are_added_over_sexes_without_their_total(tmp_path):
    ages = aged_tables()["fishery"]
    tables = {"fishery": split(ages, "Sex", {"M": 0.4, "F": 0.6, "Total": 1})}
    summed = {"compositions": {"sum_over": ["Sex"]}}
    found = catchbook.check(aged_stock(tmp_path, tables, fishery=summed)).data.tables
    whole = catchbook.check(aged_stock(tmp_path)).data.tables
    pd.testing.assert_frame_equal(found["compositions"], whole["compositions"])


def test_a_missing_quarter_or_a_blank_gear_is_named(tmp_path):
    quarters = split(LANDINGS, "Quarter", dict.fromkeys("1234", 0.25)).drop(("3", 2005))
    assert "Quarter 3 in 2005" in raised(tmp_path, quarters, sum_over=["Quarter"]).warnings[0]
    wide = pd.DataFrame({"Trawl": LANDINGS["landings"], "Line": 1.0})
    wide.loc[2014, "Line"] = np.nan
    assert "Line in 2014" in raised(tmp_path, wide, columns={"value": list(wide)}).warnings[0]


def test_two_fleets_cannot_take_the_same_rows(tmp_path):
    with pytest.raises(InputError, match="trawl and line both take the same rows"):
        catchbook.check(write_files(tmp_path, catch={"line": FROM_FILES["catch"]["trawl"]}))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Landings ('000 t)", "thousand t"),
        ("Catch in thousands of tonnes", "thousand t"),
        ("landings_lbs", "lb"),
        ("Weight (1,000 lb)", "thousand lb"),
        ("Catch (t x 1000)", "thousand t"),
        ("Catch (1000 kg)", "t"),
        ("Landings, mt", "t"),
        ("Landings (short tons)", "short tons"),
        ("N (millions)", "millions"),
        ("CPUE (kg/h)", None),
        ("Landings", None),
    ],
)
def test_stated_units(heading, unit):
    assert stated_amount(heading) == unit


@pytest.mark.parametrize(
    ("landings", "message"),
    [
        (LANDINGS.assign(Unit=["t"] * 13 + ["kg"]), "line 15, column Unit: this is another unit"),
        (LANDINGS.set_axis(["Value (USD)"], axis=1), "holds money"),
        (LANDINGS.set_axis(["Catch (numbers)"], axis=1), "is in numbers of fish"),
        (LANDINGS.set_axis(["Menge"], axis=1).assign(Value=1), "Set `columns.value`"),
    ],
)
def test_landings_that_are_not_the_declared_weight(tmp_path, landings, message):
    with pytest.raises(InputError, match=message):
        raised(tmp_path, landings)


def test_doubtful_units_earn_a_warning(tmp_path):
    boxes = raised(tmp_path, LANDINGS.set_axis(["Landings (boxes)"], axis=1))
    assert "not known" in boxes.warnings[0]
    titled = raised(tmp_path, f"Landings in thousand tonnes\n{LANDINGS.to_csv()}")
    assert "speaks of thousand t" in titled.warnings[0]
    assert raised(tmp_path, LANDINGS.set_axis(["Landings (live weight, t)"], axis=1)).warnings == []


def test_inches(tmp_path):
    table = CATCH.rename(columns=lambda cm: cm / 2).T.rename_axis("Length (in)")
    with pytest.raises(InputError, match="is in in, but `length_unit` says cm"):
        check(tmp_path, table)
    found = check(tmp_path, table, None, {"growth": {"linf": 86}}, length_unit="in")
    assert found.data.tables["catch_at_length"]["lower"].min() == approx(12 * 2.54)


@pytest.mark.parametrize(
    ("labels", "years"),
    [
        (["1999/00", "2000-01", "2001–2002", "X2002.03"], [1999, 2000, 2001, 2002]),
        (["2011-11", "2011-12"], [2011, 2011]),
        (["15/02/2023", "Feb 2024", "2025 Q1", "2026-02-15 00:00:00"], [2023, 2024, 2025, 2026]),
        (["2016-2018", "16/17", "2016 Total"], [None] * 3),
    ],
)
def test_year_labels(labels, years):
    assert read_years(labels).years == years


@pytest.mark.parametrize(
    ("headings", "value", "cv"),
    [
        ("A,CV,B,CV", "B", 0.4),
        ("A,B_CV,B,cv of A", "A", 0.4),
        ("A,A_CV,B,other", "B", np.nan),
        ("A,CV,B,other", "B", None),
        ("A,other,B,CV", "A", None),
    ],
)
def test_whose_cv_it_is(tmp_path, headings, value, cv):
    def found(**columns):
        rows = "".join(f"{year},5,0.1,7,0.4\n" for year in (2001, 2002))
        index = {"indices": {"survey": {"columns": {"value": value, **columns}}}}
        return check(tmp_path, None, f"year,{headings}\n{rows}", index).data.tables["indices"]["cv"]

    if cv is None:
        with pytest.raises(InputError, match=r"Set `columns.cv`"):
            found()
        assert found(cv=None).isna().all()
    else:
        assert found().tolist() == approx([cv, cv], nan_ok=True)


def workbook(folder, value, computed=None):
    book = openpyxl.Workbook()
    for row in [["year", *CATCH], *CATCH.reset_index().to_numpy().tolist()]:
        book.active.append(row)
    book.active["M15"] = value
    book.save(folder / "raw.xlsx")
    with (
        zipfile.ZipFile(folder / "raw.xlsx") as raw,
        zipfile.ZipFile(folder / "b.xlsx", "w") as out,
    ):
        for name in raw.namelist():
            stored = f"</f><v>{computed}</v>".encode()
            content = raw.read(name)
            if computed is not None:
                content = re.sub(rb"</f><v ?(/>|></v>)", stored, content)
            out.writestr(name, content)
    return check(folder, file="b.xlsx", blanks="zero")


@pytest.mark.parametrize(
    ("value", "computed", "message"),
    [
        ("#DIV/0!", None, "spreadsheet error"),
        ("#N/A", None, "spreadsheet error"),
        ("=A1*2", None, "never computed"),
        ("=A1*2", 0, "never computed"),
    ],
)
def test_a_workbooks_errors_are_no_blanks(tmp_path, value, computed, message):
    with pytest.raises(InputError, match=rf"cell M15\): .*{message}"):
        workbook(tmp_path, value, computed)


def test_a_computed_formula_is_its_value(tmp_path):
    assert total(workbook(tmp_path, "=3+4", 7)) == approx(WHOLE - CATCH.iloc[-1, -1] + 7)


def test_an_error_that_starts_a_row_is_no_comment(tmp_path):
    with pytest.raises(InputError, match="line 15, column year"):
        check(tmp_path, CATCH.rename({2014: "#REF!"}))


def test_r_files_without_a_data_frame(tmp_path):
    rdata.write_rda(tmp_path / "a.rda", {"sample": {"catch": LONG, "name": "x"}})
    assert total(check(tmp_path, file="a.rda")) == approx(WHOLE)
    rdata.write_rda(tmp_path / "a.rda", {"fish": np.arange(5.0)})
    with pytest.raises(InputError, match="holds a vector named fish, and no data frame"):
        check(tmp_path, file="a.rda")


def test_all_of_a_files_problems_come_at_once(tmp_path):
    table = CATCH.astype(object).rename({2009: "20O9"})
    table.loc[2002, 30], table.loc[2004, 34], table.loc[2006, 38] = "x", -1, ""
    with pytest.raises(InputError) as caught:
        check(tmp_path, pd.concat([table, table[:1]]))
    assert re.findall(r"csv, line (\d+)", str(caught.value)) == ["3", "5", "7", "10", "16"]
    with pytest.raises(InputError) as caught:
        catchbook.check(write_files(tmp_path, growth={"k": -1, "lnif": 3}, natural_mortality="a"))
    assert len(str(caught.value).splitlines()) == 3


def test_a_tiny_sample_shows_through_proportions(tmp_path):
    shares = CATCH.div(CATCH.sum(axis=1), axis=0)
    shares.loc[2014] = [0, 0, 1 / 3, 2 / 3, *[0] * 8]
    LANDINGS.to_csv(tmp_path / "l.csv")
    given = {"values": "proportions", "unit": None, "landings": {"file": "l.csv", "unit": "t"}}
    assert "2014 (3 fish)" in check(tmp_path, shares, **given).warnings[0]
    stated = check(tmp_path, shares.assign(n=[40, *[500] * 13]), **given)
    assert "2001 (40 fish)" in stated.warnings[0]
    ages = aged_tables()["fishery"]
    ages.iloc[-1, :6] = [0, 1, 1, 0, 0, 0]
    assert "2020 (2 fish)" in catchbook.check(aged_stock(tmp_path, {"fishery": ages})).warnings[0]


def test_length_types_need_a_conversion(tmp_path):
    total_length = CATCH.rename(columns=lambda fork: (fork - 1) / 0.8)
    fork = {"length_type": "fork"}
    with pytest.raises(InputError, match=r"total lengths, but .* fork length.*length_conversion"):
        check(tmp_path, total_length, None, fork, length_type="total")
    with pytest.raises(InputError, match="length_conversion"):
        check(tmp_path, total_length.T.rename_axis("TL (cm)"), None, fork)
    relation = {"intercept": 1, "slope": 0.8}
    found = check(
        tmp_path, total_length, None, fork, length_type="total", length_conversion=relation
    )
    pd.testing.assert_frame_equal(
        found.data.tables["catch_at_length"], check(tmp_path).data.tables["catch_at_length"]
    )


def test_converted_bins_are_divided_among_another_fleets(tmp_path):
    line = {**FROM_FILES["catch"]["trawl"], "file": "line.csv", "length_type": "total"}
    CATCH.to_csv(tmp_path / "line.csv")

    def both(**settings):
        fleets = {"trawl": {"length_type": "fork"}, "line": {**line, **settings}}
        return catchbook.check(write_files(tmp_path, catch=fleets))

    with pytest.raises(InputError, match="trawl has fork length and line has total length"):
        both()
    table = both(length_conversion={"slope": 1, "intercept": 1}).data.tables["catch_at_length"]
    assert table["catch"].sum() == approx(2 * WHOLE)
    at_34 = table.loc[table["length"] == 34, "catch"].to_numpy()
    assert at_34 == approx((1.75 * CATCH[34] + 0.25 * CATCH[30]).to_numpy())
