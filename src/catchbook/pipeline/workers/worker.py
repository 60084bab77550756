"""One warm process. A pool of its own means that its crash can fail no other job."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from importlib import import_module

import psutil

from catchbook.pipeline import jobs
from catchbook.pipeline.workers import on_interrupt

# Compiled code piles up, so a worker that has grown past this gives way to a new one.
_LARGEST_BYTES = 1_100_000_000


class Worker:
    def __init__(self, rules: Sequence[str] = (), libraries: Sequence[str] = ()) -> None:
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(1, context, _prepare)
        self._process = psutil.Process(self._pool.submit(os.getpid).result())
        self.subjects: set[str | None] = set()
        self.rules = set(rules)
        self._pool.submit(_import, libraries)

    def assign(self, subject: str | None, rule: str, environment: dict[str, str]) -> None:
        if not self.subjects:
            self._pool.submit(_adopt, environment)
        self.subjects.add(subject)
        self.rules.add(rule)

    def run(self, job: bytes, abandoned: Callable[[], bool]) -> bool | None:
        """Whether the job succeeded, or None if it never finished."""
        try:
            outcome = self._pool.submit(_run, job)
            while not wait([outcome], timeout=0.02).done:
                if abandoned():
                    return None
            return outcome.result()
        except BrokenProcessPool:
            return None

    @property
    def can_serve(self) -> bool:
        try:
            return 0 < self._process.memory_info().rss < _LARGEST_BYTES
        except psutil.Error:
            return False

    def stop(self) -> None:
        with suppress(psutil.Error):
            for process in (self._process, *self._process.children(recursive=True)):
                process.kill()
        self._pool.shutdown()


def _prepare() -> None:
    on_interrupt(signal.SIG_DFL)
    os.dup2(2, 1)
    threading.Thread(target=_end_with_the_server, daemon=True).start()


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _adopt(environment: dict[str, str]) -> None:
    os.environ.update(environment)


def _import(libraries: Sequence[str]) -> None:
    for name in libraries:
        import_module(name)


def _run(job: bytes) -> bool:
    return jobs.run(*pickle.loads(job))
