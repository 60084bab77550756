import html
import re

import pandas as pd
import pypandoc
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support.stocks import ROOT

from catchbook.documents.markdown import JOINER, escape
from catchbook.results.tables import read_table, write_table
from catchbook.wording import Display, number, percent


@given(st.text('ab1 .,;:()[]{}<>*_`~^$@#&!|\\/+=-"%?', min_size=1, max_size=20).filter(str.strip))
@example("1. a")
@example("(a) b")
@example("{{< x >}}")
def test_escaped_text_comes_through_markdown_unchanged(text):
    assert "{{" not in escape(text).replace("\\", "")
    page = pypandoc.convert_text(
        escape(text), "html", "markdown", ["--wrap=none"], verify_format=False
    )
    body = re.fullmatch("<p>([^<]*)</p>\n", page)[1]
    assert html.unescape(body).replace(JOINER, "") == " ".join(text.split())


def test_csv_text_is_no_formula_and_reads_back(tmp_path):
    table = pd.DataFrame(
        {"index": ["=1+1", "@a", "'b", "NA", "1"], "value": [-1.0, 2, 3, 4, 0.1 + 0.2]}
    )
    write_table(tmp_path / "a.csv", table)
    assert (tmp_path / "a.csv").read_text().splitlines()[1:3] == ["'=1+1,-1.0", "'@a,2.0"]
    pd.testing.assert_frame_equal(read_table(tmp_path / "a.csv"), table, check_exact=True)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2.955, "2.96"),
        (0.1, "0.100"),
        (999.6, "1,000"),
        (-0.04, "−0.0400"),
        (2e-13, "2.00 × 10⁻¹³"),
        (None, "n/a"),
    ],
)
def test_three_significant_digits(value, text):
    assert number(value) == text


def test_readable_units_and_percentages():
    assert Display.for_size(3230020, "thousands").amount(3230020) == "3.23 billion fish"
    assert Display.for_size(0.528, "million t").amount(0.528) == "528 thousand t"
    assert [percent(v) for v in (0.04004, 0.17, 0.0999, 0.00025)] == ["4%", "17%", "10%", "0.025%"]


def test_no_template_has_a_comment_that_would_be_printed():
    templates = [*ROOT.glob("reports/templates/**/*.*"), *ROOT.glob("src/**/*.qmd")]
    assert templates
    assert [p.name for p in templates if re.search(r"\{#[\s-]", p.read_text("utf-8"))] == []
