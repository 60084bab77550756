"""From a Quarto document to HTML, PDF or DOCX, by Quarto or by pandoc and typst."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from catchbook.documents.markdown import alt_texts
from catchbook.documents.word_layout import finished_docx
from catchbook.errors import InputError, together
from catchbook.results.storage import write_bytes, write_text
from catchbook.settings.bundle import template_files
from catchbook.settings.text_files import read_text

_TIMESTAMP = 315_532_800  # 1980, the earliest that a DOCX archive can hold
_UNRESOLVED = re.compile(
    r"citation (\S+) not found|[Uu]nable to resolve crossref (\S+)|\?@((?:fig|tbl|eq|sec)-[\w-]+)"
    r"|(?:label|key) `<?([^`<>]+)>?` does not exist"
)
_EMBEDDED_FILE = re.compile(r";base64,[A-Za-z0-9+/=]*")


def render(source: Path, target: Path, renderer: str) -> None:
    form = target.suffix.lstrip(".")
    # Parallel renders in one folder collide, so each works on a copy of its own.
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in ("figures", "images"):
            if (source.parent / name).is_dir():
                shutil.copytree(source.parent / name, folder / name)
        shutil.copy(source, folder / "report.qmd")
        shutil.copy(source.with_name("references.bib"), folder)
        try:
            messages = (_with_quarto if renderer == "quarto" else _with_pandoc)(folder, form)
        except RuntimeError as failure:
            _refuse_unresolved(source, str(failure))
            raise
        print(messages)
        # Both renderers exit with success when a reference leads nowhere.
        _refuse_unresolved(source, messages)
        content = (folder / f"report.{form}").read_bytes()
    if form == "html":
        _refuse_unresolved(source, _EMBEDDED_FILE.sub("", content.decode()))
    if form == "docx":
        content = finished_docx(content, alt_texts(source.read_text(encoding="utf-8")))
    write_bytes(target, content)


def check_citations(texts: list[Path], bibliography: Path | None, project: Path) -> None:
    """Refuse a bibliography that cannot be read, and prose that cites what is not in it."""
    libraries = [template_files(project)["references.bib"], *filter(None, [bibliography])]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_text(folder / "all.bib", "\n".join(read_text(library).text for library in libraries))
        checked: Sequence[Path | None] = texts
        for text in checked or [None]:
            write_text(folder / "text.md", read_text(text).text if text else "@wor2018")
            options = ["text.md", "--citeproc", "--bibliography=all.bib", "--to=plain", "-o", "out"]
            try:
                messages = _call([_pandoc(), *options], folder)
            except RuntimeError as failure:
                cause = " ".join(str(failure).splitlines()[2:]).split(")", 1)[-1].strip(": ")
                raise InputError(libraries[-1], "", f"this is not valid BibTeX ({cause})") from None
            if text:
                # Labels of figures and tables are known only once the document is written.
                _refuse_unresolved(text, re.sub(r"citation (fig|tbl|eq|sec)-", "", messages))


def _refuse_unresolved(source: Path, messages: str) -> None:
    names = [next(filter(None, match)).lstrip("@") for match in _UNRESOLVED.findall(messages)]
    cause = "nothing has this label. Add it to the bibliography, or write \\@ for a plain @"
    if names:
        raise together(InputError(source, f"reference @{name}", cause) for name in names) from None


def _pandoc() -> str:
    """The one that the provenance names. Left to itself, pypandoc takes the newest it finds."""
    import pypandoc

    bundled = shutil.which("pandoc", path=Path(pypandoc.__file__).with_name("files"))
    return bundled or str(pypandoc.get_pandoc_path())


def _call(command: list[str], folder: Path) -> str:
    environment = {"SOURCE_DATE_EPOCH": str(_TIMESTAMP), **os.environ}
    reply = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    if reply.returncode:
        raise RuntimeError(f"{Path(command[0]).name} failed:\n{reply.stdout}{reply.stderr}")
    return reply.stdout + reply.stderr


def _with_quarto(folder: Path, form: str) -> str:
    quarto = shutil.which("quarto") or "quarto"
    writer = "typst" if form == "pdf" else form
    return _call([quarto, "render", "report.qmd", "--to", writer, "--no-execute"], folder)


def _with_pandoc(folder: Path, form: str) -> str:
    parts = {name: str(path.resolve()) for name, path in template_files(Path()).items()}
    options = {
        "html": [
            "--embed-resources",
            "--mathml",
            "--toc",
            "--toc-depth=2",
            f"--template={parts['pandoc/page.html']}",
        ],
        "pdf": ["--to=typst", f"--template={parts['pandoc/page.typ']}"],
        "docx": [],
    }
    command = [
        _pandoc(),
        "report.qmd",
        "--from=markdown",
        "--standalone",
        "--number-sections",
        "--wrap=none",
        # The filter must come first, or citeproc takes cross-references for citations.
        f"--lua-filter={parts['pandoc/quarto.lua']}",
        "--citeproc",
        *options[form],
        f"--output=report.{'typ' if form == 'pdf' else form}",
    ]
    messages = _call(command, folder)
    if form == "pdf" and not _UNRESOLVED.search(messages):
        import typst

        typst.compile(folder / "report.typ", folder / "report.pdf", timestamp=_TIMESTAMP)
    return messages
