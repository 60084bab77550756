"""A draft has the full document's status, and cannot be taken for that document."""

import html
import re

import pytest
from support.stocks import write_stock
from support.workflow import QUICK, checkout, jobs, snakemake, stock

import catchbook
from catchbook import models
from catchbook.settings.yaml_file import YamlFile


def words(path):
    page = path.read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page[page.index("<body") :])).split())


def status_in(text):
    return re.search(r"(?:In \d{4} the spawning|Fishing leaves) .*?interval .*?\)", text).group()


@pytest.mark.slow
def test_a_draft_waits_for_no_check_and_goes_when_the_full_document_comes(tmp_path):
    checkout(tmp_path, ())
    checks = {"retrospective": {"peels": 1}, "jitter": {"starts": 2}}
    stock(tmp_path, "a", ensemble={"members": 12}, projections={"years": 2}, **checks)
    ran = jobs(snakemake(tmp_path, "draft"))
    assert {job for job in ran if job.startswith(("fit", "analyse"))} == {
        "fit a base",
        "analyse a ensemble",
        "analyse a advice",
    }
    draft = words(tmp_path / "reports/a/draft.html")
    assert draft.startswith("DRAFT: ")
    assert "to come: the retrospective, the jitter, the projections and the diagnostics." in draft
    assert not re.search("Verdict|Catch in", draft)
    assert not (tmp_path / "reports/index.html").exists()

    assert "fit a base" not in jobs(snakemake(tmp_path))
    assert status_in(words(tmp_path / "reports/a/report.html")) == status_in(draft)
    assert not list(tmp_path.glob("re*/a/**/draft*"))
    assert not (tmp_path / "results/.set-aside").exists()


@pytest.mark.parametrize("model", sorted(models.installed()))
def test_every_models_example_goes_from_data_to_a_draft_and_a_document(tmp_path, model, capfd):
    path = catchbook.init(tmp_path, model)
    known = models.find(model).load("definition").SETTINGS.model_fields
    switched_off = QUICK | {"residuals": False, "leave_out": False, "second_opinion": None}
    quick = {name: value for name, value in switched_off.items() if name in known}
    write_stock(path, YamlFile.read(path).tree | quick | {"sensitivity": {}})
    (tmp_path / "config/config.yaml").write_text("formats: [html]\nrenderer: pandoc\n")
    assert catchbook.build(tmp_path, "draft", "all") == 0
    assert "A draft is ready: reports/example/draft.html" in capfd.readouterr().err
    draft, report = (
        words(tmp_path / f"reports/example/{name}.html") for name in ("draft", "report")
    )
    assert status_in(draft) == status_in(report)
    assert "Verdict" in report
    assert "Verdict" not in draft
    assert "These are simulated data" in draft


def test_a_stock_called_draft_keeps_its_target(tmp_path):
    checkout(tmp_path, stocks=("draft",))
    assert "render draft" in jobs(snakemake(tmp_path, "--dry-run", "draft"))
