"""`catchbook compare`, on copies of stored results with one thing changed."""

import json
import shutil

import pandas as pd
import pypandoc
import pytest
from support.edited_project import SURVEY, Inputs, run, write_inputs
from support.stocks import ROOT
from typer.testing import CliRunner

import catchbook
from catchbook.cli import app

RELEASED = ROOT / "tests/fixtures/released-project"


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "copy")


def edit_status(project, **changes):
    path = project / "results/stock/status.json"
    stored = json.loads(path.read_text(encoding="utf-8"))
    changed = {key: change(stored.get(key)) for key, change in changes.items()}
    path.write_text(json.dumps(stored | changed), encoding="utf-8")


def command(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("part", ["", "results", "results/stock"])
def test_a_copy_agrees_however_it_is_named(copy, part):
    result = command(RELEASED, copy / part, "--check")
    assert result.exit_code == 0
    assert "**Nothing moved.**" in result.output


def test_check_fails_only_beyond_the_tolerance(copy):
    edit_status(copy, status=lambda value: value * 1.009)
    assert "differ by at most 0.9%" in command(RELEASED, copy).output
    assert command(RELEASED, copy, "--check").exit_code == 0
    edit_status(copy, status=lambda value: value / 1.009 * 0.98)
    assert "| Depletion | 0.4861 | 0.4764 | −2.0% |" in command(RELEASED, copy).output
    flags = ([], ["--check"], ["--check", "--tolerance", "0.03"])
    assert [command(RELEASED, copy, *each).exit_code for each in flags] == [0, 4, 0]


@pytest.mark.parametrize(
    ("file", "rows", "column", "value", "said"),
    [
        ("runs/base/series.csv", "year == 2003 and quantity == 'depletion'", "value", 0.1, "2003"),
        ("runs/base/series.csv", "year == 2003 and quantity == 'depletion'", "value", None, "2003"),
        ("runs/base/estimates.csv", "quantity == 'msy'", "unit", "kg", "sustainable yield"),
        ("sensitivity.csv", "run == 'slow'", "converged", False, "did not converge"),
        ("diagnostics.csv", "test == 'Gradient'", "verdict", "fail", "| pass | fail |"),
    ],
)
def test_one_changed_cell_is_found(copy, file, rows, column, value, said):
    table = pd.read_csv(path := copy / "results/stock" / file)
    table.loc[table.eval(rows), column] = value
    table.to_csv(path, index=False)
    compared = catchbook.compare(RELEASED, copy)
    assert not compared.agrees
    assert said in compared.markdown


def test_a_fit_that_gives_no_advice_has_no_status_to_compare(copy):
    edit_status(copy, advice=lambda _: None)
    compared = catchbook.compare(RELEASED, copy)
    assert not compared.agrees
    assert "| Depletion | 0.4861 | none |" in compared.markdown


def test_a_warning_with_other_figures_is_shown_but_is_the_same_warning(copy):
    edit_status(copy, warnings=lambda texts: [texts[0].replace("10.5", "10.6")])
    compared = catchbook.compare(RELEASED, copy)
    assert compared.agrees
    assert "10.6 against" in compared.markdown


def test_the_posteriors_checks_are_shown_but_decide_nothing(copy):
    with (copy / "results/stock/diagnostics.csv").open("a", encoding="utf-8") as file:
        file.write("Sampling,R̂,fail,1.02,largest 1.02\n")
    edit_status(copy, warnings=lambda texts: [*texts, "Failed diagnostics: sampling (R̂)."])
    compared = catchbook.compare(RELEASED, copy)
    assert compared.agrees
    assert "| Sampling, R̂ | none | fail |" in compared.markdown


def test_users_text_stays_text(copy):
    text = "1. <b>a_b*c | [x](y) `z` $x$ :smile: &amp; www.example.invalid"
    edit_status(copy, name=lambda _: text, warnings=lambda _: [text])
    compared = catchbook.compare(RELEASED, copy)
    assert not compared.agrees
    page = pypandoc.convert_text(compared.markdown, "html", "gfm", extra_args=["--wrap=none"])
    shown = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert f"<li>{shown}</li>" in page
    assert f"{shown} (simulated data)</h2>" in page
    assert "Warnings lifted" in page


def test_a_stock_on_one_side_only_is_a_difference(copy):
    shutil.copytree(copy / "results/stock", copy / "results/other")
    assert catchbook.compare(RELEASED, copy).agrees  # with no settings, it is not the project's
    (copy / "config/stocks/other.yaml").touch()
    compared = catchbook.compare(RELEASED, copy)
    assert not compared.agrees
    assert "**Only in the new results:** other." in compared.markdown


@pytest.mark.parametrize("file", ["status.json", "sensitivity.csv", "runs/base/estimates.csv"])
@pytest.mark.parametrize("content", [None, "", "a,b\n1,2\n"])
def test_results_that_cannot_be_read_are_an_error_and_never_agree(copy, file, content):
    path = copy / "results/stock" / file
    path.unlink()
    if content is not None:
        path.write_text(content)
    with pytest.raises(catchbook.InputError, match="copy"):
        catchbook.compare(RELEASED, copy)


@pytest.mark.slow
def test_it_names_what_changed_between_two_builds_and_distrusts_a_stale_one(tmp_path):
    old = write_inputs(tmp_path / "old", Inputs())
    run(old)
    new = shutil.copytree(old, tmp_path / "new")
    write_inputs(new, Inputs(survey_trend=0.9))
    compared = catchbook.compare(old, new)
    assert not compared.agrees
    assert f"{SURVEY} has changed" in compared.markdown

    run(write_inputs(new, Inputs(survey_trend=0.9, natural_mortality=0.3)))
    record = new / "results/a/provenance.json"
    record.write_text(record.read_text("utf-8").replace('"numpy": "', '"numpy": "9.'), "utf-8")
    said = catchbook.compare(old, new).markdown
    was, now = (json.loads((p / "results/a/status.json").read_text("utf-8")) for p in (old, new))
    assert (
        f"| {now['advice']['median'] / was['advice']['median'] - 1:.1%} |".replace("-", "−") in said
    )
    assert "| `survey.csv` | changed |" in said
    assert "catch.csv" not in said
    assert "| `natural_mortality` | `0.35` | `0.3` |" in said
    assert "| `numpy` |" in said
    assert "Out of date" not in said
