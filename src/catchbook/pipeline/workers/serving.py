"""A worker's own program: import the libraries named, then run each job that is sent.

Jobs arrive on standard input, and whether each succeeded leaves on standard output.
"""

import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

import psutil

from catchbook.pipeline import jobs
from catchbook.pipeline.workers import on_interrupt


def main(libraries: list[str]) -> None:
    on_interrupt(signal.SIG_DFL)
    requests, replies = _private_channels()
    waiting: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_receive, args=(requests, waiting), daemon=True).start()
    jobs.collect_garbage_seldom()
    for name in libraries:
        import_module(name)
    while True:
        environment, task, files = waiting.get()
        os.environ.update(environment)
        replies.write(pickle.dumps(jobs.run(task, files)))


def _private_channels() -> tuple[BinaryIO, BinaryIO]:
    """Take standard input and output away from the jobs, and from any program that they start."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _receive(requests: BinaryIO, waiting: "SimpleQueue[Any]") -> None:
    """The channel closes when the build ends, even by `kill -9`. Then all ends, mid-job too."""
    try:
        with suppress(EOFError):
            while True:
                waiting.put(pickle.load(requests))
    finally:
        with suppress(psutil.Error):
            for child in psutil.Process().children(recursive=True):
                child.kill()
        os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1:])
