"""Follow Snakemake's events. They all still reach its log in `.snakemake/log`."""

import logging
import os
import threading
import time
from typing import Any, TextIO

from rich.console import Console
from rich.live import Live
from snakemake_interface_logger_plugins.common import LogEvent

from catchbook.pipeline.jobs import LOGS_ARE_WATCHED
from catchbook.pipeline.snakemake_internals import ECHOES, INTERRUPTED, Snakemake
from catchbook.pipeline.view.progress import Progress
from catchbook.pipeline.view.step import Step

_LONGEST_SILENCE_SECONDS = 60
_SECONDS_BETWEEN_LOOKS = 5


class BuildView:
    def __init__(self, snakemake: Snakemake, stream: TextIO) -> None:
        self._snakemake = snakemake
        plain = snakemake.wants_no_colour or None
        self._console = Console(file=stream, no_color=plain, markup=False, highlight=False)
        self._progress: Progress | None = None
        self._live: Live | None = None
        self._failed: list[Step] = []
        self._interrupted = False
        self._tenths_said = 0
        self._last_said = time.monotonic()
        self._seconds_foretold = 0.0
        self._ended = threading.Event()

    def passes(self, record: logging.LogRecord) -> bool:
        """Whether Snakemake should print this. It does until jobs start on this machine."""
        event = getattr(record, "event", None)
        if self._progress:
            self._follow(self._progress, event, record)
        elif event == LogEvent.RUN_INFO and self._snakemake.runs_jobs_here:
            self._begin()
        return self._progress is None and event != LogEvent.WORKFLOW_STARTED

    def finish(self, built: list[str] | None) -> None:
        """`built` is what there is to show for a build that succeeded."""
        self._ended.set()
        if self._live:
            self._live.stop()
        if progress := self._progress:
            progress.timings.save()
        if built is not None:
            if progress:
                self._say(f"Finished in {progress.elapsed}.")
            self._say(*built)
        elif progress and len(progress.done) < len(progress.steps):
            self._say("", f"Stopped after {len(progress.done)} of {len(progress.steps)} steps.")
            for step in self._failed:
                if (cause := _cause(step)) or not self._interrupted:
                    self._say(f"Failed: {step}", *filter(None, [cause]), f"Its log is {step.log}")
            self._say("Finished steps are kept, and the same command carries on from them.")

    def _begin(self) -> None:
        jobs = self._snakemake.jobs_to_run()
        steps = {number: Step.of(job) for number, job in jobs.items()}
        self._progress = Progress(steps, self._snakemake.cores)
        os.environ[LOGS_ARE_WATCHED] = "1"
        self._say(f"Running {len(steps)} steps. Add -p for Snakemake's full output.")
        self._foretell(self._progress)
        if self._console.is_terminal and not self._console.is_dumb_terminal:
            self._live = Live(self._progress, console=self._console, transient=True)
            self._live.start()
        else:
            watch = threading.Thread(target=self._watch, args=[self._progress], daemon=True)
            watch.start()

    def _foretell(self, progress: Progress) -> None:
        """Say that a build is long, and again if it proves to be much longer."""
        if any(step.is_base_fit for step in progress.running):
            return  # its time sets the scale for the rest
        left = progress.time_left()
        if left.is_long and left.seconds > 2 * self._seconds_foretold:
            self._seconds_foretold = left.seconds
            self._say(str(left))

    def _watch(self, progress: Progress) -> None:
        """Off a terminal, a long step would otherwise look like a build that has hung."""
        while not self._ended.wait(_SECONDS_BETWEEN_LOOKS):
            self._foretell(progress)
            if time.monotonic() - self._last_said >= _LONGEST_SILENCE_SECONDS:
                self._say(progress.in_full())

    def _follow(self, progress: Progress, event: str | None, record: Any) -> None:
        message = record.getMessage()
        if event == LogEvent.JOB_INFO:
            progress.start(record.jobid)
        elif event == LogEvent.JOB_FINISHED:
            progress.finish(record.job_id)
            if draft := progress.steps[record.job_id].draft:
                self._say(f"A draft is ready: {draft}")
            tenths = 10 * len(progress.done) // len(progress.steps)
            if not self._live and self._tenths_said < tenths < 10 and progress.tally():
                self._tenths_said = tenths
                self._say(str(progress))
        elif event == LogEvent.JOB_ERROR:
            progress.fail(record.jobid)
            if (step := progress.steps[record.jobid]) not in self._failed:
                self._failed.append(step)
                if cause := _cause(step):
                    self._say(f"{step} failed. {cause.splitlines()[0]}")
        elif message.startswith(INTERRUPTED):
            self._interrupted = True
            self._say(message)
        elif record.levelno >= logging.WARNING and not any(echo in message for echo in ECHOES):
            self._say(message)

    def _say(self, *lines: str) -> None:
        self._last_said = time.monotonic()
        for line in lines:
            self._console.print(line, soft_wrap=True, emoji=False)


def _cause(step: Step) -> str:
    return step.last_words(r"(?ms)^Error(?: \(\w+\))?: .*")
