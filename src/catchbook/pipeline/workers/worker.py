"""One warm process. A pool of its own means that its crash can fail no other job."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

import psutil

from catchbook.pipeline import jobs
from catchbook.pipeline.workers import on_interrupt

# Compiled code piles up, so a worker that has grown past this gives way to a new one.
_LARGEST_BYTES = 1_100_000_000


class Worker:
    def __init__(self, environment: dict[str, str]) -> None:
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(1, context, _prepare, (environment,))
        self._process = psutil.Process(self._pool.submit(os.getpid).result())
        self.subjects: set[str | None] = set()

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


def _prepare(environment: dict[str, str]) -> None:
    on_interrupt(signal.SIG_DFL)
    os.environ.update(environment)
    os.dup2(2, 1)
    threading.Thread(target=_end_with_the_server, daemon=True).start()


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _run(job: bytes) -> bool:
    return jobs.run(pickle.loads(job))
