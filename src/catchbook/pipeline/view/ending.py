"""A build's last lines: each stock's status, where its documents are, and which are stale."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from catchbook.documents.overview import Standing
from catchbook.pipeline.freshness.receipts import Job
from catchbook.results.storage import read_json


def what_was_built(jobs: Iterable[Job], targets: Iterable[str]) -> list[str]:
    documents = defaultdict(list)
    pages = []
    for job in jobs:
        if job.rule in ("render", "render_study", "render_validation"):
            documents[Path(job.outputs[0]).parent].append(job.outputs[0])
        elif job.rule in ("index", "full_index"):
            pages.append(f"Overview: {job.outputs[0]}")
    lines = []
    for folder in sorted(documents):
        lines += ["", _headline(folder), *(f"  {path}" for path in sorted(documents[folder]))]
    if not lines:
        files = [f"  {file}" for file in sorted(targets)]
        return ["", "Results:", *files] if files else []
    return [*lines, "", *sorted(pages)] if pages else lines


def out_of_date_lines(stale: Mapping[Path, str], missing: Sequence[Path]) -> list[str]:
    """`missing` are the documents that were asked for and are not there."""
    lines = []
    if stale:
        lines.append("Out of date:")
        lines += [f"  {document.as_posix()}: {reason}" for document, reason in stale.items()]
    if missing:
        lines.append("Not built:")
        lines += [f"  {document.as_posix()}" for document in missing]
    return ["", *lines] if lines else []


def _headline(folder: Path) -> str:
    if folder.parent.name == "simulation":
        return f"{folder.name} (simulated data)"
    status = Path("results", folder.name, "status.json")
    return str(Standing(read_json(status))) if status.exists() else folder.name.capitalize()
