"""The options of starter.ss that change the answer."""

from pathlib import Path
from typing import NamedTuple

from catchbook.data.files.number_stream import NumberStream, between


class Starter(NamedTuple):
    starts_from_estimates: bool
    has_priors_on_fixed: bool
    has_soft_bounds: bool
    last_phase: int
    years_dropped: int
    """In a retrospective run, a negative number or a year."""
    last_line: int


def read_starter(path: Path) -> Starter:
    file = NumberStream(path)
    file.word("data file")
    file.word("control file")
    starts_from_estimates = file.whole("source of starting values", between(0, 1))
    file.number("display")
    if file.whole("report", between(0, 3)) == 3:
        while file.whole("report: tables") != -999:
            pass
    file.numbers("further output", 3)
    has_priors_on_fixed = file.whole("priors on fixed parameters", between(0, 1))
    has_soft_bounds = file.whole("soft bounds", between(0, 1))
    file.number("data files to write")
    last_phase = file.whole("last phase")
    file.numbers("sampling, jitter and years of standard errors", 5)
    file.numbers("more years of standard errors", file.whole("more years", between(0, 1000)))
    file.number("convergence")
    years_dropped = file.whole("retrospective year")
    return Starter(
        bool(starts_from_estimates),
        bool(has_priors_on_fixed),
        bool(has_soft_bounds),
        last_phase,
        years_dropped,
        file.line,
    )
