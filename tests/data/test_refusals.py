"""Bad or ambiguous data get a message with the file, the place, the cause and the remedy."""

import pandas as pd
import pytest
from support.stocks import fleet, small_tables, write_files

import catchbook
from catchbook import InputError
from catchbook.settings import limits

CATCH, SURVEY = small_tables()
CSV = CATCH.to_csv()
LONG = CATCH.rename_axis(columns="length").stack().rename("catch").reset_index()
SAMPLES = {"values": "samples", "landings": {"file": "landings.csv", "unit": "t"}}


def with_cell(value):
    table = CATCH.astype(object)
    table.loc[2003, 34] = value
    return table


CATCH_FAULTS = {
    "negative": (with_cell(-1), {}, "line 4, column 34: a catch cannot be negative"),
    "text": (with_cell("12a"), {}, "line 4, column 34: '12a' is not a number"),
    "infinite": (with_cell("1e999"), {}, "line 4, column 34: .*not a number"),
    "blank": (with_cell(""), {}, "line 4, column 34: is this blank a zero.*`blanks: zero`"),
    "label": (CATCH, {"labels": None}, "line 1: is 26 the midpoint.*`labels`"),
    "rounding": (
        CATCH.rename(columns=lambda m: f"{m - 2}-{m + 1}"),
        {"labels": None},
        "23.5.*`labels`",
    ),
    "uneven": (CATCH.drop(columns=34), {}, "line 1: .*not evenly spaced.*`bin_width`"),
    "overlap": (CATCH.rename(columns=lambda m: f"{m - 2}-{m + 4}"), {}, "overlap"),
    "decimal": ("year;26;30\n2001;1.234;5\n", {}, "line 2, column 26: 1.234 could be.*`decimal`"),
    "comma": ('year,26,30\n2001,"1,234",5\n', {}, "1,234 could be 1234 or 1.234.*`decimal`"),
    "missing year": (CATCH.drop(2005), {}, "year 2005: this is missing.*`closed_years`"),
    "blank year": (
        CATCH.drop(2005).reindex(CATCH.index),
        {"blanks": "zero"},
        "year 2005: .*missing",
    ),
    "duplicate": (pd.concat([CATCH, CATCH.loc[[2003]]]), {}, "line 16.*2003.*duplicated.*line 4"),
    "truncated": (CSV[:-30], {"blanks": "zero"}, "line 15: .*truncated"),
    "extra cell": (CSV.replace("\n2003,", "\n2003,1,"), {}, "line 4, column 14: .*no heading"),
    "empty": ("", {}, "line 1: the file is empty"),
    "no rows": ("year,26,30\n", {}, "no data rows"),
    "no headings": (CATCH.to_csv(header=False), {}, "no row of headings"),
    "binary": (bytes(range(256)) * 9, {}, "not a text file"),
    "damaged workbook": (b"PK\x03\x04 cut short", {}, "damaged or truncated"),
    "stray column": (CATCH.assign(depth=80), {}, "'depth' is not a length bin"),
    "unknown count": (
        LONG.rename(columns={"catch": "Stück"}).to_csv(index=False),
        {},
        "`columns.value`",
    ),
    "heading unit": (CATCH.T.rename_axis("length_mm"), {}, "in mm, but `length_unit` says cm"),
    "two species": (
        pd.concat([LONG.assign(species=n) for n in "ab"]).to_csv(index=False),
        {},
        "`where`",
    ),
    "proportions": (CATCH.div(CATCH.sum(axis=1), axis=0), {}, "`values: proportions`"),
    "not proportions": (CATCH, {**SAMPLES, "values": "proportions"}, "`values: samples`"),
    "unsampled": (CATCH.drop(2005), SAMPLES, "year 2005: .*no length samples.*`unsampled_years`"),
    "false closure": (CATCH, {"closed_years": [2005]}, "year 2005: there is catch"),
    "too many years": (CATCH.rename({2001: 201}), {}, "over the limit of 300"),
    "too many bins": (pd.DataFrame(1, CATCH.index, range(1, 1003)), {}, "over the limit of 1,000"),
}


@pytest.mark.parametrize("fault", CATCH_FAULTS)
def test_catch_fault(tmp_path, fault):
    content, settings, message = CATCH_FAULTS[fault]
    SURVEY.set_axis(["landings"], axis=1).to_csv(tmp_path / "landings.csv")
    with pytest.raises(InputError, match=f"catch.csv.*{message}"):
        catchbook.check(write_files(tmp_path, content, catch=fleet(**settings)))


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        ("year,index\n2001,5\n2002,0\n", "line 3, column index: an index should be above 0"),
        ("year,index,cv\n2001,5,0.2\n2002,4,0\n", "line 3, column cv: a cv should be above 0"),
        ("year,index,cv\n2001,5,20\n2002,4,30\n", "line 2, column cv: .*a fraction"),
        ("year,index\n2001,5\n2001,4\n", "line 3, column year: .*duplicated"),
        ("year,index\n2001,5\n2002,4\n2020,4\n", "line 4.*outside the catch years.*`outside_years"),
        ("year,north,south\n2001,5,6\n2002,4,3\n", "`columns.value` to one of north and south"),
        ("year,index (kg)\n2001,5\n2002,4\n", "in kg, but `unit` says t"),
        ("year,index\n2001,5\n2002,NA\n", "at least two"),
    ],
)
def test_index_fault(tmp_path, survey, message):
    with pytest.raises(InputError, match=f"survey.csv.*{message}"):
        catchbook.check(write_files(tmp_path, None, survey))


@pytest.mark.parametrize(
    ("lengths", "overrides", "message"),
    [
        (None, {"growth": {"linf": 45}}, "growth.linf: .*far beyond L∞.*fork length.*`bins.end`"),
        (CATCH.rename(columns=lambda m: 10 * m), {}, "growth.linf: .*in mm.*`length_unit`"),
        (None, {"growth": {"linf": 680}}, "growth.linf: .*in mm"),
        (None, {"ages": {"first": 6, "last": 13}}, "ages.first: .*`bins.start`"),
        (CATCH.iloc[:1], {}, "catch: there is catch in 1 year.*at least 3"),
        (None, {"indices": None}, "indices: .*needs an index.*catch-curve"),
        (None, {"indices": {"survey": {"sigma": 0}}}, "survey.sigma: .*no cv column"),
        (None, {"bins": {"width": 3}}, "bins: the edge at 27 would cut"),
        ("year,length\n2001,30\n2001,30\n", {}, "bins.width: .*needs a bin width"),
    ],
)
def test_settings_that_do_not_suit_the_data(tmp_path, lengths, overrides, message):
    with pytest.raises(InputError, match=f"stock.yaml.*setting .*{message}"):
        catchbook.check(write_files(tmp_path, lengths, **overrides))


def test_the_named_remedies_work(tmp_path):
    def changes(*content, **overrides):
        return " ".join(catchbook.check(write_files(tmp_path, *content, **overrides)).changes)

    assert "1 blank cells" in changes(with_cell(""), catch=fleet(blanks="zero"))
    assert "2005: a closure" in changes(CATCH.drop(2005), catch=fleet(closed_years=[2005]))
    assert "joined the outer bins" in changes(growth={"linf": 45}, bins={"end": 52})
    drop = {"survey": {"outside_years": "drop"}}
    assert "2001 had no catch data" in changes(years={"first": 2002}, indices=drop)


def test_implausible_weights_earn_a_warning(tmp_path):
    warnings = catchbook.check(write_files(tmp_path, length_weight={"a": 0.01})).warnings
    assert "unlike any fish" in warnings[0]


def test_too_many_rows_are_refused_before_parsing(tmp_path):
    content = "year,length\n" + "1,2\n" * (limits.ROWS + 2000)
    with pytest.raises(InputError, match="limit of 5,000,000 rows"):
        catchbook.check(write_files(tmp_path, content))
