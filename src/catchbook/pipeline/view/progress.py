"""How far a build has come, stock by stock, and roughly how long it has left."""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass

from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from catchbook.pipeline.view.step import Step
from catchbook.pipeline.view.timings import Timings

_LONG_BUILD_SECONDS = 120
# Before this, a step's pace is mostly that of compiling.
_TELLING_SHARE = 0.1


@dataclass(frozen=True)
class TimeLeft:
    seconds: float
    longest: str
    """The purpose of the steps that take the largest part of it."""
    supposes_small_stocks: bool = False
    """Whether some stock has yet to be fitted here, so that its size is unknown."""

    @property
    def is_long(self) -> bool:
        return self.seconds >= _LONG_BUILD_SECONDS

    def __str__(self) -> str:
        minutes = round(self.seconds / 60)
        if minutes > 120:
            span = f"{round(minutes / 60)} hours"
        else:
            span = f"{minutes if minutes < 10 else 5 * round(minutes / 5)} minutes"
        caveat = ", or far more for a large stock" if self.supposes_small_stocks else ""
        return f"Roughly {span} to go{caveat}. The longest part is {self.longest}."


class Progress:
    def __init__(self, steps: dict[int, Step], cores: int) -> None:
        self.steps = steps
        self.done: set[int] = set()
        self.timings = Timings()
        self._cores = cores
        self._running_since: dict[int, float] = {}
        self._began = time.monotonic()

    def start(self, job: int) -> None:
        self._running_since[job] = time.monotonic()

    def finish(self, job: int) -> None:
        self.done.add(job)
        if (since := self._running_since.pop(job, None)) is not None:
            self.timings.note(self.steps[job], time.monotonic() - since)

    def fail(self, job: int) -> None:
        self._running_since.pop(job, None)

    @property
    def running(self) -> list[Step]:
        return [self.steps[job] for job in sorted(self._running_since.copy())]

    @property
    def elapsed(self) -> str:
        minutes, seconds = divmod(round(time.monotonic() - self._began), 60)
        return f"{minutes}:{seconds:02}"

    def time_left(self) -> TimeLeft:
        now = time.monotonic()
        spent = {job: now - since for job, since in self._running_since.copy().items()}
        for job, seconds in spent.items():
            self._time_while_running(self.steps[job], seconds)
        left_by_purpose: defaultdict[str, float] = defaultdict(float)
        longest_step = 0.0
        to_do = {job: self.steps[job] for job in self.steps.keys() - self.done.copy()}
        for job, step in to_do.items():
            left = max(self.timings.expected(step) - spent.get(job, 0), 0)
            left_by_purpose[step.purpose] += left
            longest_step = max(longest_step, left)
        return TimeLeft(
            seconds=max(sum(left_by_purpose.values()) / self._cores, longest_step),
            longest=max(left_by_purpose, key=left_by_purpose.__getitem__, default=""),
            supposes_small_stocks=any(map(self.timings.is_first_fit, to_do.values())),
        )

    def _time_while_running(self, step: Step, spent: float) -> None:
        share = step.share_done() or 0
        if share >= _TELLING_SHARE:
            self.timings.note(step, spent / share)
        elif spent > self.timings.expected(step):
            self.timings.note(step, spent)

    def tally(self) -> dict[str, tuple[int, int]]:
        """Steps done, and steps in all."""
        totals = Counter(step.subject for step in self.steps.values() if step.subject)
        done = Counter(self.steps[job].subject for job in list(self.done))
        return {subject: (done[subject], totals[subject]) for subject in sorted(totals)}

    def __str__(self) -> str:
        parts = [f"{subject} {done}/{total}" for subject, (done, total) in self.tally().items()]
        overall = f"{len(self.done)}/{len(self.steps)}"
        return f"{self.elapsed:>6}  {', '.join(parts) or overall}"

    def in_full(self) -> str:
        running = ", ".join(step.with_share_done() for step in self.running)
        left = self.time_left()
        return f"{self}. Running: {running}." + (f" {left}" if left.is_long else "")

    def __rich__(self) -> Table:
        table = Table.grid(padding=(0, 2))
        running = self.running
        for subject, (done, total) in self.tally().items():
            now = [step.with_share_done() for step in running if step.subject == subject]
            table.add_row(
                Text(subject, "bold"),
                ProgressBar(total, done, width=16),
                Text(f"{done}/{total}", justify="right"),
                Text(", ".join(now) or ("done" if done == total else "waiting")),
            )
        left = self.time_left()
        table.add_row(Text(self.elapsed, "dim"), "", "", Text(str(left) if left.is_long else ""))
        return table
