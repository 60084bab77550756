"""From a Quarto document to HTML, PDF or DOCX, by Quarto or by pandoc and typst."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from catchbook.bundle import template_files
from catchbook.documents.word_layout import with_page_layout
from catchbook.errors import InputError
from catchbook.storage import write_bytes

_TIMESTAMP = 315_532_800  # 1980, the earliest that a DOCX archive can hold
_UNRESOLVED = re.compile(
    r"citation (\S+) not found|[Uu]nable to resolve crossref (\S+)|\?@((?:fig|tbl|eq|sec)-[\w-]+)"
)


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
        messages = (_with_quarto if renderer == "quarto" else _with_pandoc)(folder, form)
        print(messages)
        content = (folder / f"report.{form}").read_bytes()
    # Both renderers exit with success when a reference leads nowhere.
    searched = messages + (content.decode() if form == "html" else "")
    if unresolved := _UNRESOLVED.search(searched):
        name = next(filter(None, unresolved.groups())).lstrip("@")
        cause = "nothing has this label. Add it to the bibliography, or write \\@ for a plain @"
        raise InputError(source, f"reference @{name}", cause)
    write_bytes(target, with_page_layout(content) if form == "docx" else content)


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
    import pypandoc

    parts = {name: str(path.resolve()) for name, path in template_files(Path()).items()}
    options = {
        "html": [
            *("--embed-resources", "--mathml", "--toc", "--toc-depth=2"),
            f"--template={parts['pandoc/page.html']}",
        ],
        "pdf": ["--to=typst", f"--template={parts['pandoc/page.typ']}"],
        "docx": [],
    }
    command = [
        pypandoc.get_pandoc_path(),
        *("report.qmd", "--from=markdown", "--standalone", "--number-sections", "--wrap=none"),
        # The filter must come first, or citeproc takes cross-references for citations.
        *(f"--lua-filter={parts['pandoc/quarto.lua']}", "--citeproc"),
        *options[form],
        f"--output=report.{'typ' if form == 'pdf' else form}",
    ]
    messages = _call(command, folder)
    if form == "pdf":
        import typst

        typst.compile(folder / "report.typ", folder / "report.pdf", timestamp=_TIMESTAMP)
    return messages
