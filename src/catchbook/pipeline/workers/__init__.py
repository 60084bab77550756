"""Warm processes that run a build's jobs, so that each imports and compiles only once.

With no pool, as on a cluster or in a conda environment, each job is a process of its own.
"""

import os
import signal
from typing import Any

BUILD_PROCESS = "CATCHBOOK_BUILD"


def on_interrupt(handler: Any) -> None:
    """A build that ignores Ctrl-C, as one in the background does, goes on ignoring it."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, handler)


def tie_jobs_to_this_process() -> None:
    """A job that outlived a killed build could overwrite the results of the next."""
    os.environ[BUILD_PROCESS] = str(os.getpid())
