"""The authors' file layout, on a small made-up file."""

import pytest
from pytest import approx

import catchbook
from catchbook import InputError
from catchbook.data.lengths.archive import read_ctl, read_dat

WEIGHTS = "0.2 0.5 0.9 # weight\n1\n"
DAT = f"""# simulated data
1 4 1 3 # years, ages
20 2 10 1
0.3 1e-5 3
{WEIGHTS}0.5 1 1
0 0.4 0.9
2 1 3
10 12 # index
1 2
3 4
5 6
7 8
#60
40 0.5 -0.1 0.1 0.2
4 0 999
"""
CTL = """3
3 -2 9 1 0 0 0
2 1 4 1 1 2.3 0.5
-0.5 -3 1 -3 0 0 0
0 0 0 0 0 0
1 0 0.3
0 999
"""


def write(tmp_path, dat=DAT, ctl=CTL, encoding="utf-8"):
    (tmp_path / "a.dat").write_text(dat, encoding=encoding)
    (tmp_path / "a.ctl").write_text(ctl, encoding=encoding)
    return tmp_path / "a.dat", tmp_path / "a.ctl"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("older", [False, True])
def test_both_layouts(tmp_path, older, encoding):
    dat, ctl = write(tmp_path, DAT.replace(WEIGHTS, "") if older else DAT, encoding=encoding)
    read = read_dat(dat)
    assert (read.edges, read.index, read.catch[3]) == ([15, 25, 35], {1: 10, 3: 12}, [7, 8])
    assert read.life_history.get("weight_at_age") == (None if older else [0.2, 0.5, 0.9])
    assert read.life_history["growth"]["linf"] == 40
    recruitment, q_prior = read_ctl(ctl, read)
    assert recruitment["sigma"] == approx(0.606531)
    assert recruitment["kappa"]["median"] == approx(9.974182)
    assert q_prior == {"median": 1, "log_sd": 0.3}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (DAT[DAT.index("6\n7 8") :], "", r"line 13 \(catch in year 3, value 2 of 2\).*truncated"),
        ("3 4\n", "3 -4\n", r"line 12 \(catch in year 2.*not negative"),
        ("10 12 #", "10 0 #", r"line 10 \(index in year 3\).*above 0"),
        ("-0.1 0.1", "-0.1 0", r"line 16 \(cv of length at age\).*above 0"),
        ("5 6", "5 nan", "line 13.*'nan' is not a number"),
        ("5 6", "5 6 6", "has 43 numbers, but its dimensions call for 42"),
        ("2 1 3\n", "2 3 3\n", "line 9.*listed twice"),
        ("20 2 10", "20 2000000000 10", "line 3.*from 2 to 1,000"),
    ],
)
def test_faults_are_placed(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"a.dat.*{message}"):
        catchbook.check(*write(tmp_path, DAT.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 -3 0", "1 3 0", "cannot be estimated"),
        ("1 1 2.3", "1 3 2.3", "prior type"),
        ("0 999", "", "truncated"),
    ],
)
def test_control_faults_are_placed(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"a.ctl, line.*{message}"):
        catchbook.check(*write(tmp_path, ctl=CTL.replace(old, new)))
