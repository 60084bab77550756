"""Follow Snakemake's events. They all still reach its log in `.snakemake/log`."""

import logging
import os
from typing import Any, TextIO

from rich.console import Console
from rich.live import Live
from snakemake_interface_logger_plugins.common import LogEvent

from catchbook.pipeline.jobs import LOGS_ARE_WATCHED
from catchbook.pipeline.snakemake_internals import ECHOES, INTERRUPTED, Snakemake
from catchbook.pipeline.view.progress import Progress, Step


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
        if self._live:
            self._live.stop()
        progress = self._progress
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
        self._progress = Progress({number: Step.of(job) for number, job in jobs.items()})
        os.environ[LOGS_ARE_WATCHED] = "1"
        self._say(f"Running {len(self._progress.steps)} steps. Add -p for Snakemake's full output.")
        if self._console.is_terminal and not self._console.is_dumb_terminal:
            self._live = Live(self._progress, console=self._console, transient=True)
            self._live.start()

    def _follow(self, progress: Progress, event: str | None, record: Any) -> None:
        message = record.getMessage()
        if event == LogEvent.JOB_INFO:
            progress.running.add(record.jobid)
        elif event == LogEvent.JOB_FINISHED:
            progress.running.discard(record.job_id)
            progress.done.add(record.job_id)
            if draft := progress.steps[record.job_id].draft:
                self._say(f"A draft is ready: {draft}")
            tenths = 10 * len(progress.done) // len(progress.steps)
            if not self._live and self._tenths_said < tenths < 10 and progress.tally():
                self._tenths_said = tenths
                self._say(str(progress))
        elif event == LogEvent.JOB_ERROR:
            progress.running.discard(record.jobid)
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
        for line in lines:
            self._console.print(line, soft_wrap=True, emoji=False)


def _cause(step: Step) -> str:
    return step.last_words(r"(?ms)^Error(?: \(\w+\))?: .*")
