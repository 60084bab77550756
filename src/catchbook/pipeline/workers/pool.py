"""Give each job an idle worker, or a new one. Snakemake decides how many jobs run at once."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import psutil

from catchbook.pipeline import jobs
from catchbook.pipeline.freshness import receipts

# As Snakemake sets them for a job with one thread. Sums in another order would round otherwise.
_THREAD_COUNTS = [f"{name}_NUM_THREADS" for name in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")]
_THREAD_COUNTS += ["VECLIB_MAXIMUM_THREADS"]
# The libraries that take longest to import, by the rules that each worker is first in line for.
_AHEAD = {
    ("fit", "tables"): ("pandas", "jax", "pydantic.main"),
    ("figures", "diagnose"): ("pandas", "pydantic.main", "matplotlib.figure", "jinja2"),
}
# Compiled code piles up, so a worker that has grown past this gives way to a new one.
_LARGEST_BYTES = 1_100_000_000
_CRASHED = "Error: the process that ran this job ended suddenly. It may have run out of memory."


def _environment() -> dict[str, str]:
    return os.environ | dict.fromkeys(_THREAD_COUNTS, "1")


class Worker:
    """One warm process. Its crash can fail no other job."""

    def __init__(self, rules: Sequence[str] = (), libraries: Sequence[str] = ()) -> None:
        command = [sys.executable, "-P", "-m", f"{__package__}.serving", *libraries]
        self._process = psutil.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=_environment()
        )
        self.subjects: set[str] = set()
        self.rules = set(rules)

    def run(self, task: dict[str, Any], files: jobs.Files, temporary_folder: str) -> bool:
        environment = _environment() | {"TMPDIR": temporary_folder}
        try:
            pickle.dump((environment, task, files), self._process.stdin)
            self._process.stdin.flush()
            return bool(pickle.load(self._process.stdout))
        except (EOFError, OSError):
            if not self._was_told_to_stop():
                with files.log.open("a", encoding="utf-8") as log:
                    jobs.announce(_CRASHED, log)
            return False

    def _was_told_to_stop(self) -> bool:
        return self._process.wait() in (-signal.SIGINT, -signal.SIGTERM)

    @property
    def can_serve(self) -> bool:
        try:
            return bool(0 < self._process.memory_info().rss < _LARGEST_BYTES)
        except psutil.Error:
            return False

    def stop(self) -> None:
        with suppress(psutil.Error):
            for process in (self._process, *self._process.children(recursive=True)):
                process.kill()
        self._process.communicate()


class Pool:
    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._lock = threading.Lock()
        atexit.register(self.close)

    def warm_up(self) -> None:
        if not self._idle:
            self._idle = [Worker(rules, libraries) for rules, libraries in _AHEAD.items()]

    def run(self, declared: Any) -> bool:
        """Run a job, given as a script's `snakemake` object is, and say whether it succeeded."""
        job = receipts.Job.of(declared.rule, declared)
        worker = self._take(job.subject, job.rule) or Worker()
        worker.subjects.add(job.subject)
        worker.rules.add(job.rule)
        input_stamps = receipts.begin(job)
        succeeded = worker.run(
            declared.params.task, jobs.Files.of(declared), declared.resources.tmpdir
        )
        if succeeded:
            receipts.finish(job, input_stamps)
        if succeeded and worker.can_serve:
            with self._lock:
                self._idle.append(worker)
        else:
            worker.stop()
        return succeeded

    def _take(self, subject: str, rule: str) -> Worker | None:
        """Best is one that has compiled for this stock, then one that knows the rule."""
        with self._lock:
            alive = [worker for worker in reversed(self._idle) if worker.can_serve]
            if not alive:
                return None
            best = max(alive, key=lambda worker: (subject in worker.subjects, rule in worker.rules))
            self._idle.remove(best)
            return best

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().stop()
