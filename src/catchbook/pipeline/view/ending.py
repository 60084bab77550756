"""The last lines of a good build: each stock's status, and where its documents are."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from catchbook.documents.overview import Standing
from catchbook.results.storage import read_json


def what_was_built(dag: Any) -> list[str]:
    documents, pages = defaultdict(list), []
    for job in dag.jobs:
        if job.rule.name in ("render", "render_study", "render_validation"):
            documents[Path(job.output[0]).parent].append(str(job.output[0]))
        elif job.rule.name in ("index", "full_index"):
            pages.append(f"Overview: {job.output[0]}")
    lines = []
    for folder in sorted(documents):
        lines += ["", _headline(folder), *(f"  {path}" for path in sorted(documents[folder]))]
    if not lines:
        files = {str(file) for job in dag.targetjobs for file in job.output or job.input}
        return ["", "Results:", *(f"  {file}" for file in sorted(files))] if files else []
    return [*lines, "", *sorted(pages)] if pages else lines


def _headline(folder: Path) -> str:
    if folder.parent.name == "simulation":
        return f"{folder.name} (simulated data)"
    status = Path("results", folder.name, "status.json")
    return str(Standing(read_json(status))) if status.exists() else folder.name.capitalize()
