"""What several jobs read from the files that they are given."""

from pathlib import Path

from catchbook.pipeline.jobs import Files
from catchbook.results.dataset import Dataset
from catchbook.results.run import RunResult


def run_of(summary: Path) -> RunResult:
    """A rule names a run by its summary, which is written last."""
    return RunResult.read(summary.parent)


def dataset_of(files: Files, data: str = "data", source_fit: str = "source_fit") -> Dataset:
    """The cleaned data, with the fit that they borrow from and P(l|a), where the rule has those."""
    length_key = files.inputs.get("length_key", [])
    return Dataset.read(files.input(data), files.inputs[source_fit], length_key)
