"""Damaged files of each format are refused, or else give a stock that passes its check."""

import json
import re
import subprocess
import sys

import pytest
from support.stocks import ROOT, field
from support.synthesis_runs import copy_of, folder_of

pytestmark = pytest.mark.slow

# A file that is no longer recognised has no line to name.
PLACE = re.compile(r"line \d+|the row of \d+|found neither")


def assert_withstood(folder, count, *model):
    command = [sys.executable, ROOT / "tests/support/damage.py", folder, "7", str(count), *model]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    trials = [json.loads(line) for line in output.splitlines()]
    assert len(trials) == count
    assert [trial for trial in trials if trial["result"] not in ("imported", "refused")] == []
    refusals = [trial["message"] for trial in trials if trial["result"] == "refused"]
    assert len(refusals) > count / 5
    assert [message for message in refusals if not PLACE.search(message)] == []


@pytest.mark.parametrize("stock", ["lowestoft/north-sea-cod-2017", "asap/gulf-of-maine-cod-2017"])
def test_damaged_files_by_age(published, stock):
    assert_withstood(field(published, stock), 25)


@pytest.mark.parametrize("model", ["ss3", pytest.param("catch-at-length", marks=pytest.mark.long)])
def test_damaged_files_of_stock_synthesis(published, tmp_path, model):
    assert_withstood(copy_of(folder_of(published, "simple-small"), tmp_path), 25, model)
