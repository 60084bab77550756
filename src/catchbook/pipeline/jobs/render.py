"""Render a document in one format."""

from pathlib import Path
from typing import Any

from catchbook.documents.rendering import render


def main(job: Any) -> None:
    render(Path(job.input.document), Path(job.output[0]), job.params.renderer["name"])
