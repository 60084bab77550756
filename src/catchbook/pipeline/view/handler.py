"""Follow Snakemake's events. They all still reach its log in `.snakemake/log`."""

import logging
import os
from typing import Any, TextIO

from rich.console import Console
from rich.live import Live
from snakemake_interface_logger_plugins.common import LogEvent

from catchbook.pipeline.jobs import LOGS_ARE_WATCHED
from catchbook.pipeline.view.ending import what_was_built
from catchbook.pipeline.view.progress import Progress, Step

_INTERRUPTED = ("Terminating processes on user request", "Will exit after finishing")
# These add nothing to the cause of a failure, which the job itself gives.
_ECHOES = ("CalledProcessError", "Exiting because a job", "At least one job did not complete")


class BuildView:
    def __init__(self, workflow: Any, stream: TextIO) -> None:
        self._workflow = workflow
        plain = workflow.output_settings.nocolor or None
        self._console = Console(file=stream, no_color=plain, markup=False, highlight=False)
        self._progress: Progress | None = None
        self._live: Live | None = None
        self._failed: list[Step] = []
        self._up_to_date = self._interrupted = False
        self._tenths_said = 0

    def passes(self, record: logging.LogRecord) -> bool:
        """Whether Snakemake should print this. It does until jobs start on this machine."""
        event, message = getattr(record, "event", None), record.getMessage()
        if self._progress:
            self._follow(self._progress, event, record)
        elif event == LogEvent.RUN_INFO and not self._workflow.non_local_exec:
            self._begin()
        elif message.startswith("Nothing to be done"):
            self._up_to_date = True
        return self._progress is None and event != LogEvent.WORKFLOW_STARTED

    def finish(self) -> None:
        if self._live:
            self._live.stop()
        progress = self._progress
        if self._up_to_date:
            self._say(*what_was_built(self._workflow.dag))
        elif progress and len(progress.done) == len(progress.steps):
            self._say(f"Finished in {progress.elapsed}.", *what_was_built(self._workflow.dag))
        elif progress:
            self._say("", f"Stopped after {len(progress.done)} of {len(progress.steps)} steps.")
            for step in self._failed:
                if (cause := _cause(step)) or not self._interrupted:
                    self._say(f"Failed: {step}", *filter(None, [cause]), f"Its log is {step.log}")
            self._say("Finished steps are kept, and the same command carries on from them.")

    def _begin(self) -> None:
        dag = self._workflow.dag
        self._progress = Progress(
            {
                dag.jobid(job): Step.of(job.rule.name, job.wildcards_dict or {}, job.log)
                for job in dag.needrun_jobs()
            }
        )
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
        elif message.startswith(_INTERRUPTED):
            self._interrupted = True
            self._say(message)
        elif record.levelno >= logging.WARNING and not any(echo in message for echo in _ECHOES):
            self._say(message)

    def _say(self, *lines: str) -> None:
        for line in lines:
            self._console.print(line, soft_wrap=True, emoji=False)


def _cause(step: Step) -> str:
    return step.last_words(r"(?ms)^Error(?: \(\w+\))?: .*")
