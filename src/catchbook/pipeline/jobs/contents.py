"""Opening the results that a task lists."""

from pathlib import Path

from catchbook.pipeline.tasks import StockContents, StudyContents
from catchbook.results.stock import StockResults
from catchbook.results.study import StudyResults


def stock_results(contents: StockContents) -> StockResults:
    return StockResults(Path(contents.folder), **contents.model_dump(exclude={"folder"}))


def study_results(contents: StudyContents) -> StudyResults:
    return StudyResults(Path(contents.folder), contents.settings, contents.scenarios)
