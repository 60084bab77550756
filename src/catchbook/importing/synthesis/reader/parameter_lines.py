"""The lines of a control file that state parameters, and how those change through time."""

from dataclasses import dataclass, field

from catchbook.data.files.number_stream import NumberStream, between
from catchbook.errors import InputError
from catchbook.importing.synthesis.reader.control_file import ControlFile
from catchbook.importing.synthesis.reader.refusals import cannot_express

_LONG = 14
_SHORT = 7
_PRIOR_KINDS = (1, 2, 3, 6)
_TO_GENERATE = -12345


@dataclass
class Stated:
    """One line. The estimate is filled in later, if the folder has the run's."""

    what: str
    line: int
    lower: float
    upper: float
    value: float
    prior_centre: float
    prior_sd: float
    prior_kind: int
    phase: int
    estimate: float | None = None
    changes: "Changes | None" = None


@dataclass
class Changes:
    """The rest of a long line, and the short lines that it calls for."""

    link: int
    deviation_kind: int
    deviation_years: range
    deviation_phase: int
    block_years: list[tuple[int, int]]
    block_form: int
    blocks: list[Stated] = field(default_factory=list)
    link_slope: Stated | None = None
    deviation_sd: Stated | None = None
    deviation_estimates: list[float] = field(default_factory=list)


class ParameterReader:
    """Reads lines in the file's order, which is also that of the estimates."""

    def __init__(self, file: NumberStream, control: ControlFile) -> None:
        self._file = file
        self._control = control
        self.all: list[Stated] = []
        self._unfinished: list[Stated] = []

    def short(self, what: str) -> Stated:
        stated = self._first_seven(what, _SHORT)
        self.all.append(stated)
        return stated

    def long(self, what: str) -> Stated:
        file = self._file
        stated = self._first_seven(what, _LONG)
        link = file.whole(f"{what}: link")
        deviation_kind = file.whole(f"{what}: deviation type")
        first, last, phase = map(int, file.numbers(f"{what}: deviations", 3))
        pattern = file.whole(f"{what}: block pattern", between(-3, len(self._control.blocks)))
        block_form = file.whole(f"{what}: block form")
        if pattern < 0:
            raise self._refusal(stated, "a trend in a parameter")
        if pattern and block_form not in (0, 1, 2):
            raise self._refusal(stated, f"block form {block_form}")
        if link and link // 100 not in (1, 2):
            raise self._refusal(stated, f"environmental link {link}")
        if deviation_kind not in (0, 1, 2, 3, 21, 22, 23):
            raise self._refusal(stated, f"deviation type {deviation_kind}")
        if deviation_kind and not 0 <= last - first < 1000:
            raise file.error(what, "its deviations' last year should not come before their first")
        if link or deviation_kind or pattern:
            years = list(map(int, self._control.blocks[pattern - 1])) if pattern else []
            blocks = list(zip(years[::2], years[1::2], strict=True))
            span = range(first, last + 1) if deviation_kind else range(0)
            stated.changes = Changes(link, deviation_kind, span, phase, blocks, block_form)
            self._unfinished.append(stated)
        self.all.append(stated)
        return stated

    def finish_section(self, autogeneration: float) -> None:
        """Read the short lines of whatever varies in the section."""
        for stated in self._unfinished:
            changes = stated.changes
            assert changes
            if not autogeneration:
                raise self._without_lines(stated)
            changes.blocks = [self.short(f"{stated.what} from {y}") for y, _ in changes.block_years]
            if changes.link:
                changes.link_slope = self.short(f"{stated.what}: its link")
            if changes.deviation_kind:
                changes.deviation_sd = self.short(f"{stated.what}: its deviations' sd")
                self.short(f"{stated.what}: its deviations' correlation")  # types 1 to 3 have none
        self._unfinished = []

    def _first_seven(self, what: str, width: int) -> Stated:
        file = self._file
        if (found := file.line_width()) not in (0, width):
            file.word(what)
            cause = f"this parameter's line should have {width} values, but has {found}"
            raise file.error(what, f"{cause}; is a line above it lost or doubled?")
        lower, upper, value, centre, sd, kind, phase = file.numbers(what, _SHORT)
        stated = Stated(what, file.line, lower, upper, value, centre, sd, int(kind), int(phase))
        if lower == _TO_GENERATE:
            raise self._without_lines(stated)
        if phase > 0 and not lower < upper:
            raise file.error(what, "its lower bound should be below its upper one")
        if phase > 0 and kind > 0 and kind not in _PRIOR_KINDS:
            raise self._refusal(stated, f"prior type {kind:g}")
        if phase > 0 and kind > 0 and sd <= 0:
            raise file.error(what, "its prior's sd should be above 0")
        return stated

    def _refusal(self, stated: Stated, option: str) -> InputError:
        return cannot_express(self._file.path, stated.line, stated.what, option)

    def _without_lines(self, stated: Stated) -> InputError:
        cause = (
            "Stock Synthesis is asked to make up the lines of this change through time. "
            "Import the control.ss_new that it writes, which has them"
        )
        return InputError(self._file.path, f"line {stated.line} ({stated.what})", cause)
