"""The run's estimates, matched with the lines of its control file."""

import re
from pathlib import Path
from typing import NamedTuple

from catchbook.importing.synthesis.faithful.run import Run
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.reader.results import Summary, read_parameter_file

_OF_LINES = ("MGparm", "SRparm", "SR_parm", "init_F", "Q_parm", "selparm")
_NO_LINE = re.compile(r"(Early|Main|Late)_(RecrDev|InitAge)_|ForeRecr_|Impl_err_|F_fleet_|TG_")
_OF_A_DEVIATION = re.compile(r"_DEV[a-zA-Z_]*_\d+$")


class Estimates(NamedTuple):
    path: Path
    of_lines: list[float]
    of_deviations: list[float]
    recruitment: dict[int, float]
    f: list[float]
    """By fleet and then by year with a catch, where F is a parameter."""


def find_estimates(source: Synthesis, run: Run) -> list[Estimates]:
    """The most precise first."""
    found = []
    if source.parameter_path:
        found.append(_of_parameter_file(source.parameter_path, run))
    if source.summary:
        found.append(_of_summary(source.summary, run.data.years.start))
    return found


def attach(estimates: Estimates, run: Run) -> bool:
    """Give each line its estimate, unless these are of another model."""
    lines = run.design.parameters
    varying = [line.changes for line in lines if line.changes and line.changes.deviation_kind]
    count = sum(len(changes.deviation_years) for changes in varying)
    are_all_fixed = all(changes.deviation_phase < 0 for changes in varying)
    has_deviations = len(estimates.of_deviations) == count or (
        are_all_fixed and not estimates.of_deviations
    )
    if len(estimates.of_lines) != len(lines) or not has_deviations:
        return False
    for line, estimate in zip(lines, estimates.of_lines, strict=True):
        line.estimate = estimate
    deviations = iter(estimates.of_deviations)
    for changes in varying:
        changes.deviation_estimates = [next(deviations, 0.0) for _ in changes.deviation_years]
    last_year = run.data.years[-1]
    run.recruitment_estimates = {y: d for y, d in estimates.recruitment.items() if y <= last_year}
    return True


def _of_parameter_file(path: Path, run: Run) -> Estimates:
    values = read_parameter_file(path)
    deviations = run.design.deviations
    first_years = {
        "recdev_early": deviations.early.start,
        "Fcast_recruitments": deviations.main.stop,
    }
    first_years |= dict.fromkeys(("recdev1", "recdev2"), deviations.main.start)
    return Estimates(
        path=path,
        of_lines=[value for name in _OF_LINES for value in values.get(name, [])],
        of_deviations=values.get("parm_dev", []),
        recruitment={
            year: value
            for name, first in first_years.items()
            for year, value in enumerate(values.get(name, []), start=first)
        },
        f=values.get("F_rate", []),
    )


def _of_summary(summary: Summary, first_year: int) -> Estimates:
    recruitment = {int(m[1]): value for m, value in summary.matching(r"\w+_RecrDev_(\d+)")}
    recruitment |= {
        first_year - int(m[1]): value for m, value in summary.matching(r"\w+_InitAge_(\d+)")
    }
    rest = [(label, value) for label, value in summary.parameters if not _NO_LINE.match(label)]
    return Estimates(
        path=summary.path,
        of_lines=[value for label, value in rest if not _OF_A_DEVIATION.search(label)],
        of_deviations=[value for label, value in rest if _OF_A_DEVIATION.search(label)],
        recruitment=recruitment,
        f=[value for label, value in summary.parameters if label.startswith("F_fleet_")],
    )
