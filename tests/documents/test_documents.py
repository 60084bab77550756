"""A whole document, for a stock whose names are all traps and one of whose runs fails."""

import html
import io
import json
import os
import re
import shutil
import zipfile
from xml.etree import ElementTree

import pypandoc
import pytest
from pypdf import PdfReader
from support.stocks import write_stock
from support.workflow import assert_first_page_agrees, checkout, planned, snakemake, stock

from catchbook import InputError
from catchbook.documents.markdown import JOINER, alt_texts
from catchbook.documents.renderers import choose_renderer
from catchbook.documents.rendering import render
from catchbook.documents.word_layout import finished_docx
from catchbook.wording import percent

NAMES = ["Merluza común", "a_b*c", "<b>", "$x$", "{{< x >}}", "=1+1"]
TITLE = " ".join(NAMES)
FOLDER = "Merluza común"
NEEDS_QUARTO = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not installed"),
]
RENDERERS = [
    pytest.param("pandoc", marks=pytest.mark.slow),
    pytest.param("quarto", marks=NEEDS_QUARTO),
]


@pytest.fixture(scope="module", params=RENDERERS)
def renderer(request):
    return request.param


@pytest.fixture(scope="module")
def project(tmp_path_factory, renderer):
    folder = checkout(tmp_path_factory.mktemp("documents"), (), "html, pdf, docx", renderer)
    runs = {
        "=1+1": {"growth": {"linf": 72}},
        "{{< x >}}": {"fit": {"gradient_tolerance": 1e-30}},
    }
    stock(
        folder,
        FOLDER,
        name=TITLE,
        species="Gadus *x* <b>",
        overrule={"verdict": "rejected", "reason": "- @panel said <b>no</b> {{< x >}}"},
        indices={"=$x$ <b> a_b*c": {"sigma": 0.3}},
        sensitivity=runs,
        retrospective={"peels": 1},
        jitter={"starts": 8},
        profiles={"points": 5},
        hindcast=True,
        cross_check={"shapes": ["logistic"]},
        self_test={"replicates": 4},
        ensemble={"members": 12},
        posterior={"chains": 2, "warmup": 100, "draws": 50},
        projections={"years": 3, "catches": [0, 1e6]},
        text={"background": "notes.md", "caveats": ["- @nobody said [so](x) #1"]},
        references={
            "<b>Agency": {"file": "theirs.csv", "sexes": "females", "unit": "thousand t"},
            "Last year": {"file": "eggs.csv", "measure": "eggs", "estimates": {"r0": 4000}},
        },
    )
    (folder / "config/stocks/theirs.csv").write_text("year,SSB,depletion\n2014,50,0.05\n")
    (folder / "config/stocks/eggs.csv").write_text("2012,2013,2014\n5e12,6e12,7e12\n")
    (folder / "config/stocks/notes.md").write_text(
        "Our *own* {{ prose }} [@wor2018], `{{{< env HOME >}}}`."
    )
    snakemake(folder)
    return folder


def visible_text(path):
    if path.suffix == ".pdf":
        text = " ".join(page.extract_text() for page in PdfReader(path).pages)
    else:
        markup = (
            path.read_bytes()
            if path.suffix == ".html"
            else zipfile.ZipFile(path).read("word/document.xml")
        )
        text = html.unescape(re.sub(r"<[^>]*>", "", markup.decode()))
    return " ".join(text.replace(JOINER, "").split())


def assert_complete(path):
    text = visible_text(path)
    assert f"{TITLE}: stock assessment (simulated data)" in text
    assert "Index: =$x$ <b> a_b*c" in text
    assert "{{< x >}} (did not converge)" in text
    assert "Gadus *x* <b>, data to 2014" in text
    assert "The author’s reason: “- @panel said <b>no</b> {{< x >}}”" in text
    assert "- @nobody said [so](x) #1" in text
    assert "Our own {{ prose }} (Wor et al. 2018), {{{< env HOME >}}}" in text
    assert not re.search(r"@(fig|tbl|eq|sec)-|\bnan\b|\bNone\b", text)


@pytest.mark.parametrize("form", ["html", "pdf", "docx"])
def test_users_text_stays_text(project, form):
    assert_complete(project / "reports" / FOLDER / f"report.{form}")


def test_the_data_section_says_what_each_column_became(project):
    text = visible_text(project / "reports" / FOLDER / "report.html")
    assert "theirs.csv: year → the year; SSB → the spawning biomass; depletion → the" in text


def test_the_document_names_its_renderer(project, renderer):
    text = visible_text(project / "reports" / FOLDER / "report.html")
    assert f"rendered by {renderer}" in text.lower()


def test_nothing_in_the_document_is_a_shortcode_to_quarto(project):
    source = (project / "reports" / FOLDER / "report.qmd").read_text(encoding="utf-8")
    assert not re.search(r"\{\{<|>\}\}", source.replace("\\", ""))


def test_a_docx_without_alt_text_gets_it(project, tmp_path, monkeypatch):
    source = project / "reports" / FOLDER / "report.qmd"
    monkeypatch.chdir(source.parent)
    bare = "![](figures/jitter.png)\n\n![](figures/status.png)"
    pypandoc.convert_text(bare, "docx", "markdown", outputfile=tmp_path / "a.docx")
    alts = alt_texts(source.read_text(encoding="utf-8"))
    docx = io.BytesIO(finished_docx((tmp_path / "a.docx").read_bytes(), alts))
    tree = ElementTree.fromstring(zipfile.ZipFile(docx).read("word/document.xml"))
    found = [each.get("descr") for each in tree.iterfind(".//{*}docPr")]
    assert found == [alts["figures/jitter.png"], alts["figures/status.png"]]


def test_the_first_page_is_the_whole_summary(project):
    first, second = (
        p.extract_text() for p in PdfReader(project / "reports" / FOLDER / "report.pdf").pages[:2]
    )
    advice = json.loads((project / "results" / FOLDER / "status.json").read_text("utf-8"))["advice"]
    assert f"spawning biomass was {percent(advice['median'])} of" in " ".join(first.split())
    assert "@nobody" in first
    assert second.startswith("Contents")


def test_the_verdict_opens_the_document_and_keeps_catches_off_the_first_page(project):
    page = (project / "reports" / FOLDER / "report.html").read_text(encoding="utf-8")
    assert re.search(r"<em>Gadus \*x\* &lt;b&gt;</em>", page)
    pages = PdfReader(project / "reports" / FOLDER / "report.pdf").pages
    first = " ".join(pages[0].extract_text().split())
    assert first.index("Verdict: rejected, by the author’s ruling") < first.index("Summary")
    assert "Catch in" not in first
    text = visible_text(project / "reports" / FOLDER / "report.html")
    assert text.index("These are illustrations, not advice") < text.index("Catch in 2016")
    assert text.count("An illustration, not advice.") == 3
    status = json.loads((project / "results" / FOLDER / "status.json").read_text("utf-8"))
    assert status["verdict"]["verdict"] == "rejected" != status["verdict"]["by_rules"]
    assert "Verdict: rejected" in (project / "reports/index.html").read_text(encoding="utf-8")


def test_the_first_pages_numbers_agree(project):
    assert_first_page_agrees(project, FOLDER)


def test_other_assessments_are_compared_like_for_like(project):
    text = visible_text(project / "reports" / FOLDER / "report.html")
    said = "<b>Agency disagrees: it puts depletion in 2014 at 5%, below the limit, and spawning"
    assert f"{said} biomass in 2014 at 100 thousand t" in text
    assert "Last year disagrees" not in text
    assert "only its trend can be compared" in text


def test_the_page_stands_alone_and_describes_its_figures(project, renderer):
    page = (project / "reports" / FOLDER / "report.html").read_text(encoding="utf-8")
    images = re.findall(r"<img [^>]*>", page)
    assert len(images) == len(list((project / "reports" / FOLDER / "figures").glob("*.png")))
    assert all(
        'src="data:image/png' in image and re.search(r'alt="[^"]{20}', image) for image in images
    )
    assert not re.search(r'<(script|link) [^>]*(src|href)="(?!data:)', page)
    assert renderer == "quarto" or "<script" not in page


def test_the_index_page_and_csv_files_are_safe(project):
    index = (project / "reports/index.html").read_text(encoding="utf-8")
    assert "<b>" not in index
    assert 'href="Merluza%20com%C3%BAn/report.pdf"' in index
    tables = [*project.glob("results/**/*.csv"), *project.glob("reports/**/*.csv")]
    text = "".join(path.read_text(encoding="utf-8") for path in tables)
    assert "'=1+1" in text
    assert not re.search(r'(^|,)"?=', text, re.MULTILINE)


def test_rendering_again_gives_the_same_bytes(project, renderer, tmp_path):
    for name in ("report.pdf", "report.docx"):
        render(project / "reports" / FOLDER / "report.qmd", tmp_path / name, renderer)
        assert (tmp_path / name).read_bytes() == (project / "reports" / FOLDER / name).read_bytes()


@pytest.mark.parametrize("form", ["html", "pdf"])
@pytest.mark.parametrize("reference", ["@fig-absent", "@nobody2000"])
def test_an_unresolved_reference_fails(tmp_path, reference, form, renderer):
    (tmp_path / "references.bib").write_text("")
    (tmp_path / "report.qmd").write_text(
        f"---\ntitle: A\nbibliography: references.bib\n---\nSee {reference}.\n"
    )
    with pytest.raises(InputError, match=reference):
        render(tmp_path / "report.qmd", tmp_path / f"report.{form}", renderer)
    assert not (tmp_path / f"report.{form}").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs an executable script")
def test_auto_prefers_quarto_and_checks_what_it_wrote(tmp_path, monkeypatch):
    mock = tmp_path / "quarto"
    mock.write_text(
        "#!/bin/sh\necho 9.9\n[ $1 = render ] && echo 'See ?@fig-x' > report.$4\nexit 0\n"
    )
    mock.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert choose_renderer.__wrapped__("auto") == {"name": "quarto", "description": "Quarto 9.9"}
    for name in ("report.qmd", "references.bib"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="@fig-x"):
        render(tmp_path / "report.qmd", tmp_path / "report.html", "quarto")
    mock.write_text("#!/bin/sh\necho 1.3.450\n")
    assert choose_renderer.__wrapped__("auto")["name"] == "pandoc"
    mock.unlink()
    assert choose_renderer.__wrapped__("auto")["name"] == "pandoc"
    with pytest.raises(InputError, match="no working Quarto"):
        choose_renderer.__wrapped__("quarto")


def test_too_few_draws_are_flagged_wherever_they_are_used(project):
    text = visible_text(project / "reports" / FOLDER / "report.html")
    assert "Sampling failed its checks" in text
    assert text.count("so these values are unreliable") == 2
    assert "Catch curve, logistic" in text
    assert "Hindcast survey not testable" in text


def test_changing_the_catch_options_reruns_no_fit_and_no_sampling(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy")
    path = copy / "config/stocks" / f"{FOLDER}.yaml"
    write_stock(path, json.loads(path.read_text("utf-8")), projections={"catches": [5]})
    work = {job for job in planned(copy) if job.startswith(("fit", "analyse"))}
    assert work == {f"analyse {FOLDER} projections"}


@pytest.mark.slow
def test_a_base_run_that_does_not_converge_still_gives_an_honest_document(tmp_path):
    checkout(tmp_path, ())
    stock(tmp_path, "a", fit={"gradient_tolerance": 1e-30}, posterior=True, projections=True)
    snakemake(tmp_path)
    text = visible_text(tmp_path / "reports/a/report.html")
    assert "The fit did not converge, so no status can be given" in text
    assert "Verdict: rejected. The fit did not converge." in text
    assert "Sampling not testable" in text
    assert "Jitter not run" in text
    assert "Projections" not in text
