"""The overview of all the documents that a project holds, whichever builds made them."""

import os
from pathlib import Path

from catchbook.documents.overview import write_overview
from catchbook.pipeline.project import Project
from catchbook.pipeline.stock_files import read_chain
from catchbook.results.names import folder_name
from catchbook.results.storage import read_json

_OVERVIEW = Path("reports/index.html")


def refresh_overview(project: Project) -> None:
    """The `index` job knows only the configured stocks, or it would have to build the others."""
    formats = project.settings.formats

    def rendered(folder: str, source: Path) -> bool:
        """A document older than its source may not say what the overview would say of it."""
        documents = [Path("reports", folder, f"report.{form}") for form in formats]
        return source.is_file() and all(
            file.is_file() and file.stat().st_mtime >= source.stat().st_mtime for file in documents
        )

    stocks = {
        name: read_json(Path("results", name, "status.json"))
        for name in [*map(folder_name, project.settings.stocks or []), *project.stock_files]
        if rendered(name, Path("results", name, "status.json"))
    }
    studies = {
        name: str(read_chain(path)[0].tree.get("name", name))
        for name, path in project.study_files.items()
        if rendered(f"simulation/{name}", Path("reports/simulation", name, "report.qmd"))
    }
    validated = "validation" not in project.stock_files and rendered(
        "validation", Path("reports/validation/report.qmd")
    )
    if stocks or studies or validated:
        # The date stays, so that Snakemake goes on judging the page by when its own job made it.
        made = _OVERVIEW.stat().st_mtime_ns if _OVERVIEW.exists() else 0
        write_overview(_OVERVIEW, stocks, studies, formats, validated)
        os.utime(_OVERVIEW, ns=(made, made))
