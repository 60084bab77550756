"""Which of a project's documents are out of date, whichever builds made them."""

from dataclasses import asdict
from pathlib import Path

from catchbook.pipeline.freshness.audit import Audit
from catchbook.pipeline.freshness.receipts import annotate, receipt_for
from catchbook.pipeline.freshness.sources import Sources
from catchbook.settings.project import FORMATS

_NOT_REBUILT = "it has not been rebuilt since its inputs changed"


def documents_in(folder: Path) -> list[Path]:
    return [file for form in FORMATS if (file := folder / f"report.{form}").is_file()]


def document_folders() -> list[Path]:
    """Those of stocks and the validation, then those of studies."""
    folders = [*sorted(Path("reports").glob("*/")), *sorted(Path("reports/simulation").glob("*/"))]
    return [folder for folder in folders if documents_in(folder)]


def vouch_for(document: str, sources: Sources) -> None:
    annotate(document, sources=asdict(sources), is_doubted=False)


def doubt(document: str) -> None:
    annotate(document, is_doubted=True)


def _sources_of(document: Path) -> Sources | None:
    receipt = receipt_for(document.as_posix())
    return Sources(**receipt.sources) if receipt and receipt.sources else None


def edit_since(folder: Path, audit: Audit) -> str | None:
    """A change to the user's files since a folder's documents were last found current."""
    recorded = [_sources_of(folder / f"report.{form}") for form in FORMATS]
    changes = [sources.changed_file(audit) for sources in recorded if sources]
    return changes[0] if changes and all(changes) else None


def why_out_of_date(document: Path, seed: int | None, audit: Audit) -> str | None:
    rendered = receipt_for(document.as_posix())  # not the audit's, which may predate its notes
    if not (rendered and rendered.sources):
        return "there is no record of how it was built"
    if change := Sources(**rendered.sources).change(seed, audit):
        return change
    written = audit.receipt(document.with_suffix(".qmd").as_posix())
    if rendered.is_doubted or not written:
        return _NOT_REBUILT
    return audit.fault_in(rendered) or audit.fault_in(written)
