"""Checking a stock's data against the settings of every run, before any job starts."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from catchbook.errors import each_of
from catchbook.pipeline.digests import code_digest
from catchbook.pipeline.runs import BASE, Run
from catchbook.pipeline.stock_files import StockFile
from catchbook.results.memo import Memo
from catchbook.settings.section import Section

if TYPE_CHECKING:
    from catchbook.protocol import Facts
    from catchbook.results.dataset import Dataset

DatasetOf = Callable[[Run], "Dataset"]


class DataFindings(Section):
    """What planning needs to know of the data. The first four are the base run's `Facts`."""

    description: list[str]
    most_peels: int
    largest_catch: float | None
    edges: list[float] | None
    most_opinion_peels: int
    years: list[int]
    warnings: list[str]
    readings: list[str]
    """Which column of each reference's file became what."""


def check_data(file: StockFile, dataset_of: DatasetOf, memo_file: Path | None) -> DataFindings:
    """Refuse bad data, unless these very files, settings and code have passed before."""
    if memo_file is None:
        return _checked(file, dataset_of)
    memo = Memo(memo_file, depends_on=_all_that_is_checked(file))
    if stored := memo.recall():
        return DataFindings(**stored)
    findings = _checked(file, dataset_of)
    memo.keep(findings.as_tree())
    return findings


def _all_that_is_checked(file: StockFile) -> list[object]:
    runs = file.runs_with_data
    readers = sorted({run.model.module("data") for run in runs})
    settings = file.base.settings
    return [
        code_digest(__name__, *readers),
        [(run.checksums, run.cleaning.as_tree(), run.fitting.as_tree()) for run in runs],
        {name: reference.as_tree() for name, reference in settings.references.items()},
        {name: source.sha256 for name, source in file.reference_files.items()},
        settings.spawners,
    ]


def _checked(file: StockFile, dataset_of: DatasetOf) -> DataFindings:
    from catchbook.data.references import read_references

    warnings: list[str] = []

    def check(run: Run) -> None:
        is_strict = run.name == BASE
        with file.locating_errors(run.name):
            notices = run.model.load("data").check(
                run.fitting.as_tree(), dataset_of(run), is_strict
            )
        if run.model == file.model:
            warnings.extend(notice.text for notice in notices)

    def facts(run: Run) -> "Facts":
        return run.model.load("data").facts(run.fitting.as_tree(), dataset_of(run))

    base, *other_runs = file.runs_with_data
    check(base)  # alone, since every other run would repeat its faults
    each_of(check, other_runs)
    with file.locating_errors():
        paths = {name: source.path for name, source in file.reference_files.items()}
        _, _, notices = read_references(base.settings.references, paths, base.settings.spawners)
    return DataFindings(
        **asdict(facts(base)),
        most_opinion_peels=sum(facts(run).most_peels for run in file.second_opinions),
        years=dataset_of(base).years,
        warnings=[*dict.fromkeys(warnings), *(n.text for n in notices if n.kind == "warning")],
        readings=[notice.text for notice in notices if notice.kind == "reading"],
    )
