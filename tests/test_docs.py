"""The manual agrees with the product."""

import json
import re

import pytest
from support.aged_stocks import aged_stock
from support.stocks import ROOT, SIMULATED, write_stock

import catchbook
from catchbook.reference.__main__ import generated_files


@pytest.mark.parametrize("name", ["config/README.md", "config/stock.schema.json"])
def test_the_settings_reference_is_current(name):
    assert (ROOT / name).read_text(encoding="utf-8") == generated_files()[name]


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: write_stock(folder / "a.yaml", SIMULATED),
        lambda folder: catchbook.init(folder, "catch-curve"),
        lambda folder: aged_stock(folder, reference_points={"tier_1": True}),
        pytest.param(
            lambda folder: catchbook.init(folder, "catch-at-length"), marks=pytest.mark.slow
        ),
        pytest.param(lambda folder: catchbook.init(folder, "state-space"), marks=pytest.mark.slow),
    ],
    ids=["length-sra", "catch-curve", "catch-at-age", "catch-at-length", "state-space"],
)
def test_every_result_key_and_column_is_described(tmp_path, make):
    page = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    result = vars(catchbook.fit(make(tmp_path)))
    names = {name for part in result.values() for name in part}
    names |= {name for part in result.values() if "quantity" in part for name in part["quantity"]}
    assert names - set(re.findall(r"`([^`]+)`", page)) == set()


@pytest.mark.slow
def test_the_tutorials_files_give_a_fit(tmp_path):
    blocks = re.findall(
        r"```(?:csv|yaml)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.DOTALL
    )
    stock = catchbook.init(tmp_path).with_name("bream.yaml")
    (tmp_path / "data/lengths.csv").write_text(blocks[0])
    (tmp_path / "data/yearly.csv").write_text(blocks[1])
    stock.write_text(blocks[2] + blocks[3])
    assert "ricker" in catchbook.check(stock).runs
    assert catchbook.fit(stock).summary["converged"]


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in anchors, f"{page.name}: {name}#{anchor}"


def test_the_glossary_names_settings_that_exist():
    table = (ROOT / "docs/glossary.md").read_text("utf-8").partition("## Settings")[2]
    first_cells = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    named = set(re.findall(r"`([^`]+)`", " ".join(first_cells)))
    known = re.findall(r"^\| `([^`]+)`", generated_files()["config/README.md"], re.MULTILINE)
    assert len(named) > 20
    assert named - set(known) == set()


def test_the_coverage_table_is_what_the_documents_quote():
    page = (ROOT / "docs/advice.md").read_text(encoding="utf-8")
    records = list(ROOT.glob("src/catchbook/models/*/coverage.json"))
    assert records
    for path in records:
        found, model = json.loads(path.read_text("utf-8")), path.parent.name.replace("_", "-")
        held = next(iter(found["coverage"].values()))
        assert f"| `{model}` | {found['method']} | {found['stocks']} | {held:.0%} |" in page
        if passed := found.get("verdicts", {}).get("catch-advice"):
            error = next(iter(found["typical_error"]["catch-advice"].values()))
            row = f"| `{model}` | Fit for catch advice | {passed} | {error:.0%} |"
            assert row in (ROOT / "docs/verdict.md").read_text(encoding="utf-8")
