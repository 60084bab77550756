"""A stock's first page, written from the base fit and the advice before any check has run."""

from collections.abc import Mapping
from pathlib import Path

from catchbook.analyses.review import ranking
from catchbook.analyses.review.verdict import Evidence, judge
from catchbook.documents.report import first_page_context, write_document
from catchbook.results.provenance import BuildRecord, StockRecord
from catchbook.results.stock import StockResults
from catchbook.wording import listed


def write_draft(
    results: StockResults,
    build: BuildRecord,
    record: StockRecord,
    path: Path,
    sections: Mapping[str, Path],
    to_come: list[str],
) -> None:
    """The templates get no verdict, so that not even a project's own can print a pass."""
    so_far = Evidence.before_the_checks(results)
    earned = ranking.before_the_checks(results, record.warnings)
    write_document(
        "draft.qmd",
        path,
        build,
        sections,
        **first_page_context(results, record),
        is_draft=True,
        to_come=listed(to_come, len(to_come)),
        objections=judge(so_far).reasons,
        first_warnings=earned,
        warnings=earned,
    )
