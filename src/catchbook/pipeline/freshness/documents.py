"""Which of a project's documents are out of date, whichever builds made them."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from catchbook.pipeline.freshness.audit import Audit
from catchbook.pipeline.freshness.receipts import RECORDS
from catchbook.pipeline.freshness.sources import Sources
from catchbook.results.storage import write_text

FORMATS = ("html", "pdf", "docx")
_REGISTER = RECORDS / "documents.json"
_NOT_REBUILT = "it has not been rebuilt since its inputs changed"


def documents_in(folder: Path) -> list[Path]:
    return [file for form in FORMATS if (file := folder / f"report.{form}").is_file()]


def document_folders() -> list[Path]:
    """Those of stocks and the validation, then those of studies."""
    folders = [*sorted(Path("reports").glob("*/")), *sorted(Path("reports/simulation").glob("*/"))]
    return [folder for folder in folders if documents_in(folder)]


class Register:
    """The sources of each document, as they were when a build last found it current."""

    def __init__(self) -> None:
        try:
            self._entries: dict[str, Any] = json.loads(_REGISTER.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            self._entries = {}

    def vouch_for(self, document: str, stamp: str, sources: Sources) -> None:
        self._entries[document] = {"stamp": stamp, "sources": asdict(sources), "doubted": False}

    def doubt(self, document: str) -> None:
        if document in self._entries:
            self._entries[document]["doubted"] = True

    def save(self) -> None:
        write_text(_REGISTER, json.dumps(self._entries))

    def sources(self, document: Path) -> Sources | None:
        entry = self._entries.get(document.as_posix())
        return Sources(**entry["sources"]) if entry else None

    def edit_since(self, folder: Path, audit: Audit) -> str | None:
        """A change to the user's files since a folder's documents were last found current."""
        recorded = [self.sources(folder / f"report.{form}") for form in FORMATS]
        changes = [sources.changed_file(audit) for sources in recorded if sources]
        return changes[0] if changes and all(changes) else None

    def why_out_of_date(self, document: Path, seed: int | None, audit: Audit) -> str | None:
        sources = self.sources(document)
        if sources is None:
            return "there is no record of how it was built"
        if change := sources.change(seed, audit):
            return change
        entry = self._entries[document.as_posix()]
        rendered = audit.receipt(document.as_posix())
        written = audit.receipt(document.with_suffix(".qmd").as_posix())
        if entry["doubted"] or not (rendered and written) or rendered.stamp != entry["stamp"]:
            return _NOT_REBUILT
        return audit.fault_in(rendered) or audit.fault_in(written)
